// The table of workloads against plain JavaScript and, if any are named, against peers.
import { execFileSync } from "node:child_process";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { geometricMean, HOST, rounded, tableHeader, tableRow } from "./measure.ts";
import type { Measurement } from "./one-workload.ts";
import type { Contender } from "./peers.ts";
import { type Workload, WORKLOADS } from "./workloads.ts";

/** These take turns in one process, since a machine's speed drifts. */
const RIVALS: readonly Contender[] = ["Edition 2", "Edition 1", "JavaScript"];

export interface Row {
  readonly title: string;
  /** In milliseconds: edition 2, edition 1, JavaScript and then each peer, or Infinity where it cannot finish. */
  readonly times: readonly number[];
}

/** In a new process, so that nothing inherits the heap or the JIT state of another workload. */
function measured({ name }: Workload, contenders: readonly Contender[], turns: number): Measurement[] {
  const script = fileURLToPath(new URL("./one-workload.ts", import.meta.url));
  const launcher = process.versions.bun ? ["run"] : ["run", "-A", "--v8-flags=--expose-gc"];
  const args = [...launcher, script, name, String(turns), ...contenders];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));
}

function timesOf(workload: Workload, peers: readonly Contender[], turns: number): number[] {
  const ofPeers = peers.map((peer) =>
    peer === "luau-web" && workload.luau === "out of memory" ? undefined : measured(workload, [peer], turns)[0]
  );
  const measurements = [...measured(workload, RIVALS, turns), ...ofPeers];
  const results = measurements.flatMap((measurement) => measurement?.result ?? []);
  if (new Set(results).size > 1) throw new Error(`${workload.name}: the results differ: ${results.join(", ")}`);
  return measurements.map((measurement) => measurement?.ms ?? Infinity);
}

/** For each edition, its time against JavaScript's; then for each, its speed against the fastest peer. */
function ratiosOf([second, first, javaScript, ...peers]: readonly number[]): number[] {
  const speeds = peers.length === 0 ? [] : [Math.min(...peers) / second, Math.min(...peers) / first];
  return [second / javaScript, first / javaScript, ...speeds];
}

const timeCell = (ms: number): string => ms === Infinity ? "out of memory" : rounded(ms);

/** Edition 2's, with edition 1's in parentheses. */
function ratioCells([second, first, ...rest]: readonly number[]): string[] {
  return second === undefined ? [] : [`${rounded(second)}× (${rounded(first)}×)`, ...ratioCells(rest)];
}

export function printComparison(peers: readonly Contender[], turns: number): Row[] {
  const names = [...RIVALS, ...peers];
  const ratioTitles = ["Time against JavaScript", ...peers.length === 0 ? [] : ["Speed against fastest peer"]];
  console.log(tableHeader([`${HOST}, milliseconds`, ...names, ...ratioTitles]));
  const rows = WORKLOADS.map((workload) => {
    const times = timesOf(workload, peers, turns);
    console.log(tableRow([workload.title, ...times.map(timeCell), ...ratioCells(ratiosOf(times))]));
    return { title: workload.title, times };
  });
  const ratios = rows.map(({ times }) => ratiosOf(times));
  const means = ratios[0].map((_, column) => geometricMean(ratios.map((row) => row[column])));
  const meanCells = ratioCells(means).map((cell) => `**${cell}**`);
  console.log(tableRow(["**Geometric mean**", ...names.map(() => ""), ...meanCells]));
  return rows;
}
