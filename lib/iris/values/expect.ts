// Argument checks for primitives. `user` is the name of the operation, for the message.
import { utf8Length } from "../../platform/bytes.ts";
import { IrisError } from "../../sandbox/errors.ts";
import type { Meter } from "../../sandbox/meter.ts";
import type { ScalarType, ValueType } from "./dispatch.ts";
import { wrap } from "./int.ts";
import { asList, type List } from "./list.ts";
import { describe } from "./show.ts";
import { CHARACTERS_PER_STEP, chargeBytes, chargeCharacters, chargeString } from "./sizes.ts";
import { isStr, makeStr, readStr } from "./text.ts";
import {
  type Callable,
  Float,
  Float32,
  type Int,
  isCallable,
  Nat,
  type Str,
  type Value,
  type ValueTypes,
} from "./value.ts";

export function wrongType(user: string, wanted: string, value: Value): IrisError {
  return new IrisError("TypeError", `${user} needs ${wanted}, but got ${describe(value)}`);
}

export function truth(value: Value): boolean {
  if (typeof value === "boolean") return value;
  if (typeof value === "number") return value !== 0;
  if (typeof value === "bigint") return true;
  if (value instanceof Nat) return value.unsigned !== 0n;
  throw wrongType("a condition", "a Bool or an Int", value);
}

/** Bools count as 1 and 0. */
export function asInt(value: Value): Int | undefined {
  if (typeof value === "number" || typeof value === "bigint") return value;
  if (typeof value === "boolean") return value ? 1 : 0;
  return value instanceof Nat ? wrap(value.unsigned) : undefined;
}

export function expectInt(user: string, value: Value): Int {
  const int = asInt(value);
  if (int === undefined) throw wrongType(user, "an Int", value);
  return int;
}

/** An Int used as an index or a count, where one too large to be exact is out of range anyway. */
export function expectIndex(user: string, value: Value): number {
  return typeof value === "number" ? value : Number(expectInt(user, value));
}

export function asFloat(value: Value): number | undefined {
  if (value instanceof Float) return value.value;
  if (typeof value === "number" || typeof value === "bigint" || typeof value === "boolean") return Number(value);
  if (value instanceof Float32) return value.single;
  if (value instanceof Nat) return Number(value.unsigned);
  value satisfies ValueTypes[Exclude<ValueType, ScalarType> | "Decimal" | "String" | "Bytes" | "Unit"];
  return undefined;
}

export function expectNumber(user: string, value: Value): number {
  const number = asFloat(value);
  if (number === undefined) throw wrongType(user, "a number", value);
  return number;
}

export function expectList(user: string, value: Value): List {
  const list = asList(value);
  if (list === undefined) throw wrongType(user, "a list", value);
  return list;
}

export function expectFunction(user: string, value: Value): Callable {
  if (!isCallable(value)) throw wrongType(user, "a function", value);
  return value;
}

/** Bytes are decoded as UTF-8. */
export function expectStr(meter: Meter, user: string, value: Value): Str {
  if (isStr(value)) return value;
  if (!(value instanceof Uint8Array)) throw wrongType(user, "a String", value);
  chargeString(meter, value.length);
  return makeStr(new TextDecoder("utf-8", { ignoreBOM: true }).decode(value));
}

/** A JavaScript string, with one pass over it paid for. */
export function expectString(meter: Meter, user: string, value: Value): string {
  const text = typeof value === "string" ? value : readStr(meter, expectStr(meter, user, value));
  chargeCharacters(meter, text.length);
  return text;
}

/** A String is encoded as UTF-8. The result may be the guest's own value: do not change it. */
export function expectBytes(meter: Meter, user: string, value: Value): Uint8Array {
  if (value instanceof Uint8Array) return value;
  if (!isStr(value)) throw wrongType(user, "Bytes or a String", value);
  const text = expectString(meter, user, value);
  chargeBytes(meter, utf8Length(text));
  return new TextEncoder().encode(text);
}

/** The key of a State entry: a String, or an Int in decimal. */
export function expectKey(meter: Meter, user: string, value: Value): string {
  return typeof value === "string" && value.length < CHARACTERS_PER_STEP ? value : convertKey(meter, user, value);
}

function convertKey(meter: Meter, user: string, value: Value): string {
  if (isStr(value) || value instanceof Uint8Array) return expectString(meter, user, value);
  const int = asInt(value);
  if (int === undefined) throw wrongType(user, "a String or an Int as its key", value);
  return String(int);
}
