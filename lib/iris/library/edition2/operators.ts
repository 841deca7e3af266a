// Arithmetic, comparison and joining.
import type { Call } from "../../../sandbox/call.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import type { Body, Primitive } from "../../graph/primitive.ts";
import { joinBytes } from "../../values/bytes.ts";
import { joinLists } from "../../values/list.ts";
import type { Numeric } from "../../values/numbers.ts";
import {
  addNumbers,
  divideNumbers,
  divideNumbersDown,
  greaterNumber,
  lesserNumber,
  magnitudeOfNumber,
  multiplyNumbers,
  negateNumber,
  type Operator,
  powerOfNumbers,
  remainderOfNumbers,
  subtractNumbers,
} from "../../values/strict/arithmetic.ts";
import { strictlyEqual, strictOrder } from "../../values/strict/compare.ts";
import { listOf, mismatch, needBool, needNumeric, needText } from "../../values/strict/need.ts";
import { descriptionOf } from "../../values/strict/show.ts";
import { concatStrs, isStr } from "../../values/text.ts";
import type { Value } from "../../values/value.ts";
import { helper, namingFields, type Revision } from "./entry.ts";

function operand(symbol: string, value: Value): Numeric {
  const canJoin = isStr(value) || value instanceof Uint8Array || listOf(value) !== undefined;
  if (symbol === "`+`" && canJoin) throw mismatch(symbol, "numbers", value, 'join with `++`, or write "…${x}…"');
  return needNumeric(symbol, value);
}

/** `symbol` is for messages. */
export function arithmeticOf(symbol: string, operator: Operator): (call: Call, a: Value, b: Value) => Value {
  return (call, a, b) =>
    operator(call, typeof a === "number" ? a : operand(symbol, a), typeof b === "number" ? b : operand(symbol, b));
}

const binary = (symbol: string, operator: Operator): Body => namingFields(arithmeticOf(symbol, operator));

function concat(call: Call, a: Value, b: Value): Value {
  if (isStr(a) && isStr(b)) return concatStrs(call, a, b);
  const left = listOf(a);
  const right = listOf(b);
  if (left !== undefined && right !== undefined) return joinLists(call, left, right);
  if (a instanceof Uint8Array && b instanceof Uint8Array) return joinBytes(call, [a, b]);
  const got = `${descriptionOf(a)} and ${descriptionOf(b)}`;
  const remedy = isStr(a) || isStr(b)
    ? '; to put a value into text, write "…${x}…"'
    : left
    ? "; to add an item, write `[...xs, x]`"
    : "";
  throw new IrisError("TypeError", `\`++\` needs two Strings, two lists or two Bytes, but got ${got}${remedy}`);
}

const ordering = (holds: (order: number) => boolean): Body =>
  namingFields((call, a, b) => holds(strictOrder(call, a, b)));

export const revisedOperators: Readonly<Record<string, Revision>> = {
  add: {
    doc: "`a + b`. With a Decimal the result is a Decimal. An Int beyond 64 bits is an Overflow.",
    ...binary("`+`", addNumbers),
  },
  sub: binary("`-`", subtractNumbers),
  mul: binary("`*`", multiplyNumbers),
  div: { doc: "`a / b`, with its fraction.", ...binary("`/`", divideNumbers) },
  mod: { doc: "`a % b`, with the sign of `b`.", ...binary("`%`", remainderOfNumbers) },
  neg: namingFields((_call, a) => negateNumber(needNumeric("`-`", a))),
  abs: { run: (_call, a) => magnitudeOfNumber(needNumeric("abs", a)) },
  min: binary("min", lesserNumber),
  max: binary("max", greaterNumber),
  pow: { doc: "`a` to the power `b`.", ...binary("pow", powerOfNumbers) },
  eq: {
    doc: "`a == b`, by structure. Numbers compare by value, and other kinds are never equal.",
    ...namingFields(strictlyEqual),
  },
  ne: namingFields((call, a, b) => !strictlyEqual(call, a, b)),
  lt: { doc: "`a < b`, for two numbers, two Strings or two lists of such.", ...ordering((order) => order < 0) },
  gt: ordering((order) => order > 0),
  le: ordering((order) => order <= 0),
  ge: ordering((order) => order >= 0),
  not: { doc: "`!a`.", ...namingFields((_call, a) => !needBool("`!`", a)) },
};

export const operators: readonly Primitive[] = [
  helper("floor_div", 2, binary("`//`", divideNumbersDown), "Number -> Number -> Number"),
  { ...helper("concat", 2, namingFields(concat), "a -> a -> a"), cost: "linear" },
  helper("text_of", 1, namingFields((call, value) => needText(call, "`${…}`", value)), "Any -> String"),
];
