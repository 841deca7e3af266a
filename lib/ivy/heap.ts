// One typed array holds everything a running net has. A block of three words is a binary node or a pending pair;
// a cell of one word is a wire or a number too large for a port. Each size has a last-in first-out free list.
import { IrisError } from "../sandbox/errors.ts";
import * as ports from "./ports.ts";

// The host folds local constants into optimised code, but loads imported ones at each use.
const { FLOAT, LARGE, NO_PORT, NODE, SMALL, SMALL_LIMIT, TAG_BITS, TAG_MASK, WIRE } = ports;

const WORD_BYTES = 4;
const FIRST_WORDS = 256;
/** All that a port can address. */
const MAX_WORDS = 2 ** 28;
const QUICK_GROWTH_WORDS = 2 ** 22;
/** The heap is paid for ahead, by this share of its size. */
const PAYMENT_SHIFT = 6;

/** Whoever is charged for the heap. */
export interface HeapPayer {
  payForHeap(bytes: number): void;
}

/** Two views of the same words. */
export interface Store {
  readonly words: Int32Array<ArrayBuffer>;
  readonly floats: Float32Array<ArrayBuffer>;
}

export class Heap {
  /** Replaced when the heap grows, so it must be read again after any allocation. */
  words = new Int32Array(FIRST_WORDS);
  floats = new Float32Array(this.words.buffer);
  freeBlocks = 0;
  freeCells = 0;
  /** Address 0 ends a list, so it is never handed out. */
  protected top = 1;
  protected paidWords = 0;

  constructor(private readonly payer: HeapPayer) {}

  /** Bytes that have ever been in use at once. */
  get peakBytes(): number {
    return this.top * WORD_BYTES;
  }

  /** Returns its address. */
  block(first: number, second: number, third: number): number {
    let address = this.freeBlocks;
    if (address === 0) address = this.extend(3);
    const words = this.words;
    this.freeBlocks = words[address];
    words[address] = first;
    words[address + 1] = second;
    words[address + 2] = third;
    return address;
  }

  /** The block's second and third words stay readable until the next allocation. */
  freeBlock(address: number): void {
    this.words[address] = this.freeBlocks;
    this.freeBlocks = address;
  }

  /** Returns its address. */
  cell(content: number): number {
    let address = this.freeCells;
    if (address === 0) address = this.extend(1);
    const words = this.words;
    this.freeCells = words[address];
    words[address] = content;
    return address;
  }

  freeCell(address: number): void {
    this.words[address] = this.freeCells;
    this.freeCells = address;
  }

  node(header: number, left: number, right: number): number {
    return (this.block(header, left, right) << TAG_BITS) | NODE;
  }

  /** The port stands for both ends of the new wire, and must be used twice. */
  wire(): number {
    return (this.cell(NO_PORT) << TAG_BITS) | WIRE;
  }

  /** A `LARGE` or `FLOAT` port with these 32 bits. */
  box(tag: number, bits: number): number {
    return (this.cell(bits) << TAG_BITS) | tag;
  }

  natural(bits: number): number {
    return bits >= 0 && bits < SMALL_LIMIT ? bits << TAG_BITS : this.box(LARGE, bits);
  }

  float(value: number): number {
    const address = this.cell(0);
    this.floats[address] = value;
    return (address << TAG_BITS) | FLOAT;
  }

  /** What a port leads to: the port that waits at the far end of its wires, or the last wire if there is none yet. */
  follow(port: number): number {
    while ((port & TAG_MASK) === WIRE) {
      const address = port >> TAG_BITS;
      const arrived = this.words[address];
      if (arrived === NO_PORT) break;
      this.freeCell(address);
      port = arrived;
    }
    return port;
  }

  /** A second copy of a nilary port. */
  duplicate(port: number): number {
    const tag = port & TAG_MASK;
    return tag === LARGE || tag === FLOAT ? this.box(tag, this.words[port >> TAG_BITS]) : port;
  }

  /** Lets go of a nilary port. */
  discard(port: number): void {
    const tag = port & TAG_MASK;
    if (tag === LARGE || tag === FLOAT) this.freeCell(port >> TAG_BITS);
  }

  /** Uses up an N32 and gives its bits. */
  takeNatural(port: number): number {
    const payload = port >> TAG_BITS;
    if ((port & TAG_MASK) === SMALL) return payload;
    const bits = this.words[payload];
    this.freeCell(payload);
    return bits;
  }

  /** Uses up a number of either type and gives it as an F32. */
  takeFloat(port: number): number {
    if ((port & TAG_MASK) !== FLOAT) return Math.fround(this.takeNatural(port) >>> 0);
    const value = this.floats[port >> TAG_BITS];
    this.freeCell(port >> TAG_BITS);
    return value;
  }

  /** Fresh words are zero, so they read as a free list of one. */
  private extend(size: number): number {
    const address = this.top;
    if (address + size > this.paidWords) this.pay();
    this.top = address + size;
    return address;
  }

  protected pay(): void {
    if (this.paidWords === MAX_WORDS) {
      throw new IrisError("MemoryLimit", "the net outgrew the 1 GB that its heap can address; give it less to hold");
    }
    const more = Math.min(Math.max(this.paidWords >> PAYMENT_SHIFT, FIRST_WORDS), MAX_WORDS - this.paidWords);
    this.payer.payForHeap(more * WORD_BYTES);
    this.paidWords += more;
    if (this.paidWords > this.words.length) this.resize(this.grownLength());
  }

  /** The same words in a store of at least this length. */
  protected enlarged(length: number): Store {
    const words = new Int32Array(length);
    words.set(this.words);
    return { words, floats: new Float32Array(words.buffer) };
  }

  protected resize(length: number): void {
    try {
      this.use(this.enlarged(length));
    } catch (cause) {
      throw new IrisError("MemoryLimit", "the host has no memory left for the net; give it less to hold", { cause });
    }
  }

  protected use({ words, floats }: Store): void {
    this.words = words;
    this.floats = floats;
  }

  private grownLength(): number {
    const { length } = this.words;
    return Math.min(Math.max(length * (length < QUICK_GROWTH_WORDS ? 4 : 2), this.paidWords), MAX_WORDS);
  }
}
