// Shared memory through which one thread hands bytes to another, a chunk at a time.

const CAPACITY = 2 ** 16;
const HEADER_BYTES = 4;
const EMPTY = 0;
const ENDED = -1;

export class Mailbox {
  /** The length of the chunk that waits, or one of the two states above. */
  readonly #state: Int32Array;
  readonly #bytes: Uint8Array;

  constructor(readonly memory: SharedArrayBuffer = new SharedArrayBuffer(HEADER_BYTES + CAPACITY)) {
    this.#state = new Int32Array(memory, 0, 1);
    this.#bytes = new Uint8Array(memory, HEADER_BYTES);
  }

  get capacity(): number {
    return CAPACITY;
  }

  /** Blocks until the last chunk has been taken. An empty one says that no more will come. */
  put(chunk: Uint8Array): void {
    for (let state; (state = Atomics.load(this.#state, 0)) !== EMPTY;) Atomics.wait(this.#state, 0, state);
    this.#bytes.set(chunk);
    this.#announce(chunk.length || ENDED);
  }

  /** Undefined if nothing waits. */
  take(): Uint8Array | "ended" | undefined {
    const state = Atomics.load(this.#state, 0);
    if (state === EMPTY) return undefined;
    if (state === ENDED) return "ended";
    const chunk = this.#bytes.slice(0, state);
    this.#announce(EMPTY);
    return chunk;
  }

  /** Blocks until there is something to take. */
  wait(): void {
    Atomics.wait(this.#state, 0, EMPTY);
  }

  #announce(state: number): void {
    Atomics.store(this.#state, 0, state);
    Atomics.notify(this.#state, 0);
  }
}
