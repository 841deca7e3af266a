// How much one generated function takes in. Hosts optimise a large function late, or never.
import { Closure } from "../../values/value.ts";
import { type Code, codeOf } from "../code/code.ts";
import { Op } from "../code/instruction.ts";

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

/** Whether it has tail calls, and all of them are to itself. */
function isPlainLoop(code: Code): boolean {
  const { instructions, constants, hasTailCall } = code.body;
  return hasTailCall && instructions.every(({ op, operands: [callee] }, pc) => {
    if (op !== Op.TailCall) return true;
    if (callee < 0) return constants[~callee] instanceof Closure && codeOf(constants[~callee] as Closure) === code;
    const writer = instructions.findLast(({ target }, at) => at < pc && target === callee);
    return writer?.op === Op.Sibling && writer.code === code;
  });
}

/** Only the outermost runs of a recursion are counted, and they say nothing of the rest. */
function isLongLoop(code: Code, open: readonly Code[]): boolean {
  const { inlined, runs, stepsOfRuns } = code;
  if (inlined === undefined || stepsOfRuns <= LONG_RUN * runs) return false;
  return !open.some((caller) => inlined.has(caller)) && isPlainLoop(code);
}

export function canCompile({ body }: Code): boolean {
  return body.instructions.length <= LARGEST_COMPILED && body.registerCount <= MOST_REGISTERS &&
    body.instructions.every(({ operands }) => operands.length <= MOST_OPERANDS);
}

/** `open` holds the functions being translated, the outermost first. */
export function shouldInline(code: Code, open: readonly Code[], size: number, work: number): boolean {
  const { instructions, hasTailCall } = code.body;
  if (instructions.length > LARGEST_INLINED || open.length >= DEEPEST_INLINING || work > MOST_WORK) return false;
  if (!canCompile(code) || isLongLoop(code, open)) return false;
  // One level of a small recursion halves its calls.
  if (open.includes(code)) return open.length === 1 && instructions.length <= LARGEST_UNROLLED;
  const isInsideBuiltIn = code.origin.source === undefined && open.at(-1)!.origin.source === undefined;
  return size < (hasTailCall && !isInsideBuiltIn ? SIZE_FOR_LOOPS : SIZE_FOR_OTHERS);
}
