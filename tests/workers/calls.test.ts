// A call on a worker behaves as it does on the host's thread.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { EFFECTS, isEffect } from "../../lib/runtime/workers/effects.ts";
import { createRuntime, float } from "../../mod.ts";
import { assertDenied } from "../effects/support.ts";
import { assert, assertEquals, assertStrictEquals } from "../support/assert.ts";
import { assertFails, capturedIo, ROOT, runScript, tempFolder } from "../support/harness.ts";
import { outcomeOf, twins, UNLIMITED, watchingNotices } from "./support.ts";

const BASICS = `
type Shape = Dot | Box(Int, Int)
let same x = x
let kind x = type_of x
let flip shape : Shape -> Shape = match shape with | Dot -> Dot | Box(w, h) -> Box(h, w)
let rec forever n = forever (n + 1)
let rec down n = 1 + down (n + 1)
let ratio a b = 1 + a / b
let grow n = map (\\i -> (i, i)) (list_range 0 n)
let table = map (\\i -> i * i) (list_range 0 1000)
let look i = list_nth table i`;

test("values, and refusals of values, are the same", async () => {
  await using both = await twins(BASICS);
  const cycle = { inner: [] };
  cycle.inner.push(cycle);
  const values = [-1, 2n ** 53n + 1n, 0.5, NaN, "né😀", null, undefined, true, Uint8Array.of(1, 2), [[], [1]]];
  const records = [{ a: 1, b: { c: [2] } }, new Map([["k", 1]]), JSON.parse('{"__proto__":1,"constructor":2}')];
  for (const value of [...values, ...records, float(2)]) {
    assert("value" in await both.same("same", [value]));
    await both.same("kind", [value]);
  }
  for (const value of [cycle, Symbol(), new Date(), () => {}, new Set(), 2n ** 70n, new Map([[{}, 1]])]) {
    await both.same("same", [value]);
  }
  assertEquals((await both.same("flip", [{ tag: "Box", value: [1, 2] }])).value, { tag: "Box", value: [2, 1] });
  assertEquals((await both.same("same", [[float(1), "a"]], { show: true })).value, '(1.0, "a")');

  let deep = [];
  for (let level = 0; level < 100_000; level++) deep = [deep];
  let levels = 0;
  for (let result = await both.pooled.call("same", [deep]); result.length > 0; [result] = result) levels++;
  assertEquals(levels, 100_000);
});

test("errors and limits have the same code, message and trace", async () => {
  await using both = await twins(BASICS);
  assertEquals((await both.same("ratio", [1, 0])).code, "DivisionByZero");
  assertEquals((await both.same("ratoi")).code, "NameError");
  assertEquals((await both.same("forever", [0], { limits: { steps: 1e5 } })).code, "StepLimit");
  assertEquals((await both.same("down", [0])).code, "RecursionLimit");
  assertEquals((await both.same("grow", [1e5], { limits: { allocBytes: 1e5 } })).code, "MemoryLimit");
  assertEquals((await both.same("forever", [0], { limits: { timeMs: 50 } })).code, "TimeLimit");
  await assertFails(() => both.pooled.call("forever", [0], { signal: AbortSignal.timeout(50) }), "Aborted");
  const { steps } = await both.same("grow", [100]);
  assertEquals((await both.same("grow", [100], { limits: { steps } })).steps, steps);
  assertEquals((await both.same("grow", [100], { limits: { steps: steps - 1 } })).code, "StepLimit");
});

test("a constant is paid for once, whichever thread needs it next", async () => {
  await using both = await twins(BASICS);
  const first = await both.same("look", [3]);
  const later = await outcomeOf(both.local, "look", [3]);
  assert(later.steps < first.steps);
  assertEquals(await Promise.all([1, 2, 3].map(() => outcomeOf(both.pooled, "look", [3]))), [later, later, later]);
  assertEquals(both.pooled.callSync("look", [3], { limits: { steps: later.steps } }), 9);
});

test("host functions run on the host's thread, with promises, callbacks, causes and signals", async () => {
  const cause = new RangeError("no stock");
  const signals = [];
  const functions = {
    now: (n) => n + 1,
    later: (n) => new Promise((resolve) => setTimeout(resolve, 1, 2 * n)),
    twice: (callback) => callback(1) + callback(2),
    awaiting: async (callback) => await callback(5),
    broken: () => Promise.reject(cause),
    never() {
      signals.push(this.signal);
      return new Promise(() => {});
    },
  };
  const declarations = [...Object.keys(functions), "absent"].map((name) => `val ${name} : a -> Int`).join("\n");
  await using both = await twins(
    `${declarations}
    let mixed n = fold 0 (\\sum i -> sum + now i + later i) n
    let nested u = twice (\\n -> twice (\\m -> now (n * m)))
    let waits u = awaiting (\\n -> later n)
    let inner_error u = twice (\\n -> n / 0)
    let rec forever n = forever (n + 1)
    let endless u = twice forever
    let fail u = broken 0
    let missing u = absent 0
    let stuck u = never 0`,
    { functions },
  );
  assertEquals((await both.same("mixed", [10])).value, 145);
  assertEquals((await both.same("nested")).value, 13);
  assertEquals((await both.same("waits")).value, 10);
  assertEquals((await both.same("inner_error")).code, "HostError");
  assertEquals((await both.same("endless", [], { limits: { steps: 1e5 } })).code, "StepLimit");
  await assertFails(() => both.pooled.call("endless", [], { limits: { timeMs: 50 } }), "TimeLimit");
  assertEquals((await both.same("missing")).code, "PermissionDenied");
  await both.same("fail");
  assertStrictEquals((await assertFails(() => both.pooled.call("fail"), "HostError")).cause, cause);
  await assertFails(() => both.pooled.call("stuck", [], { limits: { timeMs: 1000 } }), "TimeLimit");
  assertEquals(signals.map(({ aborted }) => aborted), [true]);
});

