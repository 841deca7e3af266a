// Functions and limits for one plugin, a context for one call, draining and figures: in place and on a worker.
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails, capturedIo } from "../support/harness.ts";

for (const workers of [0, 1]) {
  const where = workers ? "on a worker" : "in place";

  test(`a plugin's functions are its own, and win over the runtime's, ${where}`, async () => {
    await using runtime = createRuntime({ edition: 2, workers, functions: { name: () => "shared", rate: () => 20 } });
    const source =
      "val name : Unit -> String val rate : Unit -> Int val stock : Unit -> Int let who () = [name (), rate ()] let left () = stock ()";
    const own = await runtime.load(source, { functions: { name: () => "own", stock: () => 3 } });
    const other = await runtime.load(source);
    assertEquals([await own.call("who"), await own.call("left"), await other.call("who")], [["own", 20], 3, [
      "shared",
      20,
    ]]);
    await assertFails(() => other.call("left"), "PermissionDenied", "stock");
    await assertFails(() => runtime.load(source, { functions: { stock: 3 } }), "TypeError", "functions.stock");
  });

  test(`a plugin's limits stand between the runtime's and a call's, ${where}`, async () => {
    await using runtime = createRuntime({ workers, limits: { steps: 100, depth: 50 } });
    const source = "let rec loop n = if n == 0 then 0 else loop (n - 1) let rec deep n = 1 + deep n";
    const plugin = await runtime.load(source, { limits: { steps: 1000 } });
    assertEquals(await plugin.call("loop", [500]), 0);
    await assertFails(() => plugin.call("loop", [5000]), "StepLimit", "1000");
    await assertFails(() => plugin.call("deep", [0]), "RecursionLimit", "50");
    assertEquals(await plugin.call("loop", [5000], { limits: { steps: 1e4 } }), 0);
    await assertFails(async () => await (await runtime.load(source)).call("loop", [500]), "StepLimit", "100");
    await assertFails(() => runtime.load(source, { limits: { step: 1 } }), "TypeError", "steps");
  });

  test(`each call's context reaches its host functions and the hook, ${where}`, async () => {
    const seen = [];
    const functions = {
      async user() {
        await null;
        return this.context?.user ?? "nobody";
      },
    };
    const onEffect = (event) => void seen.push(event.context);
    await using runtime = createRuntime({
      workers,
      functions,
      onEffect,
      io: capturedIo().io,
      manifest: { allow: ["Print"] },
    });
    const plugin = await runtime.load('val user : Unit -> String let main u = let _ = print "x" in user ()');
    const contexts = [{ user: "ana", connection: new WeakMap() }, { user: "bo" }, undefined];
    assertEquals(await Promise.all(contexts.map((context) => plugin.call("main", [], { context }))), [
      "ana",
      "bo",
      "nobody",
    ]);
    assert(contexts.every((context, index) => context === seen[index]));
  });

  test(`draining refuses new calls and lets running ones finish, ${where}`, async () => {
    const [arrival, gate] = [Promise.withResolvers(), Promise.withResolvers()];
    await using runtime = createRuntime({ workers, functions: { hold: () => (arrival.resolve(), gate.promise) } });
    const source = "val hold : Unit -> Int let main u = hold () + hold ()";
    const plugin = await runtime.load(source);
    const running = plugin.call("main");
    await arrival.promise;
    let isClosed = false;
    const closing = plugin.close({ drain: true }).then(() => isClosed = true);
    await assertFails(() => plugin.call("main"), "Aborted", "closed");
    assertEquals(isClosed, false);
    gate.resolve(2);
    assertEquals(await running, 4);
    await closing;
    await (await runtime.load(source)).close({ drain: true });
    await assertFails(() => plugin.close({ drian: true }), "TypeError", "drain");
  });

  test(`a plain close cuts draining short, ${where}`, async () => {
    await using runtime = createRuntime({ workers, functions: { hold: () => new Promise(() => {}) } });
    const plugin = await runtime.load("val hold : Unit -> Int let main u = hold ()");
    const running = assertFails(() => plugin.call("main"), "Aborted");
    await Promise.all([plugin.close({ drain: true }), plugin.close(), running]);
  });

  test(`stats count plugins, calls, steps and errors, ${where}`, async () => {
    const [arrival, gate] = [Promise.withResolvers(), Promise.withResolvers()];
    await using runtime = createRuntime({ workers, functions: { hold: () => (arrival.resolve(), gate.promise) } });
    assertEquals(runtime.stats(), { plugins: 0, running: 0, waiting: 0, heldBytes: 0 });
    const source = "val hold : Unit -> Int let share n = 6 / n let wait xs = hold () + list_len xs";
    const [plugin, idle] = [await runtime.load(source), await runtime.load(source)];
    const { usage } = await plugin.run("share", [2]);
    assertEquals(plugin.stats(), { running: 0, waiting: 0, heldBytes: 0, calls: 1, steps: usage.steps, errors: {} });
    await assertFails(() => plugin.call("share", [0]), "DivisionByZero");
    await assertFails(() => plugin.callSync("share", [0]), "DivisionByZero");
    const waiting = plugin.call("wait", [new Array(10_000).fill(0)]);
    await arrival.promise;
    const { heldBytes, ...counts } = runtime.stats();
    assertEquals([counts, heldBytes > 100_000, idle.stats().waiting], [
      { plugins: 2, running: 0, waiting: 1 },
      true,
      0,
    ]);
    gate.resolve(0);
    await waiting;
    const { calls, errors } = plugin.stats();
    assertEquals([calls, errors], [4, { DivisionByZero: 2 }]);
    await Promise.all([idle.close(), idle.close()]);
    assertEquals(runtime.stats(), { plugins: 1, running: 0, waiting: 0, heldBytes: 0 });
  });
}
