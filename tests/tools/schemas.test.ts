import { test } from "node:test";
import { z } from "zod";
import { createRuntime } from "../../mod.ts";
import { assertEquals, assertStringIncludes } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";
import { INT, NUMBER, record, TEXT, through } from "./shop.ts";

const run = (input) => input;

test("a bad name or a bad tool is refused at once", async () => {
  const refused = (options, text) => assertFails(() => createRuntime(options), "TypeError", text);
  for (const name of ["find-orders", "2fa", "match", "null", "_", "Some", "", "a\n"]) {
    await refused({ tools: { [name]: { run } } }, "a script cannot call a tool named");
  }
  await refused({ tools: { t: run } }, "tools.t must be {");
  await refused({ tools: { t: {} } }, "tools.t.run must be a function");
  await refused({ tools: { t: { run, inptu: {} } } }, "did you mean `input`?");
  await refused({ tools: { t: { run, input: "string" } } }, "tools.t.input must be a JSON Schema");
  await refused({ tools: { t: { run } }, functions: { t: run } }, "both `tools` and `functions`");
  const runtime = createRuntime({ tools: { t: { run } } });
  await assertFails(
    () => runtime.load("let a = 1", { functions: { t: run } }),
    "TypeError",
    "both `tools` and `functions`",
  );
});

test("a bad schema is refused by the first load, with its cause", async () => {
  const cyclic = { type: "array" };
  cyclic.items = cyclic;
  const cases = [
    [{ type: "strnig" }, "#/type must be"],
    [{ type: "object", requird: ["a"] }, "did you mean `required`?"],
    [{ $ref: "#/$defs/gone" }, "#/$defs/gone"],
    [{ $ref: "https://schemas.invalid/order.json" }, "can't resolve reference"],
    [{ anyOf: [TEXT, { $ref: "#" }] }, "leads back to itself"],
    [{ pattern: "^(?!x)" }, "no look-around"],
    [{ $async: true }, "`$async`"],
    [{ $schema: "http://json-schema.org/draft-04/schema#" }, "use draft 2020-12"],
    [{ status: z.string() }, "its `status` is not JSON"],
    [{ "~standard": { version: 2 } }, "`version: 1`"],
    [{ status: TEXT }, "fields go in `properties`"],
    [cyclic, ""],
  ];
  for (const [input, cause] of cases) {
    const error = await assertFails(
      () => through({ input }, "1"),
      "TypeError",
      "tools.t.input is not a usable schema: ",
    );
    assertStringIncludes(error.message, cause);
  }
});

test("each keyword that is replaced or metered keeps its meaning", async () => {
  const draft7 = {
    $schema: "http://json-schema.org/draft-07/schema#",
    items: [{ $ref: "#/definitions/n" }],
    definitions: { n: INT },
  };
  const cases = [
    [{ uniqueItems: true }, '[1, "1", [1], { a = 1 }, { a = 2 }]', "[{ a = 1, b = [2] }, { b = [2.0], a = 1 }]"],
    [{ pattern: "^\\p{Lu}\\S+\\u0021$" }, '"Éa!"', '"É\u00a0a!"'],
    [{ pattern: "b[\\s.]" }, '"ab\u2003"', '"abc"'],
    [{ patternProperties: { "^n_": INT } }, '{ n_a = 1, b = "x" }', '{ n_a = "x" }'],
    [{ format: "date-time", "x-order": 1, example: "" }, '"2026-01-31T10:00:00Z"', '"2026-02-31T10:00:00Z"'],
    [{ format: "email" }, '"a@b.example"', 'String.repeat 9000 "a" ++ "@b.example"'],
    [{ ...TEXT, format: "colour" }, '"red"', "1"],
    [{ ...NUMBER, multipleOf: 0.01 }, "19.99d", "19.995d"],
    [{ required: ["constructor"] }, "{ constructor = 1 }", "{}"],
    [
      { allOf: [{ $ref: "#/$defs/a" }], unevaluatedProperties: false, $defs: { a: record({ a: INT }) } },
      "{ a = 1 }",
      "{ a = 1, b = 1 }",
    ],
    [draft7, "[1]", '["a"]'],
  ];
  for (const [input, right, wrong] of cases) {
    assertEquals(await through({ input, run: () => right }, right), right);
    await assertFails(() => through({ input }, wrong), "TypeError", "`t`: input");
  }
});

