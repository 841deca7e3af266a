import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assembleAlan, disassembleAlan } from "../../lib/alan/asm.ts";
import { IrisError } from "../../mod.ts";
import { assert, assertEquals, assertRejects, assertStringIncludes, assertThrows } from "../support/assert.ts";
import { assertFails, runCli, tempFolder } from "../support/harness.ts";
import { aga, HEADER, load, outputOf, run, runOnce } from "./support.ts";

const GREETER = `${HEADER}

globalMem
  @-1: "héllo\\n"
  @-17: 3i64

customEvents
  event_0: -1

handler for _start with size 1
  emit(event_0, @-1) #0

handler for event_0 with size 2
  stdoutp(@0, @0) #0
  @1 = exitop(@-17, @0) #1 <- [#0]
`;

/** Strings are their own bytes, and numbers are words. */
const binaryOf = (...parts) =>
  new Uint8Array(Buffer.concat(
    parts.map((part) =>
      typeof part === "string" ? Buffer.from(part, "latin1") : Buffer.from(BigInt64Array.of(BigInt(part)).buffer)
    ),
  ));

const GREETER_WORDS = [
  ["agc00001", 24, 7, "h\xc3\xa9llo\n\0", 3],
  ["eventdd:", 0, -1],
  ["handler:", '"start"\x80', 1],
  ["lineno: ", 0, 0, "emit    ", 0, -1, 0],
  ["handler:", 0, 2],
  ["lineno: ", 0, 0, "stdoutp ", 0, 0, 0],
  ["lineno: ", 1, 1, 0, "exitop  ", -17, 0, 1],
].flat();
const GREETER_BINARY = binaryOf(...GREETER_WORDS);

const placeOf = ({ trace: [{ line, column }] }) => `${line}:${column}`;

test("text and binary convert to each other exactly, and run alike", async () => {
  assertEquals(assembleAlan("a.aga", GREETER), GREETER_BINARY);
  assertEquals(disassembleAlan("a.agc", GREETER_BINARY), GREETER);
  const { output, code } = await run(GREETER);
  assertEquals([output, code], ["héllo\n", 3]);
});

test("a listing shows floats and closures as such, and keeps the bits of what has no literal", () => {
  const source = aga(`on _start: @0 = addf64({2.5f64}, {-0.0f64}); @0 = addf32({0.1f32}, @0); @0 = setf64(-1i64, @0)
    condfn({true}, branch); fn branch: @1 = setf32(3f32, @0)`);
  const binary = assembleAlan("a.aga", source);
  const listing = disassembleAlan("a.agc", binary);
  for (const part of ["2.5f64", "-9223372036854775808i64", "0.1f32", "setf64(-1i64", "3.0f32", "closure for event_0"]) {
    assertStringIncludes(listing, part);
  }
  assertEquals(assembleAlan("a.aga", listing), binary);
});

test("a binary's globals are told apart where only a default uses them", async () => {
  const program = `on _start: @0 = noneM(); @1 = getOrM(@0, {"a default"}); stdoutp(@1); @1 = getOrM(@0, {1})
    @2 = getOrM(@0, {65}); @1 = addi64(@1, @2); @1 = i64str(@1); stdoutp(@1); @1 = getOrM(@0, {""}); stdoutp(@1)`;
  assertEquals(await outputOf(program), "a default66");
});

test("a global of zeros is both a float and the empty string", async () => {
  const program = `on _start: @0 = eqf64({0.0f64}, {0.0f64}); @0 = boolstr(@0); @0 = catstr(@0, {0.0f64}); stdoutp(@0)`;
  assertEquals(await outputOf(program), "true");
});

test("a global that a binary could not tell apart is refused by the assembler", () => {
  const source = aga('on _start: @0 = getOrM(@0, {"\\u0001"})');
  assertThrows(() => assembleAlan("a.aga", source), IrisError, "pass it through `copystr`");
});

