import { test } from "node:test";
import { assertEquals } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";
import { load, onEachEngine, runMain } from "./support.ts";

const valueOf = async (tree, more = "") => (await load(`::main { _ } ::it { ${tree} } ${more}`)).callSync("::it");

test("number literals", async () => {
  const rows = [
    ["1_000", 1000],
    ["007", 7],
    ["0xFf", 255],
    ["0o17", 15],
    ["0b1_01", 5],
    ["0x", 0],
    ["4294967295", 2 ** 32 - 1],
    ["+.5", 0.5],
    ["+5.", 5],
    ["-0", -0],
    ["-2e-3", Math.fround(-0.002)],
    ["+1e39", Infinity],
    ["-INFinity", -Infinity],
    ["+NaN", NaN],
    // A double would round these three to one midpoint between two F32s.
    ["+16777217", 16777216],
    ["+16777217.0000000000000001", 16777218],
    ["+16777216.9999999999999999", 16777216],
  ];
  for (const [text, value] of rows) assertEquals(await valueOf(text), value, text);
});

test("comments, spacing, names and boxes", async () => {
  assertEquals(await valueOf("/* a /* nested */ comment */ 1 // to the end\n", "/* left open }"), 1);
  assertEquals(await valueOf("r\f1 = @ sub $ (\t3 r )"), 2);
  assertEquals(await valueOf("größe 変(größe _) = 変(::f::2 _)", "::f::2 { 3 }"), 3);
  assertEquals(await valueOf("x a(_x) = a(0 4)"), 4);
  assertEquals(await valueOf("#[r] #[#[5]] = dup(r #[_])"), 5);
  assertEquals(await valueOf("::undefined", "::it { 6 }"), 6);
  assertEquals(await valueOf("toString constructor(_ toString) = constructor(0 7)"), 7);
});

const REFUSED = [
  ["::main { §x }", "SyntaxError", "`x` occurs only once"],
  ["::main { x x = §x }", "SyntaxError", "`x` occurs a third time"],
  ["::main { §}", "SyntaxError", "expected a tree"],
  ["::main { _ 1 §2 }", "SyntaxError", "`=` between"],
  ["::main { a(1 2 §3) }", "SyntaxError", "after the node's last port"],
  ["::main { ?(1 2§) }", "SyntaxError", "expected a tree"],
  ["::main { a(1§, 2) }", "SyntaxError", "spaces alone"],
  ["::main { _§", "SyntaxError", "to close `::main`"],
  ["::main { #[_ §}", "SyntaxError", "to close `#[`"],
  ["§main { _ }", "SyntaxError", "a definition"],
  ["::main§:x { _ }", "SyntaxError", "a global name is written"],
  ["::main { §1.5 }", "SyntaxError", "needs its sign"],
  ["::main { §0b2 }", "SyntaxError", "not an N32"],
  ["::main { §0XF }", "SyntaxError", "not an N32"],
  ["::main { §4294967296 }", "SyntaxError", "too large"],
  ["::main { §+1_0 }", "SyntaxError", "not an F32"],
  ["::main { §\u201Ca\u201D }", "SyntaxError", "curly quote"],
  ["::main {§\u00A0_ }", "SyntaxError", "non-breaking space"],
  ["::main { §\u22121 }", "SyntaxError", "typographic dash"],
  ["::main { _ } ::unused { §::mian }", "NameError", "did you mean `::main`"],
  ["::main { §@mull(1 _) }", "NameError", "did you mean `mul`"],
  ["::main { §@constructor(1 _) }", "NameError", "no extrinsic"],
  ["§::other { 1 }", "NameError", "no `::main`"],
  ["§", "NameError", "no `::main`"],
];

for (const [marked, code, message] of REFUSED) {
  test(`${code} for ${marked}`, async () => {
    const { trace: [{ file, line, column }] } = await assertFails(() => load(marked.replace("§", "")), code, message);
    assertEquals([file, line, column], ["test.iv", 1, marked.indexOf("§") + 1]);
  });
}

test("a tree 100,000 deep is read, built, copied and erased", async () => {
  const depth = 100_000;
  const left = `${"a(".repeat(depth)}1${" 2)".repeat(depth)}`;
  const right = `${"a(2 ".repeat(depth)}1${")".repeat(depth)}`;
  for (const tree of [left, right]) {
    const { counts } = await runMain(`::main { _ ${tree} = dup(x x) }`);
    assertEquals([counts.commute, counts.annihilate], [depth, depth]);
  }
  assertEquals(await valueOf(`${"#[".repeat(depth)}1${"]".repeat(depth)}`, "/*".repeat(depth)), 1);
});

test("long flat programs run", async () => {
  const count = 20_000;
  const many = (line) => Array.from({ length: count }, (_, i) => line(i)).join("\n");
  const sources = [
    `::f { fn(${"@add(1 ".repeat(count)}r${")".repeat(count)} r) }`,
    `::f { fn(x0 x${count}) ${many((i) => `x${i} = @add(1 x${i + 1})`)} }`,
    `::f { fn(@add(${count} x0) x${count}) ${many((i) => `x${i + 1} = x${i}`)} }`,
    `::f { ::n0 } ${many((i) => `::n${i} { fn(@add(1 x) r) ::n${i + 1} = fn(x r) }`)} ::n${count} { fn(x x) }`,
  ];
  for (const source of sources) {
    await onEachEngine(source, (plugin) => assertEquals(plugin.callSync("::f", [5]), count + 5));
  }
});

test("too many labels, nets or extrinsics are refused by name", async () => {
  const many = (count, item) => Array.from({ length: count }, (_, i) => item(i)).join(" ");
  const withLabels = (count) => load(`::main { _ ${many(count, (i) => `l${i}(_ _) = _`)} }`);
  // `fn` is a label of every program.
  assertEquals((await (await withLabels(2 ** 16 - 1)).run()).usage.details.copy, 2 ** 16 - 1);
  await assertFails(() => withLabels(2 ** 16), "SyntaxError", "65536 labels");
  await assertFails(() => load(many(2 ** 17 + 1, (i) => `::n${i}{_}`)), "SyntaxError", "131072 global nets");
  await assertFails(() => load(`::main { _ ${many(1024, (i) => `@e${i}(_ _) = _`)} }`), "SyntaxError", "1024");
  await assertFails(() => load(many(20_000, (i) => `::n${i}{l${i}(_ _)}`)), "MemoryLimit", "reuse labels");
});
