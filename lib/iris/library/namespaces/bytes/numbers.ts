// Numbers as C and binary formats lay them out.
import { counted } from "../../../../sandbox/errors.ts";
import { wrap } from "../../../../sandbox/int64.ts";
import type { Meter } from "../../../../sandbox/meter.ts";
import { asBigWhole, asNumeric, floatOf } from "../../../values/numbers.ts";
import { chargeBytes } from "../../../values/sizes.ts";
import { mismatch, needBytes, needIndex, needNumeric } from "../../../values/strict/need.ts";
import { Float, Nat, type Value } from "../../../values/value.ts";
import { needChoice } from "../text-arguments.ts";

/** Little-endian, at the start of the scratch space. */
interface Encoding {
  readonly size: number;
  readonly get: () => Value;
  readonly set: (user: string, value: Value) => void;
}

const scratch = new Uint8Array(8);
const view = new DataView(scratch.buffer);

function integer(size: number, isSigned: boolean, get: () => Value): Encoding {
  const count = 2n ** BigInt(8 * size);
  const least = isSigned ? -count / 2n : 0n;
  const most = least + count - 1n;
  const set = (user: string, value: Value): void => {
    const whole = asBigWhole(value);
    if (whole === undefined || whole < least || whole > most) {
      throw mismatch(user, `a whole number from ${least} to ${most}`, value);
    }
    view.setBigUint64(0, whole, true);
  };
  return { size, get, set };
}

function float(size: 4 | 8): Encoding {
  const get = (): Float => new Float(size === 4 ? view.getFloat32(0, true) : view.getFloat64(0, true));
  const set = (user: string, value: Value): void => {
    const number = needNumeric(user, value);
    const double = floatOf(number);
    // A NaN's own bits differ between processors.
    view[size === 4 ? "setFloat32" : "setFloat64"](0, Number.isNaN(double) ? NaN : double, true);
    const wasFinite = !(number instanceof Float) || Number.isFinite(double);
    if (wasFinite && !Number.isFinite(get().value)) throw mismatch(user, "a number within its range", value);
  };
  return { size, get, set };
}

const ENCODINGS: Readonly<Record<string, Encoding>> = {
  u8: integer(1, false, () => view.getUint8(0)),
  i8: integer(1, true, () => view.getInt8(0)),
  u16: integer(2, false, () => view.getUint16(0, true)),
  i16: integer(2, true, () => view.getInt16(0, true)),
  u32: integer(4, false, () => view.getUint32(0, true)),
  i32: integer(4, true, () => view.getInt32(0, true)),
  u64: integer(8, false, () => asNumeric(new Nat(view.getBigUint64(0, true)))!),
  i64: integer(8, true, () => wrap(view.getBigInt64(0, true))),
  f32: float(4),
  f64: float(8),
};

const KINDS = new Map(
  Object.entries(ENCODINGS).flatMap(([name, encoding]) =>
    (encoding.size === 1 ? [""] : ["le", "be"]).map((order) => [name + order, encoding] as const)
  ),
);
const KIND_NAMES = [...KINDS.keys()];

export function readNumber(meter: Meter, name: Value, position: Value, value: Value): Value {
  const kind = needChoice(meter, "Bytes.read", KIND_NAMES, name);
  const offset = needIndex("Bytes.read", position);
  const bytes = needBytes("Bytes.read", value);
  const { size, get } = KINDS.get(kind)!;
  if (offset < 0 || offset + size > bytes.length) {
    const wanted = `an offset with ${counted(size, "byte")} from there on, in Bytes of length ${bytes.length}`;
    throw mismatch(`Bytes.read "${kind}"`, wanted, position);
  }
  const isReversed = kind.endsWith("be");
  for (let index = 0; index < size; index++) scratch[index] = bytes[offset + (isReversed ? size - 1 - index : index)];
  return get();
}

export function writeNumber(meter: Meter, name: Value, value: Value): Uint8Array {
  const kind = needChoice(meter, "Bytes.write", KIND_NAMES, name);
  const { size, set } = KINDS.get(kind)!;
  chargeBytes(meter, size);
  set(`Bytes.write "${kind}"`, value);
  const bytes = scratch.slice(0, size);
  return kind.endsWith("be") ? bytes.reverse() : bytes;
}
