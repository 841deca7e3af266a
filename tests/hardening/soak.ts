// The long-running checks. The tests run them small, and bench/soak.bench.ts at full size.
import process from "node:process";
import { assert, assertEquals } from "../support/assert.ts";
import { heapCap, runHost } from "./support.ts";

/** Runs the hungry guests whose names match under a heap cap, checks how each ended, and gives their names. */
export function checkHungryGuests(engine, budget, heapMb, pattern = "") {
  const report = runHost("hungry.ts", [engine, budget, pattern], heapCap(heapMb));
  // V8 ends a process that passes its cap. Nothing enforces Bun's, so the whole process is measured against it.
  if (process.versions.bun && heapMb >= 512) assert(report.peakMb < heapMb, `the process grew to ${report.peakMb} MB`);
  const outcomes = Object.entries(report.outcomes);
  assertEquals(outcomes.filter(([name, code]) => code !== (name.endsWith(".rev") ? "ERRALLOC" : "MemoryLimit")), []);
  return outcomes.map(([name]) => name);
}

/** What the host's compiler and our bounded caches may still add once the first sample has been taken. */
const SETTLING_MB = 4;

/** Runs cycles of load, call and close, checks that nothing builds up, and gives the samples. */
export function checkCycles(count) {
  const samples = runHost("cycles.ts", [String(count)]);
  const [first, last] = [samples[0], samples.at(-1)];
  assertEquals(
    samples.map(({ descriptors, timers }) => [descriptors, timers]),
    samples.map(() => [first.descriptors, 0]),
  );
  assert(last.heapMb < first.heapMb + SETTLING_MB, `the heap grows: ${JSON.stringify(samples)}`);
  return samples;
}
