// Substring search in linear time. The hosts' own search is quadratic on some long needles.
import type { Meter } from "./meter.ts";
import { pace } from "./pace.ts";

const LONGEST_NATIVE_NEEDLE = 32;
/** The host cannot be interrupted, so it is given no more than this at a time. */
const LONGEST_NATIVE_TEXT = 2 ** 22;

/** Gives the offset of the first match at or after `from`, or -1. */
export type Finder = (text: string, from: number) => number;

function nativeSearch(meter: Meter, needle: string, text: string, from: number): number {
  for (; text.length - from > LONGEST_NATIVE_TEXT; from += LONGEST_NATIVE_TEXT) {
    const found = text.slice(from, from + LONGEST_NATIVE_TEXT + needle.length).indexOf(needle);
    if (found >= 0) return from + found;
    meter.checkTime();
  }
  return text.indexOf(needle, from);
}

export function finderFor(meter: Meter, needle: string): Finder {
  if (needle.length <= LONGEST_NATIVE_NEEDLE) return (text, from) => nativeSearch(meter, needle, text, from);

  // Knuth-Morris-Pratt: border[i] is the length of the longest proper prefix that ends needle[0..i].
  meter.allocate(4 * needle.length);
  const border = new Uint32Array(needle.length);
  const advance = (matched: number, unit: number): number => {
    while (matched > 0 && needle.charCodeAt(matched) !== unit) matched = border[matched - 1];
    return needle.charCodeAt(matched) === unit ? matched + 1 : 0;
  };
  for (let at = 1; at < needle.length; at++) {
    pace(meter, at);
    border[at] = advance(border[at - 1], needle.charCodeAt(at));
  }

  return (text, from) => {
    let matched = 0;
    for (let at = from; at < text.length; at++) {
      pace(meter, at);
      matched = advance(matched, text.charCodeAt(at));
      if (matched === needle.length) return at + 1 - matched;
    }
    return -1;
  };
}
