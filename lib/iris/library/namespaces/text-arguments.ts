// Arguments that are words from a fixed set, or text that has to be parsed.
import { utf8Length } from "../../../platform/bytes.ts";
import { describeCharacter } from "../../../sandbox/decode.ts";
import { clip, IrisError } from "../../../sandbox/errors.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import { chargeCharacters, checkLength, MAX_STRING_LENGTH, OBJECT_BYTES } from "../../values/sizes.ts";
import { mismatch, needString } from "../../values/strict/need.ts";
import { quoteText } from "../../values/strict/show.ts";
import { countCodePoints, isStr, readStr } from "../../values/text.ts";
import type { Value } from "../../values/value.ts";
import { failure } from "../edition2/entry.ts";

export function needChoice<Choice extends string>(
  meter: Meter,
  user: string,
  choices: readonly Choice[],
  value: Value,
): Choice {
  const word = isStr(value) ? needString(meter, user, value) : undefined;
  const choice = choices.find((each) => each === word);
  if (choice !== undefined) return choice;
  throw mismatch(user, `one of ${choices.map((each) => `"${each}"`).join(", ")}`, value);
}

export const unreadable = (user: string, text: string, why: string): IrisError =>
  failure(`${user} cannot read ${quoteText(clip(text))}: ${why}`);

/** Where `offset` is, as a String's positions are counted. */
export const indexText = (text: string, offset: number): string => `index ${countCodePoints(text.slice(0, offset))}`;

/** For text that makes sense only up to `offset`. */
export function unexpectedAt(user: string, text: string, offset: number): IrisError {
  if (offset >= text.length) return unreadable(user, text, text.trim() === "" ? "it is empty" : "it ends too soon");
  const character = describeCharacter(text.codePointAt(offset)!);
  return unreadable(user, text, `at ${indexText(text, offset)} it has an unexpected ${character}`);
}

const encoder = new TextEncoder();

/** Bytes, or a String as UTF-8. Its steps depend on the length alone. The result may be the guest's own value. */
export function needBytesOrText(meter: Meter, user: string, value: Value): Uint8Array {
  if (value instanceof Uint8Array) return value;
  if (!isStr(value)) throw mismatch(user, "Bytes or a String", value);
  chargeCharacters(meter, 2 * value.length);
  const text = readStr(meter, value);
  const length = utf8Length(text);
  meter.allocate(4 * OBJECT_BYTES + length);
  checkLength(length, MAX_STRING_LENGTH, "Bytes value");
  return encoder.encode(text);
}
