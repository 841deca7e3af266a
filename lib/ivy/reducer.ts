// The seven rules, and the order in which pairs meet them.
//
// Pairs wait on two last-in first-out lists. Fast pairs can only shrink the net, and are finished before anything else
// happens. Slow pairs, the expansions and commutations, run one at a time, and of a net's pairs the first written runs
// first. Loops put their next round last, so under any other order unfinished rounds would pile up.
import { IrisError } from "../sandbox/errors.ts";
import * as extrinsics from "./extrinsics.ts";
import { Heap, type HeapPayer } from "./heap.ts";
import * as ports from "./ports.ts";
import type { Program } from "./program.ts";

// The host folds local constants into optimised code, but loads imported ones at each use.
const { ERASER, FLOAT, GLOBAL, IO, LARGE, NODE, TAG_BITS, TAG_MASK, WIRE } = ports;
const { NATURAL_TAGS, NUMBER_TAGS, VALUE_TAGS } = ports;
const { annihilates, CALL, COMBINATOR, extrinsicOf, KIND_MASK, SWAPPED } = ports;
const { computeFloat, computeNatural, DIV, FIRST_COMPARISON, FIRST_N32_ONLY, REM, SEQ } = extrinsics;

const FUEL_RATION = 4096;

const tagBit = (port: number): number => 1 << (port & TAG_MASK);

/** What lies outside the net: the meter, the console and the host. */
export interface Surroundings extends HeapPayer {
  /** Charges the interactions so far, and throws if a limit is passed. */
  checkpoint(): void;
  /** Performs an extrinsic that is not arithmetic, on two values. Returns a value, or a wire that will get one. */
  perform(header: number, first: number, second: number): number;
}

export class Reducer extends Heap {
  // Interactions that `Surroundings` has yet to charge.
  erasures = 0;
  expansions = 0;
  copies = 0;
  annihilations = 0;
  commutations = 0;
  calls = 0;
  branches = 0;
  /** Roughly the work left before the limits are looked at. */
  fuel = FUEL_RATION;
  /** The newest slow pair: a block of the next pair's address and the two ports. */
  slow = 0;
  protected pausing = false;
  protected fast = 0;
  private readonly operandStack: number[] = [];
  private readonly openWires: number[] = [];

  constructor(readonly program: Program, protected readonly surroundings: Surroundings) {
    super(surroundings);
  }

  /** Reduces until no pair is left, or until a pause. */
  reduce(): void {
    this.pausing = false;
    while (this.slow !== 0 && !this.mustPause()) this.reduceSlow();
  }

  /** Makes `reduce` return soon. */
  pause(): void {
    this.pausing = true;
    this.fuel = -1;
  }

  /** Joins two ports and finishes the fast pairs that follow from it. */
  link(a: number, b: number): void {
    this.join(a, b);
    if (this.fast !== 0) this.finishFast();
  }

  /** Rule 2. The net's root is joined to `port`. */
  expand(index: number, port: number): void {
    this.expansions++;
    this.link(this.instantiate(index), port);
  }

  protected mustPause(): boolean {
    if (this.fuel >= 0) return false;
    if (!this.pausing) {
      this.fuel = FUEL_RATION;
      this.surroundings.checkpoint();
    }
    return this.pausing;
  }

  /**
   * Of two wires, the first is made to lead to the second. The newer should come first, for it is followed and freed
   * sooner: the other way round, a loop that hands its result on would leave a chain with a cell for every round.
   */
  protected join(a: number, b: number): void {
    a = this.follow(a);
    b = this.follow(b);
    if ((a & TAG_MASK) === WIRE) {
      if (a === b) this.freeCell(a >> TAG_BITS);
      else this.words[a >> TAG_BITS] = b;
    } else if ((b & TAG_MASK) === WIRE) {
      this.words[b >> TAG_BITS] = a;
    } else if ((b & TAG_MASK) === NODE) {
      this.meetNode(a, b);
    } else if ((a & TAG_MASK) === NODE) {
      this.meetNode(b, a);
    } else {
      this.meetNilary(a, b);
    }
  }

