/** Numbers items in the order in which they were first added. */
export class Numbering<T> {
  readonly items: T[] = [];
  readonly #numbers = new Map<T, number>();

  constructor(first: readonly T[] = []) {
    for (const item of first) this.add(item);
  }

  /** Gives the item's number, whether or not it is new. */
  add(item: T): number {
    let number = this.#numbers.get(item);
    if (number === undefined) this.#numbers.set(item, number = this.items.push(item) - 1);
    return number;
  }

  numberOf(item: T): number | undefined {
    return this.#numbers.get(item);
  }
}
