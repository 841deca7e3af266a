// A Map for the keys of a State. V8 hashes a string of digits as its own value, so keys such as `x * 65536` would all
// share a bucket. It hashes numbers well, so those keys are kept as numbers.

const ZERO = 48;
const NINE = 57;
/** Shorter ones are too few to crowd a bucket, and longer ones are not exact as numbers. */
const FEWEST_DIGITS = 4;
const MOST_DIGITS = 15;

function slotOf(key: string): string | number {
  // The first character comes first: for words, the processor can foresee that test, but not their lengths.
  const first = key === "" ? ZERO : key.charCodeAt(0);
  if (first > NINE || first <= ZERO || key.length < FEWEST_DIGITS || key.length > MOST_DIGITS) return key;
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
  private readonly cells = new Map<string | number, Cell<T>>();
  /** Guests read a key and then write it, which this makes one look-up. */
  private lastKey = "";
  private lastCell: Cell<T> | undefined = undefined;
  private nextRank = 0;
  /** Of the key that was removed last. */
  removedRank = 0;

  static from<T>(entries: Iterable<readonly [string, T]>): KeyMap<T> {
    const map = new KeyMap<T>();
    for (const [key, value] of entries) map.exchange(key, value);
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
      this.cells.delete(slotOf(key));
      this.lastCell = undefined;
      this.removedRank = cell?.rank ?? 0;
    } else if (cell === undefined) {
      this.cells.set(slotOf(key), this.lastCell = { value, rank: rank ?? this.nextRank++ });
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
    this.cells.forEach(({ value }, slot) => visit(slot, value));
  }

  copy(): KeyMap<T> {
    const map = new KeyMap<T>();
    this.cells.forEach(({ value, rank }, slot) => map.cells.set(slot, { value, rank }));
    map.nextRank = this.nextRank;
    map.lastCell = map.cells.get(map.lastKey);
    return map;
  }

  /** In the order of insertion. */
  entries(): [string, T][] {
    const entries: [string, T][] = [];
    let lastRank = -1;
    let isInOrder = true;
    this.cells.forEach(({ value, rank }, slot) => {
      isInOrder &&= rank > lastRank;
      lastRank = rank;
      entries.push([String(slot), value]);
    });
    if (isInOrder) return entries;
    return [...this.cells].sort((a, b) => a[1].rank - b[1].rank).map(([slot, { value }]) => [String(slot), value]);
  }

  private lookUp(key: string): Cell<T> | undefined {
    this.lastKey = key;
    return this.lastCell = this.cells.get(slotOf(key));
  }
}
