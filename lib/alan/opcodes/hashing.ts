// XXH64 over little-endian words.
import type { XXHashAPI } from "xxhash-wasm";
import { viewOf } from "../../platform/bytes.ts";
import type { Meter } from "../../sandbox/meter.ts";
import { chargeCharacters } from "../memory.ts";
import { asInt, type Int, isWord, type Value, type Word, wrap } from "../values.ts";
import { FIXED, I64, VARIABLE } from "./kinds.ts";
import { type Caller, type Opcode, opcode } from "./opcode.ts";

const SEED = 0xfa57n;
const HASH_STEPS = 16;
/** The library's memory grows to the largest piece that it is given, and never shrinks. */
const PIECE_BYTES = 1 << 14;

let library: XXHashAPI;
const piece = new Uint8Array(PIECE_BYTES);
const pieceView = viewOf(piece);
const encoder = new TextEncoder();

const prepare = async (): Promise<void> => void (library ??= await (await import("xxhash-wasm")).default());

class Hasher {
  readonly #state = library.create64(SEED);
  #length = 0;

  addWord(word: Word): void {
    if (this.#length + 8 > PIECE_BYTES) this.#flush();
    pieceView.setBigInt64(this.#length, BigInt(asInt(word)), true);
    this.#length += 8;
  }

  /** Its length, then its bytes, padded to whole words. */
  addText(text: string): void {
    const bytes = encoder.encode(text);
    this.addWord(bytes.length);
    for (let start = 0; start < bytes.length;) {
      if (this.#length === PIECE_BYTES) this.#flush();
      const part = bytes.subarray(start, start + PIECE_BYTES - this.#length);
      piece.set(part, this.#length);
      start += part.length;
      this.#length += part.length;
    }
    while (this.#length % 8 !== 0) piece[this.#length++] = 0;
  }

  digest(): Int {
    this.#flush();
    return wrap(this.#state.digest());
  }

  #flush(): void {
    this.#state.update(piece.subarray(0, this.#length));
    this.#length = 0;
  }
}

/** An array's words go in at once. Its strings and arrays are stacked, so the last of them is visited first. */
function hash(meter: Meter, value: Value): Int {
  meter.charge(HASH_STEPS);
  const hasher = new Hasher();
  const stack = [value];
  for (let next = stack.pop(); next !== undefined; next = stack.pop()) {
    if (isWord(next)) hasher.addWord(next);
    else if (typeof next === "string") {
      meter.charge(HASH_STEPS);
      chargeCharacters(meter, next.length);
      hasher.addText(next);
    } else {
      meter.charge(2 * next.length);
      for (const item of next) {
        if (isWord(item)) hasher.addWord(item);
        else stack.push(item);
      }
    }
  }
  return hasher.digest();
}

export const HASHING: readonly Opcode<Caller>[] = [
  opcode("hashf", [FIXED], I64, ({ call }, word) => hash(call, word), { prepare }),
  opcode("hashv", [VARIABLE], I64, ({ call }, value) => hash(call, value), { prepare }),
];
