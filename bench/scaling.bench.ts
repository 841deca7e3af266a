// Each workload at its standard size and at ten times the work. Plain JavaScript shows what the algorithm needs.
import { createRuntime } from "../mod.ts";
import { HOST, mediansInTurns, rounded, tableHeader, tableRow } from "./measure.ts";
import { CONTENDERS, LIMITS } from "./peers.ts";
import { sourceOf, WORKLOADS } from "./workloads.ts";

const TURNS = 5;

const growth = (small: number, large: number): string => small === 0 ? "none" : `${rounded(large / small)}×`;

console.log(tableHeader([`${HOST}, at ten times the work`, "Time", "JavaScript's time", "Steps", "Bytes allocated"]));
for (const workload of WORKLOADS) {
  await using runtime = createRuntime({ limits: LIMITS });
  const plugin = await runtime.load(sourceOf(workload, "iris"));
  const javaScript = await CONTENDERS.JavaScript(workload);
  const inputs = [workload.input(1), workload.input(10)];
  const small = (await plugin.run("main", [inputs[0]])).usage;
  const large = (await plugin.run("main", [inputs[1]])).usage;
  const runs = inputs.flatMap((input) => [() => plugin.call("main", [input]), () => javaScript(input)]);
  const [oursSmall, theirsSmall, oursLarge, theirsLarge] = await mediansInTurns(runs, TURNS);
  console.log(tableRow([
    workload.title,
    growth(oursSmall, oursLarge),
    growth(theirsSmall, theirsLarge),
    growth(small.steps, large.steps),
    growth(small.allocBytes, large.allocBytes),
  ]));
}
