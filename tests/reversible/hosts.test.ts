// The machine as IRIS and the command line reach it.
import { join } from "node:path";
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assertEquals, assertMatch } from "../support/assert.ts";
import { assertFails, ENGINES, ROOT, runCli } from "../support/harness.ts";
import { CODEC, GATES, load } from "./support.ts";

const modules = { "codec.rev": CODEC, "gates.rev": GATES, "sums.rev": "f: 1 + nat <-> nat + 1 f = swaps." };
const importer = (source, engine = "auto") => createRuntime({ modules, engine }).load(source);
const ARITHMETIC = join(ROOT, "examples/reversible/arithmetic.rev");

test("IRIS calls a function and its inverse", async () => {
  for (const engine of ENGINES) {
    const plugin = await importer(
      'import "codec.rev" as C\nlet main = (C.encode (false, 1 < 2, true), C.un_encode (1, 2), C.encode ())',
      engine,
    );
    assertEquals((await plugin.run()).value, [[1, 2], [false, true, true], []]);
  }
});

test("a sum comes from IRIS as Left or Right, and goes back as a State", async () => {
  const plugin = await importer(`import "sums.rev" as S
type Side = Left(Unit) | Right(Int)
let main = let there = S.f (Right 3) in (there.tag, there.value, (S.un_f there).tag)`);
  assertEquals((await plugin.run()).value, ["left", 3, "right"]);
});

test("an imported function spends the importer's budget, and its errors have both traces", async () => {
  const plugin = await importer('import "gates.rev" as G\nlet sum n = G.add (n, 0)\nlet before n = 0 + G.un_succ n');
  assertEquals(await plugin.call("sum", [1000]), [1000, 1000]);
  await assertFails(() => plugin.call("sum", [1000], { limits: { steps: 5000 } }), "StepLimit");
  const { trace } = await assertFails(() => plugin.call("before", [0]), "ERRFRAC");
  assertEquals(trace.map((frame) => frame.function), ["succ", "before"]);
});

test("iris run goes either way, and traces on stderr", () => {
  assertEquals(runCli(["run", ARITHMETIC, "--entry", "add", "[3, -1]"]).stdout, "[3,2]\n");
  const { stdout, stderr } = runCli(["run", ARITHMETIC, "--entry", "increment", "--reverse", "--trace", "0"]);
  assertEquals(stdout, "-1\n");
  assertMatch(stderr, /^← end +right 0\n[^]*← start +left 0\n$/);
});

test("the listing of iris asm runs as its source does", async () => {
  const plugin = await load(runCli(["asm", ARITHMETIC]).stdout);
  assertEquals(plugin.callSync("add", [[3, -1]]), [3, 2]);
});

test("long flat programs run", async () => {
  const chain = Array.from({ length: 5000 }, (_, i) => `f${i}: int <-> int f${i} = inc f${i + 1}.`).join("\n");
  const plugin = await load(`${GATES}${chain} f5000: int <-> int f5000 = ${"inc ".repeat(20_000)}.`);
  assertEquals(plugin.callSync("f0", [0]), 25_000);
  assertEquals(plugin.callSync("f0", [0], { reverse: true }), -25_000);
});
