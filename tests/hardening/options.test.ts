// A host's own mistakes. None may pass silently, since a plugin could end up with more than was meant.
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";

test("an option of the wrong kind is refused by name", async () => {
  await using runtime = createRuntime();
  const plugin = await runtime.load("let f x = x");
  const attempts = [
    [createRuntime, { limits: [null, 5], functions: [null, new Map()], modules: [null], io: ["x"], onEffect: [5] }],
    [(options) => runtime.load("let a = 1", options), { name: [5], manifest: [null, false, ["Print"]] }],
    [(options) => plugin.call("f", [1], options), { signal: [{}, new AbortController()], limits: [null, 1000] }],
  ];
  for (const [attempt, mistakes] of attempts) {
    for (const [name, values] of Object.entries(mistakes)) {
      for (const value of values) await assertFails(() => attempt({ [name]: value }), "TypeError", name);
    }
  }
  assertEquals(await plugin.call("f", [1], { signal: undefined, limits: undefined }), 1);
});
