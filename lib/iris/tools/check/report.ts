/** One thing that the checker has to say. Lines and columns count from 1. */
export interface Finding {
  /** An error fails whenever it is reached, or was seen to fail. A warning may fail, or contradicts an annotation. */
  readonly severity: "error" | "warning" | "note";
  /**
   * The `IrisError` code that it would raise, or else `Annotation`, `Unreachable`, `Cost`, `Contract`, `Edition` or
   * `Omitted`.
   */
  readonly code: string;
  readonly message: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** How many characters of the line it is about. */
  readonly length: number;
  readonly sourceLine: string;
}

export interface CheckReport {
  /** Whether there is no error. */
  readonly ok: boolean;
  /** In source order, imported modules first. */
  readonly findings: readonly Finding[];
}
