import { test } from "node:test";
import { MAX_NESTING, parseExpression, parseModule, parseType } from "../../lib/iris/syntax/parser.ts";
import { IrisError } from "../../lib/sandbox/errors.ts";
import { SourceFile } from "../../lib/sandbox/source.ts";
import { assertEquals, assertNotEquals, assertThrows } from "../support/assert.ts";
import { shapeOf } from "./shape.ts";

const file = (text) => new SourceFile("test.iris", text);
const expression = (text) => parseExpression(file(text));
const items = (text) => parseModule(file(text)).items;
const assertSame = (parse, text, explicit) => assertEquals(shapeOf(parse(file(text))), shapeOf(parse(file(explicit))));

test("operators, application and access bind in order", () => {
  for (
    const [text, explicit] of [
      ["a |> b || c && d < e + f * -g h.0", "a |> (b || (c && (d < (e + (f * (-(g (h.0))))))))"],
      ["a * b + c == d && e || f |> g", "(((((a * b) + c) == d) && e) || f) |> g"],
      ["t.0.1", "(t.0).1"],
      ["1 + if a then b else c + 2", "1 + (if a then b else (c + 2))"],
      ["xs |> \\x -> x |> f", "xs |> (\\x -> (x |> f))"],
      ["a && let x = 1 in x || y", "a && (let x = 1 in (x || y))"],
      ["1 + match a with | _ -> 2 + 3", "1 + (match a with _ -> (2 + 3))"],
      ["match a with | C x y when p x -> 1", "match a with | C(x, y) when (p x) -> 1"],
    ]
  ) assertSame(parseExpression, text, explicit);
});

test("a minus that touches a digit is an argument only after a function's name or an argument", () => {
  assertSame(parseExpression, "f x -1", "f x (-1)");
  assertSame(parseExpression, "f -1.5", "f (-1.5)");
  for (const left of ["3", "(f x)", "t.0"]) assertSame(parseExpression, `${left} -1`, `${left} - 1`);
  assertSame(parseExpression, "n-1", "n - 1");
  assertSame(parseExpression, "0.-1.0", "0.0 - 1.0");
});

test("literals have exact values", () => {
  for (
    const [text, value] of [
      ["9007199254740991", 9007199254740991],
      ["9007199254740992", 9007199254740992n],
      ["-9223372036854775808", -(2n ** 63n)],
      ["000000000000000000000000007", 7],
      ["0xFFFFFFFFFFFFFFFF", -1],
      ["0x10000000000000002", 2],
      ["-0", 0],
      ["-0.0", -0],
      ["25e-1", 2.5],
      ['"\\n\\t\\r\\0\\\\\\"\\u{1F600}"', '\n\t\r\0\\"😀'],
    ]
  ) assertEquals(expression(text).value, value, text);
});

test("a comma makes a tuple", () => {
  assertEquals(["(1)", "(1,)", "(1, 2,)", "()", "(-)"].map((text) => expression(text).kind), [
    "int",
    "tuple",
    "tuple",
    "unit",
    "section",
  ]);
});

test("patterns include literals, nested constructors and qualified names", () => {
  const { arms } = expression(
    'match v with | "a" -> 0 | -1 -> 0 | 1.5 -> 0 | () -> 0 | M.Some(None) -> 0 | (x, _) -> 0',
  );
  assertEquals(arms.map((arm) => arm.pattern.kind), ["string", "int", "float", "unit", "constructor", "tuple"]);
  assertEquals([arms[4].pattern.module, arms[4].pattern.payload.kind], ["M", "constructor"]);
  assertEquals(expression("\\(A, B) N -> 0").params[0].items[0].kind, "variable");
});

test("types apply by brackets or by juxtaposition, and arrows go right", () => {
  assertSame(parseType, "List Int -> Map a (List b) -> c", "List<Int> -> (Map<a, List<b>> -> c)");
  assertSame(parseType, "forall a b. a", "forall a. forall b. a");
  assertSame(parseModule, "let x : Option<Int>= 1", "let x : Option<Int> = 1");
  assertNotEquals(parseType(file("{ n: Int }")).kind, parseType(file("{ n: Int | n > 0 }")).kind);
});

test("a type declaration is a sum, a merge or an alias", () => {
  const bodies = ["Int", "List Int", "{ x: Int }", "A / B", "A | B", "Box(Int)", "| Only", "Some Int | None"];
  assertEquals(
    bodies.map((body) => items(`type T = ${body}`)[0].body.kind),
    ["alias", "alias", "alias", "merge", "sum", "sum", "sum", "sum"],
  );
});

