// `heldBytes` for a call, `memoryBytes` for a runtime, and what a plugin keeps between calls.
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assert, assertEquals, assertThrows } from "../support/assert.ts";
import { assertFails, ENGINES } from "../support/harness.ts";

const MB = 2 ** 20;
const GUEST = String.raw`edition 2
val hold : Unit -> Int
let rows n = List.range 0 n |> List.map (\i -> [i, i + 1])
let rec churn n sum = if n == 0 then sum else churn (n - 1) (sum + List.length (rows 100))
let litter n = churn n 0
let keep n = let kept = rows n in churn 2000 0 + List.length kept
let drop n = let first = List.length (rows n) in let second = List.length (rows n) in first + second + churn 2000 0
let rec grow xs = grow [xs, rows 10]
let hoard_late () = let _ = churn 20000 0 in grow []
let rec nest text n = if n == 0 then churn 2000 0 else 1 + nest text (n - 1) + String.length text * 0
let rec tally counts i = tally (Record.put (String.from i ++ " key") i counts) (i + 1)
let in_table () = tally {} 0
let rec append text = append (text ++ "0123456789")
let in_text () = append ""
let in_tasks () = Task.map 2 rows (List.repeat 1000 1000)
let rec attempt n = let big = rows 1000 in try (List.length big + List.length [attempt (n + 1)])
let at_once n = List.length (List.repeat n 0)
let wait n = let kept = rows n in hold () + List.length kept
let wait_after_litter n = let sum = churn n 0 in hold () + sum
`;

for (const engine of ENGINES) {
  const load = () =>
    createRuntime({ engine, limits: { heldBytes: 2 * MB, steps: Infinity, timeMs: 120_000 } }).load(GUEST);

  test(`garbage does not count toward heldBytes, and surveys add no steps, on the ${engine}`, async () => {
    const plugin = await load();
    const { usage } = await plugin.run("litter", [3000]);
    assert(usage.allocBytes > 16 * MB);
    assertEquals((await plugin.run("litter", [3000], { limits: { heldBytes: Infinity } })).usage, usage);
    assertEquals(plugin.callSync("litter", [3000]), 300_000);
    assertEquals(await plugin.call("keep", [10_000]), 210_000);
    assertEquals(await plugin.call("drop", [12_000]), 224_000);
  });

  test(`a string that every frame shares counts once, on the ${engine}`, async () => {
    assertEquals(await (await load()).call("nest", ["x".repeat(100_000), 500]), 200_500);
  });

  test(`whatever keeps the data, heldBytes ends the call, on the ${engine}`, async () => {
    const plugin = await load();
    const hoarders = [["keep", 40_000], ["in_table"], ["in_text"], ["in_tasks"], ["attempt", 0], ["at_once", 1e6]];
    for (const [name, ...args] of engine === "compiler" ? [...hoarders, ["hoard_late"]] : hoarders) {
      await assertFails(() => plugin.call(name, args), "MemoryLimit", "limits.heldBytes");
    }
    await assertFails(() => plugin.callSync("keep", [40_000]), "MemoryLimit", "limits.heldBytes");
    await assertFails(() => plugin.call("nest", ["x".repeat(3 * MB), 1]), "MemoryLimit", "limits.heldBytes");
  });
}

test("heldBytes lifts allocBytes, unless that is set anywhere too", async () => {
  const source = "let rec loop n = if n == 0 then 0 else let _ = List.repeat 10000 n in loop (n - 1)";
  const run = async (runtime, plugin, call) =>
    await (await createRuntime({ edition: 2, limits: runtime }).load(source, { limits: plugin })).call("loop", [2000], {
      limits: call,
    });
  const held = { heldBytes: MB };
  for (const layers of [[held], [{}, held], [{}, {}, held], [held, { steps: 1e8 }, { depth: 10 }]]) {
    assertEquals(await run(...layers), 0);
  }
  for (
    const layers of [[], [{ allocBytes: 2 ** 28 }, held], [held, {}, { allocBytes: MB }], [held, {
      heldBytes: Infinity,
    }]]
  ) {
    await assertFails(() => run(...layers), "MemoryLimit", "limits.allocBytes");
  }
});

for (const workers of [0, 1]) {
  test(`a message loop outlasts its limit many times over, with ${workers} workers`, async () => {
    const manifest = { allow: ["SendMessage", "RecvMessage"] };
    await using runtime = createRuntime({ edition: 2, workers, manifest, limits: { heldBytes: 2 ** 16 } });
    const plugin = await runtime.load(`
      let rec serve n = if n == 0 then "done" else let _ = send_message "c" { n, body = List.repeat 50 n } in serve ((recv_message "c").n - 1)
      let rec hoard xs = hoard [xs, List.repeat 50 0]`);
    const { value, usage } = await plugin.run("serve", [400]);
    assertEquals([value, usage.allocBytes > 2 ** 21], ["done", true]);
    await assertFails(() => plugin.call("hoard", [0]), "MemoryLimit", "limits.heldBytes");
  });
}

