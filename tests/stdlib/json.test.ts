import { test } from "node:test";
import { SeededRandom } from "../../lib/sandbox/random.ts";
import { createRuntime } from "../../mod.ts";
import { fuzz } from "../fuzz/targets/json.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";

const DOCUMENTS = 3000;

const plugin = await createRuntime().load(`
import "stdlib/json.iris" as Json
let again text = match json_parse text with | Ok(value) -> json_stringify value
let is_json text = match json_parse text with | Ok(_) -> true | Err(_) -> false
let doubled n = json_stringify (fold 0 (\\half _ -> (half, half)) n)
let staircase n = json_pretty (fold 0 (\\inner _ -> (inner,)) n)
`);

test("the module agrees with JSON.parse on valid and on damaged documents", () => {
  let refused = 0;
  for (let seed = 1; seed <= DOCUMENTS; seed++) refused += Number(fuzz(new SeededRandom(seed)));
  assert(refused > DOCUMENTS / 2 && refused < DOCUMENTS, `${refused} damaged documents were refused`);
});

test("it prints what JSON.stringify does, where keys are sorted and numbers plain", () => {
  const value = { a: [1, 2.5, [], {}, null], b: { c: 'q"\\\n\x01é😀', d: true } };
  assertEquals(plugin.callSync("json_stringify", [value]), JSON.stringify(value));
  assertEquals(plugin.callSync("json_pretty", [value]), JSON.stringify(value, null, 2));
});

test("depth takes no native stack", () => {
  const text = '[{"a":'.repeat(50_000) + "0" + "}]".repeat(50_000);
  assert(plugin.callSync("again", [text]) === text);
  assertEquals(plugin.callSync("is_json", ["[".repeat(200_000)]), false);
});

test("parsing pays for each value and for what it builds", async () => {
  const text = `[${"{},".repeat(20_000)}0]`;
  const { usage } = await plugin.run("is_json", [text]);
  assert(usage.steps > 20_000 && usage.allocBytes > 20_000 * 200);
  assertEquals(await plugin.call("is_json", [text], { limits: usage }), true);
  await assertFails(() => plugin.call("is_json", [text], { limits: { steps: usage.steps - 1 } }), "StepLimit");
  await assertFails(() => plugin.call("is_json", [text], { limits: { allocBytes: 2 ** 20 } }), "MemoryLimit");
});

test("printing pays for what shared data and indentation expand to", async () => {
  const limits = { allocBytes: 2 ** 22 };
  assertEquals(await plugin.call("doubled", [2], { limits }), "[[0,0],[0,0]]");
  await assertFails(() => plugin.call("doubled", [60], { limits }), "MemoryLimit");
  await assertFails(() => plugin.call("staircase", [5000], { limits }), "MemoryLimit");
});
