// A map and a reduce over a million i32s, against the same in JavaScript. Both sides build their input too.
import { createRuntime } from "iris-sandbox";
import { HOST, medianNs, rounded, tableHeader, tableRow } from "./measure.ts";

const SEED = Array.from({ length: 1000 }, (_, index) => index * 31 - 9000);
const COPIES = 1000;

const SOURCE = `Alan Graphcode Assembler v0.0.1
globalMem
  @-1: ${COPIES}i64
  @-9: 3i64
  @-17: 7i64
customEvents
  total: -1
  scale: 0
  add: 0
handler for total with size 4
  @0 = reparr(@0, @-1) #0
  @1 = map(@0, scale) #1
  @2 = reducel(@1, add) #2
  exitop(@2, @0) #3
closure for scale with size 4
  @3 = muli32(@-9223372036854775807, @-9) #0
  @-9223372036854775808 = addi32(@3, @-17) #1
closure for add with size 4
  @-9223372036854775808 = addi32(@-9223372036854775807, @-9223372036854775806) #0
`;

function input(): number[] {
  const items = new Array<number>(SEED.length * COPIES);
  for (let index = 0; index < items.length; index++) items[index] = SEED[index % SEED.length];
  return items;
}

const withMethods = (): number => input().map((x) => Math.imul(x, 3) + 7 | 0).reduce((a, b) => a + b | 0);

function withLoops(): number {
  const items = input();
  const scaled = new Array<number>(items.length);
  for (let index = 0; index < items.length; index++) scaled[index] = Math.imul(items[index], 3) + 7 | 0;
  let sum = 0;
  for (let index = 0; index < scaled.length; index++) sum = sum + scaled[index] | 0;
  return sum;
}

const methodsNs = await medianNs(withMethods);
const loopsNs = await medianNs(withLoops);
console.log(
  `${HOST}: JavaScript takes ${rounded(methodsNs / 1e6)} ms with map and reduce, ${
    rounded(loopsNs / 1e6)
  } ms with loops`,
);
console.log(tableHeader(["Engine", "ms", "× map and reduce", "× loops"]));
for (const engine of ["auto", "interpreter"] as const) {
  await using runtime = createRuntime({ engine });
  const plugin = await runtime.load(SOURCE, { name: "total.aga" });
  const total = (): unknown => plugin.callSync("total", [SEED]);
  if (total() !== withMethods() || total() !== withLoops()) throw new Error(`the ${engine} engine gives another sum`);
  const ns = await medianNs(total);
  console.log(tableRow([engine, ...[ns / 1e6, ns / methodsNs, ns / loopsNs].map(rounded)]));
}
