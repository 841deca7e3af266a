// Who goes first when many guests want to compute. The long calls here never end by themselves, so no test needs a clock.
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { test } from "node:test";
import { TURNS_PER_INPUT } from "../../lib/platform/event-loop.ts";
import { createRuntime } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";

const GUEST = "let rec spin n = spin (n + 1) let rec count n = if n == 0 then 0 else count (n - 1)";
const ENDLESS = { steps: Infinity, timeMs: Infinity };

function spinners(plugin, count) {
  return Promise.all(Array.from({ length: count }, () => plugin.call("spin", [0]).catch(({ code }) => code)));
}

test("calls that begin together share one turn, and closing ends those that are queued", async () => {
  const runtime = createRuntime({ engine: "interpreter", limits: ENDLESS });
  const plugin = await runtime.load(GUEST);
  const ends = spinners(plugin, 300);
  assertEquals(runtime.stats().running, 300);
  await runtime.close();
  assertEquals(new Set(await ends), new Set(["Aborted"]));
  // One turn's work, and a few thousand steps for each to find that the turn is over.
  assert(plugin.stats().steps < 300 * 8000 + 5e6, `${plugin.stats().steps} steps`);
});

test("a plugin with one call gets about as much as a plugin with a hundred", async () => {
  const runtime = createRuntime({ engine: "interpreter", limits: ENDLESS });
  const [crowd, single] = [await runtime.load(GUEST), await runtime.load(GUEST)];
  const ends = spinners(crowd, 100);
  const { usage } = await single.run("count", [2e6]);
  await runtime.close();
  await ends;
  assert(crowd.stats().steps < 10 * usage.steps, `${crowd.stats().steps} steps against ${usage.steps}`);
});

test("a short call does not wait for a round of the long ones, even of its own plugin", async () => {
  await using runtime = createRuntime({ engine: "interpreter", limits: ENDLESS });
  const plugin = await runtime.load(GUEST);
  spinners(plugin, 300);
  let turns = 0;
  let hasEnded = false;
  plugin.call("count", [4000]).then(() => hasEnded = true);
  for (; !hasEnded; turns++) await new Promise(setImmediate);
  assert(turns < 30 * TURNS_PER_INPUT, `it took ${turns} turns`);
});

test("a compiled loop gives way though its primitives fetch all its steps", async () => {
  await using runtime = createRuntime({
    edition: 2,
    engine: "compiler",
    limits: { steps: 2e9, timeMs: Infinity, heldBytes: 2 ** 30 },
  });
  const plugin = await runtime.load("let rec churn n = let _ = List.repeat 10000 n in churn (n + 1)");
  const controller = new AbortController();
  setTimeout(() => controller.abort());
  await assertFails(() => plugin.call("churn", [0], { signal: controller.signal }), "Aborted");
});

test("the host's sockets are served between any two slices of a busy guest", async () => {
  let slices = 0;
  let isInSlice = false;
  function mark() {
    if (isInSlice) return 0;
    isInSlice = true;
    setImmediate(() => isInSlice = false);
    return slices++;
  }
  await using runtime = createRuntime({ limits: ENDLESS, functions: { mark } });
  const plugin = await runtime.load("val mark : Int -> Int let rec spin n = spin (mark n)");
  const server = createServer((socket) => socket.pipe(socket)).listen(0, "127.0.0.1");
  await once(server, "listening");
  const client = connect(server.address().port, "127.0.0.1");
  await once(client, "connect");
  spinners(plugin, 2);
  for (let trip = 0; trip < 10; trip++) {
    client.write("x");
    await once(client, "data");
  }
  client.end();
  await once(server.close(), "close");
  assert(slices < 200, `ten round trips took ${slices} slices`);
});

test("a queued call ends at its own time limit or abort", async () => {
  await using runtime = createRuntime({ limits: ENDLESS });
  const plugin = await runtime.load(GUEST);
  spinners(plugin, 50);
  const controller = new AbortController();
  const aborted = plugin.call("spin", [0], { signal: controller.signal });
  controller.abort();
  await assertFails(() => aborted, "Aborted");
  await assertFails(() => plugin.call("spin", [0], { limits: { timeMs: 10 } }), "TimeLimit");
  assertEquals(plugin.stats().running, 50);
});

const ECHO = "val emit : Int -> Any let on_event n = emit n";

for (const workers of [0, 1]) {
  const reentries = {
    "at once": (again) => again(),
    "after an await": async (again) => (await null, await again()),
    "twice over": (again) => Promise.all([again(), again()]),
  };
  for (const [how, reenter] of Object.entries(reentries)) {
    if (workers > 0 && how === "twice over") continue;
    test(`a host function that calls back in ${how} ends in RecursionLimit, with ${workers} workers`, async () => {
      let calls = 0;
      const emit = (n) => (calls++, reenter(() => plugin.call("on_event", [n + 1])));
      await using runtime = createRuntime({ workers, functions: { emit } });
      const plugin = await runtime.load(ECHO);
      await assertFails(() => plugin.call("on_event", [0]), "RecursionLimit", "nest more than 64");
      assert(calls <= 128, `${calls} calls`);
    });
  }
}

test("nested calls that end are fine, as is a chain in which each starts after the last has ended", async () => {
  const last = Promise.withResolvers();
  const functions = {
    emit: (n) => n < 40 ? plugin.callSync("on_event", [n + 1]) : later(n),
  };
  function later(n) {
    if (n === 300) last.resolve(n);
    else setImmediate(() => plugin.call("on_event", [n + 1]).catch(last.reject));
    return n;
  }
  const plugin = await createRuntime({ functions }).load(ECHO);
  assertEquals(plugin.callSync("on_event", [0]), 40);
  assertEquals(await last.promise, 300);
});
