// Task.all and Task.map, with host functions that wait. All of it holds on both engines and on workers.
import { test } from "node:test";
import { createRuntime, HostFailure } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails, ENGINES } from "../support/harness.ts";

const source = String.raw`edition 2
val ask : Int -> Int
val refuse : Int -> Int
val never : Int -> Int
val note : Int -> Int
val apply : (Int -> Any) -> Any
let rec forever n = forever (n + 1)
let message r = Result.map_error (\e -> [e.code, e.message, e.data]) r |> \r -> match r with | Ok v -> v | Err e -> e

let limited limit n = Task.map limit ask (List.range 0 n)
let together n = Task.all (List.map (\i -> \() -> ask i) (List.range 0 n))
let nested () = Task.map 2 (\i -> Task.map 3 (\j -> ask (3 * i + j)) [0, 1, 2]) [0, 1]
let pure () = Task.map 4 (\i -> Task.all [\() -> note (2 * i), \() -> note (2 * i + 1)]) [0, 1, 2]
let failing () =
  let caught = try Task.all [
    \() -> note (never 0),
    \() -> note (try Task.map 2 (\i -> try never i) [1, 2] |> \_ -> 7),
    \() -> refuse 3,
    \() -> note (ask 30)
  ] in
  [message caught, ask 0, Task.map 2 ask [1, 2]]
let uncaught () = [Task.map 2 (\n -> 1 // ask n) [1, 0]]
let spinning () = try Task.all [\() -> never 0, \() -> forever 0]
let prying () = try Task.all [\() -> never 0, \() -> try Task.all [\() -> never 0, \() -> env_get "HOME"]]
let called_back () = [apply (\n -> Task.map 2 note [n, 2]), apply (\n -> Task.map 2 ask [ask n, 2]), limited 2 2]
let inside () = Task.map 2 (\i -> apply (\n -> Task.map 2 ask [ask i, n])) [3, 4]`;

/** `ask` answers later for a smaller number, and counts how many are waiting. */
function host(options) {
  const seen = { waiting: 0, most: 0, notes: [], asked: 0 };
  const functions = {
    async ask(n) {
      seen.asked++;
      seen.most = Math.max(seen.most, ++seen.waiting);
      for (let turn = n % 8; turn < 8; turn++) await new Promise((resolve) => setTimeout(resolve, 0));
      seen.waiting--;
      return n;
    },
    refuse: (n) => Promise.reject(new HostFailure("no stock", { n })),
    never: () => new Promise(() => {}),
    note: (n) => (seen.notes.push(n), n),
    apply: (callback) => callback(1),
  };
  return { seen, runtime: createRuntime({ functions, ...options }) };
}

const count = (n) => Array.from({ length: n }, (_, index) => index);
const SETTINGS = [...ENGINES.map((engine) => ({ engine })), { workers: 1 }];
const FAILED = [["Failure", "no stock", { n: 3 }], 0, [1, 2]];

for (const options of SETTINGS) {
  const label = JSON.stringify(options);

  test(`tasks wait side by side, up to their limit, and give results in order (${label})`, async () => {
    const { seen, runtime } = host(options);
    await using _ = runtime;
    const plugin = await runtime.load(source);
    const cases = [
      ["limited", [3, 8], count(8), 3],
      ["limited", [1, 2], count(2), 1],
      ["together", [5], count(5), 5],
      ["nested", [], [[0, 1, 2], [3, 4, 5]], 6],
    ];
    for (const [name, args, value, most] of cases) {
      seen.most = 0;
      assertEquals([name, await plugin.call(name, args), seen.most], [name, value, most]);
    }
  });

  test(`the first failure ends the other tasks, and only what try may catch is caught (${label})`, async () => {
    const { seen, runtime } = host(options);
    await using _ = runtime;
    const plugin = await runtime.load(source);
    assertEquals([await plugin.call("failing"), seen.notes], [FAILED, []]);
    const { trace } = await assertFails(() => plugin.call("uncaught"), "DivisionByZero");
    assertEquals(trace.at(-1).function, "uncaught");
    await assertFails(() => plugin.call("spinning", [], { limits: { steps: 1e4 } }), "StepLimit");
    await assertFails(() => plugin.call("prying"), "PermissionDenied");
  });
}

test("tasks that never wait run in order, also under callSync", async () => {
  const { seen, runtime } = host();
  await using _ = runtime;
  assertEquals((await runtime.load(source)).callSync("pure"), [[0, 1], [2, 3], [4, 5]]);
  assertEquals(seen.notes, count(6));
});

test("in a callback from the host, tasks run one after another", async () => {
  const { runtime } = host();
  await using _ = runtime;
  const plugin = await runtime.load(source);
  assertEquals(await plugin.call("called_back"), [[1, 2], [1, 2], [0, 1]]);
  assertEquals(await plugin.call("inside"), [[3, 1], [4, 1]]);
});

test("more tasks than there can be threads take turns", async () => {
  await using runtime = createRuntime({ functions: { ask: (n) => Promise.resolve(n) }, edition: 2 });
  const plugin = await runtime.load(String.raw`val ask : Int -> Int
let main n = Task.map n (\i -> List.sum (Task.map 2 ask [i, 1])) (List.range 0 n) |> List.sum`);
  assertEquals(await plugin.call("main", [12_000]), 12_000 * 12_001 / 2);
});

test("tasks take the same steps everywhere, and replay without the host", async () => {
  const hosts = SETTINGS.map(host);
  const plugins = await Promise.all(hosts.map(({ runtime }) => runtime.load(source)));
  for (const name of ["nested", "failing"]) {
    const lines = [];
    const recorded = await plugins[0].run(name, [], { record: (line) => lines.push(line) });
    for (const [index, plugin] of plugins.entries()) {
      const live = await plugin.run(name);
      const { asked } = hosts[index].seen;
      const replayed = await plugin.run(name, [], { replay: lines.join("") });
      assert(hosts[index].seen.asked === asked);
      for (const { value, usage } of [live, replayed]) {
        assertEquals([value, usage.steps], [recorded.value, recorded.usage.steps]);
      }
    }
  }
  await Promise.all(hosts.map(({ runtime }) => runtime.close()));
});
