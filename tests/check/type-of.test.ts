import { test } from "node:test";
import { typeOfExpression } from "../../lib/iris/tools/check/check.ts";
import { SourceFile } from "../../lib/sandbox/source.ts";
import { IrisError } from "../../mod.ts";
import { assertEquals, assertThrows } from "../support/assert.ts";
import { linked } from "./support.ts";

const MODULE =
  "type Point = { x: Int, y: Int }\nlet origin : Point = { x = 0, y = 0 }\nlet twice f x = f (f x)\nlet broken = 1 + ()";
const typeOf = async (text) => typeOfExpression(await linked(MODULE), new SourceFile("<input>", text));

for (
  const [text, type] of [
    ["1 + 2.0", "Float64"],
    ["1 < 2", "Bool"],
    ['(1, "a")', "(Int, String)"],
    ["\\x -> x", "a -> a"],
    ["\\s n -> str_len s + n", "String -> Number -> Number"],
    ['map str_len (str_chars "ab")', "List<Int>"],
    ["fold 0.0 (+) (1, 2)", "Float64"],
    ["Some 1", "Option<Int>"],
    ["origin", "Point"],
    ["origin.x", "Int"],
    ['twice str_trim " a"', "String"],
    ['if true then 1 else "a"', "Int | String"],
    ["zip", "List<a> -> List<b> -> List<(a, b)>"],
    ["int_to_nat 1 + int_to_nat 2", "Nat"],
  ]
) {
  test(`the type of ${text}`, async () => assertEquals(await typeOf(text), type));
}

test("an expression that must fail has no type", () => {
  assertThrows(() => typeOfExpression(undefined, new SourceFile("<input>", "str_len 1")), IrisError, "needs a String");
  assertThrows(() => typeOfExpression(undefined, new SourceFile("<input>", "nothing")), IrisError, "not defined");
});