test("grants, the console, handles and onEffect are the same", async () => {
  using folder = tempFolder({ "open/a": "content", "secret": "hidden" });
  const events = [];
  const hookFailure = new Error("not today");
  const onEffect = ({ capability, target, allowed }) => {
    if (target === "libm:tan") throw hookFailure;
    events.push([capability, target, allowed]);
  };
  const { io, stdout } = capturedIo();
  const manifest = { allow: ["Print", "EnvGet", `FileRead "${folder.path}/open/**"`, 'FfiCall "libm:*a*"'] };
  await using both = await twins(
    `deny [EnvGet]
    let greet u = print "hi "
    let read path = file_read_all path
    let attempt path = try_call file_read_all path
    let start path = file_open path 0
    let next handle = file_read_bytes handle 3
    let home u = env_get "HOME"
    let c symbol = ffi_call "libm" symbol -2.0`,
    { manifest, io, onEffect },
  );
  async function same(name, ...args) {
    const outcome = await both.same(name, args);
    const heard = events.splice(0);
    assertEquals(heard.slice(0, heard.length / 2), heard.slice(heard.length / 2));
    return outcome;
  }
  await same("greet");
  assertEquals(stdout(), "hi hi ");
  assertEquals((await same("read", `${folder.path}/secret`)).code, "PermissionDenied");
  assertEquals((await same("attempt", `${folder.path}/open/b`)).value.tag, "Err");
  assertEquals((await same("home")).code, "PermissionDenied");
  assertEquals((await same("c", "fabs")).value, 2);
  assertEquals((await same("c", "cos")).code, "PermissionDenied");
  assertEquals((await same("c", "tan")).code, "HostError");
  assertStrictEquals((await assertFails(() => both.pooled.call("c", ["tan"]), "HostError")).cause, hookFailure);

  const { value: handle } = await same("start", `${folder.path}/open/a`);
  const pieces = await Promise.all([1, 2].map(() => both.pooled.call("next", [handle])));
  assertEquals(pieces.map((bytes) => new TextDecoder().decode(bytes)).sort(), ["con", "ten"]);
});

test("the host's thread knows every effect that a worker can ask for", async () => {
  for (const file of readdirSync(`${ROOT}/lib/effects`).filter((name) => name.endsWith(".ts"))) {
    for (const effect of Object.values(await import(`../../lib/effects/${file}`)).filter(isEffect)) {
      assertStrictEquals(EFFECTS.get(effect.name), effect, `${effect.name} of ${file}`);
    }
  }
});

test("a plugin's own manifest holds, and its imports are those that were loaded", async () => {
  using folder = tempFolder({
    "main.iris": 'import "part.iris" as P\nimport "rate.iris" as R\nlet main u = P.base + R.rate\nlet say u = print 1',
    "part.iris": "let base = 40",
  });
  const options = { workers: 1, manifest: { allow: ["Print"] }, modules: { "rate.iris": "let rate = 2" } };
  await using runtime = createRuntime(options);
  const plugin = await runtime.loadFile(`${folder.path}/main.iris`, { manifest: { deny: ["Print"] } });
  writeFileSync(`${folder.path}/part.iris`, "let base = 0");
  assertEquals(await plugin.call("main"), 42);
  await assertDenied(plugin.call("say"), "the plugin's manifest");
});

test("a call that was recorded on a worker replays anywhere", async () => {
  await using both = await twins('let main u = (random 0, ffi_call "libm" "cos" 0.0)', {
    manifest: { allow: ["Random", "FfiCall"] },
  });
  let replay = "";
  const recorded = await outcomeOf(both.pooled, "main", [], { record: (line) => replay += line });
  assertEquals(await both.same("main", [], { replay }), recorded);
});

test("Programs, compiled modules and imports by hash reach workers", async () => {
  await using runtime = createRuntime({ workers: 2, limits: UNLIMITED });
  const hash = await (await runtime.load("let rate n = 2 * n")).publish();
  const plugin = await runtime.load(`import #${hash} as R
    let taxed n = R.rate n
    let next n = if n < 0 then self_graph else n + 1
    let evaluate program = graph_eval program 4
    let compile text = (compile_source text).0
    let use id = module_eval id 0 5`);
  assertEquals(await plugin.call("taxed", [4]), 8);
  const program = await plugin.call("next", [-1]);
  assertEquals([await program.run([1]), await plugin.call("evaluate", [program])], [2, 5]);
  const id = await plugin.call("compile", ["let triple n = 3 * n"]);
  assertEquals(await Promise.all([1, 2, 3].map(() => plugin.call("use", [id]))), [15, 15, 15]);
});