test("contextual words are names until they begin a declaration", () => {
  const module = items(`
    let a val class = f and 1 class instance where allow deny when val
    val g : List Int
    val h : Int -> Int
    type T = List Int val i : Int
    let rec even n = odd n and odd n : Int -> Int = even and n
    class Ord<A> requires Eq<A> where less : A -> List A most : A
    instance Ord<Int> where less = \\a -> f a most = 1`);
  assertEquals(module.map((item) => item.kind), ["let", "val", "val", "type", "val", "let", "class", "instance"]);
  assertEquals(module[0].definitions[0].body.args.length, 9);
  assertEquals([module[5].definitions.length, module[6].methods.length, module[7].methods.length], [2, 2, 2]);
});

test("imports and capabilities", () => {
  const module = parseModule(file('allow [Print, FileRead "a/*"] deny [] import #AB12 as A import 0xCD34 as B'));
  assertEquals(module.capabilities[0].entries.map((entry) => entry.pattern), [undefined, "a/*"]);
  assertEquals(module.items.map((item) => item.from.text), ["ab12", "cd34"]);
});

test("a fault is reported where it is, with its remedy", () => {
  for (
    const [marked, message] of [
      ["let x = (1, 2‸", "`)` to go with the `(` on line 1"],
      ["let x = if a then b ‸let y = 1", "`else` to go with the `if`"],
      ["let x = let y = 1 ‸let z = 2", "`in` to go with the `let`"],
      ["let x = 1 ‸in x", "top-level `let` takes no `in`"],
      ["let x = a < b ‸< c", "comparisons do not chain"],
      ["let x = if a ‸= b then 1 else 2", "write `==`"],
      ["let x = ‸[1, 2]", "a list is a tuple"],
      ["let x = map xs ‸\\y -> y", "needs parentheses"],
      ["let x = \\y ‸=> y", "`->`"],
      ["let ‸type = 1", "keyword"],
      ["let f (x ‸: Int) = x", "annotate the function"],
      ["let f x = 1 ‸and g y = 2", "only `let rec`"],
      ["let x = 1 ‸allow [Print]", "move this to the top"],
      ["let x = { a = 1, ‸a = 2 }", "appears twice"],
      ["type T = A | ‸b", "capital letter"],
      ["let f x [cost: ‸Liner(x)] = x", "did you mean `Linear`"],
      ["let x = ‸9223372036854775808", "does not fit"],
      ["let x = ‸1e999", "too large"],
      ["let x = ‸1_000", "not a number"],
      ['let x = ‸"abc', "never closed"],
      ['let x = "a‸\\d"', "unknown escape"],
      ['let x = "‸\\u{D800}"', "not a character"],
      ["let x = ‸“a”", "curly quote"],
      ["‸// note", "comments start with `--`"],
    ]
  ) {
    const error = assertThrows(() => items(marked.replace("‸", "")), IrisError, message);
    assertEquals([error.code, error.trace[0].column], ["SyntaxError", marked.indexOf("‸") + 1], marked);
  }
});

test("nesting is accepted up to the limit and refused beyond it", () => {
  const nests = [
    (depth) => expression(`${"(".repeat(depth)}1${")".repeat(depth)}`),
    (depth) => expression(`${"!".repeat(depth)}a`),
    (depth) => expression(`t${".0".repeat(depth)}`),
    (depth) => expression(`${"\\x -> ".repeat(depth)}x`),
    (depth) => parseType(file(`${"a -> ".repeat(depth)}a`)),
    (depth) => parseType(file(`forall ${"a ".repeat(depth)}. a`)),
  ];
  for (const nest of nests) {
    nest(MAX_NESTING - 1);
    for (const depth of [MAX_NESTING, 20_000]) assertThrows(() => nest(depth), IrisError, "256 levels");
  }
  assertThrows(() => expression(`${"(".repeat(100)}a${".0 * 1 + 1)".repeat(100)}`), IrisError, "256 levels");
  assertThrows(() => expression(`\\${"(".repeat(20_000)}`), IrisError, "256 levels");
  assertThrows(() => items(`let f [cost: ${"Sum(".repeat(20_000)}`), IrisError, "256 levels");
});

test("long flat programs are lists, not nests", () => {
  assertEquals(expression(`${"let a = 1 in ".repeat(5000)}a`).bindings.length, 5000);
  assertEquals(expression(`1${" + 1".repeat(20_000)}`).rest.length, 20_000);
  assertEquals(expression(`${"if a then 1 else ".repeat(2000)}0`).branches.length, 2000);
  assertEquals(expression(`(${"1,".repeat(100_000)})`).items.length, 100_000);
  assertEquals(expression(`f${" and class A".repeat(30_000)}`).args.length, 90_000);
});
