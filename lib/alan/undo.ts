// Most closures get a private copy of their handler's frame and of all that it holds. Copying would cost the size of
// that on every call, so the closure runs on the frame itself, and what it changed is put back afterwards.
import { Reserve } from "../sandbox/reserve.ts";
import type { Value } from "./values.ts";

const ENTRY_BYTES = 96;
const ENTRY_FIELDS = 3;

export class UndoLog {
  /** How many private closures are running. With none, changes are for good. */
  depth = 0;
  /** Where the next entry goes. Pass it to `rollBack` to come back to now. */
  mark = 0;
  /** Each entry is an array, an index and what was there, or undefined if the array was shorter. */
  readonly #entries: (Value | undefined)[] = [];

  constructor(private readonly reserve: Reserve) {}

  /** What it has taken from the reserve. */
  get bytes(): number {
    return ENTRY_BYTES * this.#entries.length / ENTRY_FIELDS;
  }

  /** Call this before a slot is written, pushed or popped. */
  remember(array: Value[], index: number): void {
    if (this.depth === 0) return;
    const entries = this.#entries;
    if (this.mark === entries.length) this.reserve.hold(ENTRY_BYTES);
    entries[this.mark++] = array;
    entries[this.mark++] = index;
    entries[this.mark++] = array[index];
  }

  rollBack(mark: number): void {
    const entries = this.#entries;
    while (this.mark > mark) {
      const at = this.mark -= ENTRY_FIELDS;
      const array = entries[at] as Value[];
      const previous = entries[at + 2];
      if (previous === undefined) array.pop();
      else array[entries[at + 1] as number] = previous;
    }
  }
}
