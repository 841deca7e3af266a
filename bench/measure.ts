import process from "node:process";
import { measure } from "mitata";

export const HOST: string = process.versions.bun ? `Bun ${process.versions.bun}` : `Deno ${process.versions.deno}`;

export async function warmUp(run: () => unknown, seconds: number): Promise<void> {
  const until = performance.now() + 1000 * seconds;
  do await run(); while (performance.now() < until);
}

/** The median time of one run, in nanoseconds, once the host's JIT has settled. */
export async function medianNs(run: () => unknown, seconds = 1): Promise<number> {
  await warmUp(run, seconds);
  return (await measure(run, { min_samples: 5, min_cpu_time: 1e9 * seconds })).p50;
}

/** Mitata collects garbage before each turn. A turn must outlast what follows that: a heap of pages never touched. */
const TURN_NS = 2e8;

/**
 * As `medianNs`, for things to be compared. They take turns, because a machine's speed drifts. A turn counts with its
 * mean, so that each pays for collecting its own garbage.
 */
export async function mediansInTurns(
  runs: readonly (() => unknown)[],
  turns = 15,
  warmUpSeconds = 1,
): Promise<number[]> {
  for (const run of runs) await warmUp(run, warmUpSeconds);
  const times: number[][] = runs.map(() => []);
  for (let turn = 0; turn < turns; turn++) {
    for (const [index, run] of runs.entries()) {
      times[index].push((await measure(run, { min_samples: 1, min_cpu_time: TURN_NS })).avg);
    }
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
