// Environment variables, channels and atomics: an exact name, in which `*` stands for any text.
import { type PatternKind, someOf, type Target, UnclearPattern } from "./pattern.ts";

/** The text between the stars. */
export type NamePattern = readonly string[];

export const NAMES: PatternKind<NamePattern> = { example: "jobs/*", parse: (text) => text.split("*") };

export const VARIABLES: PatternKind<NamePattern> = {
  example: "APP_*",
  parse(text) {
    if (/[,=\s?]/.test(text)) throw new UnclearPattern("a rule names one variable, or several with `*`");
    const bare = /^(?:\$\{?|%)(.+?)[}%]?$/.exec(text);
    if (bare) throw new UnclearPattern("a variable is named without its sigil", bare[1]);
    return text.split("*");
  },
};

export function matchesName(pieces: NamePattern, name: string): boolean {
  if (pieces.length === 1) return name === pieces[0];
  const last = pieces[pieces.length - 1];
  if (!name.startsWith(pieces[0]) || !name.endsWith(last)) return false;
  let position = pieces[0].length;
  for (let index = 1; index < pieces.length - 1; index++) {
    const found = name.indexOf(pieces[index], position);
    if (found < 0) return false;
    position = found + pieces[index].length;
  }
  return position <= name.length - last.length;
}

export class NameTarget implements Target<NamePattern> {
  constructor(readonly text: string) {}

  allowedBy(patterns: Iterable<NamePattern>): boolean {
    return someOf(patterns, (pattern) => matchesName(pattern, this.text));
  }

  deniedBy(pattern: NamePattern): boolean {
    return matchesName(pattern, this.text);
  }
}

/** Windows ignores the case of a variable's name, so a deny does too. */
export class VariableTarget extends NameTarget {
  override deniedBy(pattern: NamePattern): boolean {
    return matchesName(pattern.map((piece) => piece.toUpperCase()), this.text.toUpperCase());
  }
}
