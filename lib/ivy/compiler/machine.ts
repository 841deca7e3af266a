// The reducer, with the operations that generated code calls.
import * as extrinsics from "../extrinsics.ts";
import * as ports from "../ports.ts";
import type { Program } from "../program.ts";
import { Reducer, type Surroundings } from "../reducer.ts";
import { CHAIN_BITS, FRAME, TOO_DEEP } from "./depth.ts";
import type { Match, Unit, Units } from "./units.ts";

// The host folds local constants into optimised code, but loads imported ones at each use.
const { extrinsicOf, FLOAT, GLOBAL, LARGE, NODE, SMALL, SWAPPED, TAG_BITS, TAG_MASK, WIRE } = ports;
const { ADD, DIV, MUL, SUB } = extrinsics;

export class Machine extends Reducer {
  /** Branches between two nilary arms, each of which stands for a branch, an annihilation and an erasure. */
  choices = 0;
  /** The second result of `open`. */
  right = 0;
  /** The slow pairs that were set aside while the native stack unwound, in the order in which they are to run. */
  private firstParked = 0;
  private lastParked = 0;

  constructor(program: Program, surroundings: Surroundings, private readonly units: Units | undefined) {
    super(program, surroundings);
  }

  override reduce(): void {
    super.reduce();
    if (this.firstParked === 0) return;
    this.words[this.lastParked] = this.slow;
    this.slow = this.firstParked;
    this.firstParked = 0;
  }

  override expand(index: number, port: number, depth: number): void {
    const entry = this.units?.entryFor(index, this);
    if (entry === undefined) super.expand(index, port, depth);
    else entry(this, depth, port);
  }

  /** Finishes the slow pairs that are newer than `mark`, so that a call has its results before its caller goes on. */
  drain(mark: number, depth: number): void {
    const inner = (depth & ~CHAIN_BITS) + 2 * FRAME;
    while (this.slow !== mark) {
      if (this.mustPause()) return this.park(mark);
      this.reduceSlow(inner);
    }
  }

  /** Asked when a function starts without fuel or with a full `depth`. True means that it must be queued instead. */
  mustQueue(depth: number): boolean {
    if (depth >= TOO_DEEP) this.pause();
    return this.mustPause() || (depth & CHAIN_BITS) > CHAIN_BITS >> 1;
  }

  /** Makes the pair that a call to generated code stands for. */
  queue(unit: Unit, leaves: readonly number[]): void {
    this.link(unit.head, unit.shape.build(this, leaves));
  }

  /** Lets `port` meet a combinator. Gives what arrives at its left port, and leaves the other in `right`. */
  open(port: number, header: number, match: Match): number {
    port = this.follow(port);
    const address = port >> TAG_BITS;
    const words = this.words;
    const tag = port & TAG_MASK;
    if (tag === FLOAT || tag === LARGE) {
      this.copies++;
      this.right = this.box(tag, words[address]);
      return port;
    }
    if (tag !== NODE || words[address] !== header) return this.openOther(port, header, match);
    this.annihilations++;
    this.right = words[address + 2];
    this.freeBlock(address);
    return words[address + 1];
  }

  /** Lets `port` meet a call node, and gives what arrives at its result. The caller counts one call. */
  apply(header: number, port: number, operand: number): number {
    const extrinsic = extrinsicOf(header);
    if ((port & TAG_MASK) !== FLOAT || (operand & TAG_MASK) !== FLOAT || extrinsic > DIV) {
      return this.applyOther(header, port, operand);
    }
    // The result takes over the cell of one operand.
    const { floats } = this;
    const a = floats[(header & SWAPPED ? operand : port) >> TAG_BITS];
    const b = floats[(header & SWAPPED ? port : operand) >> TAG_BITS];
    floats[port >> TAG_BITS] = extrinsic === ADD
      ? a + b
      : extrinsic === SUB
      ? a - b
      : extrinsic === MUL
      ? a * b
      : a / b;
    this.freeCell(operand >> TAG_BITS);
    return port;
  }

  /** Lets `port` meet a branch whose arms are nilary. */
  choose(header: number, port: number, ifZero: number, otherwise: number, result: number): void {
    port = this.follow(port);
    if ((port & TAG_MASK) !== SMALL) {
      return this.link(port, this.node(header, this.node(header, ifZero, otherwise), result));
    }
    this.choices++;
    this.link(port === 0 ? ifZero : otherwise, result);
  }

  private applyOther(header: number, port: number, operand: number): number {
    port = this.follow(port);
    operand = this.follow(operand);
    if (this.isValue(port) && this.isValue(operand)) return this.compute(header, port, operand);
    this.calls--;
    const result = this.wire();
    this.link(port, this.node(header, operand, result));
    return result;
  }

  private openOther(port: number, header: number, match: Match): number {
    const tag = port & TAG_MASK;
    if (tag !== WIRE && tag !== NODE && (tag !== GLOBAL || !this.program.expandsAgainst(port >> TAG_BITS, header))) {
      this.copies++;
      this.right = port;
      return port;
    }
    if (tag === GLOBAL && this.units!.isData(port >> TAG_BITS)) {
      this.expansions++;
      return this.open(this.instantiate(port >> TAG_BITS), header, match);
    }
    const left = this.wire();
    const right = this.wire();
    const node = this.node(header, left, right);
    if (tag === NODE) {
      this.commute(port >> TAG_BITS, node >> TAG_BITS);
      this.finishFast();
    } else {
      match.miss();
      this.link(port, node);
    }
    this.right = right;
    return left;
  }

  private park(mark: number): void {
    const words = this.words;
    if (this.firstParked === 0) this.firstParked = this.slow;
    else words[this.lastParked] = this.slow;
    for (; this.slow !== mark; this.slow = words[this.slow]) this.lastParked = this.slow;
  }
}