test("the forms that compilers write are accepted", async () => {
  const source = `${HEADER} customEvents handler: 0 closure: 8
    handler for _start with size 2 @1 = seti8(7i8, 0) #5 <- [#5, #9] @77 = emit(closure, @1) #1 <- []
    handler for closure with size 1 exitop(0, @-999) #0
    handler for handler with size 0`;
  assertEquals((await run(source)).code, 7);
});

const edited = (from, to) => GREETER.replace(from, to);
const BAD_TEXT = [
  ["", "SyntaxError", "1:1", "the header"],
  [edited("v0.0.1", "v0.0.2"), "SyntaxError", "1:26", "the one version"],
  [edited("@-17: 3", "@-9: 3"), "SyntaxError", "5:3", "must be @-17"],
  [edited("3i64", "3"), "SyntaxError", "5:9", "digits and a type"],
  [edited("3i64", "128i8"), "SyntaxError", "5:9", "is not an i8"],
  [edited("\\n", "\\q"), "SyntaxError", "4:8", "an escape"],
  [edited('\\n"', ""), "SyntaxError", "4:8", "no closing"],
  [edited(/"(.*)"/, "“$1”"), "SyntaxError", "4:8", "a curly quote"],
  [edited("with size 1", "with size\u00A01"), "SyntaxError", "10:29", "a non-breaking space"],
  [edited("#0\n", "#0 // hello\n"), "SyntaxError", "11:25", "AGA has no comments"],
  [edited("event_0: -1", "event_0: 4"), "SyntaxError", "8:12", "0 for none"],
  [edited("event_0: -1", "event_0: -1 _start: 0"), "SyntaxError", "8:15", "already an event"],
  [edited("emit(event_0", "emit(event_1"), "NameError", "11:8", "did you mean `event_0`"],
  [edited("stdoutp", "stdout"), "NameError", "14:3", "no opcode `stdout`; did you mean `stdoutp`"],
  [edited("stdoutp(@0, @0)", "stdoutp()"), "SyntaxError", "14:3", "takes 1 argument, not 0"],
  [edited("stdoutp(@0", "stdoutp(@2"), "NameError", "14:11", "@2 is outside this frame, whose size is 2"],
  [edited("stdoutp(@0", "stdoutp(@-9"), "NameError", "14:11", "no global starts at @-9"],
  [edited("stdoutp(@0", "stdoutp(@-9223372036854775804"), "NameError", "14:11", "no global starts"],
  [edited("stdoutp(@0", "stdoutp(@-9223372036854775809"), "SyntaxError", "14:12", "does not fit"],
  [edited("stdoutp(@0", "stdoutp(@-17"), "TypeError", "14:11", "is a fixed value"],
  [edited("stdoutp(@0", "stdoutp(5i64"), "SyntaxError", "14:11", "takes an address"],
  [edited("stdoutp(@0", "@-17 = zeroed(@0"), "TypeError", "14:3", "cannot be changed"],
  [edited("stdoutp(@0", "poparr(@-17"), "TypeError", "14:10", "cannot be changed"],
  [edited("stdoutp(@0, @0", "condfn(@0, __conn"), "NameError", "14:14", "has no body"],
  [edited("emit(event_0, @-1", "condfn(@0, event_0"), "NameError", "11:14", "has size 2"],
  [edited("size 2", "size 1048577"), "SyntaxError", "13:1", "a frame has from 0"],
  [`${GREETER}closure for event_0 with size 2`, "SyntaxError", "16:1", "has a body already"],
  [GREETER.slice(0, -22), "SyntaxError", "15:14", "may be cut short"],
];

test("bad text gives an error with its place and its cause", async () => {
  for (const [source, code, place, includes] of BAD_TEXT) {
    assertEquals([includes, placeOf(await assertFails(() => load(source), code, includes))], [includes, place]);
  }
});

