// One run of one handler. It keeps its own stack of closures, so it can stop at any statement and go on later.
import type { Call } from "../sandbox/call.ts";
import { IrisError } from "../sandbox/errors.ts";
import type { Scope } from "../sandbox/gate.ts";
import { Reserve } from "../sandbox/reserve.ts";
import { compileLoop } from "./compiler.ts";
import type { Origin } from "./formats/image.ts";
import { CLOSURE_CELLS, RESULT } from "./frame.ts";
import { chargeItems } from "./memory.ts";
import type { Loop } from "./opcodes/loops.ts";
import type { EventLoop, Handler } from "./opcodes/opcode.ts";
import { type Instruction, NO_SLOT, type Operand, type Routine } from "./program.ts";
import { UndoLog } from "./undo.ts";
import type { Value } from "./values.ts";

/** Starting a handler takes about as long as this many statements. */
const START_STEPS = 16;
const LOOP_STEPS = 4;
const RUN_BYTES = 512;
/** A cell may hold a number that is boxed just for it. */
const CELL_BYTES = 48;
const ACTIVATION_BYTES = 320;
const LONGEST_TRACE = 64;

/** What the runs of one program share. */
export interface Surroundings extends EventLoop {
  readonly call: Call;
  readonly scope: Scope;
  readonly reserve: Reserve;
  readonly origin: Origin;
  /** How many calls of a closure are interpreted before it is compiled. */
  readonly compileAfter: number;
}

/** Why a run has stopped. After an opcode, give the run that opcode's outcome with `receive`. */
export type Stop =
  | { readonly reason: "done" | "breath" }
  | { readonly reason: "blocking" | "waiting"; readonly outcome: unknown };

const DONE: Stop = { reason: "done" };
const BREATH: Stop = { reason: "breath" };

/** A body that is running: the handler's, or a closure's for each call of its loop in turn. */
class Activation {
  /** The index of the next instruction. */
  next = 0;
  /** Whether a call has begun whose result the loop has yet to take. */
  isCalling = false;

  constructor(
    readonly routine: Routine,
    readonly loop?: Loop,
    readonly undoMark = 0,
    /** The closure cells as they were outside the loop. */
    readonly outerCells?: readonly Value[],
  ) {}

  get current(): Instruction | undefined {
    return this.routine.instructions[this.next - 1];
  }
}

const load = (operand: Operand, frame: Value[]): unknown =>
  operand.slot === NO_SLOT ? operand.constant : operand.read(frame[operand.slot]);

export class Run implements Handler {
  readonly call: Call;
  readonly scope: Scope;
  readonly events: Surroundings;
  readonly undo: UndoLog;
  readonly #frame: Value[];
  readonly #bytes: number;
  readonly #callers: Activation[] = [];
  #top: Activation;

  constructor(surroundings: Surroundings, routine: Routine, payload: Value) {
    const call = this.call = surroundings.call;
    this.scope = surroundings.scope;
    this.events = surroundings;
    this.undo = new UndoLog(surroundings.reserve);
    call.charge(START_STEPS + routine.steps);
    chargeItems(call, routine.cells);
    surroundings.reserve.hold(this.#bytes = RUN_BYTES + CELL_BYTES * routine.cells);
    this.#frame = new Array(CLOSURE_CELLS + Math.max(routine.cells, 1)).fill(0);
    this.#frame[CLOSURE_CELLS] = payload;
    this.#top = new Activation(routine);
  }

  resume(): Stop {
    const { call } = this;
    const frame = this.#frame;
    while (!call.yieldDue) {
      const top = this.#top;
      const { instructions } = top.routine;
      if (top.next < instructions.length) {
        const { opcode, operands, output, closure } = instructions[top.next++];
        const first = operands[0];
        if (opcode.inPlace && frame[first.slot] === 0) frame[first.slot] = [];
        const outcome = opcode.run(this, load(first, frame), load(operands[1], frame), load(operands[2], frame));
        if (opcode.flow === "plain") {
          if (output !== NO_SLOT) frame[output] = opcode.result!.write(outcome);
        } else if (opcode.flow !== "closure") return { reason: opcode.flow, outcome };
        else if (outcome !== undefined) this.#enter(closure!, outcome as Loop);
      } else if (top.loop !== undefined) this.#nextCall(top, top.loop);
      else {
        this.events.reserve.release(this.#bytes + this.undo.bytes);
        return DONE;
      }
    }
    return BREATH;
  }

  /** Stores the result of the instruction that is under way. */
  receive(result: unknown): void {
    const { opcode, output } = this.#top.current!;
    if (output !== NO_SLOT) this.#frame[output] = opcode.result!.write(result);
  }

  /** Adds this run's stack to an error's trace. */
  locate(error: unknown): unknown {
    if (!(error instanceof IrisError)) return error;
    for (const { routine, current } of [...this.#callers.slice(1 - LONGEST_TRACE), this.#top].reverse()) {
      if (current !== undefined) this.events.origin.locate(error, current.at, routine.name);
    }
    return error;
  }

  #enter(routine: Routine, loop: Loop): void {
    const { call, undo } = this;
    const isInline = loop.sharing === "inline";
    call.charge(LOOP_STEPS);
    // A branch that ends in another has nothing left to do, so a loop written that way needs no stack.
    const { loop: outer, next, routine: { instructions } } = this.#top;
    if (!(isInline && outer?.sharing === "inline" && next === instructions.length)) {
      const { depth } = call.limits;
      if (this.#callers.length >= depth) {
        throw new IrisError("RecursionLimit", `closures nest more than ${depth} deep; raise limits.depth`);
      }
      this.events.reserve.hold(ACTIVATION_BYTES);
      this.#callers.push(this.#top);
    }
    if (loop.sharing === "private") undo.depth++;
    // What a live closure leaves in the log must not bring its own arguments back.
    for (let slot = 0; loop.sharing === "live" && slot < CLOSURE_CELLS; slot++) undo.remember(this.#frame, slot);
    this.#top = new Activation(routine, loop, undo.mark, isInline ? undefined : this.#frame.slice(0, CLOSURE_CELLS));
    this.#nextCall(this.#top, loop);
  }

  /** Ends the closure's current call, if there is one, and begins the next or leaves the loop. */
  #nextCall(top: Activation, loop: Loop): void {
    const { call, undo } = this;
    const { routine } = top;
    const frame = this.#frame;
    // Until the next call begins, an error belongs to the opcode that makes the calls.
    top.next = 0;
    if (top.isCalling) loop.accept(frame[RESULT]);
    top.isCalling = false;
    if (loop.sharing === "private") {
      undo.rollBack(top.undoMark);
      if (routine.compiled === undefined && routine.calls++ >= this.events.compileAfter) {
        routine.compiled = compileLoop(routine) ?? null;
      }
      if (routine.compiled) {
        routine.compiled(this, frame, loop, top);
        if (call.yieldDue) return void (top.next = routine.instructions.length);
      }
    }
    if (!loop.advance(frame)) return this.#leave(top, loop);
    call.charge(routine.steps);
    top.isCalling = true;
    if (undo.depth > 0) { for (const slot of routine.written) undo.remember(frame, slot); }
    if (loop.sharing !== "inline") frame[RESULT] = 0;
  }

  #leave({ outerCells }: Activation, loop: Loop): void {
    if (loop.sharing === "private") this.undo.depth--;
    outerCells?.forEach((value, slot) => this.#frame[slot] = value);
    this.#top = this.#callers.pop()!;
    this.events.reserve.release(ACTIVATION_BYTES);
    this.receive(loop.finish());
  }
}
