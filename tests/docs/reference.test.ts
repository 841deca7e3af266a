import { readFileSync } from "node:fs";
import { test } from "node:test";
import { PRIMITIVE_GROUPS } from "../../lib/iris/guest/primitives.ts";
import { REFERENCE_PAGE, referenceText } from "../../scripts/reference.ts";
import { assert, assertEquals } from "../support/assert.ts";

test("the reference is not stale", () => {
  const isFresh = readFileSync(REFERENCE_PAGE, "utf8") === referenceText();
  assert(isFresh, "docs/reference.md is stale; run `bun scripts/reference.ts` and commit it");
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