test("the other guests run on workers too", async () => {
  const source = readFileSync(`${ROOT}/examples/reversible/codec.rev`);
  await using both = await twins(source, { name: "codec.rev" });
  const { value } = await both.same("encode", [[true, true, true, false]]);
  assertEquals((await both.same("encode", [value], { reverse: true })).value, [true, true, true, false]);
});

test("the host's thread runs while a plugin is inside one long primitive", async () => {
  await using runtime = createRuntime({ workers: 1, limits: UNLIMITED, manifest: { allow: ["FfiCall"] } });
  const plugin = await runtime.load('let main u = ffi_call "libc" "usleep" 300000');
  await plugin.call("main");
  let ticks = 0;
  const timer = setInterval(() => ticks++, 1);
  await plugin.call("main").finally(() => clearInterval(timer));
  assert(ticks > 3);
});

test("without workers, a long call lets timers run, inside par_map and threads too", async () => {
  await using runtime = createRuntime({ limits: UNLIMITED, manifest: { allow: ["ThreadSpawn", "ThreadJoin"] } });
  const plugin = await runtime.load(`${BASICS}
    let mapping n = par_map (1, 2) forever
    let threaded n = thread_join (thread_spawn (\\u -> forever n))`);
  for (const name of ["forever", "mapping", "threaded"]) {
    await assertFails(() => plugin.call(name, [0], { signal: AbortSignal.timeout(30) }), "Aborted");
  }
});

test("a busy call does not keep others from its worker", async () => {
  await using runtime = createRuntime({ workers: 1, limits: UNLIMITED });
  const plugin = await runtime.load(BASICS);
  const busy = assertFails(() => plugin.call("forever", [0]), "Aborted", "closed");
  assertEquals(await plugin.call("same", [1]), 1);
  await plugin.close();
  await busy;
  assertEquals(await (await runtime.load(BASICS)).call("same", [2]), 2);
});

test("a worker that is lost fails its call and is replaced, and the plugin keeps its state", async () => {
  await using runtime = createRuntime({ workers: 1, limits: UNLIMITED, manifest: { allow: ["AtomicAdd"] } });
  const plugin = await runtime.load(`${BASICS}\nlet count u = atomic_add "n" 1`);
  assertEquals(await plugin.call("count"), 0);
  {
    using _ = watchingNotices(({ kind }, worker) =>
      kind === "start" && setTimeout(() => worker.thread.terminate(), 10)
    );
    await assertFails(() => plugin.call("forever", [0]), "HostError", "another takes its place");
  }
  assertEquals(await plugin.call("count"), 1);
});

test("a call that is stuck in C still ends at its time limit, and the next call does not wait for it", async () => {
  await using runtime = createRuntime({ workers: 1, limits: UNLIMITED, manifest: { allow: ["FfiCall"] } });
  const plugin = await runtime.load(`${BASICS}\nlet nap seconds = ffi_call "libc" "sleep" seconds`);
  await plugin.call("nap", [0]);
  await assertFails(() => plugin.call("nap", [3], { limits: { timeMs: 50 } }), "TimeLimit");
  assertEquals(await plugin.call("same", [1], { limits: { timeMs: 1500 } }), 1);
});

test("closing ends the calls that are running or still arriving", async () => {
  const runtime = createRuntime({ workers: 2, limits: UNLIMITED });
  const plugin = await runtime.load(BASICS);
  await plugin.call("same", [1]);
  const calls = [1, 2, 3].map(() => assertFails(() => plugin.call("forever", [0]), "Aborted"));
  await runtime.close();
  await Promise.all(calls);
});

test("a call that is aborted while its plugin is on the way to a worker never starts", async () => {
  await using runtime = createRuntime({ workers: 1, limits: UNLIMITED });
  const plugin = await runtime.load(BASICS);
  const kinds = [];
  using _ = watchingNotices(({ kind }) => kinds.push(kind));
  const controller = new AbortController();
  const pending = plugin.call("forever", [0], { signal: controller.signal });
  controller.abort();
  await assertFails(() => pending, "Aborted");
  assertEquals(kinds, ["load"]);
});

test("an idle pool lets the process exit", () => {
  const host = `import { createRuntime } from ${JSON.stringify(`${ROOT}/mod.ts`)};
    const plugin = await createRuntime({ workers: 2 }).load("let main = 6 * 7");
    console.log(String(await plugin.call("main")));`;
  using folder = tempFolder({ "host.ts": host });
  const { status, stdout } = runScript(`${folder.path}/host.ts`, [], { timeout: 60_000 });
  assertEquals([status, stdout], [0, "42\n"]);
});

test("the number of workers is checked", async () => {
  for (const workers of [-1, 1.5, "2", 1e6]) {
    await assertFails(() => createRuntime({ workers }), "TypeError", "workers");
  }
});
