// Every workload beside plain JavaScript, quickjs-emscripten and wasmoon. Prints the table and redraws the chart.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { chart } from "./chart.ts";
import { geometricMean, HOST, rounded, tableHeader, tableRow } from "./measure.ts";
import { type Contender, CONTENDERS } from "./peers.ts";
import { type Workload, WORKLOADS } from "./workloads.ts";

const NAMES = Object.keys(CONTENDERS) as Contender[];

/** A process of its own for each, so that none inherits another's heap or JIT state. */
function measured({ name }: Workload, contender: Contender): { result: number; ms: number } {
  const script = fileURLToPath(new URL("./one-workload.ts", import.meta.url));
  const launcher = process.versions.bun ? ["run"] : ["run", "-A"];
  return JSON.parse(execFileSync(process.execPath, [...launcher, script, name, contender], { encoding: "utf8" }));
}

function timesOf(workload: Workload): number[] {
  const runs = NAMES.map((contender) => measured(workload, contender));
  if (runs.some(({ result }) => result !== runs[0].result)) {
    throw new Error(`${workload.name}: the results differ: ${runs.map(({ result }) => result).join(", ")}`);
  }
  return runs.map(({ ms }) => ms);
}

function ratioCells([ours, javaScript, ...peers]: readonly number[]): string[] {
  return [`${rounded(ours / javaScript)}×`, `${rounded(Math.min(...peers) / ours)}×`];
}

console.log(tableHeader([`${HOST}, milliseconds`, ...NAMES, "Time against JavaScript", "Speed against faster peer"]));
const rows = WORKLOADS.map((workload) => {
  const times = timesOf(workload);
  console.log(tableRow([workload.title, ...times.map(rounded), ...ratioCells(times)]));
  return { title: workload.title, times };
});
const against = geometricMean(rows.map(({ times: [ours, javaScript] }) => ours / javaScript));
const ahead = geometricMean(rows.map(({ times: [ours, , ...peers] }) => Math.min(...peers) / ours));
console.log(
  tableRow(["**Geometric mean**", ...NAMES.map(() => ""), `**${rounded(against)}×**`, `**${rounded(ahead)}×**`]),
);

const drawing = chart(
  `Time as a multiple of plain JavaScript's, on ${HOST} (log scale; shorter is faster)`,
  NAMES.filter((name) => name !== "JavaScript"),
  rows.map(({ title, times: [ours, javaScript, ...peers] }) => ({
    title,
    ratios: [ours, ...peers].map((time) => time / javaScript),
  })),
);
writeFileSync(new URL(`../docs/performance-${process.versions.bun ? "bun" : "deno"}.svg`, import.meta.url), drawing);
