import { test } from "node:test";
import { createRuntime, HostFailure, pause } from "../../mod.ts";
import { assertEquals, assertMatch } from "../support/assert.ts";
import { assertFails, ENGINES } from "../support/harness.ts";
import { INT, NUMBER, record, shop, TEXT, through, valueOf } from "./shop.ts";

const NOTES = 'let main = find_orders { status = "open", limit = null } |> List.map (\\o -> o.note)';

test("a script calls a tool with no `val`, on both engines, with and without waiting", async () => {
  for (const engine of ENGINES) {
    await using runtime = shop({ engine });
    const plugin = await runtime.load(NOTES.replace("main", "main ()"));
    assertEquals([plugin.callSync("main"), await plugin.call("main")], [["gift", null], ["gift", null]]);
    assertEquals(runtime.runs[0], ["find_orders", { status: "open" }]);
    assertEquals(plugin.requires, ["find_orders"]);
  }
});

test("every module sees the tools, whatever its edition and its `allow`", async () => {
  const modules = {
    "new.iris": "allow [] let go x = ping x",
    "old.iris": 'edition 1 let first x = (place { lines = (), rush = x > 0 }, archive { id = "A1" })',
  };
  await using runtime = shop({ modules });
  const plugin = await runtime.load('import "new.iris" as N import "old.iris" as O let main = [N.go 1, O.first 1]');
  assertEquals(await plugin.call("main"), ["pong", [{ lines: [], rush: true }, "A1"]]);
  assertEquals([plugin.requires, (await plugin.check()).ok], [["archive", "ping", "place"], true]);
});

test("a definition hides a tool, a tool hides a primitive but not from the library, and a `val` still works", async () => {
  await using runtime = shop();
  assertEquals(await valueOf(runtime, 'let ping x = ping x ++ "!" let main = [ping 1, let pay = 2 in pay]'), [
    "pong!",
    2,
  ]);
  const declared = "val find_orders : { status: String, limit: Int? } -> List<{ id: String }>\n";
  assertEquals(await valueOf(runtime, declared + NOTES), ["gift", null]);
  await assertFails(
    () => valueOf(runtime, declared + NOTES.replace("open", "new")),
    "TypeError",
    "input.status must be",
  );
  await assertFails(
    () => valueOf(runtime, "val ping : Int -> Int -> Any let main = ping 1 2"),
    "TypeError",
    "one argument",
  );
  await assertFails(() => runtime.load("let main = find_order {}"), "NameError", "did you mean `find_orders`?");

  const hiding = createRuntime({ tools: { fold: { run: () => "mine" } } });
  const source = 'import "stdlib/list_ops.iris" as L let main = (fold 1, L.reverse (1, 2))';
  assertEquals(await valueOf(hiding, source), ["mine", [2, 1]]);
});

test("one source under other tools is another module, with the same hash", async () => {
  const source = "let main = show 1.5d";
  const showing = (input) => createRuntime({ edition: 2, tools: { show: { input, run: (value) => [value] } } });
  const hashes = new Set();
  for (let round = 0; round < 2; round++) {
    for (
      const [runtime, value] of [[createRuntime({ edition: 2 }), "1.5d"], [showing(TEXT), ["1.5"]], [showing(NUMBER), [
        1.5,
      ]]]
    ) {
      const plugin = await runtime.load(source);
      assertEquals(await plugin.call("main"), value);
      hashes.add(await plugin.hash());
    }
  }
  assertEquals(hashes.size, 1);
});

test("a wrong argument gives its path, and the tool does not run", async () => {
  await using runtime = shop();
  const line = '{ sku = "a", qty = 1 }';
  const cases = {
    [`place { lines = [${line}, ${line}, { sku = "b", qty = "2" }] }`]:
      'input.lines[2].qty must be an Int, but it is the string "2"',
    'place { lines = [{ sku = "b", qty = 1, price = "2.5" }] }':
      'input.lines[0].price must be a number, but it is the string "2.5"',
    'place { lines = [{ sku = "b" }] }': "input.lines[0].qty is missing",
    "place { lines = [], cupon = null }": "input.cupon is not a known field; did you mean `coupon`?",
    "place { lines = [], coupon = 1 }": "input.coupon must be a String or null, but it is the number 1",
    "place { lines = null }": "input.lines must be a list, but it is null",
    'place (Bytes.from_text "a")': "input must be a record of JSON data",
    'find_orders { status = "open", limit = 0 }': "input.limit must be >= 1",
    'pay { kind = "cash", amount = true }': "input.amount must be a number, but it is true",
    'pay { kind = "cash" }': "input.amount is missing",
    'pay { kind = "iou" }': 'input.kind must be "card" or "cash", but it is the string "iou"',
    'plant { label = "a", children = [{ label = 1 }] }':
      "input.children[0].label must be a String, but it is the number 1",
  };
  for (const [call, message] of Object.entries(cases)) {
    const error = await assertFails(() => valueOf(runtime, `\nlet main = ${call}`), "TypeError");
    assertEquals([error.message, error.trace[0].line], [`\`${call.split(" ")[0]}\`: ${message}`, 2]);
  }
  assertEquals(runtime.runs, []);
  const told = await valueOf(runtime, "let main = match try (archive {}) with | Err e -> e.message | Ok v -> v");
  assertEquals(told, "`archive`: input.id is missing");
});

