// The syntax of path globs. Matching them needs the disk, and is in effects/paths.ts.
import { isWindows } from "../../platform/process.ts";
import { type PatternKind, UnclearPattern } from "./pattern.ts";

export interface PathPattern {
  /** What comes before the first wildcard, as written; undefined stands for any root. */
  readonly prefix: string | undefined;
  /** The segments from the first wildcard on. */
  readonly globs: readonly string[];
}

/** How a rule names the plugin's private database. */
export const IN_MEMORY = ":memory:";

export const pathSeparator = (): RegExp => isWindows() ? /[\\/]/ : /\//;

function refuseUnclear(text: string, segments: readonly string[], firstGlob: number): void {
  if (/^(~|\$|%\w+%)/.test(text)) throw new UnclearPattern("`~` and variables are not expanded; write the path out");
  if (/^\w{2,}:\/\//.test(text)) throw new UnclearPattern("it takes a path, not a URL");
  if (/\{.*,.*\}|\[.*\]|^!/.test(text)) {
    throw new UnclearPattern("the only wildcards are `*`, `**` and `?`; write a rule for each path");
  }
  if (segments.at(-1) === "") {
    throw new UnclearPattern("it could mean the folder or what is in it", `${text}**`);
  }
  if (segments.some((segment) => segment !== "**" && segment.includes("**"))) {
    const split = text.replace(/\*{2,}/g, "**").replace(/([^/])\*\*/g, "$1/**").replace(/\*\*([^/])/g, "**/*$1");
    throw new UnclearPattern("`**` stands for whole folders, so it goes between slashes", split);
  }
  if (segments.slice(firstGlob).includes("..")) throw new UnclearPattern("`..` cannot follow a wildcard");
  if (!pathSeparator().test("\\") && text.includes("\\")) {
    throw new UnclearPattern("folders are separated by `/`", text.replaceAll("\\", "/"));
  }
}

export function parsePath(text: string): PathPattern {
  const segments = text.split(pathSeparator());
  const found = segments.findIndex((segment) => /[*?]/.test(segment));
  const firstGlob = found < 0 ? segments.length : found;
  refuseUnclear(text, segments, firstGlob);
  return {
    prefix: found < 0 ? text : segments.slice(0, firstGlob).map((segment) => `${segment}/`).join(""),
    globs: segments.slice(firstGlob).filter((segment) => segment !== "" && segment !== "."),
  };
}

/** A pattern that covers a path, whatever characters it has. */
export function patternOfPath(path: string): string {
  const covered = path.replace(/(?<=[^/])\/$/, "").replace(/^[~$%!]/, "./$&").replace(/[*"[\]{}\p{Cc}]|^ | $/gu, "?");
  return pathSeparator().test("\\") ? covered : covered.replaceAll("\\", "?");
}

export const PATHS: PatternKind<PathPattern> = {
  example: "./data/**",
  parse: parsePath,
  covering: patternOfPath,
  whenBare: { prefix: undefined, globs: ["**"] },
};

export const DATABASES: PatternKind<PathPattern> = {
  example: "./shop.db",
  parse(text) {
    if (/^(file|sqlite):/i.test(text)) throw new UnclearPattern("it takes a path, not a URL");
    return parsePath(text);
  },
  whenBare: { prefix: IN_MEMORY, globs: [] },
};
