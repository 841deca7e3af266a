import { test } from "node:test";
import { loadProgram } from "../../lib/reversible/assembler.ts";
import { assertEquals, assertStringIncludes } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";
import { assertListingKeepsWords } from "./properties.ts";
import { define, left, load, right } from "./support.ts";

const wordsOf = (source) => Array.from(loadProgram("test.rev", source).code, (word) => word >>> 0);
const bodyWords = (signature, body) => wordsOf(`f: ${signature} f = ${body}.`).slice(1, -1);
const units = (count) => count === 1 ? "1" : `(${units(count >> 1)} + ${units(count - (count >> 1))})`;

test("words have the I, S and C layouts", () => {
  assertEquals(wordsOf("f: 1 <-> 1 f = ."), [12, 19]);
  assertEquals(bodyWords("1 <-> 1", "id zeroi zeroe uniti swapp unite"), [0, 1, 30, 4, 5, 27]);
  assertEquals(bodyWords("bool + 0 <-> 0 + bool", "swaps"), [2 + (2 << 5) + (1 << 18)]);
  assertEquals(bodyWords("(1 + int) * 1 <-> (1 + int) * 1", "dist fact"), [7, 24].map((op) => op + 32 + (2 << 18)));
  assertEquals(bodyWords("1 * 1 <-> 1 * 1", "(* id id, )"), [15 + (3 << 5), 0, 0, 16 + (1 << 5)]);
  assertEquals(bodyWords("1 <-> 1", "read:9 write:134217727"), [13 + (9 << 5), 2 ** 32 - 32 + 18]);
  assertEquals(bodyWords("0 <-> 0", "expn:(1 + bool) coln"), [9 + (3 << 5), 22 + (3 << 5)]);
  assertEquals(bodyWords("1 <-> 1", "expf:1 colf:2 expf:1 colf:1"), [10, 21 + 32, 10, 21]);
  assertEquals(bodyWords("nat <-> nat", "ufold:y.(1 + y) fold"), [23, 8]);
  assertEquals(bodyWords("list 1 <-> list 1", "ufold:list 1 fold:list 1"), [23 + 32, 8 + 32]);
});

test("each delimiter of a sum has the division on its own side", () => {
  const lengths = (1 << 14) + (2 << 23);
  assertEquals(bodyWords("1 + 1 <-> (0 + 1) + 1", "(+ zeroi, id id)"), [14 + 32 + lengths, 1, 0, 0, 17 + 64 + lengths]);
});

test("both styles, any case and any spacing give the same words", () => {
  const signature = "bool * nat + 1 <-> bool * nat + 1";
  const plain = bodyWords(signature, "(+ (* swaps, id), id)");
  assertEquals(bodyWords(signature.toUpperCase(), "+{*{SWAPS;*Id}*;;+((ID))}+ // why\r\n"), plain);
});

test("a generic function is specialised once for each type", async () => {
  const source = `
    turn: ?a + ?b <-> ?b + ?a
    turn = swaps.
    turn__1: ?q + ?p <-> ?p + ?q
    turn__1 = turn.
    f: bool + nat <-> nat + bool
    f = turn turn turn.`;
  const labels = loadProgram("test.rev", source).routines.map((routine) => routine.label);
  assertEquals(labels, ["turn", "turn__1", "f", "turn__2", "turn__3"]);
  const plugin = await load(source);
  assertEquals(plugin.callSync("f", [left(true)]), right(true));
  await assertFails(() => plugin.call("turn__2", [left(true)]), "NameError");
  assertListingKeepsWords(source);
});

test("a generic recursive type that turns out to be nat is encoded as nat", async () => {
  const peel = "g: x.(?a + x) <-> ?a + x.(?a + x) g = ufold:x.(?a + x).";
  assertEquals((await define("nat <-> 1 + nat", "g", peel)).callSync("f", [5]), right(4));
});

test("names keep their case, and type words are free as names", async () => {
  const plugin = await load("list: bool <-> bool List: bool <-> bool list = swaps. List = list list.");
  assertEquals([plugin.callSync("list", [true]), plugin.callSync("List", [true])], [false, true]);
});

