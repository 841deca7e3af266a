// Whether granting an effect that waits slows pure code. Each workload runs with no grant, and in a plugin that is
// granted HttpGet and has used it. The two alternate, and the best round of each is compared.
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { createRuntime } from "iris-sandbox";
import { measure } from "mitata";
import { sourceOf, WORKLOADS } from "./workloads.ts";

const CHOSEN = ["fib", "collatz", "mandelbrot", "pipeline"];
const SCALE = 0.5;
const ROUNDS = 7;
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
  const args = [workload.input(SCALE)];
  const best = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) {
    // The host's JIT treats two copies of the same code differently, so each round compiles both afresh.
    const source = `${sourceOf(workload, "iris")}\n-- round ${round}\n`;
    const pure = await pureRuntime.load(`${source}let first url n = main n`);
    const granted = await grantedRuntime.load(`${source}let first url n = let _ = http_get url in main n`);
    const results = [];
    for (const [index, plugin] of [pure, granted].entries()) {
      results.push(await plugin.call("first", [`http://${host}/`, ...args]));
      const ms = await bestMs(() => plugin.call("main", args));
      best[index] = Math.min(best[index], ms);
    }
    if (results[0] !== results[1]) throw new Error(`${workload.name} gives two different results`);
  }
  const times = best.map((ms) => `${ms.toFixed(2)} ms`.padStart(11)).join("");
  console.log(`${workload.name.padEnd(10)}${times}   ${(best[1] / best[0]).toFixed(2)}`);
}
server.close();
