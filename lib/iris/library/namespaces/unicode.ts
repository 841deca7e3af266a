// Normal forms and locales, from the host's Unicode data.
import { utf8Length } from "../../../platform/bytes.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import type { Run } from "../../graph/primitive.ts";
import { chargeItems, chargeString } from "../../values/sizes.ts";
import { mismatch, needString } from "../../values/strict/need.ts";
import { recased } from "../../values/text-operations.ts";
import { makeStr } from "../../values/text.ts";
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

/** Keeps what `make` gives for each locale that `service` knows. For any other, the host would use its own unasked. */
function byLocale<Made>(service: Pick<Intl.CollatorConstructor, "supportedLocalesOf">, make: (tag: string) => Made) {
  const made = new Map<string, Made>();
  const isKnown = (tag: string): boolean => {
    try {
      return tag.length <= LONGEST_TAG && service.supportedLocalesOf(tag).length > 0;
    } catch {
      return false;
    }
  };
  return (meter: Meter, user: string, value: Value): Made => {
    const tag = needString(meter, user, value);
    meter.charge(LOCALE_STEPS);
    if (!made.has(tag)) {
      meter.checkTime();
      if (!isKnown(tag)) throw mismatch(user, 'a known locale, such as "de" or "tr-TR"', value);
      if (made.size >= MOST_CACHED) made.clear();
      made.set(tag, make(tag));
    }
    return made.get(tag)!;
  };
}

const needCollator = byLocale(Intl.Collator, (tag) => new Intl.Collator(tag));
/** Deno can sort in fewer languages than it can recase. Both hosts have plural rules for nearly all. */
const needLanguage = byLocale(Intl.PluralRules, (tag) => tag);

export function compareInLocale(meter: Meter, locale: Value, left: Value, right: Value): number {
  const user = "String.compare_locale";
  const collator = needCollator(meter, user, locale);
  const [a, b] = [needString(meter, user, left), needString(meter, user, right)];
  chargeItems(meter, a.length + b.length);
  chargeReordering(meter, a);
  chargeReordering(meter, b);
  return Math.sign(collator.compare(a, b));
}

export function recasingInLocale(user: string, method: "toLocaleUpperCase" | "toLocaleLowerCase"): Run {
  return (call, locale, value) => {
    const tag = needLanguage(call, user, locale);
    return recased(call, needString(call, user, value), (text) => text[method](tag), true);
  };
}