test("a bad binary gives an error at its byte", async () => {
  const BAD_WORDS = [
    [0, "agc00002", "SyntaxError", "another version"],
    [0, "PK\x03\x04abcd", "SyntaxError", "is not AGC"],
    [1, -8, "SyntaxError", "cannot take -8 bytes"],
    [2, 2n ** 62n, "SyntaxError", "holds no UTF-8 text"],
    [6, 1, "SyntaxError", "must be 0"],
    [7, 3, "SyntaxError", "0, 8 or -1"],
    [8, "lineno: ", "SyntaxError", "expected a handler"],
    [13, -1, "SyntaxError", "-1 dependencies"],
    [14, "emitt   ", "NameError", 'no opcode "emitt"'],
    [15, 1, "NameError", "no event 1"],
    [25, 2, "NameError", "outside this frame"],
  ];
  for (const [index, word, code, includes] of BAD_WORDS) {
    const error = await assertFails(() => load(binaryOf(...GREETER_WORDS.with(index, word))), code, includes);
    assertEquals([includes, placeOf(error)], [includes, `1:${8 * index + 1}`]);
  }
  await assertFails(() => load("agc00001", { name: "a.agc" }), "TypeError", "load it as a Uint8Array");
});

test("a binary that is cut anywhere but between records says so", async () => {
  const recordEnds = [11, 18, 21, 28].map((words) => 8 * words);
  for (let length = 0; length < GREETER_BINARY.length; length++) {
    if (recordEnds.includes(length)) continue;
    const error = await assertFails(() => load(GREETER_BINARY.subarray(0, length)), "SyntaxError", "may be cut short");
    assert(error.trace[0].column <= length + 1);
  }
});

test("text that is cut inside a statement gives an error on that line", async () => {
  const start = GREETER.indexOf("@1 = exitop");
  for (let length = start + 1; length <= GREETER.indexOf("#1") + 1; length++) {
    const error = await assertRejects(() => load(GREETER.slice(0, length)), IrisError);
    assertEquals([error.code, error.trace[0].line], ["SyntaxError", 15]);
  }
});

test("files as people save them give the same result", async () => {
  const utf16 = Buffer.from(`\uFEFF${GREETER}`, "utf16le");
  const variants = {
    "bom.aga": `\uFEFF${GREETER}`,
    "crlf.aga": GREETER.replaceAll("\n", "\r\n"),
    "cr.aga": GREETER.replaceAll("\n", "\r"),
    "tabs.aga": GREETER.replaceAll(/ +/g, "\t"),
    "unended.aga": GREETER.trimEnd(),
    "script.aga": `#!/usr/bin/env -S iris run\n${GREETER}`,
    "little.aga": utf16,
    "big.aga": Buffer.from(utf16).swap16(),
    "grüße 世界.AGA": GREETER,
    "BINARY.AGC": GREETER_BINARY,
    "binary.aga": GREETER_BINARY,
    "text.agc": GREETER,
  };
  for (const [name, content] of Object.entries(variants)) {
    const { output, code } = await runOnce(Buffer.from(content), { name });
    assertEquals([name, output, code], [name, "héllo\n", 3]);
    assertEquals(assembleAlan(name, Buffer.from(content)), GREETER_BINARY);
  }
  const legacy = () => load(Buffer.from(GREETER, "latin1"), { name: "a.aga" });
  assertEquals(placeOf(await assertFails(legacy, "SyntaxError", "legacy encoding")), "4:10");
});

test("iris asm converts both ways, and iris run exits with the program's code", () => {
  using folder = tempFolder({ "a.aga": GREETER });
  const [text, binary] = ["a.aga", "a.agc"].map((name) => join(folder.path, name));
  assertEquals(runCli(["asm", text, "-o", binary]).status, 0);
  assertEquals(new Uint8Array(readFileSync(binary)), GREETER_BINARY);
  assertEquals(runCli(["asm", binary]).stdout, GREETER);
  const { status, stdout } = runCli(["run", binary]);
  assertEquals([status, stdout], [3, "héllo\n"]);
});
