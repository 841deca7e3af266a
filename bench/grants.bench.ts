// Whether granting an effect that waits slows pure code. Each workload runs with no grant, and in a plugin that is
// granted HttpGet and has used it. The two alternate, and the best round of each is compared.
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { createRuntime } from "iris-sandbox";
import { measure } from "mitata";
import { sourceOf, WORKLOADS } from "./workloads.ts";

const CHOSEN = ["fib", "collatz", "mandelbrot", "pipeline"];
const SCALE = 0.05;
const ROUNDS = 5;
const limits = { steps: Infinity, allocBytes: Infinity, timeMs: Infinity };

async function bestMs(action: () => Promise<unknown>): Promise<number> {
  return (await measure(action, { min_samples: 3, min_cpu_time: 1e8 })).min / 1e6;
}

const server = createServer((_, response) => response.end("ok"));
await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;

await using pureRuntime = createRuntime({ limits });
await using grantedRuntime = createRuntime({ limits, manifest: { allow: [`HttpGet "${host}"`] } });

console.log("workload     no grant    HttpGet   ratio (target 0.90 to 1.10)");
for (const workload of WORKLOADS.filter(({ name }) => CHOSEN.includes(name))) {
  const source = sourceOf(workload, "iris");
  const args = [workload.input(SCALE)];
  const pure = await pureRuntime.load(source);
  const granted = await grantedRuntime.load(`${source}\nlet fetch_first url n = let _ = http_get url in main n`);
  const fetched = await granted.call("fetch_first", [`http://${host}/`, ...args]);
  if (fetched !== await pure.call("main", args)) throw new Error(`${workload.name} gives two different results`);

  const best = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, plugin] of [pure, granted].entries()) {
      best[index] = Math.min(best[index], await bestMs(() => plugin.call("main", args)));
    }
  }
  const times = best.map((ms) => `${ms.toFixed(2)} ms`.padStart(11)).join("");
  console.log(`${workload.name.padEnd(10)}${times}   ${(best[1] / best[0]).toFixed(2)}`);
}
server.close();
