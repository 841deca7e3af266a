// Gathers a text from many short pieces. Hosts copy bytes far faster than they join strings.
import { checkLength, MAX_STRING_LENGTH } from "../../values/sizes.ts";

const SCRATCH_BYTES = 2 ** 14;
/** A longer piece is kept as it is. */
const LONGEST_COPIED = 64;
const FIRST_BEYOND_ASCII = 0x80;

const scratch = new Uint8Array(SCRATCH_BYTES);
const decoder = new TextDecoder();

/** Only one can be in use at a time. Its user pays for the text. */
export class TextBuffer {
  #text = "";
  #used = 0;

  get length(): number {
    return this.#text.length + this.#used;
  }

  add(piece: string): void {
    const { length } = piece;
    if (length > LONGEST_COPIED) return this.#addWhole(piece);
    if (this.#used + length > SCRATCH_BYTES) this.#addWhole("");
    const start = this.#used;
    for (let at = 0; at < length; at++) {
      const unit = piece.charCodeAt(at);
      if (unit >= FIRST_BEYOND_ASCII) return this.#addWhole(piece);
      scratch[start + at] = unit;
    }
    this.#used = start + length;
  }

  finish(): string {
    this.#addWhole("");
    return this.#text;
  }

  #addWhole(piece: string): void {
    checkLength(this.length + piece.length, MAX_STRING_LENGTH, "string");
    if (this.#used > 0) this.#text += decoder.decode(scratch.subarray(0, this.#used));
    this.#text += piece;
    this.#used = 0;
  }
}
