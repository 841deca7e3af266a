// Every type to every other: `i8f64`, `strbool` and so on.
import { clip } from "../../sandbox/errors.ts";
import type { Meter } from "../../sandbox/meter.ts";
import { chargeCharacters, chargeString } from "../memory.ts";
import { formatFloat, parseFloating, parseInteger } from "../number-text.ts";
import { asInt32, fault, type Int, MAX_INT, MIN_INT, wrap } from "../values.ts";
import { BOOL, type FloatKind, FLOATS, I64, type Kind, NARROW_INTEGERS, type NarrowKind, STR } from "./kinds.ts";
import { type Caller, type Opcode, opcode } from "./opcode.ts";

/** Finding a float's digits takes about as long as this many plain statements. */
const FLOAT_TEXT_STEPS = 32;

/** A type, and how it is made from each family of types. */
interface Target<T> {
  readonly kind: Kind<T>;
  fromInt(int: Int, meter: Meter): T;
  fromFloat(float: number, meter: Meter, source: FloatKind): T;
  fromBool(bool: boolean): T;
  /** Undefined if the text is not a value of this type. */
  fromText(text: string): T | undefined;
}

function narrowTarget(kind: NarrowKind): Target<number> {
  const most = 2 ** (kind.bits - 1) - 1;
  return {
    kind,
    fromInt: asInt32,
    fromFloat: (float) => Math.max(Math.min(float, most), -most - 1) | 0,
    fromBool: Number,
    fromText: (text) => parseInteger(text, kind.bits) as number | undefined,
  };
}

const I64_TARGET: Target<Int> = {
  kind: I64,
  fromInt: (int) => int,
  fromFloat(float) {
    if (Math.abs(float) <= Number.MAX_SAFE_INTEGER) return Math.trunc(float) + 0;
    if (Number.isNaN(float)) return 0;
    return float >= 2 ** 63 ? MAX_INT : float <= -(2 ** 63) ? MIN_INT : wrap(BigInt(float));
  },
  fromBool: Number,
  fromText: (text) => parseInteger(text, 64),
};

/** Folds the bits that an f64 would drop into one that it keeps, so that an f32 is rounded only once. */
const roundedToOdd = (int: bigint): number => Number(int & 0x7ffn ? int & ~0x7ffn | 0x800n : int);

function floatTarget(kind: FloatKind): Target<number> {
  return {
    kind,
    fromInt: (int) => typeof int === "bigint" && kind.bits === 32 ? roundedToOdd(int) : Number(int),
    fromFloat: (float) => float,
    fromBool: Number,
    fromText: (text) => parseFloating(text, kind.bits),
  };
}

const BOOL_TARGET: Target<boolean> = {
  kind: BOOL,
  fromInt: (int) => int !== 0,
  fromFloat: (float) => float !== 0,
  fromBool: (bool) => bool,
  fromText: (text) => text === "true",
};

/** A number's text is never long, so it can be paid for once it is known. */
function paidFor(meter: Meter, text: string): string {
  chargeString(meter, text.length);
  return text;
}

const STR_TARGET: Target<string> = {
  kind: STR,
  fromInt: (int, meter) => paidFor(meter, String(int)),
  fromFloat(float, meter, { bits }) {
    meter.charge(FLOAT_TEXT_STEPS);
    return paidFor(meter, formatFloat(float, bits));
  },
  fromBool: String,
  fromText: (text) => text,
};

function conversionsTo<T>({ kind, fromInt, fromFloat, fromBool, fromText }: Target<T>): Opcode<Caller>[] {
  const from = <S>(source: Kind<S>, convert: (caller: Caller, value: S) => T): Opcode<Caller>[] =>
    source.name === kind.name ? [] : [opcode(`${source.name}${kind.name}`, [source], kind, convert)];
  return [
    ...[...NARROW_INTEGERS, I64].flatMap((source) => from<Int>(source, ({ call }, int) => fromInt(int, call))),
    ...FLOATS.flatMap((source) => from(source, ({ call }, float) => fromFloat(float, call, source))),
    ...from(BOOL, (_, bool) => fromBool(bool)),
    ...from(STR, ({ call }, text) => {
      // The text is gone over several times.
      chargeCharacters(call, 8 * text.length);
      const value = fromText(text);
      if (value === undefined) throw fault(`${JSON.stringify(clip(text))} is not an ${kind.name}`);
      return value;
    }),
  ];
}

export const CONVERSIONS: readonly Opcode<Caller>[] = [
  ...NARROW_INTEGERS.map(narrowTarget),
  I64_TARGET,
  ...FLOATS.map(floatTarget),
  BOOL_TARGET,
  STR_TARGET,
].flatMap((target: Target<unknown>) => conversionsTo(target));
