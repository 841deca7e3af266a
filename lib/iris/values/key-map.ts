// A Map for the keys of a State. V8 hashes a string of digits as its own value, so keys such as `x * 65536` would all
// share a bucket. It hashes numbers well, so those keys are kept as numbers. A very long string it hashes by its length
// alone, so those are looked up piece by piece.

import { type Clocked, mapPaced, pace } from "../../sandbox/pace.ts";
import { sortPaced } from "./paced-sort.ts";

const ZERO = 48;
const NINE = 57;
/** Shorter ones are too few to crowd a bucket, and longer ones are not exact as numbers. */
const FEWEST_DIGITS = 4;
const MOST_DIGITS = 15;
export const LONGEST_HASHED = 16_383;

/** Stands for a long key, or for the start of several. */
class LongKey {
  private readonly longer = new Map<string, LongKey>();
  private key = "";

  find(key: string, mayAdd: boolean): LongKey | undefined {
    let node = this as LongKey;
    for (let start = 0; start < key.length; start += LONGEST_HASHED) {
      const piece = key.slice(start, start + LONGEST_HASHED);
      let next = node.longer.get(piece);
      if (next === undefined && !mayAdd) return undefined;
      if (next === undefined) node.longer.set(piece, next = new LongKey());
      node = next;
    }
    if (mayAdd) node.key = key;
    return node;
  }

  toString(): string {
    return this.key;
  }
}

/** Undefined is that of a long key which has never been set. */
type Slot = string | number | LongKey | undefined;

export function slotOfShort(key: string): string | number {
  // Reading a character of a long key could make the host join its pieces in a pass of its own.
  if (key.length > MOST_DIGITS) return key;
  // The first character comes next: for words, the processor can foresee that test, but not their lengths.
  const first = key === "" ? ZERO : key.charCodeAt(0);
  if (first > NINE || first <= ZERO || key.length < FEWEST_DIGITS) return key;
  let number = 0;
  for (let at = 0; at < key.length; at++) {
    const digit = key.charCodeAt(at) - ZERO;
    if (digit < 0 || digit > 9) return key;
    number = 10 * number + digit;
  }
  return number;
}

interface Cell<T> {
  value: T;
  /** Its place in the order of insertion, which the Map forgets when a removal is undone. */
  readonly rank: number;
}

export class KeyMap<T> {
  private readonly cells = new Map<Slot, Cell<T>>();
  private longKeys: LongKey | undefined = undefined;
  /** Guests read a key and then write it, which this makes one look-up. */
  private lastKey = "";
  private lastCell: Cell<T> | undefined = undefined;
  private nextRank = 0;
  /** Of the key that was removed last. */
  removedRank = 0;

  static from<T>(entries: Iterable<readonly [string, T]>, meter?: Clocked): KeyMap<T> {
    const map = new KeyMap<T>();
    for (const [key, value] of entries) {
      if (meter !== undefined) pace(meter, map.size);
      map.exchange(key, value);
    }
    return map;
  }

  get size(): number {
    return this.cells.size;
  }

  get(key: string): T | undefined {
    return this.lookUp(key)?.value;
  }

  /** Sets a key, or with undefined removes it. Gives what it held. A new key comes last, unless it has a `rank`. */
  exchange(key: string, value: T | undefined, rank?: number): T | undefined {
    const cell = key === this.lastKey ? this.lastCell : this.lookUp(key);
    const previous = cell?.value;
    if (value === undefined) {
      this.cells.delete(this.slotOf(key, false));
      this.lastCell = undefined;
      this.removedRank = cell?.rank ?? 0;
    } else if (cell === undefined) {
      this.cells.set(this.slotOf(key, true), this.lastCell = { value, rank: rank ?? this.nextRank++ });
    } else {
      cell.value = value;
    }
    return previous;
  }

  /** Replaces each key and value by an equal one. */
  refresh(key: (key: string) => string, value: (value: T) => T): void {
    const cells = [...this.cells];
    this.cells.clear();
    for (const [slot, cell] of cells) {
      cell.value = value(cell.value);
      this.cells.set(typeof slot === "string" ? key(slot) : slot, cell);
    }
    this.lookUp("");
  }

  forEach(visit: (key: string | number, value: T) => void): void {
    this.cells.forEach(({ value }, slot) => visit(typeof slot === "number" ? slot : String(slot), value));
  }

  copy(meter: Clocked): KeyMap<T> {
    const map = new KeyMap<T>();
    this.cells.forEach(({ value, rank }, slot) => {
      pace(meter, map.size);
      map.cells.set(slot, { value, rank });
    });
    map.nextRank = this.nextRank;
    map.longKeys = this.longKeys;
    map.lastCell = map.cells.get(map.lastKey);
    return map;
  }

  /** In the order of insertion. */
  entries(meter: Clocked): [string, T][] {
    const entries: [string, T][] = [];
    let lastRank = -1;
    let isInOrder = true;
    this.cells.forEach(({ value, rank }, slot) => {
      pace(meter, entries.length);
      isInOrder &&= rank > lastRank;
      lastRank = rank;
      entries.push([String(slot), value]);
    });
    if (isInOrder) return entries;
    const cells = sortPaced(meter, [...this.cells], (a, b) => a[1].rank - b[1].rank);
    return mapPaced(meter, cells, ([slot, { value }]) => [String(slot), value]);
  }

  private lookUp(key: string): Cell<T> | undefined {
    this.lastKey = key;
    return this.lastCell = this.cells.get(this.slotOf(key, false));
  }

  private slotOf(key: string, mayAdd: boolean): Slot {
    return key.length <= LONGEST_HASHED ? slotOfShort(key) : (this.longKeys ??= new LongKey()).find(key, mayAdd);
  }
}
