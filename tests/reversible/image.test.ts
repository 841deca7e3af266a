import { test } from "node:test";
import { assembleReversible, disassembleReversible } from "../../lib/reversible/asm.ts";
import { readImage, writeImage } from "../../lib/reversible/image.ts";
import { encodeC, encodeI, encodeS, Op } from "../../lib/reversible/words.ts";
import { assertEquals, assertMatch } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";
import { assertListingKeepsWords } from "./properties.ts";
import { CODEC, GATES, load, REVERSE } from "./support.ts";

const SMALL = "f: bool <-> bool f = (+ id, ) swaps.";

function withWord(index, word) {
  const image = readImage("test.rev", assembleReversible("test.rev", SMALL));
  image.functions[0].words[index] = word;
  return writeImage(image);
}

test("an image runs as its source does, and offers the same functions", async () => {
  const plugin = await load(assembleReversible("test.rev", GATES));
  assertEquals(await plugin.call("add", [[3, 4]]), [3, 7]);
  assertEquals(await plugin.call("fredkin", [[true, ["a", "b"]]], REVERSE), [true, ["b", "a"]]);
  await assertFails(() => plugin.call("countDown__1", [[1, [1, 1]]]), "NameError");
  const error = await assertFails(() => plugin.call("leak", [true]), "ERRFRAC");
  assertMatch(error.sourceLine, /colf:false/);
});

test("version 1 of the format stays readable", async () => {
  const text = (string) => [string.length, 0, 0, 0, ...new TextEncoder().encode(string)];
  const numbers = (...values) => values.flatMap((value) => [0, 8, 16, 24].map((shift) => (value >>> shift) & 255));
  const bytes = Uint8Array.from([
    ...[0x89, 0x52, 0x45, 0x56, ...numbers(1, 1, 1)],
    ...[...text("f"), ...text("nat <-> 1 + nat"), ...numbers(3, 12, 23, 19, 1), ...text("nat")],
    ...numbers(0),
  ]);
  assertEquals(assembleReversible("test.rev", "f: nat <-> 1 + nat f = ufold."), bytes);
  assertEquals((await load(bytes)).callSync("f", [3]), { tag: "right", value: 2 });
});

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

test("an image from another version says so", async () => {
  const bytes = assembleReversible("test.rev", SMALL);
  bytes[4] = 2;
  await assertFails(() => load(bytes), "SyntaxError", "version 2");
});

test("an image that is cut short or too long is refused", async () => {
  const bytes = assembleReversible("test.rev", SMALL);
  for (let length = 4; length < bytes.length; length++) {
    await assertFails(() => load(bytes.subarray(0, length)), "SyntaxError", "cut short");
  }
  await assertFails(() => load(Uint8Array.from([...bytes, 0])), "SyntaxError", "after its end");
  await assertFails(() => load(bytes.slice().fill(255, 12, 16)), "SyntaxError", "larger than");
});

test("words that disagree with the types are refused", async () => {
  await assertFails(() => load(withWord(4, encodeS(Op.SWAPS, 2, 1))), "SyntaxError", "do not agree");
  await assertFails(() => load(withWord(4, Op.UNITE)), "SyntaxError", "`unite` takes");
  await assertFails(() => load(withWord(4, encodeI(Op.CALL, 7))), "SyntaxError", "function 7");
  await assertFails(() => load(withWord(4, encodeI(Op.EXPF, 0))), "SyntaxError", "constant 0");
});

test("ERRCXT: an image's nesting is malformed", async () => {
  const changes = [[0, Op.ID], [1, Op.ID], [1, encodeC(Op.SUMS, 1, 9, 0)], [3, encodeI(Op.PRODE, 1)], [4, Op.END], [
    5,
    0,
  ]];
  for (const [index, word] of changes) await assertFails(() => load(withWord(index, word)), "ERRCXT", "nesting");
});
