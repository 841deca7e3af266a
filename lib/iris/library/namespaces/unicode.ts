// Normal forms and locales, from the host's Unicode data.
import type { Meter } from "../../../sandbox/meter.ts";
import type { Run } from "../../graph/primitive.ts";
import { chargeItems, chargeString } from "../../values/sizes.ts";
import { mismatch, needString } from "../../values/strict/need.ts";
import { recased } from "../../values/text-operations.ts";
import { makeStr, utf8Length } from "../../values/text.ts";
import type { Value } from "../../values/value.ts";
import { needChoice } from "./text-arguments.ts";

const MARKS_AT_ONCE = 32;
/** The last two are letters that decompose to marks. */
const MANY_MARKS = new RegExp(String.raw`[\p{M}\uFF9E\uFF9F]{${MARKS_AT_ONCE}}`, "gu");

/** Hosts put a run of combining marks in order by insertion, which takes the square of its length. */
function chargeReordering(meter: Meter, text: string): void {
  if (text.length < MARKS_AT_ONCE) return;
  let run = 0;
  let end = 0;
  for (const { 0: marks, index } of text.matchAll(MANY_MARKS)) {
    run = (index === end ? run : 0) + MARKS_AT_ONCE;
    end = index + marks.length;
    meter.charge(run);
  }
}

const FORMS = ["NFC", "NFD", "NFKC", "NFKD"];
/** For each byte that a character takes beyond one in UTF-8, it decomposes to at most this many more. */
const MOST_GROWTH = { canonical: 3, compatible: 9 };

export function normalized(meter: Meter, name: Value, value: Value): Value {
  const form = needChoice(meter, "String.normalize", FORMS, name);
  const text = needString(meter, "String.normalize", value);
  const growth = MOST_GROWTH[form.includes("K") ? "compatible" : "canonical"] * (utf8Length(text) - text.length);
  chargeString(meter, text.length + growth);
  chargeReordering(meter, text);
  return makeStr(text.normalize(form));
}

const LONGEST_TAG = 64;
const MOST_CACHED = 32;
const LOCALE_STEPS = 4;

const collators = new Map<string, Intl.Collator>();

function isKnown(tag: string): boolean {
  try {
    return tag.length <= LONGEST_TAG && Intl.Collator.supportedLocalesOf(tag).length > 0;
  } catch {
    return false;
  }
}

/** For a locale that it does not know, the host would use its own without a word. */
function needLocale(meter: Meter, user: string, value: Value): { tag: string; collator: Intl.Collator } {
  const tag = needString(meter, user, value);
  meter.charge(LOCALE_STEPS);
  let collator = collators.get(tag);
  if (collator === undefined) {
    meter.checkTime();
    if (!isKnown(tag)) throw mismatch(user, 'a known locale, such as "de" or "tr-TR"', value);
    if (collators.size >= MOST_CACHED) collators.clear();
    collators.set(tag, collator = new Intl.Collator(tag));
  }
  return { tag, collator };
}

export function compareInLocale(meter: Meter, locale: Value, left: Value, right: Value): number {
  const user = "String.compare_locale";
  const { collator } = needLocale(meter, user, locale);
  const [a, b] = [needString(meter, user, left), needString(meter, user, right)];
  chargeItems(meter, a.length + b.length);
  chargeReordering(meter, a);
  chargeReordering(meter, b);
  return Math.sign(collator.compare(a, b));
}

export function recasingInLocale(user: string, method: "toLocaleUpperCase" | "toLocaleLowerCase"): Run {
  return (call, locale, value) => {
    const { tag } = needLocale(call, user, locale);
    return recased(call, needString(call, user, value), (text) => text[method](tag));
  };
}
