// What a front end needs to word its own messages as the tools do. It loads nothing that the package has not.
import type { TraceFrame } from "../../sandbox/errors.ts";

export { clip, counted, messageOf } from "../../sandbox/errors.ts";
export { didYouMean } from "../../sandbox/suggest.ts";

/** An IrisError is one of these; so is a checker's finding. */
export interface Diagnostic {
  readonly severity?: "error" | "warning" | "note";
  readonly code: string;
  readonly message: string;
  readonly trace: readonly TraceFrame[];
  /** The line that `trace[0]` points into. */
  readonly sourceLine?: string;
  /** How many characters to underline. The default is one. */
  readonly length?: number;
  /** What a Failure carries. */
  readonly data?: unknown;
}
