import type { Meter } from "../../sandbox/meter.ts";
import { pace } from "../../sandbox/pace.ts";

/** Stable, and in place. Our own, because hosts differ in the comparisons that theirs makes, and those cost steps. */
export function mergeSort<T>(meter: Meter, items: T[], order: (meter: Meter, a: T, b: T) => number): T[] {
  if (items.length < 2) return items;
  const middle = items.length >> 1;
  const left = mergeSort(meter, items.slice(0, middle), order);
  const right = mergeSort(meter, items.slice(middle), order);
  meter.charge(items.length);
  let l = 0;
  let r = 0;
  for (let at = 0; at < items.length; at++) {
    pace(meter, at);
    const takeRight = l === left.length || (r < right.length && order(meter, right[r], left[l]) < 0);
    items[at] = takeRight ? right[r++] : left[l++];
  }
  return items;
}
