// What has gone wrong for the users of other embedded runtimes. The lessons about permissions are in tests/effects.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { float } from "../../mod.ts";
import { assert, assertEquals, assertStrictEquals } from "../support/assert.ts";
import { assertFails, capturedIo, tempFolder } from "../support/harness.ts";
import { assertRuns, GUESTS } from "./guests.ts";
import { testOnEngines } from "./support.ts";

const later = (value) => new Promise((resolve) => setImmediate(() => resolve(value)));
const never = () => new Promise(() => {});

testOnEngines("results need no release, and closing twice is harmless", async (_load, start) => {
  const runtime = start();
  const plugin = await runtime.load('let make n = (list_range 0 n, map_insert state_empty "k" "v")');
  for (let turn = 0; turn < 100; turn++) plugin.callSync("make", [100]);
  const kept = await plugin.call("make", [2]);
  for (const owner of [plugin, plugin, runtime, runtime]) await owner.close();
  assertEquals(kept, [[0, 1], { k: "v" }]);
  await assertFails(() => plugin.call("make", [1]), "Aborted", "closed");
});

testOnEngines("a plugin closes cleanly after any budget error, and the next one runs", async (_load, start) => {
  const runtime = start();
  const source = "let rec hoard xs = 1 + hoard (xs, xs) let main = hoard () let fine = 6 * 7";
  const budgets = { StepLimit: "steps", MemoryLimit: "allocBytes", RecursionLimit: "depth", TimeLimit: "timeMs" };
  for (const [code, limit] of Object.entries(budgets)) {
    const plugin = await runtime.load(source);
    await assertFails(() => plugin.call("main", [], { limits: { [limit]: limit === "timeMs" ? 0 : 1000 } }), code);
    await plugin.close();
    assertEquals(await (await runtime.load(source)).call("fine"), 42);
  }
});

testOnEngines("two plugins at once each finish 1,000 asynchronous host calls in a row", async (_load, start) => {
  const runtime = start({ functions: { fetch: later } });
  const source = "val fetch : Int -> Int let rec sum n k = if n == 0 then 0 else fetch (n * k) + sum (n - 1) k";
  const plugins = [await runtime.load(source), await runtime.load(source)];
  assertEquals(await Promise.all(plugins.map((plugin, k) => plugin.call("sum", [1000, k + 1]))), [500_500, 1_001_000]);
  assertEquals(await Promise.all(plugins.map((plugin) => plugin.call("sum", [2, 1]))), [3, 3]);
});

const CALLBACKS = `
  val ask : Int -> Int
  val each : (Int -> Int) -> Int -> Int
  let rec spin n = spin n
  let inside f = (
    \\_ -> fold 0 (+) (map f (1, 2, 3)),
    \\_ -> fold 0 (\\sum x -> sum + f x) (1, 2, 3),
    \\_ -> fold 0 (+) (filter (\\x -> f x > 0) (1, 2, 3)),
    \\_ -> fold 0 (+) (sort_by (\\a b -> f a - f b) (3, 1, 2)),
    \\_ -> fold 0 (+) (lazy_take (lazy_unfold 1 (\\n -> (f n, n + 1))) 3),
    \\_ -> each f 6,
    \\_ -> each (\\n -> fold 0 (\\sum x -> sum + each f x) n) 4,
  )
  let asking place = list_nth (inside ask) place 0
  let spinning place = list_nth (inside spin) place 0`;

testOnEngines("a guest waits and times out inside every kind of callback", async (load) => {
  const each = (callback, value) => callback(value);
  const answered = await load(CALLBACKS, { functions: { ask: later, each } });
  const ignored = await load(CALLBACKS, { functions: { ask: never, each }, limits: { timeMs: 20, steps: Infinity } });
  for (let place = 0; place < 7; place++) {
    assertEquals(await answered.call("asking", [place]), 6);
    await assertFails(() => ignored.call("asking", [place]), "TimeLimit");
    await assertFails(() => ignored.call("spinning", [place]), "TimeLimit");
  }
});

