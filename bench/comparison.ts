// The table of workloads against plain JavaScript and, if any are named, against peers.
import { execFileSync } from "node:child_process";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { geometricMean, HOST, median, rounded, tableHeader, tableRow } from "./measure.ts";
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
function outputOf<Output>(file: string, args: readonly string[]): Output {
  const script = fileURLToPath(new URL(file, import.meta.url));
  const launcher = process.versions.bun ? ["run"] : ["run", "-A", "--v8-flags=--expose-gc"];
  return JSON.parse(execFileSync(process.execPath, [...launcher, script, ...args], { encoding: "utf8" }));
}

function checkResults({ name }: Workload, measurements: readonly (Measurement | undefined)[]): void {
  const results = measurements.flatMap((measurement) => measurement?.result ?? []);
  if (new Set(results).size > 1) throw new Error(`${name}: the results differ: ${results.join(", ")}`);
}

function warmTimes(workload: Workload, peers: readonly Contender[], turns: number): number[] {
  const measured = (contenders: readonly Contender[]): Measurement[] =>
    outputOf("./one-workload.ts", [workload.name, String(turns), ...contenders]);
  const ofPeers = peers.map((peer) =>
    peer === "luau-web" && workload.luau === "out of memory" ? undefined : measured([peer])[0]
  );
  const measurements = [...measured(RIVALS), ...ofPeers];
  checkResults(workload, measurements);
  return measurements.map((measurement) => measurement?.ms ?? Infinity);
}

function firstTimes(workload: Workload, turns: number): number[] {
  const measured = (rival: Contender): Measurement => outputOf("./one-first-call.ts", [workload.name, rival]);
  const samples = Array.from({ length: turns }, () => RIVALS.map(measured));
  checkResults(workload, samples.flat());
  return RIVALS.map((_, index) => median(samples.map((sample) => sample[index].ms)));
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

function printTable(peers: readonly Contender[], timesOf: (workload: Workload) => number[]): Row[] {
  const names = [...RIVALS, ...peers];
  const ratioTitles = ["Time against JavaScript", ...peers.length === 0 ? [] : ["Speed against fastest peer"]];
  console.log(tableHeader([`${HOST}, milliseconds`, ...names, ...ratioTitles]));
  const rows = WORKLOADS.map((workload) => {
    const times = timesOf(workload);
    console.log(tableRow([workload.title, ...times.map(timeCell), ...ratioCells(ratiosOf(times))]));
    return { title: workload.title, times };
  });
  const ratios = rows.map(({ times }) => ratiosOf(times));
  const means = ratios[0].map((_, column) => geometricMean(ratios.map((row) => row[column])));
  const meanCells = ratioCells(means).map((cell) => `**${cell}**`);
  console.log(tableRow(["**Geometric mean**", ...names.map(() => ""), ...meanCells]));
  return rows;
}

export function printComparison(peers: readonly Contender[], turns: number): Row[] {
  return printTable(peers, (workload) => warmTimes(workload, peers, turns));
}

export function printFirstCalls(turns: number): void {
  printTable([], (workload) => firstTimes(workload, turns));
}
