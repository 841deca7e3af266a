import type { Primitive } from "../../graph/primitive.ts";
import { addInts, multiplyInts, subtractInts } from "../../values/int.ts";
import { needInt } from "../../values/strict/need.ts";
import type { Int } from "../../values/value.ts";
import { type Member, namespace } from "../edition2/entry.ts";

function wrapping(
  name: string,
  symbol: string,
  operation: (a: Int, b: Int) => Int,
  example: Member["example"],
): Member {
  const user = `Int.wrapping_${name}`;
  return {
    type: "Int -> Int -> Int",
    cost: "constant",
    doc: `\`a ${symbol} b\`, wrapped to 64 bits where that would be an Overflow.`,
    example,
    run: (_call, a, b) => operation(needInt(user, a), needInt(user, b)),
  };
}

export const INT_FUNCTIONS: readonly Primitive[] = namespace("Int", {
  wrapping_add: wrapping("add", "+", addInts, ["Int.wrapping_add 9223372036854775807 1", "-9223372036854775808"]),
  wrapping_sub: wrapping("sub", "-", subtractInts, ["Int.wrapping_sub -9223372036854775807 2", "9223372036854775807"]),
  wrapping_mul: wrapping("mul", "*", multiplyInts, ["Int.wrapping_mul 4294967296 4294967297", "4294967296"]),
});