  private finishFast(): void {
    while (this.fast !== 0) {
      const pair = this.fast;
      const words = this.words;
      const port = words[pair + 1];
      const address = words[pair + 2] >> TAG_BITS;
      this.fast = words[pair];
      this.freeBlock(pair);
      const header = words[address];
      this.freeBlock(address);
      this.reduceFast(port, header, words[address + 1], words[address + 2]);
      // The limits are checked, but a pause waits for the last fast pair.
      if (--this.fuel < 0) this.mustPause();
    }
  }

  /** Reduces the newest slow pair. If it has a global, that comes first. */
  protected reduceSlow(): void {
    const pair = this.slow;
    const words = this.words;
    const first = words[pair + 1];
    const second = words[pair + 2];
    this.slow = words[pair];
    this.freeBlock(pair);
    this.fuel--;
    if ((first & TAG_MASK) !== GLOBAL) {
      this.commute(first >> TAG_BITS, second >> TAG_BITS);
    } else if (this.expandsAgainst(first, second)) {
      this.expand(first >> TAG_BITS, second);
    } else {
      const address = second >> TAG_BITS;
      this.freeBlock(address);
      this.copy(first, words[address + 1], words[address + 2]);
    }
    if (this.fast !== 0) this.finishFast();
  }

  private expandsAgainst(global: number, port: number): boolean {
    return (port & TAG_MASK) !== NODE || this.program.expandsAgainst(global >> TAG_BITS, this.words[port >> TAG_BITS]);
  }

  /** Builds a net, joins its pairs from last to first, and returns its root. */
  protected instantiate(index: number): number {
    const { tags, operands, nets } = this.program;
    const { start, end, wires } = nets[index];
    const { operandStack: stack, openWires } = this;
    for (let wire = 0; wire < wires; wire++) openWires[wire] = this.wire();
    let height = 0;
    for (let at = end - 1; at >= start; at--) {
      const tag = tags[at];
      const operand = operands[at];
      if (tag === NODE) {
        height--;
        stack[height - 1] = this.node(operand, stack[height], stack[height - 1]);
      } else if (tag === WIRE) {
        stack[height++] = openWires[operand];
      } else {
        stack[height++] = tag === LARGE || tag === FLOAT ? this.box(tag, operand) : (operand << TAG_BITS) | tag;
      }
    }
    for (let side = 0; side < height - 1; side += 2) this.join(stack[side + 1], stack[side]);
    this.fuel -= end - start;
    return stack[height - 1];
  }

  /** Rule 5, for the nodes at two addresses. */
  private commute(first: number, second: number): void {
    this.commutations++;
    const words = this.words;
    const firstHeader = words[first];
    const firstLeft = words[first + 1];
    const firstRight = words[first + 2];
    const secondHeader = words[second];
    const secondLeft = words[second + 1];
    const secondRight = words[second + 2];
    this.freeBlock(first);
    this.freeBlock(second);
    const leftLeft = this.wire();
    const leftRight = this.wire();
    const rightLeft = this.wire();
    const rightRight = this.wire();
    this.join(firstLeft, this.node(secondHeader, leftLeft, leftRight));
    this.join(firstRight, this.node(secondHeader, rightLeft, rightRight));
    this.join(secondLeft, this.node(firstHeader, leftLeft, rightLeft));
    this.join(secondRight, this.node(firstHeader, leftRight, rightRight));
  }

  private isValue(port: number): boolean {
    return (tagBit(port) & VALUE_TAGS) !== 0;
  }

