// Programs and C libraries: a name that the system looks up, or a path glob. Matching is in effects/native-targets.ts.
import type { NamePattern } from "./names.ts";
import { parsePath, type PathPattern, pathSeparator } from "./paths.ts";
import { type PatternKind, UnclearPattern } from "./pattern.ts";

export type ProgramPattern = { readonly name: NamePattern } | { readonly path: PathPattern };

export interface LibraryPattern {
  readonly library: ProgramPattern;
  readonly symbol: NamePattern;
}

function parseProgram(text: string): ProgramPattern {
  if (pathSeparator().test(text)) return { path: parsePath(text) };
  const [first, ...rest] = text.trim().split(/[\s,]+/);
  if (rest.length > 0) throw new UnclearPattern("a rule holds one name and nothing more", first);
  if (!/^[\w.+*@-]+$/.test(text)) throw new UnclearPattern("it is neither a name nor a path");
  return { name: text.split("*") };
}

export const PROGRAMS: PatternKind<ProgramPattern> = { example: "git", parse: parseProgram };

export const LIBRARIES: PatternKind<LibraryPattern> = {
  example: "libm:cos",
  parse(text) {
    const mistaken = /^(lib[cm])(?:[\s#!]+|::|[./](?!so\b|dylib\b|\d))([\w*]+)$/.exec(text);
    if (mistaken) throw new UnclearPattern("a colon goes before the symbol", `${mistaken[1]}:${mistaken[2]}`);
    const [, library = text, symbol = "*"] = /^(.+):([^\\/]*)$/.exec(text) ?? [];
    if (!/^[\w*$]+$/.test(symbol)) throw new UnclearPattern("one symbol follows the colon, or several with `*`");
    return { library: parseProgram(library), symbol: symbol.split("*") };
  },
};
