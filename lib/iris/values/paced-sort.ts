// The host's sorts, for work that has been paid for, arranged so that the time limit can end them.
import { type Clocked, pace, Pacer } from "../../sandbox/pace.ts";
import { compareStrings } from "../../sandbox/text-order.ts";
import { hasSurrogate } from "./text.ts";

/** The host sorts this much in about ten milliseconds at most. */
const ITEMS_AT_ONCE = 2 ** 10;
const NUMBERS_AT_ONCE = 2 ** 16;
const STRINGS_AT_ONCE = 2 ** 15;
const CHARACTERS_AT_ONCE = 2 ** 20;
const CHARACTERS_PER_UNIT = 64;

/** Stable, and in place. Each comparison must be quick, or see the clock itself. */
export function sortPaced<T>(meter: Clocked, items: T[], order: (a: T, b: T) => number): T[] {
  if (items.length <= ITEMS_AT_ONCE) return items.sort(order);
  let turn = 0;
  return items.sort((a, b) => {
    pace(meter, turn++);
    return order(a, b);
  });
}

/** Merges each two neighbouring runs of `width`. */
function mergeRuns(meter: Clocked, from: Float64Array, to: Float64Array, width: number): void {
  for (let start = 0; start < from.length; start += 2 * width) {
    const middle = Math.min(start + width, from.length);
    const end = Math.min(middle + width, from.length);
    for (let at = start, left = start, right = middle; at < end; at++) {
      pace(meter, at);
      to[at] = left === middle || (right < end && from[right] < from[left]) ? from[right++] : from[left++];
    }
  }
}

/** It takes over `numbers`, none of which is NaN. */
export function sortedNumbers(meter: Clocked, numbers: Float64Array): Float64Array {
  const { length } = numbers;
  if (length <= NUMBERS_AT_ONCE) return numbers.sort();
  for (let start = 0; start < length; start += NUMBERS_AT_ONCE) {
    meter.checkTime();
    numbers.subarray(start, start + NUMBERS_AT_ONCE).sort();
  }
  let spare: Float64Array = new Float64Array(length);
  for (let width = NUMBERS_AT_ONCE; width < length; width *= 2) {
    mergeRuns(meter, numbers, spare, width);
    [numbers, spare] = [spare, numbers];
  }
  return numbers;
}

const compareUnits = (a: string, b: string): number => a < b ? -1 : a === b ? 0 : 1;

/** Whether the host's own order of these texts, which is several times as fast, is also that of code points. */
function suitHostOrder(meter: Clocked, texts: readonly string[]): boolean {
  return texts.every((text, index) => {
    pace(meter, index);
    return !hasSurrogate(text);
  });
}

/** Compares any two of `texts` by code point. It sees the clock as often as their lengths call for. */
function orderOfTexts(meter: Clocked, texts: readonly string[]): (a: string, b: string) => number {
  const order = suitHostOrder(meter, texts) ? compareUnits : compareStrings;
  if (texts.every((text) => text.length <= CHARACTERS_PER_UNIT)) return order;
  const pacer = new Pacer(meter);
  return (a, b) => {
    pacer.spend(Math.ceil(Math.min(a.length, b.length) / CHARACTERS_PER_UNIT));
    return order(a, b);
  };
}

/** By code point. It takes over `texts`. */
export function sortedTexts(meter: Clocked, texts: string[]): string[] {
  const isQuick = (run: readonly string[]): boolean =>
    run.reduce((sum, text) => sum + text.length, 0) <= CHARACTERS_AT_ONCE && suitHostOrder(meter, run);
  if (texts.length <= STRINGS_AT_ONCE && isQuick(texts)) return texts.sort();
  // The last sort finds these runs, and only merges them.
  for (let start = 0; start < texts.length; start += STRINGS_AT_ONCE) {
    meter.checkTime();
    const run = texts.slice(start, start + STRINGS_AT_ONCE);
    if (isQuick(run)) run.sort().forEach((text, index) => texts[start + index] = text);
  }
  return sortPaced(meter, texts, orderOfTexts(meter, texts));
}
