// Measures one workload, and prints each contender's result and time as JSON. Arguments: workload, turns, contenders.
import process from "node:process";
import { median, mediansInTurns, warmUp } from "./measure.ts";
import { type Contender, CONTENDERS, type Runner } from "./peers.ts";
import { WORKLOADS } from "./workloads.ts";

export interface Measurement {
  readonly result: number;
  readonly ms: number;
}

const WARM_UP_SECONDS = 0.3;
const WARM_UP_SCALE = 0.01;
const LEAST_TIMED_MS = 300;

const [name, turns, ...contenders] = process.argv.slice(2);
const workload = WORKLOADS.find((candidate) => candidate.name === name)!;
const input = workload.input(1);

async function inTurns(runners: readonly Runner[]): Promise<Measurement[]> {
  const results = await Promise.all(runners.map((run) => run(input)));
  const times = await mediansInTurns(runners.map((run) => () => run(input)), Number(turns), WARM_UP_SECONDS);
  return results.map((result, index) => ({ result, ms: times[index] / 1e6 }));
}

/** Short calls let the host optimise the peer's WebAssembly. After that, one long run averages the drift out itself. */
async function alone(run: Runner): Promise<Measurement> {
  const small = workload.input(WARM_UP_SCALE);
  await warmUp(() => run(small), WARM_UP_SECONDS);
  const times: number[] = [];
  const until = performance.now() + LEAST_TIMED_MS;
  for (;;) {
    const start = performance.now();
    const result = await run(input);
    times.push(performance.now() - start);
    if (performance.now() > until) return { result, ms: median(times) };
  }
}

const runners = await Promise.all(contenders.map((contender) => CONTENDERS[contender as Contender](workload)));
console.log(JSON.stringify(runners.length > 1 ? await inTurns(runners) : [await alone(runners[0])]));
