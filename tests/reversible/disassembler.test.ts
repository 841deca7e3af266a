import { test } from "node:test";
import { disassembleReversible } from "../../lib/reversible/disassembler.ts";
import { assertEquals, assertStringIncludes } from "../support/assert.ts";
import { assertListingKeepsWords } from "./properties.ts";
import { CODEC, GATES } from "./support.ts";

const SMALL = "f: bool <-> bool f = (+ id, ) swaps.";

test("a listing shows each word and its fields", () => {
  assertEquals(disassembleReversible("test.rev", SMALL).replace(/ +\/\//g, " //").split("\n"), [
    "f: bool <-> bool",
    "f = // 0000000c  I imm=0",
    "  +{ // 0000402e  C div=1 lc=1 rc=0",
    "    id // 00000000  I imm=0",
    "  +",
    "  }+ // 00004031  C div=1 lc=1 rc=0",
    "  swaps // 00040022  S lc=1 rc=1",
    "  . // 00000013  I imm=0",
    "",
  ]);
});

test("listings assemble to the same words, even where a type is left open", () => {
  const open = "f: ?a <-> ?a f = read:0 g write:1. g: ?x * ?y <-> ?x * ?y g = zeroi (+ expn coln, ) zeroe.";
  for (const source of [GATES, CODEC, open, ""]) assertListingKeepsWords(source);
});

test("a word with its top bit set is listed without a sign", () => {
  const source = `f: bool <-> bool f = (+ , ${"id ".repeat(256)}).`;
  assertStringIncludes(disassembleReversible("test.rev", source), "// 8000002e  C div=1 lc=0 rc=256");
});
