// The search's operators as edition 2 writes them, and where it gives other answers.
import type { Meter } from "../../../sandbox/meter.ts";
import { isInt } from "../../values/int.ts";
import { divideNumbersDown, remainderOfNumbers } from "../../values/strict/arithmetic.ts";
import { rawText } from "../../values/text.ts";
import type { Int, Str, Value } from "../../values/value.ts";
import { namedCall } from "../print/calls.ts";
import { constantText } from "../print/constants.ts";
import { atLeast, binary, call, Level, made, type Text, word } from "../print/text.ts";
import type { Datum, Kind } from "./data.ts";

type Write = (args: Text[]) => Text;

/** Edition 1 takes the data first. */
const dataLast = (name: string): Write => ([data, ...others]) => call(name, [...others, data]);
const joined: Write = ([a, b]) => binary(a, "++", Level.Sum, b);

/** By the name of edition 1's primitive, or of an idiom. */
const SPELLINGS: Readonly<Record<string, Write>> = {
  math_sqrt: dataLast("Math.sqrt"),
  math_round: dataLast("Math.round"),
  math_floor: dataLast("Math.floor"),
  int_to_float: ([int]) => int,
  tuple_len: dataLast("List.length"),
  list_nth: ([list, index]) => made(`${atLeast(Level.Atom, list)}[${index.text}]`, Level.Atom, [list, index]),
  list_sort: dataLast("List.sort"),
  list_dedup: dataLast("List.unique"),
  list_take: dataLast("List.take"),
  list_drop: dataLast("List.drop"),
  list_concat: joined,
  list_append: ([list, item]) => made(`[...${list.text}, ${item.text}]`, Level.Atom, [list, item]),
  list_range: (bounds) => call("List.range", bounds),
  str_len: dataLast("String.length"),
  str_concat: joined,
  str_upper: dataLast("String.upper"),
  str_lower: dataLast("String.lower"),
  str_trim: dataLast("String.trim"),
  str_slice: dataLast("String.slice"),
  str_replace: dataLast("String.replace"),
  int_to_string: dataLast("String.from"),
  str_to_int: dataLast("Int.parse"),
  str_index_of: (args) => binary(dataLast("String.index_of")(args), "??", Level.Comparison, word("-1", Level.Unary)),
  str_chars: dataLast("String.chars"),
  str_split: dataLast("String.split"),
  str_join: dataLast("String.join"),
  str_contains: dataLast("String.contains"),
  str_starts_with: dataLast("String.starts_with"),
  str_ends_with: dataLast("String.ends_with"),
  sum: dataLast("List.sum"),
  reverse: dataLast("List.reverse"),
  last: dataLast("List.last"),
  prefix: dataLast("String.take"),
  suffix: dataLast("String.drop"),
};

export const listText = (items: readonly Value[]): Text =>
  word(`[${items.map((item) => constantText(item).text).join(", ")}]`);

export function spellingOf(name: string, kind: Kind): Write {
  if (name === "div" && kind === "int") return ([a, b]) => binary(a, "//", Level.Product, b);
  return SPELLINGS[name] ?? ((args) => namedCall(name, args));
}

export type Body = (meter: Meter, ...args: Value[]) => Datum;

const TAKES_POSITIONS = new Set(["list_nth", "list_take", "list_drop", "str_slice"]);
const TAKES_PART = new Set(["str_split", "str_replace"]);

/** Edition 1's body, made to fail where edition 2 would fail or differ. */
export function bodyOf(name: string, kind: Kind, body: Body): Body {
  if (kind === "int" && (name === "div" || name === "mod")) {
    const divide = name === "div" ? divideNumbersDown : remainderOfNumbers;
    // The least Int over -1 overflows.
    return (meter, a, b) => typeof a === "bigint" && b === -1 ? undefined : divide(meter, a as Int, b as Int);
  }
  const unless = (differs: (args: Value[]) => boolean): Body => (meter, ...args) =>
    differs(args) ? undefined : body(meter, ...args);
  if (TAKES_POSITIONS.has(name)) return unless((args) => args.some((arg) => isInt(arg) && arg < 0));
  if (TAKES_PART.has(name)) return unless(([, part]) => (part as Str).length === 0);
  return name === "str_to_int" ? unless(([text]) => !/^-?\d{1,18}$/.test(rawText(text as Str))) : body;
}
