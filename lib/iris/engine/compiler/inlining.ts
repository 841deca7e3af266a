// How much one generated function takes in. Hosts optimise a large function late, or never.
import type { Code } from "../code/code.ts";

const LARGEST_COMPILED = 1500;
const MOST_REGISTERS = 512;
const MOST_OPERANDS = 256;
const LARGEST_INLINED = 160;
const LARGEST_UNROLLED = 32;
const DEEPEST_INLINING = 24;
const MOST_WORK = 4000;
/** In characters. A loop is taken in only while there is also room for what it calls. */
const SIZE_FOR_LOOPS = 10_000;
const SIZE_FOR_OTHERS = 24_000;
/** In steps. Beside a run this long a call costs nothing, and the host has already optimised what it would call. */
const LONG_RUN = 256;

const runsLong = ({ stackNeed, runs, stepsOfRuns }: Code): boolean =>
  stackNeed !== Infinity && stepsOfRuns > LONG_RUN * runs;

export function canCompile({ body }: Code): boolean {
  return body.instructions.length <= LARGEST_COMPILED && body.registerCount <= MOST_REGISTERS &&
    body.instructions.every(({ operands }) => operands.length <= MOST_OPERANDS);
}

/** `open` holds the functions being translated, the outermost first. */
export function shouldInline(code: Code, open: readonly Code[], size: number, work: number): boolean {
  const { instructions, hasTailCall } = code.body;
  if (instructions.length > LARGEST_INLINED || open.length >= DEEPEST_INLINING || work > MOST_WORK) return false;
  if (!canCompile(code) || runsLong(code)) return false;
  // One level of a small recursion halves its calls.
  if (open.includes(code)) return open.length === 1 && instructions.length <= LARGEST_UNROLLED;
  const isInsideBuiltIn = code.origin.source === undefined && open.at(-1)!.origin.source === undefined;
  return size < (hasTailCall && !isInsideBuiltIn ? SIZE_FOR_LOOPS : SIZE_FOR_OTHERS);
}
