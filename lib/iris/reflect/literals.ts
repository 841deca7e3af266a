// The values that a Lit node can hold, and their type tags.
import type { Meter } from "../../sandbox/meter.ts";
import { decimalText } from "../values/decimal.ts";
import { dispatchScalar, type ScalarCases, type ScalarType, typeOf } from "../values/dispatch.ts";
import { expectBytes, expectInt, expectNumber, expectStr, truth, wrongType } from "../values/expect.ts";
import { decimalOf } from "../values/numbers.ts";
import { mismatch, needBool, needBytes, needFloat, needInt, needNumeric, needStr } from "../values/strict/need.ts";
import { makeStr, rawText, readStr } from "../values/text.ts";
import { Float, Float32, Nat, type Value } from "../values/value.ts";

export const LitTag = {
  Int: 0,
  Nat: 1,
  Float64: 2,
  Float32: 3,
  Bool: 4,
  Bytes: 5,
  Unit: 6,
  String: 7,
  Decimal: 8,
  Input: 255,
} as const satisfies Record<ScalarType | "Input", number>;

/** Undefined for a value that no literal can hold. */
export const litTagOf = (value: Value): number | undefined => LitTag[typeOf(value) as ScalarType];

const CONVERSIONS: Record<ScalarType, (user: string, value: Value, meter: Meter) => Value> = {
  Int: expectInt,
  Nat: (user, value) => new Nat(BigInt(expectInt(user, value))),
  Float64: (user, value) => new Float(expectNumber(user, value)),
  Float32: (user, value) => new Float32(expectNumber(user, value)),
  Decimal: (user, value) => decimalOf(needNumeric(user, value)),
  Bool: (_user, value) => truth(value),
  String: (user, value, meter) => makeStr(readStr(meter, expectStr(meter, user, value))),
  Bytes: (user, value, meter) => expectBytes(meter, user, value),
  Unit: () => null,
};

/** Edition 2 takes only what is of that kind already. */
const CHECKS: Record<ScalarType, (user: string, value: Value) => Value> = {
  Int: needInt,
  Nat: (user, value) => value instanceof Nat ? value : needInt(user, value),
  Float64: (user, value) => new Float(needFloat(user, value)),
  Float32: (user, value) => new Float(needFloat(user, value)),
  Decimal: needNumeric,
  Bool: needBool,
  String: needStr,
  Bytes: needBytes,
  Unit(user, value) {
    if (value !== null) throw mismatch(user, "null", value);
    return value;
  },
};

/** Converts `value` to the type that a tag names. */
export function literalWithTag(meter: Meter, user: string, tag: Value, value: Value, isStrict: boolean): Value {
  const type = (Object.keys(CONVERSIONS) as ScalarType[]).find((each) => LitTag[each] === tag);
  // Edition 1 can pass a Decimal on, but makes none.
  if (type === undefined || (type === "Decimal" && !isStrict && typeOf(value) !== type)) {
    throw wrongType(
      user,
      `a type tag from 0 to ${isStrict ? LitTag.Decimal : LitTag.String}, or 255 for an input`,
      tag,
    );
  }
  return CONVERSIONS[type](user, isStrict ? CHECKS[type](user, value) : value, meter);
}

const exactDigits = (value: number): string => Object.is(value, -0) ? "-0" : String(value);

/** Hashes are made of these, so they never change. */
const TEXTS: ScalarCases<string> = {
  Int: String,
  Nat: ({ unsigned }) => String(unsigned),
  Float64: ({ value }) => exactDigits(value),
  Float32: ({ single }) => exactDigits(single),
  Decimal: decimalText,
  Bool: String,
  String: rawText,
  Bytes: String,
  Unit: String,
};

/** Tells a literal from every other of its type. */
export const literalText = (value: Value): string => dispatchScalar(TEXTS, value)!;
