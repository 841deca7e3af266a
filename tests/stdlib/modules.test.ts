import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { PRIMITIVE_GROUPS, PRIMITIVES } from "../../lib/iris/guest/primitives.ts";
import { STDLIB_MODULES, stdlibSource } from "../../lib/iris/library/stdlib/index.ts";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { ROOT } from "../support/harness.ts";

const names = STDLIB_MODULES.flatMap((module) =>
  [...stdlibSource(module).matchAll(/^let (?:rec )?(\w+)/gm)].map(([, name]) => name)
);

function wordsIn(...folders) {
  const files = folders.flatMap((folder) => readdirSync(join(ROOT, folder)).map((file) => join(ROOT, folder, file)));
  return new Set(files.flatMap((file) => readFileSync(file, "utf8").match(/\w+/g)));
}

test("every module passes a strict check, and only file_ops needs a grant", async () => {
  await using runtime = createRuntime();
  for (const module of STDLIB_MODULES) {
    const { requires } = await runtime.load(stdlibSource(module), { name: `${module}.iris`, strict: true });
    assertEquals(requires.length > 0, module === "file_ops", module);
  }
});

test("no import hides a primitive or a name of another module", () => {
  assertEquals(names.filter((name, index) => PRIMITIVES.named(name) || names.indexOf(name) !== index), []);
});

test("every function of the library has a test", () => {
  const tested = wordsIn("tests/scripts/stdlib", "tests/stdlib");
  assertEquals(names.filter((name) => !tested.has(name)), []);
});

test("every primitive that the table lists before the effects has a script test", () => {
  const groups = Object.entries(PRIMITIVE_GROUPS);
  const primitives = groups.slice(0, groups.findIndex(([heading]) => heading === "Effects")).flatMap(([, all]) => all);
  const tested = wordsIn("tests/scripts/primitives");
  assertEquals(primitives.filter(({ name, internal }) => !internal && !tested.has(name)).map(({ name }) => name), []);
});
