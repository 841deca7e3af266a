// A value is two integers. Its tag numbers the variant among all the directly nested sums of its type, and is 0 for
// other types. Its payload is a nat, 0 for unit, the address of a cell, or the index of an opaque host value.
//
// A cell has two slots, each a tag and a payload. A pair fills both; a folded value or a fraction fills the first.
// No instruction copies or drops a value, so every cell has one owner, is changed in place and needs no collector.
import { IrisError } from "../sandbox/errors.ts";
import type { Meter } from "../sandbox/meter.ts";

export const FIRST = 0;
export const SECOND = 2;
const CELL_LENGTH = 4;
const NO_CELL = -1;
const FIRST_LENGTH = 16;
const LONGEST_ARRAY = 2 ** 29;
const EMPTY = new Int32Array(0);

/** A longer copy of `array`. The call pays for the growth, so in all it pays for its peak. */
export function grown(array: Int32Array, meter: Meter): Int32Array {
  const length = Math.max(array.length * 2, FIRST_LENGTH);
  const full = (): IrisError => new IrisError("MemoryLimit", "the machine's memory is full; give it less to hold");
  if (length > LONGEST_ARRAY) throw full();
  meter.allocate((length - array.length) * Int32Array.BYTES_PER_ELEMENT);
  try {
    const longer = new Int32Array(length);
    longer.set(array);
    return longer;
  } catch {
    throw full();
  }
}

export class Heap {
  /** Replaced when `allocate` needs more room. */
  cells: Int32Array = EMPTY;
  /** The host's values that stand in for type variables. The guest can move them, and nothing else. */
  readonly opaque: unknown[] = [];
  private used = 0;
  private firstFree = NO_CELL;

  constructor(readonly meter: Meter) {}

  allocate(): number {
    const free = this.firstFree;
    if (free !== NO_CELL) {
      this.firstFree = this.cells[free];
      return free;
    }
    if (this.used === this.cells.length) this.cells = grown(this.cells, this.meter);
    this.used += CELL_LENGTH;
    return this.used - CELL_LENGTH;
  }

  release(cell: number): void {
    this.cells[cell] = this.firstFree;
    this.firstFree = cell;
  }

  tagAt(slot: number): number {
    return this.cells[slot];
  }

  payloadAt(slot: number): number {
    return this.cells[slot + 1];
  }

  store(slot: number, tag: number, payload: number): void {
    this.cells[slot] = tag;
    this.cells[slot + 1] = payload;
  }
}
