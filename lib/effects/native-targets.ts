// Programs and C libraries as the gate sees them.
import type { Call } from "../sandbox/call.ts";
import { matchesName } from "../sandbox/patterns/names.ts";
import { pathSeparator } from "../sandbox/patterns/paths.ts";
import { fold, someOf, type Target } from "../sandbox/patterns/pattern.ts";
import type { LibraryPattern, ProgramPattern } from "../sandbox/patterns/programs.ts";
import { PathTarget } from "./paths.ts";

/** `/usr/lib/libm.so.6` and `libm` are one library to a deny, as `RM.EXE` and `rm` are one program. */
const stemOf = (name: string): string =>
  fold(name.split(pathSeparator()).at(-1)!).replace(/\.(SO|DYLIB|DLL|EXE)\b.*$/, "");

/** A name rule allows only that name, which the system looks up. A path rule allows only a path. */
export class ProgramTarget implements Target<ProgramPattern> {
  readonly text: string;
  readonly #path: PathTarget | undefined;
  readonly #found: PathTarget | undefined;

  /** `found` is the file that a name stands for, if that is known. */
  constructor(call: Call, private readonly written: string, found?: string) {
    this.#path = pathSeparator().test(written) ? new PathTarget(call, written) : undefined;
    this.#found = found === undefined ? this.#path : new PathTarget(call, found);
    this.text = this.#path?.text ?? written;
  }

  get pattern(): string {
    return this.#path?.pattern ?? this.text;
  }

  /** The name or the resolved path to give to the system, once the gate has agreed. */
  usablePath(): string {
    return this.#path?.usablePath() ?? this.text;
  }

  allowedBy(patterns: Iterable<ProgramPattern>): boolean {
    return someOf(
      patterns,
      (pattern) =>
        "name" in pattern
          ? this.#path === undefined && matchesName(pattern.name, this.text)
          : this.#path?.allowedBy([pattern.path]) ?? false,
    );
  }

  deniedBy(pattern: ProgramPattern): boolean {
    if ("path" in pattern) return this.#found?.deniedBy(pattern.path) ?? false;
    const stem = stemOf(pattern.name.join("*")).split("*");
    return [this.written, this.#found?.text ?? this.written].some((name) => matchesName(stem, stemOf(name)));
  }
}

export class SymbolTarget implements Target<LibraryPattern> {
  readonly library: ProgramTarget;
  readonly text: string;

  constructor(call: Call, library: string, private readonly symbol: string) {
    this.library = new ProgramTarget(call, library);
    this.text = `${this.library.text}:${symbol}`;
  }

  get pattern(): string {
    return `${this.library.pattern}:${this.symbol}`;
  }

  allowedBy(patterns: Iterable<LibraryPattern>): boolean {
    return someOf(patterns, (rule) => matchesName(rule.symbol, this.symbol) && this.library.allowedBy([rule.library]));
  }

  /** A library also gives the symbols of those that it links to, so a denied symbol is denied in every library. */
  deniedBy({ library, symbol }: LibraryPattern): boolean {
    const namesSymbol = symbol.some((piece) => piece !== "");
    return namesSymbol ? matchesName(symbol, this.symbol) : this.library.deniedBy(library);
  }
}
