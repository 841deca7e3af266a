import { test } from "node:test";
import { loadProgram } from "../../lib/reversible/assembler.ts";
import { opcodeOf } from "../../lib/reversible/words.ts";
import { SeededRandom } from "../../lib/sandbox/random.ts";
import { assertEquals } from "../support/assert.ts";
import { generateProgram } from "./generate.ts";
import { assertListingKeepsWords, assertRunsAsModelled } from "./properties.ts";

const programs = (count) => Array.from({ length: count }, (_, seed) => generateProgram(new SeededRandom(seed)));

test("random programs agree with a model, and backwards after forwards is the identity", async () => {
  for (const program of programs(200)) await assertRunsAsModelled(program);
});

test("disassembling then assembling gives the same words", () => {
  for (const { source } of programs(60)) assertListingKeepsWords(source);
});

test("the random programs use every instruction but the two for channels", () => {
  const used = new Set(programs(60).flatMap(({ source }) => [...loadProgram("test.rev", source).code].map(opcodeOf)));
  const secondCodes = 3;
  assertEquals(used.size, 32 - secondCodes - 2);
});
