// The WebAssembly memories that compiled code runs in. All plugins share a few, one run at a time, because each
// reserves gigabytes of addresses, and Bun collects all garbage before it makes one beyond its first handful.
import type { Store } from "../heap.ts";
import { NO_PORT, TAG_BITS, TAG_MASK, WIRE } from "../ports.ts";
import { HEAP, LEAVES, MEETINGS, TALLIES, tallyOf, WORD } from "./layout.ts";
import { EMPTY_WIRE } from "./terms.ts";

const PAGE_BYTES = 2 ** 16;
const MOST_ARENAS = 4;
/** A memory cannot shrink, so one that has grown beyond this is not used again. */
const LARGEST_IDLE_BYTES = 2 ** 23;
/** Copying a larger heap in and out would take too much of a turn. */
const LARGEST_EVICTED_BYTES = 2 ** 20;

/** A run whose heap is in an arena. */
export interface Occupant {
  readonly peakBytes: number;
  /** Whether its compiled code is on the stack. */
  readonly isRunning: boolean;
  /** Copies its heap out, and releases the arena. */
  moveOut(): void;
}

const idle: Arena[] = [];
const occupants = new Set<Occupant>();

function evictOne(): void {
  for (const occupant of occupants) {
    if (!occupant.isRunning && occupant.peakBytes <= LARGEST_EVICTED_BYTES) return occupant.moveOut();
  }
}

export class Arena {
  readonly memory = new WebAssembly.Memory({ initial: 1 });
  /** All of the memory. Replaced when it grows. */
  words = new Int32Array(this.memory.buffer as ArrayBuffer);
  #heap: Store | undefined = undefined;
  /** The number of the plugin whose meetings are in the cache. */
  #plugin = 0;

  /** Gives nothing if all are taken by runs that cannot move. */
  static take(occupant: Occupant, plugin: number): Arena | undefined {
    if (occupants.size === MOST_ARENAS) evictOne();
    if (occupants.size === MOST_ARENAS) return undefined;
    const arena = idle.pop() ?? new Arena();
    if (arena.#plugin !== plugin) arena.words.fill(0, MEETINGS / WORD, HEAP / WORD);
    arena.#plugin = plugin;
    occupants.add(occupant);
    return arena;
  }

  /** Leaves nothing of a run that has used this many words of the heap. */
  release(occupant: Occupant, usedWords: number): void {
    occupants.delete(occupant);
    if (this.words.byteLength > LARGEST_IDLE_BYTES) return;
    this.words.fill(0, 0, TALLIES / WORD).fill(0, HEAP / WORD, HEAP / WORD + usedWords);
    idle.push(this);
  }

  /** The heap's part of the memory, grown to at least this many words. */
  heap(words: number): Store {
    const missing = HEAP + words * WORD - this.words.byteLength;
    if (missing > 0) {
      this.memory.grow(Math.ceil(missing / PAGE_BYTES));
      this.words = new Int32Array(this.memory.buffer as ArrayBuffer);
      this.#heap = undefined;
    }
    return this.#heap ??= {
      words: this.words.subarray(HEAP / WORD),
      floats: new Float32Array(this.words.buffer, HEAP),
    };
  }

  leaf(index: number): number {
    return this.words[LEAVES / WORD + index];
  }

  heapWord(address: number): number {
    return this.words[HEAP / WORD + address];
  }

  /** What waits at the far end of a port's wires, or `NO_PORT`. It frees nothing. */
  peek(port: number): number {
    while ((port & TAG_MASK) === WIRE) port = this.heapWord(port >> TAG_BITS);
    return port;
  }

  /** What a leaf leads to: one bit, by its tag, or `EMPTY_WIRE`. */
  typeOfLeaf(index: number): number {
    const port = this.peek(this.leaf(index));
    return port === NO_PORT ? EMPTY_WIRE : 1 << (port & TAG_MASK);
  }

  /** Grows by one, and wraps, with each call of the unit. */
  tally(slot: number): number {
    return this.words[tallyOf(slot) / WORD];
  }
}
