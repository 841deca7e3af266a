// The values that a Lit node can hold, and their type tags.
import type { Meter } from "../../sandbox/meter.ts";
import { expectBytes, expectInt, expectNumber, expectStr, truth, wrongType } from "../values/expect.ts";
import { isInt } from "../values/int.ts";
import { isStr, makeStr, readStr } from "../values/text.ts";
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
  Input: 255,
} as const;

/** Undefined for a value that no literal can hold. */
export function litTagOf(value: Value): number | undefined {
  if (isInt(value)) return LitTag.Int;
  if (isStr(value)) return LitTag.String;
  if (typeof value === "boolean") return LitTag.Bool;
  if (value instanceof Float) return LitTag.Float64;
  if (value instanceof Float32) return LitTag.Float32;
  if (value instanceof Nat) return LitTag.Nat;
  if (value instanceof Uint8Array) return LitTag.Bytes;
  return value === null ? LitTag.Unit : undefined;
}

/** Converts `value` to the type that a tag names. */
export function literalWithTag(meter: Meter, user: string, tag: Value, value: Value): Value {
  switch (tag) {
    case LitTag.Int:
      return expectInt(user, value);
    case LitTag.Nat:
      return new Nat(BigInt(expectInt(user, value)));
    case LitTag.Float64:
      return new Float(expectNumber(user, value));
    case LitTag.Float32:
      return new Float32(expectNumber(user, value));
    case LitTag.Bool:
      return truth(value);
    case LitTag.Bytes:
      return expectBytes(meter, user, value);
    case LitTag.Unit:
      return null;
    case LitTag.String:
      return makeStr(readStr(meter, expectStr(meter, user, value)));
    default:
      throw wrongType(user, "a type tag from 0 to 7, or 255 for an input", tag);
  }
}

const exactDigits = (value: number): string => Object.is(value, -0) ? "-0" : String(value);

/** Tells a literal from every other of its type. */
export function literalText(value: Value): string {
  if (typeof value !== "object" || value === null) return String(value);
  if (isStr(value)) return value.raw;
  if (value instanceof Float) return exactDigits(value.value);
  if (value instanceof Float32) return exactDigits(value.single);
  return String(value instanceof Nat ? value.unsigned : value);
}
