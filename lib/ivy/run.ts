// One net's life inside one call: its budget, its effects and its waiting.
import { print, readByte } from "../effects/console.ts";
import { perform } from "../effects/effect.ts";
import type { Call } from "../sandbox/call.ts";
import { IrisError } from "../sandbox/errors.ts";
import type { Scope } from "../sandbox/gate.ts";
import { callHost } from "../sandbox/host.ts";
import { Reserve } from "../sandbox/reserve.ts";
import { Machine } from "./compiler/machine.ts";
import type { Units } from "./compiler/units.ts";
import { BUILT_IN, FIRST_N32_ONLY, SEQ } from "./extrinsics.ts";
import { OutputBuffer } from "./output.ts";
import { extrinsicOf, IO, NO_PORT } from "./ports.ts";
import type { Program } from "./program.ts";
import type { Surroundings } from "./reducer.ts";
import { fromPort, isNatural, toPort, typeName } from "./values.ts";

/** Work that yields a promise whenever it has to wait, and is resumed with its value. */
export type Task<Result> = Generator<Promise<unknown>, Result, unknown>;

/** An effect that has to wait, or that came while another was waiting. */
interface Request {
  readonly header: number;
  readonly start: () => unknown;
  readonly toPort: (result: unknown) => number;
  readonly wire: number;
}

export class Run implements Surroundings {
  readonly machine: Machine;
  /** Interactions by rule. */
  readonly counts = { erase: 0, expand: 0, copy: 0, annihilate: 0, commute: 0, call: 0, branch: 0 };
  #heapBytes = 0;
  #requests: Request[] = [];
  #output: OutputBuffer | undefined = undefined;
  #lastPrinter = 0;

  constructor(
    program: Program,
    units: Units | undefined,
    private readonly call: Call,
    private readonly scope: Scope,
    /** Runs that follow one another share it, so that the call pays for its peak. */
    private readonly reserve: Reserve,
  ) {
    this.machine = new Machine(program, this, units);
  }

  /** Runs a task to its end. The result is a promise only if the task had to wait. */
  complete<Result>(task: Task<Result>, onEnd?: () => void): Result | Promise<Result> {
    const whole = this.#withEnding(task, onEnd);
    const first = whole.next();
    return first.done ? first.value : resume(whole, first.value);
  }

  /** Reduces until no pair is left and every effect has answered. */
  *normalize(): Task<void> {
    const { machine } = this;
    do {
      machine.reduce();
      while (this.#requests.length > 0) yield* this.#answerRequests();
      if (this.call.yieldDue) yield this.call.breathe();
    } while (machine.slow !== 0);
  }

  checkpoint(): void {
    this.#chargeSteps();
    this.call.checkTime();
    if (this.call.yieldDue) this.machine.pause();
  }

  payForHeap(bytes: number): void {
    this.reserve.hold(bytes);
    this.#heapBytes += bytes;
  }

  perform(header: number, first: number, second: number): number {
    // No effect happens beyond the budget.
    this.#chargeSteps();
    try {
      return this.#perform(header, first, second);
    } catch (error) {
      throw this.machine.program.locate(error, header);
    }
  }

  #perform(header: number, first: number, second: number): number {
    const { machine } = this;
    const extrinsic = extrinsicOf(header);
    const name = machine.program.extrinsics[extrinsic];
    if (extrinsic >= BUILT_IN.length) return this.#callHost(header, name, first, second);
    if (extrinsic < SEQ) throw wrongTypes(name, extrinsic < FIRST_N32_ONLY ? "two numbers" : "two N32s", first, second);
    if (name === "io_flush") {
      if (first !== IO) throw wrongTypes(name, "IO and any value", first, second);
      machine.discard(second);
      this.#flush();
      return IO;
    }
    if (first !== IO || !isNatural(second)) throw wrongTypes(name, "IO and an N32", first, second);
    const operand = machine.takeNatural(second) >>> 0;
    if (name === "io_read_byte") return this.#read(header, operand);
    const output = this.#output ??= new OutputBuffer();
    if (name === "io_print_byte") output.addByte(operand);
    else output.addCharacter(checkedScalar(operand));
    this.#lastPrinter = header;
    if (output.isDue) this.#flush();
    return IO;
  }

