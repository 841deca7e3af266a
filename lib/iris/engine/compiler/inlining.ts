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
/** In characters. A function is taken in only while there is also room for what it calls. */
const SIZE_FOR_WHOLE = 20_000;
/** For what would cost more than a call if it were left out, such as a closure that would have to be built. */
const SIZE_FOR_PARTS = 30_000;
const SIZE_FOR_UNROLLING = 8000;
const SIZE_PER_OPERATION = 110;
/** In operations. The text of a function this small is hardly longer than that of its call. */
const TINY = 8;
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

/** Each level of a small recursion halves its calls, and doubles its text. */
function unrolls(code: Code, open: readonly Code[], size: number): boolean {
  const { length } = code.body.instructions;
  if (open.length === 1) return length <= LARGEST_UNROLLED;
  return open.length === 2 && open[0] === open[1] && length <= LARGEST_UNROLLED / 2 && size < SIZE_FOR_UNROLLING;
}

export function canCompile({ body }: Code): boolean {
  return body.instructions.length <= LARGEST_COMPILED && body.registerCount <= MOST_REGISTERS &&
    body.instructions.every(({ operands }) => operands.length <= MOST_OPERANDS);
}

export interface Candidate {
  readonly code: Code;
  /** Whether its closure exists anyway. */
  readonly isBuilt: boolean;
  readonly isTailCall: boolean;
}

/** What a function brings with it, going by the paths that have run. */
interface Extent {
  /** Its own, and those of all that it calls, once for each place that does. */
  operations: number;
  /** Whether it calls itself other than as a loop. */
  recurses: boolean;
}

function* calleesOf({ body, feedback }: Code): Iterable<[callee: Code | undefined, isTailCall: boolean]> {
  for (const [pc, site] of feedback?.sites.entries() ?? []) {
    if (site === undefined) continue;
    const { op } = body.instructions[pc];
    const callee = op === Op.Call || op === Op.TailCall ? site.first.code : undefined;
    const isWhole = callee?.hasBody && site.first.given + body.instructions[pc].operands.length - 1 === callee.arity;
    yield [isWhole ? callee : undefined, op === Op.TailCall];
  }
}

/** Whether tail calls lead from it to one of `open`, so that it is part of a loop. */
function leadsBack(code: Code, open: readonly Code[]): boolean {
  const reached = new Set([code]);
  for (const each of reached) {
    if (reached.size > DEEPEST_INLINING) break;
    for (const [callee, isTailCall] of calleesOf(each)) {
      if (callee === undefined || !isTailCall) continue;
      if (open.includes(callee)) return true;
      reached.add(callee);
    }
  }
  return false;
}

export class Inliner {
  readonly #extents = new Map<Code, Extent>();
  /** The functions being measured, each with whether a tail call led to it. */
  readonly #path: [code: Code, isTailCall: boolean][] = [];

  /** `open` holds the functions being translated, the outermost first. */
  takes({ code, isBuilt, isTailCall }: Candidate, open: readonly Code[], size: number, work: number): boolean {
    const { instructions } = code.body;
    if (instructions.length > LARGEST_INLINED || open.length >= DEEPEST_INLINING || work > MOST_WORK) return false;
    if (!canCompile(code) || isLongLoop(code, open) || size >= SIZE_FOR_PARTS) return false;
    if (open.includes(code)) return unrolls(code, open, size);
    if (!isBuilt || code.origin.source === undefined || (isTailCall && leadsBack(code, open))) return true;
    const { operations, recurses } = this.#extentOf(code, false);
    if (operations <= TINY) return true;
    // One that has no room for its own loops and closures is better off as a generated function of its own.
    return !recurses && size + SIZE_PER_OPERATION * operations <= SIZE_FOR_WHOLE;
  }

  #extentOf(code: Code, isTailCall: boolean): Extent {
    const known = this.#extents.get(code);
    if (known !== undefined) return known;
    const path = this.#path;
    const extent = { operations: 0, recurses: false };
    this.#extents.set(code, extent);
    path.push([code, isTailCall]);
    for (const [callee, isTail] of calleesOf(code)) {
      extent.operations++;
      if (callee === undefined || path.length >= DEEPEST_INLINING) continue;
      const at = path.findIndex(([each]) => each === callee);
      if (at < 0) {
        const { operations, recurses } = this.#extentOf(callee, isTail);
        if (!recurses && SIZE_PER_OPERATION * operations <= SIZE_FOR_WHOLE) extent.operations += operations;
      } else if (!isTail || path.slice(at + 1).some(([, wasTail]) => !wasTail)) {
        this.#extents.get(callee)!.recurses = true;
      }
    }
    path.pop();
    return extent;
  }
}
