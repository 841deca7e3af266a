// Work that was paid for in one sum gives the meter no occasion to read the clock, so it has to ask as it goes.
import type { Meter } from "./meter.ts";

/** All that such work needs of a call. */
export type Clocked = Pick<Meter, "checkTime">;

const ITEMS_PER_READING = 2 ** 12;

/** For each turn of a loop, numbered from 0. Throws now and then if the call is out of time or aborted. */
export function pace(meter: Clocked, turn: number): void {
  if ((turn & (ITEMS_PER_READING - 1)) === ITEMS_PER_READING - 1) meter.checkTime();
}

/** As `items.map(change)`, at a pace. */
export function mapPaced<T, U>(meter: Clocked, items: readonly T[], change: (item: T, index: number) => U): U[] {
  if (items.length < ITEMS_PER_READING) return items.map(change);
  return items.map((item, index) => {
    pace(meter, index);
    return change(item, index);
  });
}