  #read(header: number, fallback: number): number {
    const read = (): unknown => perform(this.call, this.scope, readByte);
    return this.#request(header, read, (byte) => this.machine.natural(byte === -1 ? fallback & 0xff : byte as number));
  }

  /** A function that returns nothing passes its first operand on, so that it can be chained like `seq`. */
  #callHost(header: number, name: string, first: number, second: number): number {
    const { machine } = this;
    const args = [fromPort(machine, machine.duplicate(first)), fromPort(machine, second)];
    return this.#request(header, () => callHost(this.call, name, args), (result) => {
      if (result === undefined || result === null) return first;
      machine.discard(first);
      return toPort(machine, result, () => `the result of the host function \`${name}\``);
    });
  }

  #print(): unknown {
    const chunk = this.#output?.take();
    return chunk && perform(this.call, this.scope, print, chunk);
  }

  #flush(): void {
    const written = this.#print();
    if (written instanceof Promise) this.#enqueue(this.#lastPrinter, started(written), () => NO_PORT, NO_PORT);
  }

  /** Gives the answer if it comes at once, or else a wire that will get it. Requests start one at a time. */
  #request(header: number, start: () => unknown, toPort: Request["toPort"]): number {
    if (this.#requests.length === 0) {
      const result = start();
      if (!(result instanceof Promise)) return toPort(result);
      start = started(result);
    }
    const wire = this.machine.wire();
    this.#enqueue(header, start, toPort, wire);
    return wire;
  }

  #enqueue(header: number, start: () => unknown, toPort: Request["toPort"], wire: number): void {
    this.#requests.push({ header, start, toPort, wire });
    this.machine.pause();
  }

  *#answerRequests(): Task<void> {
    const requests = this.#requests;
    const batch = requests.length;
    for (let index = 0; index < batch; index++) {
      const { header, start, toPort, wire } = requests[index];
      let answer: number;
      try {
        this.checkpoint();
        const result = start();
        answer = toPort(result instanceof Promise ? yield result : result);
      } catch (error) {
        throw this.machine.program.locate(error, header);
      }
      if (wire !== NO_PORT) this.machine.link(wire, answer);
    }
    this.#requests = requests.slice(batch);
  }

  *#withEnding<Result>(task: Task<Result>, onEnd: (() => void) | undefined): Task<Result> {
    try {
      const result = yield* task;
      this.#chargeSteps();
      yield* this.#flushLast();
      return result;
    } catch (error) {
      try {
        yield* this.#flushLast();
      } catch {
        // The first failure is the one to report.
      }
      // A fault beyond the step limit should never have been reached.
      this.#chargeSteps();
      throw error instanceof RangeError ? stackOverflow(error) : error;
    } finally {
      this.machine.close();
      this.reserve.release(this.#heapBytes);
      onEnd?.();
    }
  }

  *#flushLast(): Task<void> {
    try {
      const written = this.#print();
      if (written instanceof Promise) yield written;
    } catch (error) {
      throw this.machine.program.locate(error, this.#lastPrinter);
    }
  }

  #chargeSteps(): void {
    const { machine: m, counts } = this;
    const steps = m.erasures + m.expansions + m.copies + m.annihilations + m.commutations + m.calls + m.branches;
    // Compiled code counts after the fact, so its corrections can leave the sum below zero for a moment.
    if (steps <= 0) return;
    this.call.charge(steps);
    counts.erase += m.erasures;
    counts.expand += m.expansions;
    counts.copy += m.copies;
    counts.annihilate += m.annihilations;
    counts.commute += m.commutations;
    counts.call += m.calls;
    counts.branch += m.branches;
    m.erasures =
      m.expansions =
      m.copies =
      m.annihilations =
      m.commutations =
      m.calls =
      m.branches =
        0;
  }
}

async function resume<Result>(task: Task<Result>, pending: Promise<unknown>): Promise<Result> {
  while (true) {
    const next = await pending.then((value) => task.next(value), (error) => task.throw(error));
    if (next.done) return next.value;
    pending = next.value;
  }
}

/** The run may fail before it gets to wait for the promise, whose own failure then no longer matters. */
function started(pending: Promise<unknown>): () => unknown {
  pending.catch(() => {});
  return () => pending;
}

function wrongTypes(name: string, wanted: string, first: number, second: number): IrisError {
  return new IrisError("TypeError", `@${name} takes ${wanted}, but got ${typeName(first)} and ${typeName(second)}`);
}

function checkedScalar(scalar: number): number {
  if (scalar <= 0x10ffff && (scalar < 0xd800 || scalar > 0xdfff)) return scalar;
  const message = `@io_print_char got 0x${scalar.toString(16)}, which is not a Unicode scalar value`;
  throw new IrisError("TypeError", `${message}; print raw bytes with @io_print_byte`);
}

/** Nets use a bounded part of the native stack, but the caller may have left less than that. */
function stackOverflow(cause: RangeError): IrisError {
  return new IrisError("RecursionLimit", "the net was called with the host's stack nearly full; nest less", { cause });
}
