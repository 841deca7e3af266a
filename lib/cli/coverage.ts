// What `iris test --coverage` prints and writes.
import { statSync } from "node:fs";
import { accessing, readBytes } from "../iris/tools/files.ts";
import { countHit, type FileCoverage, isLcov } from "../iris/tools/testing/testing.ts";
import { isLoadable } from "../runtime/tooling.ts";
import { UsageError } from "./args.ts";
import { printable } from "./report.ts";
import { table } from "./stats.ts";

const KINDS = ["lines", "branches", "functions"] as const;
const MOST_RANGES = 8;

export function checkLcovPath(path: string): void {
  const isFile = accessing("write", path, () => statSync(path, { throwIfNoEntry: false }))?.isFile();
  if (path !== "-" && !isLoadable(path) && (!isFile || isLcov(new TextDecoder().decode(readBytes(path))))) return;
  throw new UsageError(`--coverage replaces only an earlier lcov file, so not ${path}; name another with --lcov FILE`);
}

/** Rounded down, so that 100% means all. */
function ratio(parts: readonly { readonly hits: number }[]): string {
  const hit = countHit(parts);
  return parts.length === 0
    ? "-"
    : `${hit}/${parts.length} ${String(Math.floor(100 * hit / parts.length)).padStart(3)}%`;
}

/** The lines that did not run, or on which a branch starts that did not. */
function missed({ lines, branches }: FileCoverage): string {
  const untaken = new Set(branches.filter(({ hits }) => hits === 0).map(({ line }) => line));
  const ranges: [first: number, last: number][] = [];
  let goesOn = false;
  for (const { line, hits } of lines) {
    const isMissed = hits === 0 || untaken.has(line);
    if (isMissed && goesOn) ranges.at(-1)![1] = line;
    else if (isMissed) ranges.push([line, line]);
    goesOn = isMissed;
  }
  const shown = ranges.slice(0, MOST_RANGES).map(([first, last]) => first === last ? first : `${first}-${last}`);
  return shown.join(", ") + (ranges.length > MOST_RANGES ? ", …" : "");
}

export function formatCoverage(files: readonly FileCoverage[]): string {
  if (files.length === 0) return "There is no code to cover but the tests themselves.";
  return table([
    ["file", ...KINDS, "missed"],
    ...files.map((file) => [printable(file.path), ...KINDS.map((kind) => ratio(file[kind])), missed(file)]),
    ["total", ...KINDS.map((kind) => ratio(files.flatMap<{ readonly hits: number }>((file) => file[kind]))), ""],
  ], [1, 2, 3]);
}
