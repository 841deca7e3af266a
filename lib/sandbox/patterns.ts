// Regular expressions in RE2's syntax, where one search takes at most the pattern's size times the text's length.
import type { RE2JS } from "re2js";
import { clip, IrisError, messageOf } from "./errors.ts";
import type { Meter } from "./meter.ts";
import { patternSize } from "./pattern-size.ts";

// Compiling cannot be interrupted, so it has caps that hold with the limits lifted.
const LONGEST_PATTERN = 2 ** 14;
const LARGEST_PATTERN = 2 ** 18;
const COMPILE_STEPS = 4;
/** Work is a program's size times the characters that it reads. */
export const MATCH_WORK_PER_STEP = 2;

export function patternTooLarge(pattern: string): IrisError {
  return new IrisError("MemoryLimit", `the pattern ${JSON.stringify(clip(pattern))} is too large; split it up`);
}

/** Compiles patterns, and keeps the latest: at most `mostKept`, which together are no larger than one may be. */
export class Patterns {
  readonly #kept = new Map<string, { readonly regex: RE2JS; readonly size: number }>();
  #keptSize = 0;

  constructor(
    private readonly engine: typeof RE2JS,
    private readonly mostKept: number,
    private readonly refusal: (message: string) => Error,
  ) {}

  /** Costs the same whether or not the pattern was kept, so that steps depend on the program alone. */
  compile(meter: Meter, pattern: string): RE2JS {
    const kept = this.#kept.get(pattern);
    const size = kept?.size ?? (pattern.length > LONGEST_PATTERN ? Infinity : patternSize(pattern));
    if (size > LARGEST_PATTERN) throw patternTooLarge(pattern);
    meter.charge(COMPILE_STEPS * size);
    if (kept !== undefined) return kept.regex;
    meter.checkTime();
    const regex = this.#compiled(pattern);
    for (const [oldest, old] of this.#kept) {
      if (this.#kept.size < this.mostKept && this.#keptSize + size <= LARGEST_PATTERN) break;
      this.#kept.delete(oldest);
      this.#keptSize -= old.size;
    }
    this.#kept.set(pattern, { regex, size });
    this.#keptSize += size;
    return regex;
  }

  #compiled(pattern: string): RE2JS {
    try {
      return this.engine.compile(pattern);
    } catch (thrown) {
      const why = clip(messageOf(thrown), 200);
      throw this.refusal(`${JSON.stringify(clip(pattern))} is not a regular expression: ${why}`);
    }
  }
}