test("validation is paid for, and no data makes it slow", async () => {
  const limits = { steps: 2e6 };
  const nested = { ...TEXT, pattern: "^(a+)+$" };
  await assertFails(
    () => through({ input: nested }, 'String.repeat 5000 "a" ++ "!"', { limits }),
    "TypeError",
    "must match",
  );
  await assertFails(() => through({ input: nested }, 'String.repeat 1000000 "a"', { limits }), "StepLimit");
  const distinct = { input: { uniqueItems: true }, run: ({ length }) => length };
  assertEquals(await through(distinct, "List.range 0 20000 |> List.map (\\n -> { n })", { limits }), 20_000);

  const branch = (tag) => record({ next: { $ref: "#" }, tag: { const: tag } }, []);
  const chain = (length) => `List.range 0 ${length} |> List.fold {} (\\next _ -> { next, tag = "b" })`;
  const input = { anyOf: [branch("a"), branch("b")] };
  await assertFails(() => through({ input }, chain(60), { limits }), "StepLimit");
  await assertFails(() => through({ input }, chain(5000)), "TypeError", "nested more than 128 deep");
});

test("Zod's defaults and transforms apply, on both sides", async () => {
  const input = z.object({
    tags: z.string().transform((text) => text.split(",")),
    limit: z.int().default(10),
    price: z.number().optional(),
    memo: z.string().optional(),
  });
  assertEquals(await through({ input }, '{ tags = "a,b", limit = null, price = 2.5d, memo = null }'), {
    tags: ["a", "b"],
    limit: 10,
    price: 2.5,
  });
  const output = z.object({ at: z.date().transform((date) => date.getTime()), note: z.string().optional() });
  assertEquals(await through({ output, run: () => ({ at: new Date(5), secret: 1 }) }, "()"), { at: 5, note: null });
  await assertFails(() => through({ output }, "{ at = 1 }"), "TypeError", "breaks its schema: output.at: ");
  const lines = z.object({ lines: z.array(z.object({ qty: z.int() })) });
  await assertFails(
    () => through({ input: lines }, "{ lines = [{ qty = 1 }, { qty = 0.5 }] }"),
    "TypeError",
    "`t`: input.lines[1].qty: ",
  );

  const runtime = createRuntime({ edition: 2, tools: { t: { input, output, run } } });
  const { findings } = await (await runtime.load('let a = t { tags = ["a"] } let b = (t { tags = "a" }).nots')).check();
  assertEquals(findings.map(({ message }) => message.replace(/.*; /, "")), [
    "`t`: input.tags must be a String, but it is `List<String>`",
    "did you mean `note`?",
  ]);
});

test("a schema may take its time, and the tool does not run for a call that has ended", async () => {
  const runs = [];
  const input = z.string().refine((id) => Promise.resolve(id === "A1"), "no such order");
  const runtime = createRuntime({ edition: 2, tools: { t: { input, run: (id) => runs.push(id) } } });
  const plugin = await runtime.load("let main id = t id");
  await assertFails(() => plugin.callSync("main", ["A1"]), "HostError", "has to wait");
  await assertFails(() => plugin.call("main", ["B2"]), "TypeError", "`t`: input: no such order");
  assertEquals([await plugin.call("main", ["A1"]), runs], [1, ["A1"]]);
});

test("a Standard Schema with no converter is typed Any, and still validates", async () => {
  const validate = (value) =>
    value.n > 0 ? { value: value.n } : { issues: [{ message: "too small", path: [{ key: "n" }] }] };
  const input = Object.assign(() => {}, { "~standard": { version: 1, vendor: "own", validate } });
  assertEquals(await through({ input }, "{ n = 2 }"), 2);
  await assertFails(() => through({ input }, "{ n = 0 }"), "TypeError", "input.n: too small");
  assertStringIncludes(await createRuntime({ tools: { t: { input, run } } }).prompt(), "val t : Any -> Any");
});
