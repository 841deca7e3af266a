export interface Place<T> {
  readonly item: T;
  ahead: Place<T> | undefined;
  behind: Place<T> | undefined;
  isInLine: boolean;
}

/** First come, first served, and anyone may leave. Unlike a Set's, its first item is found in constant time. */
export class WaitingLine<T> {
  #first: Place<T> | undefined;
  #last: Place<T> | undefined;
  #length = 0;

  get length(): number {
    return this.#length;
  }

  get first(): T | undefined {
    return this.#first?.item;
  }

  join(item: T): Place<T> {
    const place: Place<T> = { item, ahead: this.#last, behind: undefined, isInLine: true };
    if (this.#last === undefined) this.#first = place;
    else this.#last.behind = place;
    this.#length++;
    return this.#last = place;
  }

  /** Leaving twice does nothing. */
  leave(place: Place<T>): void {
    if (!place.isInLine) return;
    const { ahead, behind } = place;
    if (ahead === undefined) this.#first = behind;
    else ahead.behind = behind;
    if (behind === undefined) this.#last = ahead;
    else behind.ahead = ahead;
    place.isInLine = false;
    place.ahead = place.behind = undefined;
    this.#length--;
  }

  *[Symbol.iterator](): Generator<T> {
    for (let place = this.#first; place !== undefined; place = place.behind) yield place.item;
  }
}
