import { test } from "node:test";
import { createRuntime, IrisError } from "../../mod.ts";
import { parseExpression, parseModule, parseType } from "../../lib/iris/syntax/parser.ts";
import { decimalText } from "../../lib/iris/values/decimal.ts";
import { SourceFile } from "../../lib/sandbox/source.ts";
import { assertEquals, assertNotEquals, assertRejects, assertThrows } from "../support/assert.ts";
import { shapeOf } from "./shape.ts";

const file = (text) => new SourceFile("test.iris", text);
const expression = (text) => parseExpression(file(text), 2);
const pattern = (text) => expression(`match x with | ${text} -> 0`).arms[0].pattern;
const kinds = (nodes) => nodes.map(({ kind }) => kind);
const names = (fields) => fields.map(({ name }) => name.text);
const assertSame = (text, explicit) => assertEquals(shapeOf(expression(text)), shapeOf(expression(explicit)), text);
const assertRefused = (text, words) => assertThrows(() => expression(text), IrisError, words);

async function valueOf(source) {
  await using runtime = createRuntime();
  return await (await runtime.load(source)).call("main");
}

test("the header opens the file, and overrides the usual edition", () => {
  const editionOf = (text, usual) => parseModule(file(text), usual).edition;
  assertEquals([editionOf("-- a\n\nedition 2 allow [Print]", 1), editionOf("edition 1", 2), editionOf("", 2)], [
    2,
    1,
    2,
  ]);
  assertThrows(() => editionOf("edition 3", 1), IrisError, "there is no edition 3");
  assertThrows(() => editionOf("allow [Print]\nedition 2", 1), IrisError, "move it to the top");
});

test("null is Unit", () => {
  assertSame("null", "()");
  assertEquals(pattern("null").kind, "unit");
});

test("lists take spreads and a last comma", () => {
  assertEquals(kinds(expression("[x, ...xs, 1,]").items), ["name", "spread", "int"]);
  assertEquals([expression("[]").kind, expression("(1, 2)").kind], ["list", "tuple"]);
  assertSame("[...f x ++ ys]", "[...((f x) ++ ys)]");
});

test("records take words, strings, shorthand and JSON's colon, and no key twice", () => {
  assertSame('{ id = 1, "content-type" = t, total }', '{ "id": 1, "content-type": t, total = total }');
  assertEquals(expression("{}").fields, []);
  assertEquals(expression('{"a": [-1.5e3, null, true, {"\\u00e9\\/": {}}]}').fields[0].value.items.length, 4);
  assertRefused('{ a = 1, "a" = 2 }', "appears twice");
  assertRefused("{ type }", "`=` and a value");
});

test("an update sets paths, of which none is inside another", () => {
  const { fields } = expression("{ f o with qty = 2, customer.address.zip = z, total }");
  assertEquals(fields.map(({ path }) => path.map(({ text }) => text).join(".")), [
    "qty",
    "customer.address.zip",
    "total",
  ]);
  assertRefused("{ o with a = 1, a.b = 2 }", "set twice");
  assertRefused("{ o with }", "needs a field");
});

test("any word names a field", () => {
  assertEquals(["e.type", "e?.in", "e.null"].map((text) => expression(text).key), ["type", "in", "null"]);
  assertEquals(names(expression("{ in = 1, with = 2, true = 3 }").fields), ["in", "with", "true"]);
  assertEquals(names(parseType(file('{ type: Int, "a b": Int }'), 2).fields), ["type", "a b"]);
});

test("a bracket that touches is an index, and one after a space an argument", () => {
  assertEquals(kinds(["xs[i]", 'r["a b"]', "f [1]", "f\n[1]"].map(expression)), ["index", "index", "apply", "apply"]);
  assertSame("f xs[0].a [1][0]", "f ((xs[0]).a) (([1])[0])");
  assertRefused("f[1, 2]", "put a space before");
});

test("`?.` skips the rest of a chain, up to a parenthesis", () => {
  assertEquals([expression("a?.b").isOptional, expression("a?.[i]").isOptional], [true, true]);
  assertNotEquals(shapeOf(expression("a?.b.c")), shapeOf(expression("(a?.b).c")));
});

test("`??`, `++`, `//` and `try` bind in order", () => {
  assertSame("a ?? b + 1 > c ?? d", "(a ?? (b + 1)) > (c ?? d)");
  assertSame("a ++ f b ++ c == d", "(a ++ (f b) ++ c) == d");
  assertSame("a + b // c * d", "a + (b // c * d)");
  assertSame("try f x + 1 |> g", "(try ((f x) + 1)) |> g");
  assertEquals(["(??)", "(++)", "(//)"].map((text) => expression(text).operator), ["??", "++", "//"]);
});

test("interpolations nest, and `\\$` is a dollar sign", () => {
  const { texts, values } = expression('"a${ { b = "${c}" }.b }\\${d}$e${f}"');
  assertEquals([texts, kinds(values)], [["a", "${d}$e", ""], ["access", "name"]]);
  assertRefused('"a${b"', "never closed");
  assertRefused('"${}"', "takes an expression");
});

test("strings have JSON's escapes, unless they are raw, and may span lines", () => {
  const texts = ['"\\b\\f\\/\\ud83d\\ude00"', 'r"\\d+${x}"', '"""a "b"\n  c\\t"""', 'r"""\\"""'];
  assertEquals(texts.map((text) => expression(text).value), ["\b\f/😀", "\\d+${x}", 'a "b"\n  c\t', "\\"]);
  assertRefused('"\\d"', "raw string");
  assertRefused('"\\ud83d"', "half of a character");
});

