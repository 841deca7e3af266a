import { test } from "node:test";
import { createRuntime, float } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";

const SOURCE = `
type Point = { x: Float64, y: Int }
type Shape = Dot(Point) | Pair(Int, Int) | Nothing
let same value = value
let half value = value / 2
let half_float value : Float64 -> Float64 = value / 2
let less a b = a < b
let is_less a b : Int -> Int -> Bool = a < b
let shifted point : Point -> Point = { x = point.x / 2, y = point.y + 1 }
let flipped shape : Shape -> Shape = match shape with | Pair(a, b) -> Pair(b, a) | other -> other
let total order = order.total
let upto n = list_range 0 n
let five a b c d e = (a, b, c, d, e)
let adder a = \\b -> a + b
`;

const loaded = (options?) => createRuntime(options).load(SOURCE);

test("values come back as they went in", async () => {
  const plugin = await loaded();
  const scalars = [0, -1, 2 ** 32, 2n ** 53n + 1n, -(2n ** 63n), 1.5, NaN, -Infinity, true, "", "naïve 🙂", null];
  for (const value of [...scalars, scalars, new Uint8Array([0, 255]), { a: { b: [1, { c: null }] }, "two words": 2 }]) {
    assertEquals(plugin.callSync("same", [value]), value);
  }
  assertEquals(plugin.callSync("same", [5n]), 5);
  assertEquals(plugin.callSync("same", [[undefined]]), [null]);
  assertEquals(plugin.callSync("same", [new Map([["k", 1]])]), { k: 1 });
  assertEquals(plugin.callSync("upto", [3]), [0, 1, 2]);
});

test("a whole number is an Int unless it is annotated or wrapped", async () => {
  const plugin = await loaded();
  assertEquals(plugin.callSync("half", [3]), 1);
  assertEquals(plugin.callSync("half", [float(3)]), 1.5);
  assertEquals(plugin.callSync("half_float", [3]), 1.5);
});

test("annotations guide conversion and refuse nothing", async () => {
  const plugin = await loaded();
  assertEquals(plugin.callSync("less", [1, 2]), 1);
  assertEquals(plugin.callSync("is_less", [1, 2]), true);
  assertEquals(plugin.callSync("is_less", ["b", "a"]), false);
  assertEquals(plugin.callSync("shifted", [{ y: 1, x: 3 }]), { x: 1.5, y: 2 });
  assertEquals(plugin.callSync("flipped", [{ tag: "Pair", value: [1, 2] }]), { tag: "Pair", value: [2, 1] });
  const dot = { tag: "Dot", value: { x: 1, y: 2 } };
  assertEquals(plugin.callSync("flipped", [dot]), dot);
  assertEquals(plugin.callSync("total", [{ total: 7 }]), 7);
});

test("any number of arguments arrives in order, interpreted or compiled", async () => {
  for (const engine of ["interpreter", "compiler"]) {
    const plugin = await loaded({ engine });
    for (let round = 0; round < 5; round++) {
      assertEquals(plugin.callSync("five", [1, 2, 3, 4, 5]), [1, 2, 3, 4, 5]);
      assertEquals(plugin.callSync("less", [2, 1]), 0);
      assertEquals(plugin.callSync("same", []), null);
      assertEquals(plugin.callSync("adder", [1, 2]), 3);
    }
  }
});

test("what cannot be copied is refused, with its path", async () => {
  const plugin = await loaded();
  const same = (value) => () => plugin.call("same", [value]);
  await assertFails(same({ items: [1, new Date()] }), "TypeError", "argument 1.items[1] is a Date");
  await assertFails(same({ run() {} }), "TypeError", "argument 1.run is a function");
  await assertFails(same(2n ** 63n), "TypeError", "does not fit");
  await assertFails(() => plugin.call("adder", [1]), "TypeError", "give it all its arguments");
  const failure = new Error("no");
  const trap = Object.defineProperty({}, "field", {
    enumerable: true,
    get() {
      throw failure;
    },
  });
  assertEquals((await assertFails(same(trap), "HostError")).cause, failure);
});

test("long runs of like objects convert, and cost, exactly as they do one by one", async () => {
  class Row {
    id = 1;
    name = "row";
  }
  const oddOnes = [
    { id: 1 },
    { name: "swapped", id: 2 },
    { id: 3, name: "extra", more: true },
    { id: -0.5, name: "🙂" },
    { id: 2n ** 60n, name: "long ".repeat(40) },
    { id: null, name: { id: [1.5], name: "inner" } },
    new Row(),
    Object.assign(Object.create({ name: "inherited" }), { id: 4 }),
  ];
  const rows = Array.from({ length: 3000 }, (_, id) => id % 7 ? { id, name: `n${id}` } : oddOnes[id % oddOnes.length]);
  const general = await (await loaded({ engine: "interpreter" })).run("same", [rows]);
  assertEquals(general.value, rows.map((row) => ({ ...row })));
  const plugin = await loaded();
  for (let round = 0; round < 2; round++) assertEquals(await plugin.run("same", [rows]), general);
  assert(general.usage.allocBytes > 3000 * 100);
});