  /** The result of a call node on the values at its principal and first auxiliary ports. */
  protected compute(header: number, principal: number, operand: number): number {
    const swapped = (header & SWAPPED) !== 0;
    const a = swapped ? operand : principal;
    const b = swapped ? principal : operand;
    const extrinsic = extrinsicOf(header);
    const types = tagBit(a) | tagBit(b);
    if (extrinsic < SEQ && (types & ~NATURAL_TAGS) === 0) {
      if (b === 0 && (extrinsic === DIV || extrinsic === REM)) throw this.divisionByZero(header);
      return this.natural(computeNatural(extrinsic, this.takeNatural(a), this.takeNatural(b)));
    }
    if (extrinsic < FIRST_N32_ONLY && (types & ~NUMBER_TAGS) === 0) {
      const result = computeFloat(extrinsic, this.takeFloat(a), this.takeFloat(b));
      return extrinsic < FIRST_COMPARISON ? this.float(result) : result << TAG_BITS;
    }
    if (extrinsic !== SEQ) return this.surroundings.perform(header, a, b);
    this.discard(b);
    return a;
  }

  private meetNode(port: number, node: number): void {
    const tag = port & TAG_MASK;
    const isSlow = tag === NODE
      ? !annihilates(this.words[port >> TAG_BITS], this.words[node >> TAG_BITS])
      : tag === GLOBAL;
    if (isSlow) this.slow = this.block(this.slow, port, node);
    else this.fast = this.block(this.fast, port, node);
  }

  /** Rule 1, unless a global meets a value. */
  private meetNilary(a: number, b: number): void {
    if ((a & TAG_MASK) === GLOBAL && this.isValue(b)) {
      this.slow = this.block(this.slow, a, b);
    } else if ((b & TAG_MASK) === GLOBAL && this.isValue(a)) {
      this.slow = this.block(this.slow, b, a);
    } else {
      this.erasures++;
      this.discard(a);
      this.discard(b);
    }
  }

  /** `port` meets a node that has already been freed. */
  private reduceFast(port: number, header: number, left: number, right: number): void {
    const kind = header & KIND_MASK;
    if ((port & TAG_MASK) === NODE) this.annihilate(port >> TAG_BITS, left, right);
    else if (kind === COMBINATOR || port === ERASER) this.copy(port, left, right);
    else if (kind === CALL) this.call(port, header, left, right);
    else this.branch(port, header, left, right);
  }

  /** Rule 3. */
  private copy(port: number, left: number, right: number): void {
    this.copies++;
    this.join(right, this.duplicate(port));
    this.join(left, port);
  }

  /** Rule 4. */
  private annihilate(address: number, left: number, right: number): void {
    this.annihilations++;
    const otherLeft = this.words[address + 1];
    const otherRight = this.words[address + 2];
    this.freeBlock(address);
    this.join(otherRight, right);
    this.join(otherLeft, left);
  }

  /** Rule 6. Without its operand the node turns round to wait for it, which does not count. */
  private call(value: number, header: number, operand: number, result: number): void {
    operand = this.follow(operand);
    if (!this.isValue(operand)) return this.join(operand, this.node(header ^ SWAPPED, value, result));
    this.calls++;
    this.join(result, this.compute(header, value, operand));
  }

  /** Rule 7. */
  private branch(value: number, header: number, arms: number, result: number): void {
    this.branches++;
    if ((tagBit(value) & NATURAL_TAGS) === 0) throw this.badCondition(value, header);
    const isZero = this.takeNatural(value) === 0;
    this.join(arms, isZero ? this.node(header, result, ERASER) : this.node(header, ERASER, result));
  }

  private divisionByZero(header: number): unknown {
    const name = this.program.extrinsics[extrinsicOf(header)];
    const error = new IrisError("DivisionByZero", `@${name} divided an N32 by zero; branch on the divisor first`);
    return this.program.locate(error, header);
  }

  protected badCondition(value: number, header: number): unknown {
    const problem = value === IO ? "IO" : "an F32; compare it first, as with @ne(0 …)";
    return this.program.locate(new IrisError("TypeError", `a branch takes an N32, but got ${problem}`), header);
  }
}