test("Decimals are exact, and digits go in groups", () => {
  assertEquals(["19.990d", "-1_000d", "1e-3d"].map((text) => decimalText(expression(text).value)), [
    "19.99",
    "-1000",
    "0.001",
  ]);
  assertEquals(["1_000", "0xF_F", "1_0.2_5", "0x1d"].map((text) => expression(text).value), [1000, 255, 10.25, 29]);
  for (const text of ["1_", "1__0", "1.5D"]) assertRefused(text, "is not a number");
  assertRefused(`0.${"1".repeat(35)}d`, "34 digits");
});

test("`?` makes a type optional", () => {
  const { from, to } = parseType(file("List<String?> -> { a: Int }?"), 2);
  assertEquals(kinds([from.args[0], to, to.base]), ["optional", "optional", "struct"]);
  assertThrows(() => parseType(file("{ a?: Int }"), 2), IrisError, "goes after the type");
});

test("patterns take lists, records and alternatives, in arms, parameters and `let`", () => {
  assertEquals([pattern("[]").items, pattern("[x, ...rest]").rest.name], [[], "rest"]);
  assertEquals(
    shapeOf(pattern('{ type = "charge", amount }')),
    shapeOf(pattern('{ type: "charge", amount = amount }')),
  );
  assertEquals(kinds(pattern('"a" | null | -1d').alternatives), ["string", "unit", "decimal"]);
  assertEquals(kinds(expression("\\{ a } [b] -> a").params), ["recordPattern", "listPattern"]);
  assertEquals(kinds(expression("let { a } = r in let [b] = a in b").bindings), ["destructure", "destructure"]);
  assertThrows(() => pattern("[x] | []"), IrisError, "the same variables");
  assertThrows(() => pattern("[x, x]"), IrisError, "appears twice");
  assertThrows(() => pattern("[...xs, x]"), IrisError, "comes last");
});

test("`fail` is a call, and a top-level `let _` is refused", () => {
  assertEquals(kinds(expression('fail { message = "why" }').args), ["record"]);
  assertThrows(() => parseModule(file("let _ = 1"), 2), IrisError, "would never run");
});

const HABITS = [
  ["xs.length", "`List.length xs`"],
  ["xs.map(f)", "`xs |> List.map f`"],
  ["f(1, 2)", "`f a b`"],
  ["1 === 1", "write `==`"],
  ["1 !== 1", "write `!=`"],
  ["1 <> 1", "write `!=`"],
  ["x => x", "`\\x -> y`"],
  ["map (x => x) xs", "`\\x -> y`"],
  ["lambda x: x", "`\\x -> y`"],
  ["fun x -> x", "`\\x -> y`"],
  ["return 1", "there is no `return`"],
  ['"a" + "b"', "`++`"],
  ["if true then 1", "`else null`"],
  ["true ? 1 : 2", "`if condition then a else b`"],
  ["1 if true else 2", "`if condition then a else b`"],
  ["[x for x in xs]", "there are no loops"],
  ["1 in xs", "`List.contains x xs`"],
  ["xs[1:2]", "`List.slice from to xs`"],
  ["{ ...xs, b = 1 }", "`{ old with field = value }`"],
  ["{ a = 1 b = 2 }", "a comma goes between"],
  ["match xs with | x :: rest -> x", "`[x, ...rest]`"],
  ["match xs with | [...before, last] -> last", "`List.slice 0 (-1) xs`"],
  ["match 1 with | Int n -> n", '`| x when Json.kind x == "number"`'],
  ["match xs with | [String] -> 1", '`| x when Json.kind x == "string"`'],
  ["typeof 1", "`Json.kind value`"],
  ['Int "1"', "`Int` is a namespace, not a value"],
  ["xs |> List.length == 1", "add parentheses: write `(x |> f) == y`"],
  ["xs |> List.first ?? 0", "add parentheses: write `(x |> f) ?? y`"],
  ["xs |> List.reverse |> List.sum * 2 |> show", "add parentheses: write `(x |> f) * y`"],
  ["xs |> List.contains 1 && true", "add parentheses: write `(x |> f) && y`"],
  ["xs |> List.take 1 + 1", "`x |> f (a + b)` if it is part of an argument"],
  ["try 1 catch e -> 2", "`try` gives a Result"],
  ["xs++", "`n + 1`"],
  ["1 // note", "comments start with `--`"],
];

test("a habit from another language is told what to write", async () => {
  for (const [body, advice] of HABITS) {
    const source = `edition 2\nlet xs = [1, 2]\nlet f a b = a + b\nlet main = ${body}`;
    await assertRejects(() => valueOf(source), IrisError, advice);
  }
});

test("an operator may stand before a pipeline, inside a stage's parentheses or in its lambda", async () => {
  const main = "[([] |> List.first) ?? 7, [1] ++ [2] |> (null ?? List.sum), 1 |> \\x -> x + 1]";
  assertEquals(await valueOf(`edition 2\nlet main = ${main}`), [7, 3, 2]);
});

test("in edition 1, the new words and signs mean what they always did", async () => {
  for (
    const [source, value] of [
      ["let edition = 2 let main = edition", 2],
      ["-- edition 2\nlet edition n = n + 1\nlet main =\nedition 2", 3],
      ["let null = 4 let try x = x + null let main = try 1", 5],
      ['let r s = str_len s let main = r"\\n"', 1],
      ['let x = 1 let main = "${x} ${"', "${x} ${"],
      ['let f a b c = (a, b, c) let main = f """a"""', ["", "a", ""]],
      ["let main = 7 / 2", 3],
    ]
  ) assertEquals(await valueOf(source), value, source);
  for (const body of ["1_000", "1.5d", '"\\$"', '"\\u00e9"', "[1]", "1 ?? 2", "1 // 2", "{}"]) {
    assertThrows(() => parseModule(file(`let main = ${body}`)), IrisError);
  }
});
