import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails, capturedIo, ENGINES } from "../support/harness.ts";

const SPIN = "let rec spin n = spin (n + 1)\nlet one = 1";

test("loading runs nothing, and a constant is evaluated once", async () => {
  const { io, stdout } = capturedIo();
  const runtime = createRuntime({ manifest: { allow: ["Print"] }, io });
  const plugin = await runtime.load('let noisy = let _ = print "x" in 4\nlet twice _ = noisy + noisy');
  assertEquals(stdout(), "");
  assertEquals([await plugin.call("twice", [0]), await plugin.call("noisy")], [8, 4]);
  assertEquals(stdout().trim(), "x");
});

test("the entry point is main, or else the last definition", async () => {
  const runtime = createRuntime();
  assertEquals((await (await runtime.load("let main = 1\nlet other = 2")).run()).value, 1);
  assertEquals((await (await runtime.load("let first = 1\nlet other = 2")).run()).value, 2);
  await assertFails(async () => (await runtime.load("")).run(), "NameError", "nothing to run");
});

test("mistakes in using the API are named", async () => {
  const plugin = await createRuntime().load("let total x = x");
  assertEquals(plugin.callSync("total", [1]), 1);
  await assertFails(() => plugin.call("totl", [1]), "NameError", "total");
  await assertFails(() => plugin.call("total", 1), "TypeError", "in an array");
  await assertFails(() => plugin.call("total", [1], { limits: { step: 1 } }), "TypeError", "steps");
  await assertFails(() => createRuntime({ limits: { depth: -1 } }), "TypeError", "limits.depth");
  await assertFails(() => createRuntime({ engine: "jit" }), "TypeError", "interpreter");
  await assertFails(() => createRuntime({ manifset: {} }), "TypeError", "manifest");
  await assertFails(() => createRuntime().load("", { stirct: true }), "TypeError", "strict");
  await assertFails(() => plugin.call("total", [1], { timeMs: 5 }), "TypeError", "limits");
  await assertFails(() => plugin.call("total", [1], null), "TypeError", "in an object");
  await assertFails(() => createRuntime().load(42), "TypeError");
});

test("closing ends waiting calls and refuses new ones", async () => {
  const runtime = createRuntime({ functions: { never: () => new Promise(() => {}) } });
  const plugin = await runtime.load("val never : Int -> Int\nlet main = never 0");
  const waiting = assertFails(() => plugin.run(), "Aborted", "closed");
  await runtime.close();
  await waiting;
  await assertFails(() => plugin.run(), "Aborted", "closed");
  await assertFails(() => runtime.load(""), "Aborted", "closed");
});

test("each of many small calls has a budget of its own, even one made inside another", async () => {
  const source = "let sum n = fold 0 (+) n\nlet inner box = box.n + 1";
  const plugin = await createRuntime({ engine: "compiler", limits: { steps: 200, allocBytes: 2000 } }).load(source);
  const box = Object.defineProperty({}, "n", { enumerable: true, get: () => plugin.callSync("sum", [100]) });
  for (let round = 0; round < 2000; round++) {
    assertEquals([plugin.callSync("sum", [100]), plugin.callSync("inner", [box])], [4950, 4951]);
  }
  await assertFails(() => plugin.callSync("sum", [300]), "StepLimit");
  assertEquals(plugin.callSync("sum", [100]), 4950);
  await plugin.close();
  await assertFails(() => plugin.callSync("sum", [1]), "Aborted");
});

for (const engine of ENGINES) {
  test(`an error has the position of each call that led to it (${engine})`, async () => {
    const source = "let inner x = 10 / x\n\nlet outer x =\n  1 + inner x";
    const plugin = await createRuntime({ engine }).load(source, { name: "rules.iris" });
    for (let x = 1; x < 5; x++) plugin.callSync("outer", [x]);
    const { trace } = await assertFails(() => plugin.call("outer", [0]), "DivisionByZero");
    assertEquals(trace.map((frame) => Object.values(frame)), [["inner", "rules.iris", 1, 18], [
      "outer",
      "rules.iris",
      4,
      7,
    ]]);
  });

  test(`a busy call lets timers run, so a signal can stop it (${engine})`, async () => {
    const plugin = await createRuntime({ engine, limits: { steps: Infinity, timeMs: 60_000 } }).load(SPIN);
    const controller = new AbortController();
    setTimeout(() => controller.abort("enough"), 30);
    const error = await assertFails(() => plugin.call("spin", [0], { signal: controller.signal }), "Aborted");
    assertEquals(error.cause, "enough");
    await assertFails(() => plugin.callSync("spin", [0], { limits: { timeMs: 20 } }), "TimeLimit");
    assertEquals(plugin.callSync("one"), 1);
  });

  test(`host functions may wait under call, but not under callSync (${engine})`, async () => {
    const functions = { slow: (x) => Promise.resolve(2 * x), quick: (x) => x + 1 };
    const source = "val slow : Int -> Int\nval quick : Int -> Int\nlet main xs = map (\\x -> quick (slow x)) xs";
    const plugin = await createRuntime({ engine, functions }).load(source);
    assertEquals(await plugin.call("main", [[1, 2, 3]]), [3, 5, 7]);
    await assertFails(() => plugin.callSync("main", [[1]]), "HostError", "callSync");
    assert(plugin.requires.some((need) => need.includes("slow")));
  });
}
