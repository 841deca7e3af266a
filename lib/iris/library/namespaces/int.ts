import { MAX_INT, MIN_INT, wrap } from "../../../sandbox/int64.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import type { Primitive } from "../../graph/primitive.ts";
import { addInts, multiplyInts, subtractInts } from "../../values/int.ts";
import { chargeItems } from "../../values/sizes.ts";
import { mismatch, needIndex, needInt, needString } from "../../values/strict/need.ts";
import { stringValue } from "../../values/text.ts";
import type { Int, Value } from "../../values/value.ts";
import { type Member, namespace } from "../edition2/entry.ts";
import { numberIn, type NumberSyntax, shortDigits } from "./number-text.ts";
import { unreadable } from "./text-arguments.ts";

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

const DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz";
/** No Int has more digits, in any base. */
const MOST_DIGITS = 64;
/** In any base, a number of this many digits is a safe integer. */
const SAFE_DIGITS = 10;

const syntaxes: NumberSyntax[] = [];

function syntaxOf(base: number): NumberSyntax {
  const digit = `[${DIGITS.slice(0, base)}]`;
  return syntaxes[base] ??= { whole: new RegExp(`^[-+]?${digit}+$`, "i"), start: new RegExp(`^[-+]?${digit}*`, "i") };
}

function readInt(meter: Meter, user: string, base: number, value: Value): Int {
  const text = needString(meter, user, value);
  const short = base === 10 ? shortDigits(text) : -1;
  if (short >= 0) return short;
  const number = numberIn(user, text, syntaxOf(base));
  if (number.length <= SAFE_DIGITS) return parseInt(number, base) + 0;
  const digits = number.replace(/^[-+]?0*/, "");
  if (digits.length <= MOST_DIGITS) {
    chargeItems(meter, digits.length);
    let magnitude = 0n;
    for (const digit of digits) magnitude = magnitude * BigInt(base) + BigInt(parseInt(digit, base));
    const int = number.startsWith("-") ? -magnitude : magnitude;
    if (int >= MIN_INT && int <= MAX_INT) return wrap(int);
  }
  throw unreadable(user, text, `it does not fit in a 64-bit Int${base === 10 ? "; use `Decimal.from`" : ""}`);
}

function needBase(user: string, value: Value): number {
  const base = needIndex(user, value);
  if (base < 2 || base > DIGITS.length) throw mismatch(user, `a base from 2 to ${DIGITS.length}`, value);
  return base;
}

export const INT_FUNCTIONS: readonly Primitive[] = namespace("Int", {
  parse: {
    type: "String -> Int",
    cost: "linear",
    doc: "The Int that `text` writes, with an optional sign and spaces around. Anything else is a Failure.",
    example: ['Int.parse " +007 "', "7"],
    run: (call, text) => readInt(call, "Int.parse", 10, text),
  },
  parse_base: {
    type: "Int -> String -> Int",
    cost: "linear",
    doc: "As `Int.parse`, in a `base` from 2 to 36. `text` has no prefix such as `0x`.",
    example: ['Int.parse_base 16 "fF"', "255"],
    run: (call, base, text) => readInt(call, "Int.parse_base", needBase("Int.parse_base", base), text),
  },
  format_base: {
    type: "Int -> Int -> String",
    cost: "constant",
    doc: "Writes, in a `base` from 2 to 36, the Int `n`.",
    example: ["Int.format_base 2 (-5)", '"-101"'],
    run: (call, base, n) =>
      stringValue(call, BigInt(needInt("Int.format_base", n)).toString(needBase("Int.format_base", base))),
  },
  wrapping_add: wrapping("add", "+", addInts, ["Int.wrapping_add 9223372036854775807 1", "-9223372036854775808"]),
  wrapping_sub: wrapping("sub", "-", subtractInts, ["Int.wrapping_sub -9223372036854775807 2", "9223372036854775807"]),
  wrapping_mul: wrapping("mul", "*", multiplyInts, ["Int.wrapping_mul 4294967296 4294967297", "4294967296"]),
});
