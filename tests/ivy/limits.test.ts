import { test } from "node:test";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails, capturedIo, ENGINES } from "../support/harness.ts";
import { CONSOLE, load, onEachEngine } from "./support.ts";

const LOOPS = `
  ::count { fn(dup(more n) r) more = ?(fn(_ 0) ::count::step fn(n r)) }
  ::count::step { fn(@sub(1 n) r) ::count = fn(n r) }
  ::sum { fn(dup(more n) r) more = ?(fn(_ 0) ::sum::step fn(n r)) }
  ::sum::step { fn(dup(@sub(1 less) n) r) ::sum = fn(less @add(n r)) }
  // Each round makes and drops numbers that do not fit in a port.
  ::churn { fn(dup(more n) r) more = ?(fn(_ 0) ::churn::step fn(n r)) }
  ::churn::step { fn(dup(@sub(1 n) dup(@mul(+0.5 dup(_ @lt(+3 _))) @sub$(0 @n32_xor(1 _)))) r) ::churn = fn(n r) }
`;
const UNLIMITED = { steps: Infinity, timeMs: Infinity };

const ENDLESS = {
  "a loop": "::main { x ::main = x }",
  "an alias of itself": "::main { ::main }",
  "commutations alone": "::main { _ a(x b(y _)) = b(a(_ x) y) }",
};

for (const [name, source] of Object.entries(ENDLESS)) {
  test(`${name} ends at the step limit, the time limit or an abort`, () =>
    onEachEngine(source, async (plugin) => {
      await assertFails(() => plugin.call("::main", [], { limits: { steps: 1e5 } }), "StepLimit");
      await assertFails(() => plugin.callSync("::main", [], { limits: { steps: Infinity, timeMs: 30 } }), "TimeLimit");
      // The timer can fire only if the run lets the event loop turn.
      const controller = new AbortController();
      setTimeout(() => controller.abort(), 5);
      await assertFails(() => plugin.call("::main", [], { limits: UNLIMITED, signal: controller.signal }), "Aborted");
    }));
}

const GROWING = {
  "a list": "::main { x ::grow = fn(x _) } ::grow { fn(x r) ::grow = fn(tup(x 1) r) }",
  "a recursion": "::main { _ ::grow = fn(0 _) } ::grow { fn(x r) ::grow = fn(x @add(1 r)) }",
  "pairs that wait": "::main { dup(::main ::main) }",
};

for (const [name, source] of Object.entries(GROWING)) {
  test(`${name} without end gets MemoryLimit`, () =>
    onEachEngine(source, async (plugin) => {
      await assertFails(() => plugin.run(), "MemoryLimit", "limits.allocBytes");
    }, { limits: { allocBytes: 2 ** 22 } }));
}

test("a budget of exactly the interactions passes, and one fewer fails", () =>
  onEachEngine(LOOPS, async (plugin) => {
    for (const rounds of [0, 3, 5000]) {
      const { value, usage: { steps } } = await plugin.run("::sum", [rounds]);
      assertEquals(await plugin.call("::sum", [rounds], { limits: { steps } }), value);
      await assertFails(() => plugin.call("::sum", [rounds], { limits: { steps: steps - 1 } }), "StepLimit");
    }
  }));

test("printing without end stops within the budget", async () => {
  for (const engine of ENGINES) {
    const { io, stdout } = capturedIo();
    const options = { engine, io, manifest: CONSOLE, limits: { steps: 2000 } };
    const plugin = await load("::main { @io_print_byte(10 ::main) }", options);
    await assertFails(() => plugin.run(), "StepLimit");
    assertEquals(stdout().length, 1000);
  }
});

test("a loop's heap does not grow with its rounds", () =>
  onEachEngine(LOOPS, async (plugin) => {
    for (const net of ["::count", "::churn"]) {
      const { details, allocBytes } = (await plugin.run(net, [100_000])).usage;
      assert(details.heapBytes <= allocBytes && allocBytes <= 1024, `${net} was charged ${allocBytes} bytes`);
    }
  }));

test("recursion 300,000 deep needs no JavaScript stack", () =>
  onEachEngine(LOOPS, (plugin) => {
    assertEquals(plugin.callSync("::sum", [300_000]), 300_000 * 300_001 / 2 % 2 ** 32);
  }));

test("long calls into one plugin can overlap, and closing it ends them", () =>
  onEachEngine(LOOPS, async (plugin) => {
    const sums = await Promise.all([60_000, 60_001].map((rounds) => plugin.call("::sum", [rounds])));
    assertEquals(sums, [1_800_030_000, 1_800_090_001]);
    const running = plugin.call("::count", [2 ** 32 - 1], { limits: UNLIMITED });
    await plugin.close();
    await assertFails(() => running, "Aborted");
  }));
