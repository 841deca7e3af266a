// What a second core gives. The runtimes take turns, and the best round of each is compared.
import { createRuntime, type Plugin } from "iris-sandbox";
import { measure } from "mitata";
import { HOST, medianNs, rounded, tableHeader, tableRow } from "./measure.ts";

const ROUNDS = 3;
const BLOCKS = 256;
const limits = { steps: Infinity, allocBytes: Infinity, timeMs: Infinity };

const source = `
let rec chain n length = if n == 1 then length else chain (if n % 2 == 0 then n / 2 else 3 * n + 1) (length + 1)
let longest block = fold 0 (\\best i -> max best (chain (4000 * block + i + 1) 0)) 4000
let spread blocks = par_map (list_range 0 blocks) longest
let plain blocks = map longest (list_range 0 blocks)
let small n = n + 1`;

await using inPlace = createRuntime({ limits });
await using pool = createRuntime({ limits, workers: 2 });
const [local, pooled] = await Promise.all([inPlace.load(source), pool.load(source)]);

const CASES: Record<string, (plugin: Plugin) => Promise<unknown>> = {
  "par_map": (plugin) => plugin.run("spread", [BLOCKS]).then(({ value, usage }) => [value, usage.steps]),
  "Two calls at once": (plugin) => Promise.all([1, 2].map(() => plugin.call("plain", [BLOCKS / 2]))),
};

async function timeMs(action: () => Promise<unknown>): Promise<number> {
  return (await measure(action, { min_samples: 1, min_cpu_time: 0, warmup_samples: 0 })).min / 1e6;
}

console.log(`${HOST}. Target: at least 1.6 times as fast.\n`);
console.log(tableHeader(["Work", "No workers, ms", "Two workers, ms", "Speed-up"]));
for (const [name, run] of Object.entries(CASES)) {
  if (JSON.stringify(await run(local)) !== JSON.stringify(await run(pooled))) {
    throw new Error(`${name} gives two different results`);
  }
  let [one, two] = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) {
    one = Math.min(one, await timeMs(() => run(local)));
    two = Math.min(two, await timeMs(() => run(pooled)));
  }
  console.log(tableRow([name, ...[one, two, one / two].map(rounded)]));
}

const roundTrip = await medianNs(() => pooled.call("small", [1]), 0.5);
console.log(`\nA call that does nothing takes ${rounded(roundTrip / 1000)} µs on a worker.`);
