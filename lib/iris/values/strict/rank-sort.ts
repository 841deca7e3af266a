// A merge sort of places by their ranks. With the comparison written in, it is several times as fast as the host's.

import { type Clocked, pace } from "../../../sandbox/pace.ts";
import { sortedByDigits } from "./radix-sort.ts";

/** Runs of this length are sorted by insertion first. */
const SHORTEST_RUN = 8;
/** Fewer do not pay for a table of digits. More would miss the processor's cache, and keep it long from the clock. */
const FEWEST_BY_DIGITS = 400;
const MOST_BY_DIGITS = 2 ** 19;

function sortRuns(meter: Clocked, places: number[], keys: number[]): void {
  for (let next = 0; next < places.length; next++) {
    pace(meter, next);
    const place = places[next];
    const key = keys[next];
    let at = next;
    for (; at % SHORTEST_RUN > 0 && key < keys[at - 1]; at--) {
      places[at] = places[at - 1];
      keys[at] = keys[at - 1];
    }
    places[at] = place;
    keys[at] = key;
  }
}

/** Stable. It takes over `places`, which has each index of `ranks` once. No rank is NaN. `sign` is -1 for downwards. */
export function sortedByRank(meter: Clocked, places: number[], ranks: readonly number[], sign: 1 | -1): number[] {
  const { length } = places;
  if (length >= FEWEST_BY_DIGITS && length <= MOST_BY_DIGITS) return sortedByDigits(meter, places, ranks, sign);
  // The first is a fraction, so that the host keeps all as floats from the start, in every sort alike.
  let keys = [0.5];
  for (let at = 0; at < length; at++) keys[at] = sign * ranks[places[at]];
  sortRuns(meter, places, keys);
  if (length <= SHORTEST_RUN) return places;
  let nextPlaces = places.slice();
  let nextKeys = keys.slice();
  for (let width = SHORTEST_RUN; width < length; width *= 2) {
    for (let start = 0; start < length; start += 2 * width) {
      const middle = Math.min(start + width, length);
      const end = Math.min(middle + width, length);
      for (let at = start, left = start, right = middle; at < end; at++) {
        pace(meter, at);
        const from = left === middle || (right < end && keys[right] < keys[left]) ? right++ : left++;
        nextPlaces[at] = places[from];
        nextKeys[at] = keys[from];
      }
    }
    [places, nextPlaces, keys, nextKeys] = [nextPlaces, places, nextKeys, keys];
  }
  return places;
}
