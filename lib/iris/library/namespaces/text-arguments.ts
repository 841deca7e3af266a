// Arguments that are words from a fixed set, or text that has to be parsed.
import { describeCharacter } from "../../../sandbox/decode.ts";
import { clip, IrisError } from "../../../sandbox/errors.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import { mismatch, needString } from "../../values/strict/need.ts";
import { quoteText } from "../../values/strict/show.ts";
import { countCodePoints, isStr } from "../../values/text.ts";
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
