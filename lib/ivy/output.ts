const FIRST_BYTES = 64;
const FULL_BYTES = 8192;
const NEWLINE = 10;

/** Collects what a net prints. The chunks depend only on the bytes, never on timing or on the engine. */
export class OutputBuffer {
  #bytes = new Uint8Array(FIRST_BYTES);
  #length = 0;

  /** Whether it holds a whole line, or as much as it should. */
  get isDue(): boolean {
    return this.#length >= FULL_BYTES || (this.#length > 0 && this.#bytes[this.#length - 1] === NEWLINE);
  }

  /** Keeps the low eight bits. */
  addByte(byte: number): void {
    if (this.#length === this.#bytes.length) {
      const old = this.#bytes;
      this.#bytes = new Uint8Array(old.length * 2);
      this.#bytes.set(old);
    }
    this.#bytes[this.#length++] = byte;
  }

  addCharacter(scalar: number): void {
    if (scalar < 0x80) return this.addByte(scalar);
    for (const byte of new TextEncoder().encode(String.fromCodePoint(scalar))) this.addByte(byte);
  }

  /** Empties the buffer. Gives nothing if it was empty. */
  take(): Uint8Array | undefined {
    if (this.#length === 0) return undefined;
    const chunk = this.#bytes.slice(0, this.#length);
    this.#length = 0;
    return chunk;
  }
}