test("a result is taken as JSON would take it, and must fit", async () => {
  const output = record({ at: TEXT, tags: { type: "array" }, n: INT, note: TEXT }, ["at", "n"]);
  const run = () => Promise.resolve({ at: new Date(0), tags: new Set(["a"]), n: 5n, note: undefined });
  assertEquals(await through({ output, run }, "()"), { at: "1970-01-01T00:00:00.000Z", tags: ["a"], n: 5, note: null });
  await assertFails(
    () => through({ output }, '{ at = "x", n = 1.5 }'),
    "TypeError",
    "breaks its schema: output.n must be an Int",
  );
  const cycle = [];
  cycle.push(cycle);
  await assertFails(() => through({ output: true, run: () => cycle }, "()"), "TypeError", "is cyclic");
});

test("nulls, Decimals and wide Ints cross as the schema asks", async () => {
  const input = record({ n: NUMBER, i: INT, s: TEXT, any: {}, gone: TEXT, kept: { type: ["string", "null"] } }, []);
  const given = "{ n = 19.99d, i = 3.0d, s = 1.50d, any = 2.5d, gone = null, kept = null }";
  assertEquals(await through({ input }, given), { n: 19.99, i: 3, s: "1.5", any: "2.5", kept: null });
  assertEquals(await through({ input }, "{ any = 9007199254740993 }"), { any: 9007199254740993n });
  for (const wide of ["{ i = 9007199254740993 }", "{ n = 9007199254740993d }"]) {
    await assertFails(() => through({ input }, wide), "TypeError", "9007199254740993, which is too large");
  }
  await assertFails(() => through({ input }, "{ i = 1.00000000000000000001d }"), "TypeError", "must be an Int");
  const kept = await through({ input, run: (value) => Object.keys(value) }, '{ "__proto__" = { a = 1 } }');
  assertEquals(kept, ["__proto__"]);
});

test("`run` has a host function's `this`, and its errors", async () => {
  function run() {
    return [this.context, this.signal.aborted];
  }
  assertEquals(await through({ input: INT, run }, "1", { context: "Ada" }), ["Ada", false]);
  const throwing = (error) => ({ output: INT, run: () => Promise.reject(error) });
  await assertFails(() => through(throwing(new HostFailure("sold out")), "1"), "Failure", "sold out");
  await assertFails(() => through(throwing(new Error("secret")), "1"), "HostError", "`t` failed");
});

test("a function that uses a tool can be printed, and source that is compiled at run time sees the tools", async () => {
  await using runtime = shop({ edition: 1 });
  const plugin = await runtime.load(`
    let twice x = if x < 0 then self_graph else (ping x, map ping (1, 2))
    let compiled x = module_eval (compile_source "let go x = ping x").0 0 (x,)`);
  const printed = await runtime.load((await plugin.call("twice", [-1])).toSource());
  assertEquals(await printed.call("twice", [1]), ["pong", ["pong", "pong"]]);
  assertEquals(await plugin.call("compiled", [1]), "pong");
});

test("a recording replays with the same steps, and runs no tool", async () => {
  await using runtime = shop();
  const plugin = await runtime.load(NOTES);
  const lines = [];
  const recorded = await plugin.run("main", [], { record: (line) => lines.push(line) });
  assertEquals(await plugin.run("main", [], { replay: lines.join("") }), recorded);
  assertEquals(runtime.runs.length, 1);
});

test("workers give the same values, errors and steps", async () => {
  const source = `
    let main () = [plant { label = "a" }, place { lines = [{ sku = "a", qty = 1, price = 0.5d }] }, par_map ping [1, 2]]
    let steps () = find_orders { status = "paid" }
    let wrong () = plant { label = 1 }`;
  const outcomes = [];
  for (const workers of [0, 1]) {
    await using runtime = shop({ workers });
    const plugin = await runtime.load(source);
    const { message } = await assertFails(() => plugin.call("wrong"), "TypeError");
    outcomes.push([await plugin.call("main"), (await plugin.run("steps")).usage.steps, message]);
  }
  assertEquals(outcomes[0][0], [{ label: "a", children: null }, { lines: [{ sku: "a", qty: 1, price: 0.5 }] }, [
    "pong",
    "pong",
  ]]);
  assertEquals(outcomes[1], outcomes[0]);
});

test("a tool may pause, and the answer is held to its output", async () => {
  const approve = { input: NUMBER, output: record({ ok: { type: "boolean" }, by: TEXT }, ["ok"]), run: () => pause() };
  await using runtime = createRuntime({ edition: 2, tools: { approve } });
  const plugin = await runtime.load("let main = let a = approve 2.5d in [a.ok, a.by]");
  const { pending: [{ id, name, args }], snapshot } = await plugin.start("main");
  assertEquals([name, args], ["approve", [2.5]]);
  const error = await assertFails(() => plugin.resume(snapshot, { [id]: { value: { ok: "yes" } } }), "TypeError");
  assertMatch(error.message, /output\.ok must be a Bool/);
  assertEquals((await plugin.resume(snapshot, { [id]: { value: { ok: true } } })).value, [true, null]);
  await assertFails(() => plugin.resume(snapshot, { [id]: { error: "no" } }), "Failure", "no");
});
