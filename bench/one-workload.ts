// Measures one workload on one contender, and prints the result and the median time as JSON.
import process from "node:process";
import { medianNs } from "./measure.ts";
import { type Contender, CONTENDERS } from "./peers.ts";
import { WORKLOADS } from "./workloads.ts";

const [name, contender] = process.argv.slice(2);
const workload = WORKLOADS.find((candidate) => candidate.name === name)!;
const run = await CONTENDERS[contender as Contender](workload);
const input = workload.input(1);
const result = await run(input);
console.log(JSON.stringify({ result, ms: await medianNs(() => run(input)) / 1e6 }));
