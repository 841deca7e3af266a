// A call copies only those parts of an argument that its function can read.
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";

const ENGINES = ["interpreter", "compiler"];
const makeOrder = () => ({
  total: 120.5,
  customer: { tier: "gold", name: "Ada" },
  lines: [{ sku: "tea", qty: 2 }, { sku: "pot", qty: 1 }],
});

async function onEachEngine(source, check, options = {}) {
  for (const engine of ENGINES) {
    await using runtime = createRuntime({ edition: 2, engine, ...options });
    await check(await runtime.load(source));
  }
}

const messageOf = (plugin, input) => plugin.call("rule", [input]).then(() => "no error", ({ message }) => message);

const RULES = [
  "edition 1\nlet rule o = fold 0 (\\sum line -> sum + line.qty) (filter (\\line -> line.qty > 1) o.lines)",
  "edition 1\ntype Order = { total: Float64, lines: List<Any> }\nlet rule o : Order -> Int = list_len o.lines",
  'let is tier c = c?.tier == tier\nlet rule o = if is "gold" (o.buyer ?? o.customer) then 2 else 0',
  "let rule { lines } = lines |> List.sort_by (\\line -> line.qty) |> List.count (\\{ qty } -> qty > 0)",
  'let rule { customer = { tier }, total } = if tier == "gold" && total > 100 then 2 else 0',
  "let rule o = match o with | { coupon } -> 0 | { lines = [first, ..._] } -> first.qty | _ -> 0",
  "let rec count xs = match xs with | [] -> 0 | [x, ...rest] -> min x.qty 1 + count rest\nlet rule o = count o.lines",
  "let rule o = if o.coupon != null && o.coupon.off > 0 then o.coupon.off else 2",
  "let rule o : { total: Float64, lines: List<{ sku: String }> } -> Int = o.lines[0].qty",
];

test("what a rule never reads is not touched, and costs nothing", async () => {
  const guarded = makeOrder();
  for (const part of [guarded, guarded.customer, ...guarded.lines]) {
    Object.defineProperty(part, "unread", { enumerable: true, get: () => assert(false, "it was read") });
  }
  for (const source of RULES) {
    await onEachEngine(source, async (plugin) => {
      const plain = await plugin.run("rule", [makeOrder()]);
      assertEquals(plain.value, 2);
      assertEquals(await plugin.run("rule", [guarded]), plain);
    });
  }
});

test("a long list of wide records is read in part too", async () => {
  const unread = Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`field${index}`, "text"]));
  const guard = { enumerable: true, get: () => assert(false, "it was read") };
  const lines = Array.from({ length: 2000 }, () => Object.defineProperty({ qty: 2, ...unread }, "last", guard));
  const runs = [];
  await onEachEngine("let rule lines = List.sum_by (\\line -> line.qty) lines", async (plugin) => {
    runs.push(await plugin.run("rule", [lines]));
  });
  assertEquals([runs[0].value, runs[0]], [4000, runs[1]]);
});

test("a rule costs the same in place, recorded and on a worker", async () => {
  class Order {
    total = 3;
    customer = { toJSON: () => ({ tier: "gold", since: new Date(0) }) };
    lines = new Set(makeOrder().lines);
  }
  await using here = createRuntime({ edition: 2, engine: "compiler" });
  await using elsewhere = createRuntime({ edition: 2, workers: 1 });
  for (const source of RULES.slice(2, 7)) {
    const [local, remote] = [await here.load(source), await elsewhere.load(source)];
    const expected = await local.run("rule", [new Order()]);
    assertEquals(await local.run("rule", [new Order()], { record: () => {} }), expected);
    assertEquals(await remote.run("rule", [new Order()]), expected);
  }
});

test("a rule reaches no prototype and no hidden field, in a narrow object or a wide one", () =>
  onEachEngine('let rule o = [o?.secret, o?.constructor, o?.__proto__, o?.["a\\"]; throw 1; //"]]', (plugin) => {
    const wide = () => Object.fromEntries(Array.from({ length: 99 }, (_, index) => [`f${index}`, index]));
    for (const make of [() => ({}), wide]) {
      assertEquals(plugin.callSync("rule", [Object.assign(make(), { secret: 1 })]), [1, null, null, null]);
      const hidden = Object.defineProperty(make(), "secret", { value: 1 });
      for (const input of [hidden, Object.setPrototypeOf(make(), { secret: 1 })]) {
        assertEquals(plugin.callSync("rule", [input]), [null, null, null, null]);
      }
    }
    assertEquals(plugin.callSync("rule", [JSON.parse('{"__proto__": 5}')]), [null, null, 5, null]);
  }));

test("nor does it once it has learnt where the keys are", () =>
  onEachEngine("let rule o = [o.id, o?.secret, o.inner?.secret]", (plugin) => {
    const usual = () => ({ id: 1, secret: 2, inner: { secret: 3 } });
    const hide = (object) => Object.defineProperty(object, "secret", { enumerable: false });
    const cases = [
      [hide(usual()), [1, null, 3]],
      [{ ...usual(), inner: hide({ secret: 3 }) }, [1, 2, null]],
      [{ ...usual(), inner: Object.create({ secret: 3 }) }, [1, 2, null]],
      [{ secret: 2, inner: { other: 4, secret: 3 }, id: 1 }, [1, 2, 3]],
      [{ id: 1, other: 4, inner: {} }, [1, null, null]],
    ];
    for (const [input, expected] of cases) {
      // Enough for it to trust the places again.
      for (let count = 0; count < 5000; count++) plugin.callSync("rule", [usual()]);
      assertEquals(plugin.callSync("rule", [input]), expected);
    }
  }));

