// Most closures get a private copy of their handler's frame and of all that it holds. Copying would cost the size of
// that on every call, so the closure runs on the frame itself, and what it changed is put back afterwards.
import type { Reserve } from "./memory.ts";
import type { Value } from "./values.ts";

const ENTRY_BYTES = 160;

interface Entry {
  readonly array: Value[];
  readonly index: number;
  /** Undefined if the array was too short to have that index. */
  readonly previous: Value | undefined;
}

export class UndoLog {
  /** How many private closures are running. With none, changes are for good. */
  depth = 0;
  readonly #entries: Entry[] = [];
  readonly #reserve: Reserve;

  constructor(reserve: Reserve) {
    this.#reserve = reserve;
  }

  get mark(): number {
    return this.#entries.length;
  }

  /** Call this before a slot is written, pushed or popped. */
  remember(array: Value[], index: number): void {
    if (this.depth === 0) return;
    this.#reserve.hold(ENTRY_BYTES);
    this.#entries.push({ array, index, previous: array[index] });
  }

  rollBack(mark: number): void {
    while (this.#entries.length > mark) {
      const { array, index, previous } = this.#entries.pop()!;
      if (previous === undefined) array.pop();
      else array[index] = previous;
      this.#reserve.release(ENTRY_BYTES);
    }
  }
}
