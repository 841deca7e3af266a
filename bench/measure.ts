import process from "node:process";
import { measure } from "mitata";

export const HOST: string = process.versions.bun ? `Bun ${process.versions.bun}` : `Deno ${process.versions.deno}`;

/** The median time of one run, in nanoseconds, once the host's JIT has settled. */
export async function medianNs(run: () => unknown, seconds = 1): Promise<number> {
  const warmUntil = performance.now() + 1000 * seconds;
  do await run(); while (performance.now() < warmUntil);
  return (await measure(run, { min_samples: 5, min_cpu_time: 1e9 * seconds })).p50;
}

const TURNS = 15;
/** Mitata collects garbage before each turn. A turn must outlast what follows that: a heap of pages never touched. */
const TURN_NS = 2e8;

/**
 * As `medianNs`, for things to be compared. They take turns, because a machine's speed drifts. A turn counts with its
 * mean, so that each pays for collecting its own garbage.
 */
export async function mediansInTurns(runs: readonly (() => unknown)[]): Promise<number[]> {
  for (const run of runs) await medianNs(run, 0.5);
  const times: number[][] = runs.map(() => []);
  for (let turn = 0; turn < TURNS; turn++) {
    for (const [index, run] of runs.entries()) times[index].push((await measure(run, { min_cpu_time: TURN_NS })).avg);
  }
  return times.map(median);
}

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

export function geometricMean(ratios: readonly number[]): number {
  return Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
}

/** Three significant digits. */
export const rounded = (value: number): string => String(Number(value.toPrecision(3)));

export const tableRow = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;

export function tableHeader(titles: readonly string[]): string {
  return `${tableRow(titles)}\n${tableRow(titles.map((_, column) => column === 0 ? "---" : "--:"))}`;
}
