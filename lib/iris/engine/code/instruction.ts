// Register code: what both engines run. Its jumps go only forward; loops are tail calls.
import type { Drive, Primitive, Run } from "../../graph/primitive.ts";
import type { Layout } from "../../values/state.ts";
import type { Value } from "../../values/value.ts";
import type { Binding } from "../../graph/binding.ts";
import type { Code } from "./code.ts";

export const Op = {
  /** Always first: checks the depth and charges the function's steps. */
  Enter: 0,
  /** target = operands[0] */
  Move: 1,
  /** target = the closure's captured value number `index` */
  Capture: 2,
  /** target = a closure of `code` that shares this closure's captured values */
  Sibling: 3,
  /** target = the value of the top-level constant `binding` */
  Global: 4,
  /** target = (operands…), as a struct if there is a `layout` */
  Tuple: 5,
  /** target = a closure of `code` that captures the operands */
  Closure: 6,
  /** target = run(call, operands…) */
  Run: 7,
  /** target = the result of stepping drive(call, operands…) */
  Drive: 8,
  /** target = operands[0](operands[1]…) */
  Call: 9,
  /** Returns operands[0](operands[1]…), leaving this frame first. */
  TailCall: 10,
  /** Returns operands[0]. */
  Return: 11,
  /** Goes to `index`. */
  Jump: 12,
  /** Goes to `index` unless operands[0] is true. */
  JumpUnless: 13,
} as const;

/** One class for every op, so that the interpreter's reads stay monomorphic. */
export class Instruction {
  /** A register, or -1. */
  target = -1;
  index = 0;
  code: Code | undefined = undefined;
  binding: Binding | undefined = undefined;
  layout: Layout | undefined = undefined;
  primitive: Primitive | undefined = undefined;
  run: Run | undefined = undefined;
  drive: Drive | undefined = undefined;
  /** Whether `run` may give a promise. */
  waits = false;

  constructor(
    readonly op: number,
    /** A register, or the complement (`~`) of an index into the constants. */
    readonly operands: readonly number[],
    /** The offset in the source, or -1. */
    readonly at: number,
  ) {}
}

export interface Body {
  readonly instructions: readonly Instruction[];
  readonly constants: readonly Value[];
  /** The parameters come first. */
  readonly registerCount: number;
  /** What one call costs. */
  readonly steps: number;
  /** What one call counts toward the depth limit. */
  readonly depth: number;
  readonly hasTailCall: boolean;
}

/** Where control can go from the instruction at `pc`. */
export function successors({ op, index }: Instruction, pc: number): number[] {
  if (op === Op.Return || op === Op.TailCall) return [];
  if (op === Op.Jump) return [index];
  return op === Op.JumpUnless ? [pc + 1, index] : [pc + 1];
}
