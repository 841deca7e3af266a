import { type Body, type Instruction, Op, successors } from "../code/instruction.ts";

export interface Analysis {
  /** For each instruction, a mask of the registers that it or a later one may read. */
  readonly live: readonly bigint[];
  readonly usesCaptured: boolean;
}

const analyses = new WeakMap<readonly Instruction[], Analysis>();

export const registerBit = (register: number): bigint => 1n << BigInt(register);

/** Jumps go only forward, so one backward pass is enough. */
function liveness(instructions: readonly Instruction[], arity: number): bigint[] {
  const live = new Array<bigint>(instructions.length + 1).fill(0n);
  for (let pc = instructions.length - 1; pc >= 0; pc--) {
    const instruction = instructions[pc];
    let mask = 0n;
    for (const next of successors(instruction, pc)) mask |= live[next];
    if (instruction.target >= 0) mask &= ~registerBit(instruction.target);
    for (const operand of instruction.operands) {
      if (operand >= 0) mask |= registerBit(operand);
    }
    live[pc] = mask;
  }
  // Entering looks at every parameter, for feedback.
  live[0] = registerBit(arity) - 1n;
  return live;
}

export function analyse({ instructions }: Body, arity: number): Analysis {
  let analysis = analyses.get(instructions);
  if (analysis === undefined) {
    const usesCaptured = instructions.some(({ op }) => op === Op.Capture || op === Op.Sibling);
    analyses.set(instructions, analysis = { live: liveness(instructions, arity), usesCaptured });
  }
  return analysis;
}

export function registersIn(mask: bigint): number[] {
  const registers: number[] = [];
  const bits = mask.toString(2);
  for (let register = 0; register < bits.length; register++) {
    if (bits[bits.length - 1 - register] === "1") registers.push(register);
  }
  return registers;
}
