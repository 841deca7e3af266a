// How values and errors cross between the host and edition 2: in place, on a worker, and from a log.
import { after, test } from "node:test";
import { createRuntime, float, HostFailure } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";

class Money {
  cents = 1999;
  toJSON() {
    return "19.99";
  }
}

const functions = {
  fetch_order: () => ({ at: new Date(0), tags: new Set(["a"]), price: new Money() }),
  wrong: () => ({ lines: [{ qty: "2" }] }),
  describe: (value) => JSON.stringify(value),
  refuse: () => Promise.reject(new HostFailure("out of stock", { left: 2, since: new Date(0) })),
  crash() {
    throw new Error("password hunter2");
  },
  apply: (callback) => callback(1),
  slow: () => Promise.resolve(1),
};

const TYPES = `
type Line = { price: Decimal, qty: Int }
type Order = { coupon: String?, lines: List<Line> }
type Shape = Dot | Circle(Int)
type Chain = { next: Chain? }
`;

for (const workers of [0, 1]) {
  const runtime = createRuntime({ edition: 2, functions, workers });
  after(() => runtime.close());
  const call = async (source, ...args) => await (await runtime.load(TYPES + source)).call("main", args);
  const where = workers ? "on a worker" : "in place";

  test(`records, Bools and empty lists cross as they are, ${where}`, async () => {
    const data = { z: [], a: {}, yes: true, no: null, n: [1.5, [false]] };
    assertEquals(JSON.stringify(await call("let main x = x", data)), JSON.stringify(data));
    assertEquals(await call("let main x = [x > 1, 0 / -1, 0.10d, Some 1]", 2), [true, 0, "0.1", {
      tag: "Some",
      value: 1,
    }]);
    assertEquals(Object.keys(await call('let main x = { x with "a b" = 1, c = 2 }', { z: 0 })), ["z", "a b", "c"]);
  });

  test(`annotations convert, and keep the fields that they do not name, ${where}`, async () => {
    const lines = [{ price: 19.99, qty: float(2) }, { qty: 1n, price: "0.10", sku: "a" }, {
      price: 10n ** 30n,
      qty: 0,
    }];
    assertEquals(await call("let main order : Order -> Any = order", { id: 7, lines }), {
      id: 7,
      lines: [{ price: "19.99", qty: 2 }, { qty: 1, price: "0.1", sku: "a" }, { price: `1${"0".repeat(30)}`, qty: 0 }],
      coupon: null,
    });
    assertEquals(await call("let main x : Decimal -> (Float64, Decimal, Int) = (x * 3, 0, x * 10)", "0.1"), [
      0.3,
      "0",
      1,
    ]);
    assertEquals(
      await call("let main s : List<Shape> -> Bool = s == [Dot, Circle 2]", [{ tag: "Dot" }, {
        tag: "Circle",
        value: 2,
      }]),
      true,
    );
  });

  test(`an Option is null or its value, both ways, ${where}`, async () => {
    const source =
      "let main o : { a: Option<Int>, b: Option<Int>, c: Option<Int> } -> (String, Option<Int>, Option<Int>) = (show o, o.a, o.c)";
    assertEquals(await call(source, { a: 0, b: null }), ["{ a = Some(0), b = None, c = None }", 0, null]);
  });

  test(`a value that does not fit its annotation is a TypeError with its path, ${where}`, async () => {
    const line = { price: 1, qty: 1 };
    const misfits = [
      [
        "Order",
        { lines: [line, line, { price: 1, qty: 1.5 }] },
        "order.lines[2].qty must be an Int, but it is the number 1.5",
      ],
      [
        "Order",
        { lines: [{ price: "1,5", qty: 1 }] },
        'order.lines[0].price must be a Decimal, but it is the string "1,5"',
      ],
      ["Order", { coupon: 5, lines: [] }, "order.coupon must be a String"],
      ["Order", {}, "order.lines must be a list, but it is absent"],
      ["Order", [], "order must be a record"],
      ["Int", 2 ** 60, "too large to be exact"],
      ["Int", true, "must be an Int"],
      ["Bool", 1, "must be a Bool"],
      ["Decimal", NaN, "must be a Decimal"],
      ["Float64", null, "must be a number, but it is null"],
      ["(Int, Int)", [1], "a list of 2 items"],
      ["Record<Int>", { "a b": "x" }, 'order["a b"] must be an Int'],
      ["Shape", { tag: "Square" }, "one of the tags Dot, Circle"],
      ["Shape", { tag: "Circle", value: "2" }, "order.value must be an Int"],
    ];
    for (const [type, value, message] of misfits) {
      await assertFails(() => call(`let main order : ${type} -> Int = 1`, value), "TypeError", message);
    }
    const source = "val wrong : Unit -> { lines: List<{ qty: Int }> } let main () = wrong ()";
    await assertFails(() => call(source), "TypeError", "the result of `wrong`.lines[0].qty must be an Int");
  });

  test(`deep data is checked, and cyclic data is refused, ${where}`, async () => {
    let chain = { next: 5 };
    for (let depth = 0; depth < 20_000; depth++) chain = { next: chain };
    await assertFails(() => call("let main c : Chain -> Int = 1", chain), "TypeError", "must be a record");
    const loop = { next: null };
    loop.next = loop;
    await assertFails(() => call("let main c : Chain -> Int = 1", loop), "TypeError", "refers back");
  });

  test(`the number of arguments must be right, ${where}`, async () => {
    await assertFails(() => call("let main a b = a", 1), "TypeError", "takes 2 arguments, but it was given 1");
    await assertFails(
      () => call('let main a = fail "it ran"', 1, 2),
      "TypeError",
      "takes 1 argument, but it was given 2",
    );
    await assertFails(() => call("let main = 1", 1), "TypeError", "takes 0 arguments");
    assertEquals(await call("let main () = 1"), 1);
    assertEquals(await call("let main = max 1", 2), 2);
  });

  test(`toJSON is honoured and a Set is a list, ${where}`, async () => {
    const expected = { at: "1970-01-01T00:00:00.000Z", tags: ["a"], price: "19.99" };
    assertEquals(await call("let main x = x", functions.fetch_order()), expected);
    assertEquals(
      await call("val fetch_order : Unit -> { price: Decimal } let main () = (fetch_order ()).price * 2"),
      "39.98",
    );
    assertEquals(await call("let main x = x", [{ toJSON: () => 1 }, new Uint8Array([1])]), [1, new Uint8Array([1])]);
    await assertFails(() => call("let main x = x", { at: new Date(NaN) }), "TypeError", "Date");
  });

  test(`a host function gets what its annotation says, ${where}`, async () => {
    const source =
      "val describe : { a: Float64, b: Decimal, c: Option<Int> } -> String let main () = describe { a = 1.5d, b = 2, c = None }";
    assertEquals(await call(source), '{"a":1.5,"b":"2","c":null}');
  });

  test(`a Failure carries its data to the host, ${where}`, async () => {
    const failed = await assertFails(() => call('let main () = fail { message = "no", due = 1.5d }'), "Failure");
    assertEquals([failed.message, failed.data], ["no", { message: "no", due: "1.5" }]);
    const refused = await assertFails(
      () => call("val refuse : Unit -> Int let main () = refuse ()"),
      "Failure",
      "out of stock",
    );
    assertEquals(refused.data.left, 2);
  });

  test(`a guest learns all of a HostFailure, and only the function's name of another error, ${where}`, async () => {
    const source =
      "val refuse : Unit -> Int val crash : Unit -> Int let main () = map (\\(Err e) -> e) [try (refuse ()), try (crash ())]";
    assertEquals(await call(source), [
      { code: "Failure", message: "out of stock", data: { left: 2, since: "1970-01-01T00:00:00.000Z" } },
      { code: "HostError", message: "the host function `crash` failed", data: null },
    ]);
  });

  test(`try catches no denial, even through a host function, ${where}`, async () => {
    await assertFails(() => call("val absent : Unit -> Int let main () = try (absent ())"), "PermissionDenied");
    const source = 'val apply : (Int -> Any) -> Any let main () = try (apply (\\_ -> file_read "a"))';
    await assertFails(() => call(source), "HostError", "FileRead");
  });
}

