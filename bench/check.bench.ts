// How the time of `plugin.check()` grows with a module's length, and what lexing and parsing a small plugin costs.
import { createRuntime } from "iris-sandbox";
import { measure } from "mitata";
import { parseModule } from "../lib/iris/syntax/parser.ts";
import { SourceFile } from "../lib/sandbox/source.ts";
import { firstEditionSection, moduleOf } from "./sections.ts";

await using runtime = createRuntime();
const load = (lines: number) => runtime.load(moduleOf(lines, firstEditionSection));

const cold = await load(5000);
const start = performance.now();
const faults = (await cold.check()).findings.filter(({ severity }) => severity !== "note").length;
console.log(`first check, 5000 lines: ${(performance.now() - start).toFixed(0)} ms, ${faults} faults`);

let half: number | undefined;
for (const lines of [1280, 2560, 5120, 10_240, 20_480]) {
  const plugin = await load(lines);
  const ms = (await measure(() => plugin.check(), { min_samples: 5, min_cpu_time: 0 })).p50 / 1e6;
  console.log(`check, ${lines} lines: ${ms.toFixed(0)} ms${half ? `, ${(ms / half).toFixed(2)} times the half` : ""}`);
  half = ms;
}

const small = firstEditionSection(0);
const parsing = await measure(() => parseModule(new SourceFile("small.iris", small)));
console.log(`parse, 20 lines: ${(parsing.p50 / 1e3).toFixed(1)} µs`);
