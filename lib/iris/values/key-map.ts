// A Map for the keys of a State. V8 hashes a string of digits as its own value, so keys such as `x * 65536` would all
// share a bucket. It hashes numbers well, so those keys are kept as numbers.

const ZERO = 48;
/** Shorter ones are too few to crowd a bucket, and longer ones are not exact as numbers. */
const FEWEST_DIGITS = 4;
const MOST_DIGITS = 15;

function slotOf(key: string): string | number {
  if (key.length < FEWEST_DIGITS || key.length > MOST_DIGITS || key.charCodeAt(0) === ZERO) return key;
  let number = 0;
  for (let at = 0; at < key.length; at++) {
    const digit = key.charCodeAt(at) - ZERO;
    if (digit < 0 || digit > 9) return key;
    number = 10 * number + digit;
  }
  return number;
}

export class KeyMap<T> {
  private slots = new Map<string | number, T>();

  static from<T>(entries: Iterable<readonly [string, T]>): KeyMap<T> {
    const map = new KeyMap<T>();
    for (const [key, value] of entries) map.set(key, value);
    return map;
  }

  get size(): number {
    return this.slots.size;
  }

  get(key: string): T | undefined {
    return this.slots.get(slotOf(key));
  }

  set(key: string, value: T): this {
    this.slots.set(slotOf(key), value);
    return this;
  }

  delete(key: string): void {
    this.slots.delete(slotOf(key));
  }

  copy(): KeyMap<T> {
    const map = new KeyMap<T>();
    map.slots = new Map(this.slots);
    return map;
  }

  entries(): [string, T][] {
    const entries: [string, T][] = [];
    this.slots.forEach((value, slot) => entries.push([String(slot), value]));
    return entries;
  }
}
