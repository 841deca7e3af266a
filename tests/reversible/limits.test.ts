import { test } from "node:test";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";
import { define, GATES, load } from "./support.ts";

/** Counts up without end, in constant space. */
const endless = () => define("1 <-> 0", "zeroi (+ expn, ) assrs (+ , swaps fold zeroi swaps) assls (+ coln, ) zeroe");
const WALK = "f: list 1 <-> list 1 f = ufold:list 1 (+ , (* , f)) fold:list 1.";
const UNLIMITED = { steps: Infinity, timeMs: Infinity };

test("a budget of exactly the steps used passes, and one fewer fails", async () => {
  const plugin = await load(GATES);
  for (const [name, argument] of [["not", true], ["succ", 1], ["add", [2000, 0]]]) {
    const { value, usage } = await plugin.run(name, [argument]);
    assertEquals(await plugin.call(name, [argument], { limits: { steps: usage.steps } }), value);
    await assertFails(() => plugin.call(name, [argument], { limits: { steps: usage.steps - 1 } }), "StepLimit");
  }
});

test("tracing reports every instruction and costs no steps", async () => {
  const plugin = await load(GATES);
  let reported = 0;
  const { usage } = await plugin.run("add", [[50, 0]], { trace: () => reported++ });
  assertEquals(usage, (await plugin.run("add", [[50, 0]])).usage);
  assertEquals(usage.details.instructions, reported);
});

test("an endless loop ends at the step limit, the time limit or an abort", async () => {
  const plugin = await endless();
  await assertFails(() => plugin.call("f", [], { limits: { steps: 1e5 } }), "StepLimit");
  await assertFails(() => plugin.callSync("f", [], { limits: { steps: Infinity, timeMs: 30 } }), "TimeLimit");
  // The timer can fire only if the run lets the event loop turn.
  const controller = new AbortController();
  setTimeout(() => controller.abort(), 5);
  await assertFails(() => plugin.call("f", [], { limits: UNLIMITED, signal: controller.signal }), "Aborted");
});

test("closing a plugin ends its running call", async () => {
  const plugin = await endless();
  const running = plugin.call("f", [], { limits: UNLIMITED });
  await plugin.close();
  await assertFails(() => running, "Aborted");
});

test("long calls into one plugin can overlap", async () => {
  const plugin = await load(GATES);
  const sums = await Promise.all([1, 2].map((start) => plugin.call("add", [[150_000, start]])));
  assertEquals(sums, [[150_000, 150_001], [150_000, 150_002]]);
});

test("a loop's memory does not grow with its rounds", async () => {
  const plugin = await load(GATES);
  const bytesFor = async (rounds) => (await plugin.run("add", [[rounds, 0]])).usage.allocBytes;
  assertEquals(await bytesFor(10_000), await bytesFor(10));
});

test("recursion goes as deep as the limit, without the JavaScript stack", async () => {
  const plugin = await load(WALK);
  assertEquals((await plugin.call("f", [Array(99_999).fill(null)])).length, 99_999);
  const error = await assertFails(() => plugin.call("f", [Array(100_000).fill(null)]), "ERRALLOC", "limits.depth");
  assertEquals(error.trace.length, 64);
});

test("ERRALLOC: the heap, the context stack or the argument passes the memory limit", async () => {
  const limits = { allocBytes: 100_000, depth: Infinity };
  const hoard = "zeroi (+ expn, ) assrs (+ , swaps (+ , uniti) fold:list 1 zeroi swaps) assls (+ coln, ) zeroe";
  const attempts = [
    [await define("1 <-> 0", hoard), null],
    [await define("1 <-> 0", "f"), null],
    [await load(WALK), new Array(2 ** 32 - 1)],
  ];
  for (const [plugin, argument] of attempts) {
    const error = await assertFails(() => plugin.call("f", [argument], { limits }), "ERRALLOC", "limits.allocBytes");
    assert(error.trace.length > 0);
  }
  await assertFails(() => attempts[0][0].call("f", [], { limits: { allocBytes: 0 } }), "ERRALLOC");
});