test("try does not hide that callSync cannot wait", async () => {
  await using runtime = createRuntime({ edition: 2, functions });
  const plugin = await runtime.load("val slow : Unit -> Int let main () = try (slow ())");
  await assertFails(() => plugin.callSync("main"), "HostError", "callSync");
});

test("a replay gives what the recorded call gave, failures included, for the same steps", async () => {
  const source = `val fetch_order : Unit -> Any val refuse : Unit -> Int val crash : Unit -> Int
    let main () = [fetch_order (), try (refuse ()), try (crash ())]`;
  let log = "";
  await using live = createRuntime({ edition: 2, functions });
  const recorded = await (await live.load(source)).run("main", [], { record: (line) => log += line });
  await using bare = createRuntime({ edition: 2 });
  const replayed = await (await bare.load(source)).run("main", [], { replay: log });
  assertEquals([replayed.value, replayed.usage.steps], [recorded.value, recorded.usage.steps]);
  const departing = await bare.load("val crash : Unit -> Int let main () = try (crash ())");
  await assertFails(() => departing.call("main", [], { replay: log }), "ReplayError");
  assert(!JSON.stringify(recorded.value).includes("hunter2"));
});

test("a host's channel follows the plugin's edition", async () => {
  await using runtime = createRuntime({ edition: 2, manifest: { allow: ["SendMessage", "RecvMessage"] } });
  const plugin = await runtime.load(
    'let main () = send_message "out" { (recv_message "in") with "b c" = 1.5d, a = [] }',
  );
  const out = plugin.channel("out");
  plugin.channel("in").send({ z: new Date(0) });
  await plugin.call("main");
  assertEquals(JSON.stringify(await out.receive()), '{"z":"1970-01-01T00:00:00.000Z","b c":"1.5","a":[]}');
});
