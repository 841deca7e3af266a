// Large and awkward programs end in a report, not in an overflow or a wait.
import { test } from "node:test";
import { assertEquals, assertStringIncludes } from "../support/assert.ts";
import { check } from "./support.ts";

const lines = (count, make, separator = "\n") =>
  Array.from({ length: count }, (_, index) => make(index)).join(separator);
const nested = (depth, wrap, core) =>
  Array.from({ length: depth }).reduce((inner, _, index) => wrap(inner, index), core);
const hardArm = (i) => `| (${lines(40, (j) => j === i >> 1 ? i % 2 === 0 : "_", ",")}, ${i}) -> 1`;
const codesOf = async (source) =>
  (await check(source)).findings.filter(({ severity }) => severity !== "note").map(({ code }) => code);

for (
  const [what, source] of Object.entries({
    "5,000 chained lets": `let f v0 [cost: Const(1)] = ${lines(5000, (i) => `let v${i + 1} = v${i} + 1 in`)} v5000`,
    "a sum of 20,000 terms": `let f x = ${lines(20_000, () => "x", " + ")}`,
    "2,000 else-ifs": `let f x = ${lines(2000, (i) => `if x == ${i} then (${i}, "a") else`)} (0, "")`,
    "a tuple of 100,000 items": `let t = (${lines(100_000, (i) => i, ",")})`,
    "2,000 match arms": `let f x = match x with ${lines(2000, (i) => `| ${i} -> ${i}`)} | _ -> 0`,
    "1,000 constructors": `type T = ${lines(1000, (i) => `C${i}`, "|")}\nlet f t = match t with ${
      lines(1000, (i) => `| C${i} -> 1`)
    }`,
    "calls that double at each level": `let f0 x = (x, x)\n${
      lines(200, (i) => `let f${i + 1} x = f${i} (f${i} x)`)
    }\nlet g y = f200 1`,
    "types that double at each level": `type T0 = Int\n${
      lines(200, (i) => `type T${i + 1} = (T${i}, T${i})`)
    }\nlet f x : T200 -> T200 requires true = x`,
    "a type that grows as it unfolds": "type N<a> = Z | S(a, N<(a, a)>)\nlet f x : N<Int> -> N<Int> requires true = x",
    "folds 50 deep": `let f xs [cost: Unknown] = ${
      nested(50, (inner, i) => `fold 0 (\\a${i} x -> ${inner}) (1, 2)`, "1")
    }`,
    "brackets 100 deep": `let f x = ${nested(100, (inner) => `abs (${inner})`, "x")}\n${
      lines(50, () => "let f x = f (x + 1)")
    }`,
    "3,000 partial applications": `let p = (+)\nlet wrap f x = f x\n${
      lines(3000, () => "let p = wrap p")
    }\nlet g y = p 1 2`,
    "3,000 local partial applications": `let f p = let wrap f x = f x in ${lines(3000, () => "let p = wrap p in")} p 1`,
    "20,000 callbacks of callbacks": `let f p = ${lines(20_000, () => "let p = map p in")} p (((),),)`,
    "folds whose steps are folds": `let f p = ${lines(200, () => "let p = fold_until p 0 p in")} p ((1, 2), (3, 4))`,
    "self-application": "let w f = f f\nlet g x = w w",
    "a match that is hard to cover": `let f t = match t with ${lines(80, hardArm)} | _ -> 0`,
  })
) {
  test(`checking copes with ${what}`, async () => assertEquals(await codesOf(source), []));
}

test("thousands of findings are cut short, and the report says so", async () => {
  const { ok, findings } = await check(lines(2000, () => 'let x = 1 + "a"'));
  assertEquals([ok, findings.length], [false, 501]);
  assertStringIncludes(findings.at(-1).message, "1500 more findings");
});
