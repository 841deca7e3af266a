// Coverage as an lcov tracefile.
import { countHit, type FileCoverage } from "./coverage.ts";

const LINE = /^(?:(?:TN|SF|VER):.*|(?:FN|FNL|FNA|FNDA|DA|BRDA):\d.*|(?:FN|BR|L)[FH]:\d+|end_of_record|)$/;

/** Whether a text is a tracefile from end to end. One of no files is empty. */
export function isLcov(text: string): boolean {
  const isWhole = /^SF:/m.test(text) && text.trimEnd().endsWith("end_of_record");
  return text === "" || (isWhole && text.split(/\r?\n/).every((line) => LINE.test(line)));
}

/** Readers tell the functions of a file apart by name alone. */
function withDistinctNames(functions: FileCoverage["functions"]): FileCoverage["functions"] {
  const uses = new Map<string, number>();
  return functions.map((each) => {
    const use = (uses.get(each.name) ?? 0) + 1;
    uses.set(each.name, use);
    return use === 1 ? each : { ...each, name: `${each.name}#${use}` };
  });
}

function branchRecords({ branches }: FileCoverage): string[] {
  return [...Map.groupBy(branches, ({ choice }) => choice)].flatMap(([choice, ways]) => {
    const isReached = countHit(ways) > 0;
    return ways.map(({ hits }, way) => `BRDA:${ways[0].decidedAt},${choice},${way},${isReached ? hits : "-"}`);
  });
}

function recordsOf(file: FileCoverage): string[] {
  const { path, lines, branches } = file;
  const functions = withDistinctNames(file.functions);
  return [
    "TN:",
    `SF:${path.replace(/[\r\n]/g, "\uFFFD")}`,
    ...functions.map(({ line, name }) => `FN:${line},${name}`),
    ...functions.map(({ hits, name }) => `FNDA:${hits},${name}`),
    `FNF:${functions.length}`,
    `FNH:${countHit(functions)}`,
    ...branchRecords(file),
    `BRF:${branches.length}`,
    `BRH:${countHit(branches)}`,
    ...lines.map(({ line, hits }) => `DA:${line},${hits}`),
    `LF:${lines.length}`,
    `LH:${countHit(lines)}`,
    "end_of_record",
  ];
}

export const formatLcov = (files: readonly FileCoverage[]): string =>
  files.flatMap(recordsOf).map((record) => `${record}\n`).join("");
