// Work that was paid for in one sum gives the meter no occasion to read the clock, so it has to ask as it goes.
import type { Meter } from "./meter.ts";

/** All that such work needs of a call. */
export type Clocked = Pick<Meter, "checkTime">;

const ITEMS_PER_READING = 2 ** 12;

/** For each turn of a loop, numbered from 0. Throws now and then if the call is out of time or aborted. */
export function pace(meter: Clocked, turn: number): void {
  if ((turn & (ITEMS_PER_READING - 1)) === ITEMS_PER_READING - 1) meter.checkTime();
}

/** As `pace`, for a loop so tight that it would notice: gives the index up to which it may run on from `start`. */
export function endOfStretch(meter: Clocked, start: number, length: number): number {
  if (start > 0) meter.checkTime();
  return Math.min(start + ITEMS_PER_READING, length);
}

/** As `items.map(change)`, at a pace. */
export function mapPaced<T, U>(meter: Clocked, items: readonly T[], change: (item: T, index: number) => U): U[] {
  if (items.length < ITEMS_PER_READING) return items.map(change);
  return items.map((item, index) => {
    pace(meter, index);
    return change(item, index);
  });
}

/** An array of what `make` gives for each index, at a pace. */
export function makePaced<T>(meter: Clocked, length: number, make: (index: number) => T): T[] {
  const items: T[] = [];
  for (let index = 0; index < length; index++) {
    pace(meter, index);
    items.push(make(index));
  }
  return items;
}

/** For work whose parts differ in size. A unit is about what one turn of a simple loop takes. */
export class Pacer {
  #unitsLeft = ITEMS_PER_READING;

  constructor(private readonly meter: Clocked) {}

  spend(units: number): void {
    if ((this.#unitsLeft -= units) > 0) return;
    this.#unitsLeft = ITEMS_PER_READING;
    this.meter.checkTime();
  }
}

export const CHARACTERS_PER_PIECE = 2 ** 16;

/** Visits a text in pieces, none of which ends inside a character. */
export function forEachPiece(meter: Clocked, text: string, visit: (piece: string) => void): void {
  for (let start = 0, end; start < text.length; start = end) {
    if (start > 0) meter.checkTime();
    end = Math.min(start + CHARACTERS_PER_PIECE, text.length);
    if (text.codePointAt(end - 1)! > 0xffff) end++;
    visit(text.slice(start, end));
  }
}

/** As `change(text)`, for a change that treats each character by itself. */
export function changeInPieces(meter: Clocked, text: string, change: (text: string) => string): string {
  if (text.length <= CHARACTERS_PER_PIECE) return change(text);
  let changed = "";
  forEachPiece(meter, text, (piece) => changed += change(piece));
  return changed;
}