/** Each source marks with § the place that its error must point at. */
const REFUSED = [
  ["f: int <-> int f = id §swapp.", "TypeError", "`swapp` takes `?1 * ?2`, but the value here has type `int`"],
  ["f: nat <-> bool f = id§.", "TypeError", "promises `bool`, but its body gives `nat`"],
  ["f: ?x * ?y <-> ?x * ?y f = swapp§.", "TypeError", "promises `?x * ?y`, but its body gives `?y * ?x`"],
  ["f: ?a <-> ?a f = §(+ id, id).", "TypeError", "sum combinator takes `?1 + ?2`, but the value here has type `?a`"],
  ["f: 1 * nat + 1 * int <-> 1 f = §fact.", "TypeError", "takes `?1 * ?2 + ?3 * ?2`"],
  ["f: list int <-> 1 f = §ufold.", "TypeError", "has type `list int`; unless it is nat, name the type"],
  ["f: 1 <-> 1 f = §fold:bool.", "TypeError", "needs a recursive type"],
  ["f: -nat + int <-> 0 f = §coln.", "TypeError", "takes `-?1 + ?1`, but the value here has type `-nat + int`"],
  ["f: -nat + nat <-> 0 f = §coln:bool.", "TypeError", "takes `-bool + bool`"],
  ["f: 1/nat * nat <-> 1 f = §colf:true.", "TypeError", "takes `1/bool * bool`"],
  ["f: 1 <-> 1/int * int f = expf:§fold left ().", "TypeError", "but `int` is needed"],
  ["f: 1 <-> 1/nat * nat f = expf:fold right §true.", "TypeError", "`true` has type `bool`, but `nat` is needed"],
  ["f: 1 <-> nat f = §uncall f.", "TypeError", "`uncall f` takes `nat`, but the value here has type `1`"],
  ["f: 0 <-> 0 f = expn swaps §coln.", "TypeError", "has type `?2 + -?2`"],
  ["f: x.(1 + x * x) <-> 1 f = §ufold:list ?a.", "TypeError", "has type `x.(1 + x * x)`"],
  ["g: list ?a <-> list ?a g = . f: x.(1 + x * x) <-> 1 f = §g.", "TypeError", "takes `list ?1`"],
  ["f: 1 <-> -nat * 1 f = §read:0.", "TypeError", "a channel cannot carry `-nat`"],
  ["f: ?a <-> ?a f = uniti §f unite.", "TypeError", "calls itself at ever larger types"],
  ["§f = id.", "TypeError", "has no signature"],
  ["§f: 1 <-> 1", "NameError", "has no definition"],
  ["f: 1 <-> 1 f = §swap.", "NameError", "did you mean `swaps`?"],
  ["f: 1 <-> 1 f = . §f = .", "NameError", "already has a definition on line 1"],
  ["f: §nta <-> 1", "NameError", "did you mean `nat`?"],
  ["f: x.(x) * §x <-> 1", "NameError", "a variable is written `?x`"],
  ["f: 1 <-> 1 f = id §g: 1 <-> 1", "SyntaxError", "end the definition before it with `.`"],
  ["f: 1 <-> 1 f = id§", "SyntaxError", "found the end of the file"],
  ["f: 1 <-> 1 f = +{ id §, id }+.", "SyntaxError", "expected `+` between the halves"],
  ["f: 1 <-> 1 f = *{ id * id §}+.", "SyntaxError", "expected `}*`"],
  ["f: 1 <-> 1 f = read§.", "SyntaxError", "channel number"],
  ["f: 1 <-> 1 f = §swaps:nat.", "SyntaxError", "takes no operand"],
  ["f: 1 §-> 1", "SyntaxError", "expected `<->`"],
  ["f: §\u2212nat <-> 1", "SyntaxError", "typographic dash"],
  ["§Fold: 1 <-> 1", "SyntaxError", "is an instruction"],
  ["f: 1 <-> 1 f = expf:§2147483648.", "SyntaxError", "at most 2147483647"],
  ["f: 1 <-> 1/nat * nat f = §expf:fold right 2147483647.", "SyntaxError", "at most 2147483647"],
  ["f: 1 <-> 1 f = §read:134217728 write:0.", "SyntaxError", "holds at most 134217727"],
];

for (const [marked, code, message] of REFUSED) {
  test(`${code} for ${marked}`, async () => {
    const error = await assertFails(() => load(marked.replace("§", "")), code, message);
    const { file, line, column } = error.trace[0];
    assertEquals([file, line, column], ["test.rev", 1, marked.indexOf("§") + 1]);
  });
}

test("each field takes its largest value and refuses one more", async () => {
  const cases = [
    [511, (n) => define("nat + 1 <-> nat + 1", `(+ ${"id ".repeat(n)}, )`)],
    [511, (n) => define("nat + 1 <-> nat + 1", `(+ , ${"id ".repeat(n)})`)],
    [511, (n) => define(`${units(n)} + 1 <-> ${units(n)} + 1`, "(+ , )")],
    [8191, (n) => define(`${units(n)} + 1 <-> ${units(n)} + 1`, "swaps swaps")],
  ];
  for (const [largest, build] of cases) {
    const plugin = await build(largest);
    assertEquals(plugin.callSync("f", [right()]), right());
    await assertFails(() => build(largest + 1), "SyntaxError", `is ${largest + 1}, and its field holds at most`);
  }
});

test("nesting is accepted up to its limits", async () => {
  const nested = (n) => `${"uniti (* , ".repeat(n)}${") unite".repeat(n)}`;
  const deepType = `${"(".repeat(998)}1${" * 1)".repeat(998)}`;
  const source = `f: ${deepType} <-> ${deepType} f = swapp swapp. g: 1 <-> 1 g = ${nested(256)}.`;
  assertEquals((await load(source)).callSync("g", []), null);
  assertListingKeepsWords(source);
  await assertFails(() => define("1 <-> 1", nested(257)), "SyntaxError", "nest too deeply");
});

test("sources built to exhaust the assembler end in an error with a position", async () => {
  const many = 20_000;
  const doubling = Array.from(
    { length: 30 },
    (_, i) => `g${i}: ?a <-> ?a g${i} = uniti g${i + 1} unite zeroi g${i + 1} zeroe.`,
  );
  const attempts = [
    [() => define(`${"(".repeat(many)}1 <-> 1`), "nests too deeply"],
    [() => define(`${"1 * ".repeat(many)}1 <-> 1`), "nests too deeply"],
    [() => define("1 <-> 1", `expf:${"left ".repeat(many)}()`), "nests too deeply"],
    [() => define("1 <-> 1", "uniti ".repeat(many)), "nests too deeply"],
    [() => define("1 <-> 1", "uniti (* zeroi, id) dist ".repeat(40)), "too many parts"],
    [() => define("1 <-> 1", "id ".repeat(250_000)), "too many instructions"],
    [() => load(`${doubling.join("\n")} g30: ?a <-> ?a g30 = .`), "too many types"],
  ];
  for (const [attempt, message] of attempts) {
    const error = await assertFails(attempt, "SyntaxError", message);
    assertStringIncludes(error.trace[0].file, "test.rev");
  }
});
