// Each workload at its standard size and at ten times the work. Plain JavaScript shows what the algorithm needs.
import { createRuntime } from "../mod.ts";
import { medianNs, rounded, tableHeader, tableRow } from "./measure.ts";
import { CONTENDERS, LIMITS } from "./peers.ts";
import { sourceOf, WORKLOADS } from "./workloads.ts";

const SECONDS = 0.3;

console.log(tableHeader(["Growth at ten times the work", "Time", "JavaScript's time", "Steps", "Bytes allocated"]));
for (const workload of WORKLOADS) {
  await using runtime = createRuntime({ limits: LIMITS });
  const plugin = await runtime.load(sourceOf(workload, "iris"));
  const javaScript = await CONTENDERS.JavaScript(workload);
  const figures: number[][] = [];
  for (const input of [workload.input(1), workload.input(10)]) {
    const { usage } = await plugin.run("main", [input]);
    const ours = await medianNs(() => plugin.call("main", [input]), SECONDS);
    figures.push([ours, await medianNs(() => javaScript(input), SECONDS), usage.steps, usage.allocBytes]);
  }
  const [small, large] = figures;
  const growth = small.map((figure, index) => figure === 0 ? "none" : `${rounded(large[index] / figure)}×`);
  console.log(tableRow([workload.title, ...growth]));
}