testOnEngines("a host function that never answers is told to stop, and a late answer is ignored", async (load) => {
  for (const settle of ["resolve", "reject"]) {
    const answer = Promise.withResolvers();
    const heard = [];
    let signal;
    const functions = {
      ask() {
        signal = this.signal;
        return answer.promise;
      },
      tell: (value) => void heard.push(value),
    };
    const plugin = await load("val ask : Int -> Int val tell : Int -> Unit let f x = tell (ask x)", { functions });
    await assertFails(() => plugin.call("f", [0], { limits: { timeMs: 200 } }), "TimeLimit");
    assert(signal.aborted);
    answer[settle](1);
    await later();
    assertEquals(heard, []);
  }
});

testOnEngines("a huge sort, join or comparison stops at the step budget or the deadline", async (load) => {
  const plugin = await load(`
    let shared leaf = fold leaf (\\t _ -> (t, t)) 60
    let sort _ = list_sort (list_range 0 5000000)
    let sort_deep _ = list_sort (shared 1, shared 1)
    let join _ = str_join (list_range 0 5000000) ""
    let compare _ = list_range 0 100000000 < list_range 0 100000000
    let compare_shared _ = shared 1 == shared 1`);
  for (const name of ["sort", "sort_deep", "join", "compare", "compare_shared"]) {
    await assertFails(() => plugin.call(name, [0], { limits: { steps: 100_000 } }), "StepLimit");
    const timeMs = name === "sort" || name === "join" ? 0 : 20;
    await assertFails(() => plugin.call(name, [0], { limits: { steps: Infinity, timeMs } }), "TimeLimit");
  }
});

testOnEngines("an oversized repeat, range or concatenation is refused before it is made", async (load) => {
  // Each would take gigabytes, so the test would not survive making it first.
  const plugin = await load(
    `let long n = fold "a" (\\s _ -> str_concat s s) n
     let replace _ = str_replace (long 15) "a" (long 19)
     let join _ = let s = long 19 in str_join (map (\\_ -> s) (list_range 0 30000)) s
     let range _ = list_range 9000000000000000000 9000000000090000000
     let append _ = list_append (list_range 0 100000000) 1
     let concat _ = list_concat (1,) (list_range 0 100000000)
     let bytes _ = random_bytes 100000000000`,
    { limits: { allocBytes: 2 ** 24 }, manifest: { allow: ["RandomBytes"] } },
  );
  for (const name of ["replace", "join", "range", "append", "concat", "bytes"]) {
    await assertFails(() => plugin.call(name, [0]), "MemoryLimit", "limits.allocBytes");
  }
});

testOnEngines(
  "steps are equal on every run; a budget of that many passes and one fewer fails",
  async (_load, start) => {
    const source = 'let f n = str_len (str_join (map show (sort_by (\\a b -> b - a) (list_range 0 n))) ",")';
    const plugin = await start().load(source);
    const { value, usage: { steps } } = await (await start({ engine: "interpreter" }).load(source)).run("f", [500]);
    for (let run = 0; run < 5; run++) {
      const again = await plugin.run("f", [500], { limits: { steps } });
      assertEquals([again.value, again.usage.steps], [value, steps]);
      await assertFails(() => plugin.call("f", [500], { limits: { steps: steps - 1 } }), "StepLimit");
    }
  },
  ["interpreter", "compiler", "auto"],
);

testOnEngines("recursion ends in our own error, even when the host calls from a nearly full stack", async (load) => {
  const plugin = await load("let rec dive n = 1 + dive n");
  const codes = new Set();
  const descend = () => {
    let height;
    try {
      height = descend() + 1;
    } catch {
      return 0;
    }
    // The last frames leave no room even to enter the runtime.
    if (height % 1000 !== 0 || height > 5000) return height;
    try {
      plugin.callSync("dive", [0], { limits: { depth: 5000 } });
    } catch (error) {
      codes.add(error.code ?? error.name);
    }
    return height;
  };
  descend();
  assertEquals([...codes], ["RecursionLimit"]);
  await assertFails(() => load(`let main = ${"(".repeat(100_000)}`), "SyntaxError", "nested");
});

testOnEngines("data 100,000 deep prints, compares and converts", async (load) => {
  const plugin = await load("let f v = (str_len (show v), v == fold 0 (\\t _ -> (t,)) 100000, v)");
  let deep = 0;
  for (let level = 0; level < 100_000; level++) deep = [deep];
  let [length, same, copy] = await plugin.call("f", [deep]);
  for (let level = 0; level < 100_000; level++) [copy] = copy;
  assertEquals([length, same, copy], [300_001, 1, 0]);
});

