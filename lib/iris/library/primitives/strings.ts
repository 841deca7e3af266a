import type { Call } from "../../../sandbox/call.ts";
import { pace } from "../../../sandbox/pace.ts";
import { finderFor } from "../../../sandbox/search.ts";
import type { PrimitiveEntry } from "../../graph/primitive.ts";
import { equal } from "../../values/compare.ts";
import { expectIndex, expectInt, expectList, expectStr, expectString, wrongType } from "../../values/expect.ts";
import { MAX_INT, MIN_INT, wrap } from "../../values/int.ts";
import { itemAt } from "../../values/list.ts";
import { show } from "../../values/show.ts";
import { chargeList, STRING_BYTES } from "../../values/sizes.ts";
import {
  characters,
  joinTexts,
  piecesOf,
  recased,
  sliceStr,
  splitText,
  SUBSTRING_BYTES,
} from "../../values/text-operations.ts";
import { concatStrs, countCodePoints, isCodePoint, isStr, makeStr, readStr } from "../../values/text.ts";
import { type Int, Nat, type Str, type Value } from "../../values/value.ts";
import { primitive } from "../entries.ts";

function codePointAt(call: Call, text: Str, index: number): number {
  if (index < 0 || index >= text.length) return -1;
  return typeof text === "string" ? text.charCodeAt(index) : text.read(call).codePointAt(text.offsetOf(call, index))!;
}

function parseInt64(text: string): Int {
  if (!/^[+-]?\d+$/.test(text)) return 0;
  if (text.length < 16) return Number(text) + 0;
  if (Math.abs(Number(text)) > 2 ** 63) return 0;
  const value = BigInt(text.replace(/^([+-]?)0+(?=\d)/, "$1"));
  return value > MAX_INT || value < MIN_INT ? 0 : wrap(value);
}

function fromCodePoints(call: Call, codes: Value): Str {
  const list = expectList("str_from_chars", codes);
  chargeList(call, list.length, STRING_BYTES);
  const parts: string[] = [];
  for (let index = 0; index < list.length; index++) {
    pace(call, index);
    const code = itemAt(list, index);
    if (typeof code === "number" && isCodePoint(code)) parts.push(String.fromCodePoint(code));
    else if (isStr(code)) parts.push(readStr(call, code));
    else throw wrongType("str_from_chars", "Unicode code points", code);
  }
  return joinTexts(call, parts, "");
}

/** A primitive whose arguments are all strings, each read once. */
function textual(
  name: string,
  opcode: number,
  type: string,
  doc: string,
  apply: (call: Call, ...texts: string[]) => Value,
): PrimitiveEntry {
  const run = (call: Call, ...args: Value[]): Value => apply(call, ...args.map((arg) => expectString(call, name, arg)));
  return { name, opcode, type, cost: "linear", doc, run };
}

function affixTest(
  name: string,
  opcode: number,
  doc: string,
  test: (text: string, affix: string) => boolean,
): PrimitiveEntry {
  const run = (call: Call, text: Value, affix: Value): Value =>
    test(readStr(call, expectStr(call, name, text)), expectString(call, name, affix));
  return { name, opcode, type: "String -> String -> Bool", cost: "linear", doc, run };
}