test("a rule does not see a later change", async () => {
  let order;
  const change = () => void (order.customer.tier = order.lines[0].sku = "changed");
  const source = "val change : Unit -> Unit\nlet rule o = let _ = change () in [o.customer.tier, o.lines[0].sku]";
  await onEachEngine(source, (plugin) => {
    assertEquals(plugin.callSync("rule", [order = makeOrder()]), ["gold", "tea"]);
  }, { functions: { change } });
});

test("messages know of the fields that a rule does not read", async () => {
  const cases = [
    ["let rule o = o.totl", "did you mean `total`"],
    ["let rule o = o.customer.address", "(it has tier, name)"],
    ["let rule o = o.lines.qty", '{ sku = "tea", qty = 2 }'],
    ["let rule o = List.length o.customer", 'name = "Ada"'],
    ["let rule { missing } = missing", "total = 120.5"],
    ["let rule { customer = { missing } } = missing", "total = 120.5"],
    ["let rule { total = { missing } } = missing", 'name = "Ada"'],
    ["let rule o = let { customer = { missing } } = o in o.customer", "total = 120.5"],
    ["let rule o requires o.total < 0 = 1", 'name = "Ada"'],
  ];
  for (const [source, part] of cases) {
    await onEachEngine(source, async (plugin) => {
      const message = await messageOf(plugin, makeOrder());
      assert(message.includes(part), message);
    });
  }
});

test("so do those about an edition 1 struct", () =>
  onEachEngine(
    'edition 1\nimport "get.iris" as G\nlet rule o : { a: Int, b: Int } -> Int = G.get o',
    async (plugin) => {
      assertEquals(await messageOf(plugin, { a: 1, b: 2 }), "Record.get needs a record, but got the list [1, 2]");
    },
    { modules: { "get.iris": 'let get r = Record.get "a" r' } },
  ));

test("a field that the annotation names is checked, though it is never read", () =>
  onEachEngine("let rule o : { total: Float64, lines: List<{ qty: Int }> } -> Any = o.total", async (plugin) => {
    const order = { total: 1, lines: [{ qty: 1 }, { qty: 1.5 }] };
    assertEquals(await messageOf(plugin, order), "o.lines[1].qty must be an Int, but it is the number 1.5");
  }));

test("results are the same, and cost the same, once their conversion is hot", async () => {
  const source = 'let rule o = { "__proto__" = o.total, a_rather_long_name_for_a_field = [{ n = o.total * 0.5 }] }';
  await using runtime = createRuntime({ edition: 2 });
  const plugin = await runtime.load(source);
  const first = await plugin.run("rule", [{ total: 3 }]);
  assertEquals(first.value, JSON.parse('{"__proto__": 3, "a_rather_long_name_for_a_field": [{"n": 1.5}]}'));
  for (let count = 0; count < 1500; count++) plugin.callSync("rule", [{ total: 3 }]);
  assertEquals(await plugin.run("rule", [{ total: 3 }]), first);
});

test("a program too large or too deep to follow gets the whole argument", async () => {
  const doubling = Array.from({ length: 40 }, (_, n) => `let f${n + 1} o = if true then f${n} o else f${n} o`);
  const chain = Array.from({ length: 400 }, (_, n) => `let g${n + 1} o = g${n} o`);
  const source = ["let f0 o = o.total", "let g0 o = o.total", ...doubling, ...chain].join("\n");
  await using runtime = createRuntime({ edition: 2 });
  const plugin = await runtime.load(source);
  assertEquals([plugin.callSync("f40", [makeOrder()]), plugin.callSync("g400", [makeOrder()])], [120.5, 120.5]);
});

test("a string that is compared is still a guest's string to all else", () =>
  onEachEngine(
    'let rule o = [o.a == "x", o.b == "\uFFFD", o.c == "😀", o.d != "x" && String.length o.d == 1]',
    (plugin) => {
      const input = { a: "😀", b: "\ud83d", c: "😀", d: "😀" };
      for (let count = 0; count < 4; count++) assertEquals(plugin.callSync("rule", [input]), [false, true, true, true]);
    },
  ));

test("a rule may read many fields of one object, and a hidden one stays hidden wherever it is", () => {
  const keys = Array.from({ length: 40 }, (_, index) => `f${index}`);
  return onEachEngine(`let rule o = [${keys.map((key) => `o?.${key}`)}]`, (plugin) => {
    for (const hidden of [-1, -1, -1, -1, 0, 29, 30, 39]) {
      const fields = keys.map((key, value) => [key, { value, enumerable: value !== hidden }]);
      const input = Object.defineProperties({}, Object.fromEntries(fields));
      assertEquals(plugin.callSync("rule", [input]), keys.map((_, index) => index === hidden ? null : index));
    }
  });
});
