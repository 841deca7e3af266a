// Times the first call of one workload by one contender, and prints the result and the time as JSON.
import process from "node:process";
import type { Measurement } from "./one-workload.ts";
import { type Contender, CONTENDERS } from "./peers.ts";
import { WORKLOADS } from "./workloads.ts";

const [name, contender] = process.argv.slice(2);
const workload = WORKLOADS.find((candidate) => candidate.name === name)!;
const input = workload.input(1);
const run = await CONTENDERS[contender as Contender](workload);
const start = performance.now();
const result = await run(input);
console.log(JSON.stringify({ result, ms: performance.now() - start } satisfies Measurement));
