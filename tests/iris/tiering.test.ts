// Which functions are compiled, and what they take in.
import { test } from "node:test";
import { codeOf } from "../../lib/iris/engine/code/code.ts";
import { closureOf } from "../../lib/iris/engine/code/linearize.ts";
import { loadIris } from "../../lib/runtime/link/loading.ts";
import { LocalPlugin } from "../../lib/runtime/plugin.ts";
import { Gate } from "../../lib/sandbox/gate.ts";
import { Host, Sandbox } from "../../lib/sandbox/sandbox.ts";
import { assert, assertEquals } from "../support/assert.ts";

/** For each function that `main` gets compiled, the names of those that it takes in. */
async function compiledBy(source: string, expected: number): Promise<Record<string, string[]>> {
  const sandbox = new Sandbox(new Host("auto"), new Gate(), "tiering.iris");
  const program = await loadIris({ name: "tiering.iris", content: source }, sandbox);
  assertEquals(new LocalPlugin(program, sandbox).callSync("main", [0]), expected);
  const codes = program.module.bindings.map((binding) => codeOf(closureOf(binding)));
  return Object.fromEntries(
    codes.flatMap(({ name, inlined }) => inlined ? [[name, [...inlined].map((code) => code.name)]] : []),
  );
}

const nestedLoops = (turns: number): string => `
let rec inner sum i = if i == 0 then sum else inner (sum + 1) (i - 1)
let rec outer sum i = if i == 0 then sum else outer (inner sum ${turns}) (i - 1)
let main zero = outer zero 400`;

test("a short inner loop is compiled only as a part of the outer one", async () => {
  assertEquals(await compiledBy(nestedLoops(5), 2000), { outer: ["outer", "inner"] });
});

test("a long inner loop is compiled once, and the outer one calls it", async () => {
  assertEquals(await compiledBy(nestedLoops(1000), 400_000), { inner: ["inner"], outer: ["outer"] });
});

test("two functions that call each other in turn make one loop", async () => {
  const source = `
let rec ping n = if n == 0 then 7 else pong (n - 1)
and pong n = if n == 0 then 8 else ping (n - 1)
let main zero = ping (zero + 10000)`;
  assertEquals(await compiledBy(source, 7), { ping: ["ping", "pong"] });
});

test("nested loops pause between the turns of the outer one, and leave nothing to the interpreter", async () => {
  const sandbox = new Sandbox(new Host("auto"), new Gate(), "tiering.iris");
  const content = nestedLoops(50).replace("outer zero 400", "outer 0 zero");
  const program = await loadIris({ name: "tiering.iris", content }, sandbox);
  const plugin = new LocalPlugin(program, sandbox);
  const [inner, outer] = program.module.bindings.map((binding) => codeOf(closureOf(binding)));
  plugin.callSync("main", [400]);
  const before = { heat: inner.heat, runs: outer.runs };

  // Each reading of the clock takes a millisecond, however fast the machine is.
  const realNow = performance.now;
  let readings = 0;
  performance.now = () => realNow.call(performance) + readings++;
  try {
    assertEquals(await plugin.call("main", [4000]), 200_000);
  } finally {
    performance.now = realNow;
  }
  assert(outer.runs > before.runs + 3, "it has paused");
  assertEquals(inner.heat, before.heat);
});