testOnEngines("a value crosses whole, or the call fails", async (load) => {
  const plugin = await load(`
    let same x = x
    let with_function _ = (1, map_insert state_empty "f" same)
    let with_stream _ = (1, lazy_unfold 0 (\\n -> (n, n)))`);
  await assertFails(() => plugin.call("with_function", [0]), "TypeError", "cannot be copied");
  await assertFails(() => plugin.call("with_stream", [0]), "TypeError", "lazy_take");
  const strangers = [new Date(), new Set([1]), /a/, Promise.resolve(), new Float64Array(1), Symbol(), () => {}];
  for (const value of strangers) {
    await assertFails(() => plugin.call("same", [{ lines: [value] }]), "TypeError", "argument 1.lines[0] is a");
  }
});

testOnEngines("numbers make the round trip exactly, or are refused", async (load) => {
  const plugin = await load("val echo : Any -> Any let same x = echo x let next x = x + 1", {
    functions: { echo: (value) => value },
  });
  const exact = [-1, 2 ** 31, 2 ** 32, -(2 ** 53 - 1), 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n), 0.1, 1e300, NaN];
  for (const value of exact) assertStrictEquals(await plugin.call("same", [value]), value);
  assertStrictEquals(await plugin.call("next", [2 ** 53 - 1]), 2n ** 53n);
  assertStrictEquals(await plugin.call("next", [float(2 ** 53)]), 2 ** 53);
  await assertFails(() => plugin.call("same", [2n ** 63n]), "TypeError", "64-bit");
});

testOnEngines("null, undefined, holes and absent fields are all Unit, at any depth", async (load) => {
  const plugin = await load(
    `type Line = { sku: String, note: String }
     val nothing : Int -> Any
     let same x = x
     let fields order = map is_unit (order.a, order.b, order.absent, nothing 0)
     let line l : Line -> Line = l`,
    { functions: { nothing() {} } },
  );
  const given = { a: null, b: [undefined, Array(1), { c: undefined }, new Map([["d", undefined]])] };
  assertEquals(await plugin.call("same", [given]), { a: null, b: [null, [null], { c: null }, { d: null }] });
  assertEquals([await plugin.call("same", [undefined]), await plugin.call("same", [])], [null, null]);
  assertEquals(await plugin.call("fields", [{ a: null, b: undefined }]), [true, true, true, true]);
  assertEquals(await plugin.call("line", [{ sku: "a" }]), { sku: "a", note: null });
});

testOnEngines("records, arrays, Maps and bytes are copied, so later edits do not show", async (load) => {
  const pause = Promise.withResolvers();
  const spoil = ({ list, bytes }) => void [list.fill(9), bytes.fill(9)];
  const plugin = await load(
    "val pause : Int -> Unit val spoil : Any -> Unit let f x = let _ = pause 0 in let _ = spoil x in x",
    { functions: { pause: () => pause.promise, spoil } },
  );
  const given = { list: [1, 2], map: new Map([["k", 1]]), bytes: Uint8Array.of(1, 2), record: { n: 1 } };
  const result = plugin.call("f", [given]);
  spoil(given);
  given.map.clear();
  given.record.n = 9;
  pause.resolve();
  assertEquals(await result, { list: [1, 2], map: { k: 1 }, bytes: Uint8Array.of(1, 2), record: { n: 1 } });
});

testOnEngines("__proto__ and constructor are plain keys, and nothing inherited shows", async (load) => {
  const plugin = await load(`
    type Odd = { __proto__: State, constructor: Int }
    val toString : Int -> Int
    let polluted = map_insert state_empty "polluted" 1
    let made _ = map_insert (map_insert state_empty "__proto__" polluted) "constructor" 2
    let struct _ : Int -> Odd = { __proto__ = polluted, constructor = 2 }
    let read o = (o.__proto__, o.constructor, o.toString, o.inherited, map_keys o)
    let inherited _ = toString 0`);
  for (const name of ["made", "struct"]) {
    const object = await plugin.call(name, [0]);
    assertEquals(Object.entries(object), [["__proto__", { polluted: 1 }], ["constructor", 2]]);
    assertStrictEquals(Object.getPrototypeOf(object), Object.prototype);
  }
  assertEquals({}.polluted, undefined);
  // Often enough for any specialised reader of records to take over.
  for (let turn = 0; turn < 2000; turn++) {
    const heir = Object.assign(Object.create({ inherited: 1 }), { own: 1 });
    assertEquals(plugin.callSync("read", [heir]), [null, null, null, null, ["own"]]);
    assertEquals(plugin.callSync("read", [JSON.parse('{ "__proto__": 5 }')]), [5, null, null, null, ["__proto__"]]);
  }
  await assertFails(() => plugin.call("inherited", [0]), "PermissionDenied", "toString");
  await assertFails(() => plugin.call("constructor"), "NameError");
});