/** A runtime whose calls wait in `hold` until they are let go. `holding` resolves once a call has got there or ended. */
function withHeldCalls(options) {
  const gate = Promise.withResolvers();
  let arrived = () => {};
  const runtime = createRuntime({ ...options, functions: { hold: () => (arrived(), gate.promise) } });
  const start = async (plugin, name, size) => {
    const outcome = plugin.call(name, [size]);
    const holding = new Promise((resolve) => arrived = resolve);
    const ended = outcome.then(() => "ok", (error) => `${error.code}: ${error.message}`);
    await Promise.race([holding, ended, new Promise((resolve) => runtime.stats().running === 0 && resolve())]);
    return { ended };
  };
  return { runtime, start, letGo: () => gate.resolve(0) };
}

for (const workers of [0, 1]) {
  test(`the largest holder gives way when calls together pass memoryBytes, with ${workers} workers`, async () => {
    const { runtime, start, letGo } = await withHeldCalls({ memoryBytes: 12 * MB, workers });
    await using _ = runtime;
    const [greedy, modest] = [await runtime.load(GUEST), await runtime.load(GUEST)];
    const calls = [await start(modest, "wait", 10_000), await start(greedy, "wait", 80_000)];
    for (let count = 0; count < 5; count++) calls.push(await start(modest, "wait", 10_000));
    assert(runtime.stats().heldBytes <= 12 * MB);
    letGo();
    const [first, largest, ...rest] = await Promise.all(calls.map(({ ended }) => ended));
    assertEquals([first, ...rest], new Array(6).fill("ok"));
    assert(/^MemoryLimit.*memoryBytes/.test(largest), largest);
    assertEquals(runtime.stats().heldBytes, 0);
  });
}

test("a call's garbage pushes nobody out, and one that alone is too large is refused", async () => {
  const { runtime, start, letGo } = await withHeldCalls({ memoryBytes: 8 * MB });
  const plugin = await runtime.load(GUEST);
  const calls = [await start(plugin, "wait", 20_000)];
  for (let count = 0; count < 4; count++) calls.push(await start(plugin, "wait_after_litter", 1500));
  await assertFails(() => plugin.call("keep", [400_000]), "MemoryLimit", "memoryBytes");
  letGo();
  assertEquals(await Promise.all(calls.map(({ ended }) => ended)), new Array(5).fill("ok"));
});

test("when small calls have filled the runtime, a new one is refused before it has any effect", async () => {
  const gate = Promise.withResolvers();
  let effects = 0;
  const plugin = await createRuntime({ memoryBytes: MB, functions: { hold: () => (effects++, gate.promise) } }).load(
    GUEST,
  );
  const ends = Array.from({ length: 1000 }, () => plugin.call("wait", [1]).then(() => "ok", ({ code }) => code));
  gate.resolve(0);
  const counts = Object.groupBy(await Promise.all(ends), (end) => end);
  assertEquals([Object.keys(counts), counts.ok.length], [["ok", "MemoryLimit"], effects]);
});

test("what plugins keep counts toward memoryBytes, until they are closed", async () => {
  const runtime = createRuntime({ edition: 2, memoryBytes: 8 * MB });
  const source = String.raw`let table = List.range 0 30000 |> List.map (\i -> [i]) let size () = List.length table`;
  const [first, second, small] = [
    await runtime.load(source),
    await runtime.load(source),
    await runtime.load("let xs = [1, max 1 2]"),
  ];
  assertEquals(await first.call("size"), 30_000);
  const kept = first.stats().heldBytes;
  assert(kept > 2 * MB && kept === runtime.stats().heldBytes);
  const others = await Promise.all([runtime.load(source), runtime.load(source)]);
  await assertFails(() => [second, ...others].map((plugin) => plugin.callSync("size")), "MemoryLimit", "memoryBytes");
  assertEquals(await small.call("xs"), [1, 2]);
  await first.close();
  assertEquals(await others[1].call("size"), 30_000);
  assertThrows(() => createRuntime({ memoryBytes: 0 }), Error, "above 0");
});

test("a constant is charged for what it keeps, not for its garbage or for other constants", async () => {
  const plugin = await createRuntime({ edition: 2 }).load(String.raw`
    let count = [List.range 0 100000 |> List.map (\i -> [i]) |> List.length]
    let table = List.range 0 10000 |> List.map (\i -> [i])
    let again = { table, size = List.range 0 100000 |> List.map (\i -> [i]) |> List.length }
    let touch name = match name with | "count" -> count == [] | "table" -> table == [] | _ -> again == {}`);
  const growth = (name) => {
    const before = plugin.stats().heldBytes;
    plugin.callSync("touch", [name]);
    return plugin.stats().heldBytes - before;
  };
  assertEquals([growth("count") < 1000, growth("table") > 500_000, growth("again") < 1000], [true, true, true]);
});
