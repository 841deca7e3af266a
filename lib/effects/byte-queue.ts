/** Bytes that have arrived and have not been taken yet. */
export class ByteQueue {
  length = 0;
  #chunks: Uint8Array[] = [];
  /** How much of the first chunk is gone. */
  #offset = 0;

  push(chunk: Uint8Array): void {
    if (chunk.length === 0) return;
    this.#chunks.push(chunk);
    this.length += chunk.length;
  }

  /** The first position of `byte` at or after `from`, or -1. */
  indexOf(byte: number, from = 0): number {
    let start = -this.#offset;
    for (const chunk of this.#chunks) {
      const found = from < start + chunk.length ? chunk.indexOf(byte, Math.max(from - start, 0)) : -1;
      if (found >= 0) return start + found;
      start += chunk.length;
    }
    return -1;
  }

  /** Removes up to `most` bytes. They are copied, so the result shares no buffer with the host's other data. */
  take(most: number = this.length): Uint8Array {
    const taken = new Uint8Array(Math.min(most, this.length));
    let spent = 0;
    for (let filled = 0; filled < taken.length;) {
      const chunk = this.#chunks[spent];
      const piece = chunk.subarray(this.#offset, this.#offset + taken.length - filled);
      taken.set(piece, filled);
      filled += piece.length;
      this.#offset += piece.length;
      if (this.#offset === chunk.length) {
        this.#offset = 0;
        spent++;
      }
    }
    if (spent > 0) this.#chunks.splice(0, spent);
    this.length -= taken.length;
    return taken;
  }

  /** Removes one byte; -1 if there is none. */
  takeByte(): number {
    if (this.length === 0) return -1;
    const byte = this.#chunks[0][this.#offset++];
    this.length--;
    if (this.#offset === this.#chunks[0].length) {
      this.#chunks.shift();
      this.#offset = 0;
    }
    return byte;
  }
}