testOnEngines(
  "each frame has its name, file, line and column, and a host's error is the cause",
  async (_load, start) => {
    using folder = tempFolder({
      "rates.iris": "val rate : Int -> Int\n\nlet taxed n = n + rate n\n",
      "main.iris": 'import "rates.iris" as Rates\nlet total n =\n  1 + fold 0 (\\sum x ->\n    sum + taxed x) n\n',
    });
    const cause = new Error("no rate");
    const rate = (n) => {
      if (n === 3000) throw cause;
      return 1;
    };
    for (const functions of [{ rate }, { rate: async (n) => rate(await n) }]) {
      const plugin = await start({ functions }).loadFile(join(folder.path, "main.iris"));
      const error = await assertFails(() => plugin.call("total", [4000]), "HostError", "no rate");
      assertStrictEquals(error.cause, cause);
      assertEquals(error.trace, [
        { function: "rate", file: join(folder.path, "rates.iris"), line: 1, column: 5 },
        { function: "taxed", file: join(folder.path, "rates.iris"), line: 3, column: 19 },
        { function: "<lambda>", file: join(folder.path, "main.iris"), line: 4, column: 11 },
        { function: "total", file: join(folder.path, "main.iris"), line: 3, column: 7 },
      ]);
    }
  },
);

testOnEngines("a log reproduces the result and the steps with no grants and no I/O", async (load) => {
  using folder = tempFolder({ "in.txt": "abc" });
  const [input, output] = ["in.txt", "out.txt"].map((name) => join(folder.path, name));
  const source = `
    val ask : Int -> Int
    let f input output =
      let _ = file_write output "written" in
      (file_read input, timestamp 0, fold 0 (+) (random 0 % 100), ask 1)`;
  const manifest = { allow: [`FileRead "${input}"`, `FileWrite "${output}"`, "Timestamp", "Random"] };
  const live = await load(source, { manifest, functions: { ask: later } });
  let log = "";
  const first = await live.run("f", [input, output], { record: (line) => log += line });
  for (const path of [input, output]) writeFileSync(path, "changed");

  const second = await (await load(source)).run("f", [input, output], { replay: log });
  assertEquals([second.value, second.usage.steps], [first.value, first.usage.steps]);
  assertEquals(readFileSync(output, "utf8"), "changed");
});

testOnEngines("an import cannot leave the plugin's folder, by a path or by a link", async (_load, start) => {
  using folder = tempFolder({ "secret.iris": "let key = 1" });
  const inside = (name) => join(folder.path, "plugin", name);
  mkdirSync(inside(""));
  symlinkSync(join(folder.path, "secret.iris"), inside("link.iris"));
  for (const path of ["../secret.iris", join(folder.path, "secret.iris"), "link.iris"]) {
    writeFileSync(inside("main.iris"), `import "${path}" as Secret let main = key`);
    await assertFails(() => start().loadFile(inside("main.iris")), "PermissionDenied", "outside the plugin's folder");
  }
}, ["auto"]);

testOnEngines("every language is refused what it was not granted, and says so beforehand", async (load) => {
  for (const [extension, guest] of Object.entries(GUESTS).filter(([, { output }]) => output !== "")) {
    const { io, stdout } = capturedIo();
    const refused = await load(guest.source, { name: `guest.${extension}`, io });
    assertEquals(refused.requires, ["Print"]);
    await assertFails(() => refused.run(), "PermissionDenied", "Print");
    assertEquals(stdout(), "");
    const manifest = { allow: refused.requires };
    await assertRuns(await load(guest.source, { name: `guest.${extension}`, io, manifest }), stdout, guest);
  }
});
