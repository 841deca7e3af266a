import { test } from "node:test";
import { OPCODES } from "../../lib/alan/opcodes/table.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { DATA_CHECKS } from "./cases/data.ts";
import { NUMBER_CHECKS } from "./cases/numbers.ts";
import { WORLD_CHECKS } from "./cases/world.ts";

const CHECKS = new Map([...NUMBER_CHECKS, ...DATA_CHECKS, ...WORLD_CHECKS]);

test("there are 290 opcodes, each named in one word, and no check is for another", () => {
  assertEquals(OPCODES.size, 290);
  assertEquals([...OPCODES.keys()].filter((name) => name.length > 8), []);
  assertEquals([...CHECKS.keys()].filter((name) => !OPCODES.has(name)), []);
});

for (const name of OPCODES.keys()) {
  test(`opcode ${name}`, async () => {
    assert(CHECKS.has(name), `no test runs ${name}; add rows for it in tests/alan/cases`);
    await CHECKS.get(name)();
  });
}
