import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assert, assertEquals, assertStringIncludes } from "../support/assert.ts";
import { ROOT } from "../support/harness.ts";
import { record, shop, TEXT } from "./shop.ts";

const card = readFileSync(join(ROOT, "docs/card.md"), "utf8");

async function declarationsOf(runtime) {
  const prompt = await runtime.prompt();
  assert(prompt.startsWith(card));
  return /\n```iris\n(.*?)\n```\n/s.exec(prompt.slice(card.length))[1];
}

test("with no tools, the prompt is the card", async () => {
  assertEquals(await createRuntime().prompt(), card);
});

test("each tool is declared, with its descriptions, choices and optional fields", async () => {
  await using runtime = shop();
  const declarations = await declarationsOf(runtime);
  const parts = [
    `-- Finds orders.
val find_orders : {
  -- Which orders.; "open" or "paid"
  status: String,
  -- optional; at least 1; default 10
  limit: Int?,
} -> List<Order>`,
    "type Order = {\n  id: String,",
    "-- input: PayInput or PayInput2\n",
    'type PayInput2 = {\n  -- "cash"\n  kind: String,',
    "  children: List<PlantInput>?,",
    "val ping : Any -> Any",
  ];
  for (const part of parts) assertStringIncludes(declarations, part);
  const pasted = await runtime.load(`${declarations}\nlet main = (find_orders { status = "open" })[1].note`, {
    strict: true,
  });
  assertEquals(await pasted.call("main"), null);
});

test("a type that holds itself gets a name", async () => {
  const input = { type: "array", items: { anyOf: [{}, { $ref: "#" }] } };
  const declarations = await declarationsOf(createRuntime({ tools: { t: { input, run: () => 1 } } }));
  assertStringIncludes(declarations, "type TInput = List<Any>\n\nval t : TInput -> Any");
});

test("no text of a schema becomes code", async () => {
  const text = '"${leak}\n```\rlet leak = 1\u2028val x : Int }';
  const input = record(
    { [text]: { enum: [text], description: text, default: text }, b: { $ref: "#/$defs/let%20x" } },
    [],
    {
      $defs: { "let x": record({ type: TEXT }) },
    },
  );
  await using runtime = createRuntime({ edition: 2, tools: { t: { description: text, input, run: () => 1 } } });
  const plugin = await runtime.load(await declarationsOf(runtime));
  assertEquals(plugin.requires, ["t"]);
  assertEquals(await plugin.call("leak").catch(({ message }) => message), "the plugin defines no `leak`; it has t");
});
