// Argument checks for edition 2, which converts nothing. `user` is the name of the operation, for the message.
import { IrisError } from "../../../sandbox/errors.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import { asList, type List } from "../list.ts";
import { asNumeric, asWhole, floatOf, isWhole, numberText, type Numeric } from "../numbers.ts";
import { CHARACTERS_PER_STEP, chargeCharacters, chargeString } from "../sizes.ts";
import { State } from "../state.ts";
import { isStr, readStr } from "../text.ts";
import { type Callable, type Int, isCallable, type Str, type Value } from "../value.ts";
import { descriptionOf } from "./show.ts";

/** `remedy` is what to do about it. */
export function mismatch(user: string, wanted: string, value: Value, remedy?: string): IrisError {
  const message = `${user} needs ${wanted}, but got ${descriptionOf(value)}`;
  return new IrisError("TypeError", remedy === undefined ? message : `${message}; ${remedy}`);
}

export function needBool(user: string, value: Value): boolean {
  if (typeof value === "boolean") return value;
  const test = value === null ? "x != null" : isStr(value) ? 'x != ""' : asList(value) ? "x != []" : "x != 0";
  throw mismatch(user, "a Bool", value, isCallable(value) ? undefined : `compare it, as in \`${test}\``);
}

export function needNumeric(user: string, value: Value): Numeric {
  const number = asNumeric(value);
  if (number !== undefined) return number;
  if (value === null) throw mismatch(user, "a number", value, "give it a default with `??`");
  throw mismatch(user, "a number", value, isStr(value) ? "read it with `Float.parse` or `Decimal.from`" : undefined);
}

export const needFloat = (user: string, value: Value): number => floatOf(needNumeric(user, value));

/** A whole number of any kind will do. */
export function needInt(user: string, value: Value): Int {
  const int = asWhole(value);
  if (int !== undefined) return int;
  const number = asNumeric(value);
  const hasFraction = number !== undefined && !isWhole(number);
  throw mismatch(user, "an Int", value, hasFraction ? "divide with `//`, or round it with `Math.round`" : undefined);
}

/** An Int used as a position, where one too large to be exact is out of range anyway. */
export function needIndex(user: string, value: Value): number {
  return typeof value === "number" ? value : Number(needInt(user, value));
}

export function needCount(user: string, value: Value): number {
  const count = needIndex(user, value);
  if (count < 0) throw mismatch(user, "a count of 0 or more", value);
  return count;
}

/** Unlike in edition 1, null is no list. */
export const listOf = (value: Value): List | undefined => value === null ? undefined : asList(value);

export function needList(user: string, value: Value): List {
  const list = listOf(value);
  if (list !== undefined) return list;
  if (value === null) throw mismatch(user, "a list", value, "give it a default with `?? []`");
  if (isCallable(value)) throw mismatch(user, "a list", value, "the data comes last");
  throw mismatch(user, "a list", value, value instanceof State ? "use `Record.values` or `Record.entries`" : undefined);
}

export function needOneLength(user: string, first: List, second: List): void {
  if (first.length === second.length) return;
  const lengths = `${first.length} and ${second.length} items`;
  throw new IrisError("TypeError", `${user} needs lists of one length, but got ${lengths}; cut one with \`List.take\``);
}

export function needRecord(user: string, value: Value): State {
  if (value instanceof State) return value;
  const remedy = isStr(value) ? "if it holds fields, read them with `Json.parse` or `Url.parse_query`" : undefined;
  throw mismatch(user, "a record", value, remedy);
}

export function needFunction(user: string, value: Value): Callable {
  if (isCallable(value)) return value;
  throw mismatch(user, "a function", value, listOf(value) && "the data comes last");
}

export function needStr(user: string, value: Value): Str {
  if (isStr(value)) return value;
  throw mismatch(user, "a String", value, value instanceof Uint8Array ? "decode it with `Bytes.to_text`" : undefined);
}

/** A JavaScript string, with one pass over it paid for. */
export function needString(meter: Meter, user: string, value: Value): string {
  const text = readStr(meter, needStr(user, value));
  chargeCharacters(meter, text.length);
  return text;
}

/** The result is the guest's own value: do not change it. */
export function needBytes(user: string, value: Value): Uint8Array {
  if (value instanceof Uint8Array) return value;
  throw mismatch(user, "Bytes", value, isStr(value) ? "encode it with `Bytes.from_text`" : undefined);
}

/** Reading or comparing one costs no step. */
export const isShortString = (value: Value): boolean => typeof value === "string" && value.length < CHARACTERS_PER_STEP;

/** The name of a field. A number or a Bool is written as JSON writes it. */
export function needKey(meter: Meter, user: string, value: Value): string {
  if (isShortString(value)) return value as string;
  if (isStr(value)) return needString(meter, user, value);
  if (typeof value === "boolean") return String(value);
  const int = asWhole(value);
  if (int === undefined) throw mismatch(user, "a String, an Int or a Bool as a key", value);
  return String(int);
}

export function intText(meter: Meter, int: number): string {
  const text = String(int);
  chargeString(meter, text.length);
  return text;
}

/** A value as interpolation writes it. */
export function needText(meter: Meter, user: string, value: Value): Str {
  if (isStr(value)) return value;
  if (typeof value === "number") return intText(meter, value);
  const number = asNumeric(value);
  if (number === undefined && typeof value !== "boolean") {
    const remedy = value === null ? "give it a default with `??`" : "write it with `Json.stringify` or `show`";
    throw mismatch(user, "a String, a number or a Bool", value, remedy);
  }
  const text = number === undefined ? String(value) : numberText(number);
  chargeString(meter, text.length);
  return text;
}
