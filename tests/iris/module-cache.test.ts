import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { MOST_NEWCOMERS, MOST_TEXTS } from "../../lib/runtime/link/module-cache.ts";
import { LocalPlugin } from "../../lib/runtime/plugin.ts";
import { assert } from "../support/assert.ts";

const moduleOf = async (source) => LocalPlugin.programOf(await createRuntime().load(source)).module;

let scripts = 0;

async function loadOneOffs(count) {
  for (let index = 0; index < count; index++) await moduleOf(`let one_off = ${scripts++}`);
}

test("a source that is in use outlasts any number of one-off scripts", async () => {
  const source = "let regular = 1";
  const first = await moduleOf(source);
  assert(await moduleOf(source) === first);
  await loadOneOffs(2 * MOST_TEXTS);
  assert(await moduleOf(source) === first);
});

test("a source that comes back after others is kept from then on", async () => {
  const source = "let returning = 1";
  const first = await moduleOf(source);
  await loadOneOffs(MOST_NEWCOMERS);
  const second = await moduleOf(source);
  assert(second !== first);
  await loadOneOffs(2 * MOST_TEXTS);
  assert(await moduleOf(source) === second);
});
