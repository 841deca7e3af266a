// Every workload beside plain JavaScript, quickjs-emscripten and wasmoon. Prints the table and redraws the chart.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { chart } from "./chart.ts";
import { geometricMean, HOST, median, rounded, tableHeader, tableRow } from "./measure.ts";
import { type Contender, CONTENDERS } from "./peers.ts";
import { type Workload, WORKLOADS } from "./workloads.ts";

const NAMES = Object.keys(CONTENDERS) as Contender[];
/** A machine's speed drifts, so contenders take turns. One whose run is long averages the drift out by itself. */
const ROUNDS = 3;
const LONGEST_REPEATED_MS = 400;

/** A process of its own for each, so that none inherits another's heap or JIT state. */
function measured({ name }: Workload, contender: Contender): { result: number; ms: number } {
  const script = fileURLToPath(new URL("./one-workload.ts", import.meta.url));
  const launcher = process.versions.bun ? ["run"] : ["run", "-A"];
  return JSON.parse(execFileSync(process.execPath, [...launcher, script, name, contender], { encoding: "utf8" }));
}

function timesOf(workload: Workload): number[] {
  const times: number[][] = NAMES.map(() => []);
  const results = new Set<number>();
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, contender] of NAMES.entries()) {
      if (times[index][0] > LONGEST_REPEATED_MS) continue;
      const { result, ms } = measured(workload, contender);
      results.add(result);
      times[index].push(ms);
    }
  }
  if (results.size > 1) throw new Error(`${workload.name}: the results differ: ${[...results].join(", ")}`);
  return times.map(median);
}

/** For each edition, its time against JavaScript's; then for each, its speed against the faster peer. */
function ratiosOf([second, first, javaScript, ...peers]: readonly number[]): number[] {
  return [second / javaScript, first / javaScript, Math.min(...peers) / second, Math.min(...peers) / first];
}

/** Edition 2's, with edition 1's in parentheses. */
function ratioCells(ratios: readonly number[]): string[] {
  return [0, 2].map((at) => `${rounded(ratios[at])}× (${rounded(ratios[at + 1])}×)`);
}

console.log(tableHeader([`${HOST}, milliseconds`, ...NAMES, "Time against JavaScript", "Speed against faster peer"]));
const rows = WORKLOADS.map((workload) => {
  const times = timesOf(workload);
  console.log(tableRow([workload.title, ...times.map(rounded), ...ratioCells(ratiosOf(times))]));
  return { title: workload.title, times };
});
const means = [0, 1, 2, 3].map((at) => geometricMean(rows.map(({ times }) => ratiosOf(times)[at])));
console.log(
  tableRow(["**Geometric mean**", ...NAMES.map(() => ""), ...ratioCells(means).map((cell) => `**${cell}**`)]),
);

const drawing = chart(
  `Time as a multiple of plain JavaScript's, on ${HOST} (log scale; shorter is faster)`,
  NAMES.filter((name) => name !== "JavaScript"),
  rows.map(({ title, times: [second, first, javaScript, ...peers] }) => ({
    title,
    ratios: [second, first, ...peers].map((time) => time / javaScript),
  })),
);
writeFileSync(new URL(`../docs/performance-${process.versions.bun ? "bun" : "deno"}.svg`, import.meta.url), drawing);
