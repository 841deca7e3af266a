// What the assembler refuses, so that loading takes bounded time, memory and JavaScript stack.
import { IrisError } from "../sandbox/errors.ts";
import type { SourceFile } from "../sandbox/source.ts";

export const MAX_WORDS = 250_000;
export const MAX_TOKENS = 1_000_000;
export const MAX_TERM_NESTING = 256;
/** For types and constants. */
export const MAX_DEPTH = 1000;
/** Nodes in one type, written out in full. */
export const MAX_TYPE_SIZE = 100_000;
export const MAX_TYPES = 500_000;
export const MAX_CHECKING_WORK = 10_000_000;
export const MAX_SPECIALISATIONS = 10_000;
export const MAX_LISTING_LENGTH = 2 ** 24;

export function tooLarge(what: string, limit: number, remedy: string): IrisError {
  return new IrisError("SyntaxError", `${what} (the limit is ${limit}); ${remedy}`);
}

export const typeTooDeep = (): IrisError => tooLarge("a type nests too deeply", MAX_DEPTH, "use a list");

export const tooManyWords = (): IrisError => tooLarge("the program has too many instructions", MAX_WORDS, "split it");

/** Gives a position to an error from code that knows none. */
export function located(thrown: unknown, source: SourceFile, offset: number, functionName?: string): unknown {
  if (thrown instanceof IrisError && thrown.trace.length === 0) source.locate(thrown, offset, functionName);
  return thrown;
}
