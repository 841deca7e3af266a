// What the gate needs to know of patterns. Each kind (paths, hosts, names…) has a parser and a Target of its own.

/** A kind of pattern. `P` is the parsed form, which holds nothing of the disk or of a plugin. */
export interface PatternKind<P> {
  readonly example: string;
  /** Throws an UnclearPattern. */
  parse(text: string): P;
  /** A pattern for what a guest wrote, where that text may not be a clear pattern itself. */
  covering?(written: string): string;
  /** What the host's grant means with no pattern, where that is less than everything. */
  readonly whenBare?: P;
}

/** The thing that an effect is about to use. An allow is read narrowly and a deny widely. */
export interface Target<P = unknown> {
  /** For messages and hooks. */
  readonly text: string;
  /** A pattern that allows it, if that is not `text`. */
  readonly pattern?: string;
  /** Said in a denial, when the reason may surprise. */
  readonly note?: string;
  allowedBy(patterns: Iterable<P>): boolean;
  deniedBy(pattern: P): boolean;
}

/** The manifest turns this into an IrisError that quotes the rule. */
export class UnclearPattern extends Error {
  /** The pattern that was probably meant. */
  readonly suggestion: string | undefined;

  constructor(reason: string, suggestion?: string) {
    super(reason);
    this.suggestion = suggestion;
  }
}

export function someOf<P>(patterns: Iterable<P>, matches: (pattern: P) => boolean): boolean {
  for (const pattern of patterns) {
    if (matches(pattern)) return true;
  }
  return false;
}

/** One spelling for all the case and Unicode variants that some file system takes for the same name. */
export function fold(text: string): string {
  return text.normalize("NFD").toLowerCase().toUpperCase().replace(/\p{Default_Ignorable_Code_Point}/gu, "")
    .normalize("NFC");
}
