// What 1,000 small plugins hold, each with a source of its own, once loaded and called.
import process from "node:process";
import { collectGarbage } from "../lib/platform/heap.ts";
import { createRuntime, type Plugin } from "../mod.ts";
import { rounded, tableHeader, tableRow } from "./measure.ts";
import { sourceOf, WORKLOADS } from "./workloads.ts";

const COUNT = 1000;
const rules = WORKLOADS.find(({ name }) => name === "rules")!;
const [order] = rules.input(1 / COUNT) as unknown[];

function settledUsage(): NodeJS.MemoryUsage {
  collectGarbage();
  return process.memoryUsage();
}

await using runtime = createRuntime();
const before = settledUsage();
const plugins: Plugin[] = [];
for (let index = 0; index < COUNT; index++) {
  const plugin = await runtime.load(`${sourceOf(rules, "iris")}let version = ${index}\n`);
  plugin.callSync("total", [order]);
  plugins.push(plugin);
}
const after = settledUsage();

const megabytes = (kind: "heapUsed" | "rss"): string => rounded((after[kind] - before[kind]) / 2 ** 20);
console.log(tableHeader(["Growth in MB", "Heap", "Resident memory"]));
console.log(tableRow([`${plugins.length} plugins of 25 lines`, megabytes("heapUsed"), megabytes("rss")]));
