import type { IrisError } from "../../../sandbox/errors.ts";
import type { SourceFile } from "../../../sandbox/source.ts";
import type { Span } from "../../syntax/tree.ts";
import type { Severity } from "../check/findings.ts";

export interface Fault extends Span {
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
}

const UNDERLINED = /\w+|"[^"\n]*"?|[^\s]/uy;

export function offsetOf({ trace: [frame] }: IrisError, source: SourceFile): number {
  return frame ? source.offset(frame.line, frame.column) : 0;
}

/** An error has only a start, so without `span` it is about the word that stands there. */
export function faultOf(error: IrisError, source: SourceFile, span?: Span): Fault {
  const start = UNDERLINED.lastIndex = span?.start ?? offsetOf(error, source);
  const end = span?.end ?? start + (UNDERLINED.exec(source.text)?.[0].length ?? 0);
  return { severity: "error", code: error.code, message: error.message, start, end };
}
