import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { PRIMITIVE_GROUPS } from "../../lib/iris/guest/primitives.ts";
import { referencePages } from "../../scripts/reference.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { ROOT } from "../support/harness.ts";

test("the reference is not stale", async () => {
  for (const [path, text] of Object.entries(await referencePages())) {
    const isFresh = readFileSync(join(ROOT, path), "utf8") === text;
    assert(isFresh, `${path} is stale; run \`bun scripts/reference.ts\` and commit it`);
  }
});

test("no two primitives share a name, an opcode or an effect's tag", () => {
  const keys = Object.values(PRIMITIVE_GROUPS).flat().flatMap(({ name, aliases = [], opcode, effectTag }) => [
    name,
    ...aliases,
    ...opcode === undefined ? [] : [`opcode ${opcode}`],
    ...effectTag === undefined ? [] : [`tag ${effectTag}`],
  ]);
  assertEquals(keys.filter((key, index) => keys.indexOf(key) !== index), []);
});
