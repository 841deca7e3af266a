import type { Code } from "../code/code.ts";
import type { Instruction } from "../code/instruction.ts";
import { NO_FEEDBACK, type SiteFeedback } from "../interpreter/feedback.ts";
import { analyse, type Analysis, registerBit, registersIn } from "./analysis.ts";
import type { FrameState } from "./exits.ts";
import type { Edge } from "./merging.ts";
import { constant, type Symbolic } from "./symbolic.ts";

/** Where the result of an inlined call goes. Functions that replace each other by tail calls share one. */
export interface Continuation {
  readonly caller: Activation;
  readonly returns: Edge[];
}

/** One function as it is being translated: what would be a frame in the interpreter. */
export class Activation {
  readonly analysis: Analysis;
  /** What it and its inlined callers count toward the depth limit. */
  readonly depth: number;
  registers: Symbolic[];
  pc = 0;

  constructor(
    readonly code: Code,
    readonly captured: Symbolic,
    args: readonly Symbolic[],
    /** Undefined if its result is that of the generated function. */
    readonly continuation: Continuation | undefined,
  ) {
    this.analysis = analyse(code.body, code.arity);
    this.depth = code.body.depth + (continuation?.caller.depth ?? 0);
    this.registers = [...args];
  }

  get instruction(): Instruction {
    return this.code.body.instructions[this.pc];
  }

  get feedback(): SiteFeedback {
    return this.code.feedback?.sites[this.pc] ?? NO_FEEDBACK;
  }

  operands(): Symbolic[] {
    const { constants } = this.code.body;
    return this.instruction.operands.map((operand) =>
      operand >= 0 ? this.registers[operand] : constant(constants[~operand])
    );
  }

  /** The frames with which the interpreter would start the current instruction. */
  framesBefore(): FrameState[] {
    return [this.#frame(this.analysis.live[this.pc]), ...this.callerFrames()];
  }

  /** The frames with which the interpreter would wait for the current instruction's result. */
  framesDuring(): FrameState[] {
    const live = this.analysis.live[this.pc + 1] & ~registerBit(this.instruction.target);
    return [this.#frame(live), ...this.callerFrames()];
  }

  callerFrames(): FrameState[] {
    return this.continuation?.caller.framesDuring() ?? [];
  }

  #frame(live: bigint): FrameState {
    const { code, pc, captured } = this;
    return { code, pc, captured, registers: registersIn(live).map((register) => [register, this.registers[register]]) };
  }
}
