import { fitted } from "../../values/fitted.ts";
import type { Value } from "../../values/value.ts";
import { type Body, Instruction, Op } from "./instruction.ts";
import { groupSpawns, isSpawn } from "./spawn-groups.ts";

/** A call costs one step, and one more for each this many instructions on its longest path. */
const INSTRUCTIONS_PER_STEP = 16;
/** A frame this large counts as one more level of depth, so that the depth limit also bounds the stack's memory. */
const REGISTERS_PER_DEPTH = 256;

const NO_OPERANDS: readonly number[] = [];

export interface Constant {
  readonly value: Value;
}

/** A register or a constant. */
export type Operand = number | Constant;

/** A place to jump to: the jumps that wait for it. */
export type Label = Instruction[];

/** Builds the body of one function. */
export class Assembler {
  /** The next free register. The linearizer winds it back after a branch. */
  nextRegister: number;
  /** False after a jump or a return, until a label that something jumps to. */
  reachable = true;
  readonly #instructions: Instruction[] = [];
  readonly #constants: Value[] = [];
  #registerCount: number;
  #lastLabelled = 0;

  constructor(arity: number, at: number) {
    this.nextRegister = this.#registerCount = arity;
    this.emit(Op.Enter, [], at);
  }

  newRegister(): number {
    this.#registerCount = Math.max(this.#registerCount, this.nextRegister + 1);
    return this.nextRegister++;
  }

  emit(op: number, operands: readonly Operand[], at: number): Instruction {
    const instruction = new Instruction(op, operands.length === 0 ? NO_OPERANDS : this.#encoded(operands), at);
    if (this.reachable) this.#instructions.push(instruction);
    if (op === Op.Jump || op === Op.Return || op === Op.TailCall) this.reachable = false;
    return instruction;
  }

  #encoded(operands: readonly Operand[]): number[] {
    const encoded = new Array<number>(operands.length);
    for (let index = 0; index < operands.length; index++) {
      const operand = operands[index];
      encoded[index] = typeof operand === "number" ? operand : ~(this.#constants.push(operand.value) - 1);
    }
    return encoded;
  }

  /** Emits an instruction whose result goes to a new register. */
  compute(op: number, operands: readonly Operand[], at: number): Instruction {
    const instruction = this.emit(op, operands, at);
    instruction.target = this.newRegister();
    return instruction;
  }

  jump(label: Label): void {
    if (this.reachable) label.push(this.emit(Op.Jump, [], -1));
  }

  jumpUnless(condition: Operand, label: Label, at: number): void {
    if (this.reachable) label.push(this.emit(Op.JumpUnless, [condition], at));
  }

  place(label: Label): void {
    if (label.length === 0) return;
    this.reachable = true;
    const instructions = this.#instructions;
    const last = instructions[instructions.length - 1];
    const jumpsToNext = last.op === Op.Jump && last === label.at(-1) && this.#lastLabelled < instructions.length;
    if (jumpsToNext) instructions.pop();
    for (const jump of label) jump.index = instructions.length;
    this.#lastLabelled = instructions.length;
  }

  finish(free: boolean): Body {
    const written = this.#instructions;
    const instructions = fitted(written.some(isSpawn) ? groupSpawns(written, this.#registerCount++) : written);
    return {
      instructions,
      constants: fitted(this.#constants),
      registerCount: this.#registerCount,
      steps: free ? 0 : 1 + Math.floor(longestPath(instructions) / INSTRUCTIONS_PER_STEP),
      depth: 1 + Math.floor(this.#registerCount / REGISTERS_PER_DEPTH),
      hasTailCall: instructions.some((instruction) => instruction.op === Op.TailCall),
    };
  }
}

/** In instructions, where one with many operands counts for more. */
function longestPath(instructions: readonly Instruction[]): number {
  const lengths = new Array<number>(instructions.length + 1);
  lengths[instructions.length] = 0;
  for (let pc = instructions.length - 1; pc > 0; pc--) {
    const { op, index, operands, primitive } = instructions[pc];
    const onward = op === Op.Return || op === Op.TailCall || op === Op.Jump ? 0 : lengths[pc + 1];
    const jumping = op === Op.Jump || op === Op.JumpUnless ? lengths[index] : 0;
    lengths[pc] = (primitive?.isProbe ? 0 : 1 + (operands.length >> 2)) + Math.max(onward, jumping);
  }
  return lengths[1];
}
