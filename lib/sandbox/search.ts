// Substring search in linear time. The hosts' own search is quadratic on some long needles.
import type { Meter } from "./meter.ts";

const LONGEST_NATIVE_NEEDLE = 32;

/** Gives the offset of the first match at or after `from`, or -1. */
export type Finder = (text: string, from: number) => number;

export function finderFor(meter: Meter, needle: string): Finder {
  if (needle.length <= LONGEST_NATIVE_NEEDLE) return (text, from) => text.indexOf(needle, from);

  // Knuth-Morris-Pratt: border[i] is the length of the longest proper prefix that ends needle[0..i].
  meter.allocate(4 * needle.length);
  const border = new Uint32Array(needle.length);
  const advance = (matched: number, unit: number): number => {
    while (matched > 0 && needle.charCodeAt(matched) !== unit) matched = border[matched - 1];
    return needle.charCodeAt(matched) === unit ? matched + 1 : 0;
  };
  for (let at = 1; at < needle.length; at++) border[at] = advance(border[at - 1], needle.charCodeAt(at));

  return (text, from) => {
    let matched = 0;
    for (let at = from; at < text.length; at++) {
      matched = advance(matched, text.charCodeAt(at));
      if (matched === needle.length) return at + 1 - matched;
    }
    return -1;
  };
}