export const strings: readonly PrimitiveEntry[] = [
  primitive("str_len", 0xb0, "String -> Int", "constant", {
    doc: "The number of code points.",
    run: (call, text) => expectStr(call, "str_len", text).length,
  }),
  primitive("str_concat", 0xb1, "String -> String -> String", "constant", {
    doc: "One string after the other.",
    run: (call, a, b) => concatStrs(call, expectStr(call, "str_concat", a), expectStr(call, "str_concat", b)),
  }),
  primitive("str_slice", 0xb2, "String -> Int -> Int -> String", "constant", {
    doc: "The code points from `start` up to `end`. A negative `end` counts from the end.",
    run: (call, text, start, end) =>
      sliceStr(
        call,
        expectStr(call, "str_slice", text),
        expectIndex("str_slice", start),
        expectIndex("str_slice", end),
      ),
  }),
  textual(
    "str_contains",
    0xb3,
    "String -> String -> Bool",
    "Whether the second string occurs in the first.",
    (call, text, part) => finderFor(call, part)(text, 0) >= 0,
  ),
  primitive("str_split", 0xb4, "String -> String -> List<String>", "linear", {
    doc: "The pieces between separators.",
    run(call, whole, separator) {
      const text = expectString(call, "str_split", whole);
      const pieces = splitText(call, text, expectString(call, "str_split", separator));
      return typeof whole === "string" ? pieces : piecesOf(call, text, pieces);
    },
  }),
  primitive("str_join", 0xb5, "List<Any> -> String -> String", "linear", {
    doc: "Joins the strings of a list with a separator, skipping its other elements.",
    run(call, items, separator) {
      const list = expectList("str_join", items);
      chargeList(call, list.length);
      const parts: string[] = [];
      for (let index = 0; index < list.length; index++) {
        pace(call, index);
        const item = itemAt(list, index);
        if (isStr(item) || item instanceof Uint8Array) parts.push(readStr(call, expectStr(call, "str_join", item)));
      }
      return joinTexts(call, parts, expectString(call, "str_join", separator));
    },
  }),
  textual(
    "str_to_int",
    0xb6,
    "String -> Int",
    "Reads a decimal Int; anything else gives 0.",
    (_call, text) => parseInt64(text),
  ),
  primitive("int_to_string", 0xb7, "Int -> String", "constant", {
    doc: "An Int in decimal.",
    run(call, value) {
      call.allocate(SUBSTRING_BYTES);
      return String(value instanceof Nat ? value.unsigned : expectInt("int_to_string", value));
    },
  }),
  primitive("str_eq", 0xb8, "String -> String -> Bool", "linear", {
    doc: "Whether two strings are the same.",
    run: (call, a, b) => equal(call, expectStr(call, "str_eq", a), expectStr(call, "str_eq", b)),
  }),
  affixTest(
    "str_starts_with",
    0xb9,
    "Whether the first string begins with the second.",
    (text, affix) => text.startsWith(affix),
  ),
  affixTest(
    "str_ends_with",
    0xba,
    "Whether the first string ends with the second.",
    (text, affix) => text.endsWith(affix),
  ),
  textual(
    "str_replace",
    0xbb,
    "String -> String -> String -> String",
    "Replaces every `old` in `text` with `new`.",
    (call, text, old, fresh) => joinTexts(call, splitText(call, text, old), fresh),
  ),
  textual("str_trim", 0xbc, "String -> String", "Drops white space from both ends.", (call, text) => {
    call.allocate(SUBSTRING_BYTES);
    return makeStr(text.trim());
  }),
  textual("str_upper", 0xbd, "String -> String", "In upper case.", (call, text) => {
    return recased(call, text, (text) => text.toUpperCase());
  }),
  textual("str_lower", 0xbe, "String -> String", "In lower case.", (call, text) => {
    return recased(call, text, (text) => text.toLowerCase());
  }),
  textual("str_chars", 0xbf, "String -> List<String>", "Each code point as a string of its own.", (call, text) => {
    return piecesOf(call, text, characters(call, text));
  }),
  primitive("char_at", 0xc0, "String -> Int -> Int", "constant", {
    doc: "The code point at an index, or -1 if there is none.",
    run: (call, text, index) => codePointAt(call, expectStr(call, "char_at", text), expectIndex("char_at", index)),
  }),
  primitive("str_from_chars", 0xd3, "List<Any> -> String", "linear", {
    doc: "The string of these code points.",
    run: fromCodePoints,
  }),
  textual(
    "str_index_of",
    0xd6,
    "String -> String -> Int",
    "The index at which the second string first occurs, or -1.",
    (call, text, part) => {
      const offset = finderFor(call, part)(text, 0);
      return offset < 0 ? -1 : countCodePoints(text.slice(0, offset));
    },
  ),
  primitive("show", 0xd7, "Any -> String", "linear", {
    doc: "Any value as text, in literal syntax.",
    run: (call, value) => makeStr(show(call, value)),
  }),
];
