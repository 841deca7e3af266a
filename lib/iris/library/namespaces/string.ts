import type { Meter } from "../../../sandbox/meter.ts";
import { mapPaced, pace } from "../../../sandbox/pace.ts";
import { finderFor } from "../../../sandbox/search.ts";
import type { Primitive, Run } from "../../graph/primitive.ts";
import { itemAt } from "../../values/list.ts";
import { CHARACTERS_PER_STEP, chargeList, chargeString, STRING_BYTES } from "../../values/sizes.ts";
import { mismatch, needCount, needIndex, needList, needStr, needString, needText } from "../../values/strict/need.ts";
import {
  characters,
  chargePiece,
  joinTexts,
  piecesOf,
  recased,
  sliceStr,
  splitText,
  SUBSTRING_BYTES,
} from "../../values/text-operations.ts";
import { concatStrs, countCodePoints, hasSurrogate, isCodePoint, makeStr, readStr } from "../../values/text.ts";
import type { Str, Value } from "../../values/value.ts";
import { type Member, namespace } from "../edition2/entry.ts";
import { compareInLocale, normalized, recasingInLocale } from "./unicode.ts";

type Example = Member["example"];

/** One whose arguments are all Strings, each read once. */
function textual(
  name: string,
  type: string,
  doc: string,
  example: Example,
  apply: (meter: Meter, ...texts: string[]) => Value,
): Member {
  const user = `String.${name}`;
  // The meter is one of its parameters.
  const run: Run = apply.length === 2
    ? (call, text) => apply(call, needString(call, user, text))
    : apply.length === 3
    ? (call, first, text) => apply(call, needString(call, user, first), needString(call, user, text))
    : (call, ...args) => apply(call, ...args.map((arg) => needString(call, user, arg)));
  return { type, cost: "linear", doc, example, run };
}

/** `bounds` gives what to keep of a String of `length`, for a count that is at most that. */
function cutting(
  name: string,
  doc: string,
  example: Example,
  bounds: (count: number, length: number) => [from: number, to: number],
): Member {
  const user = `String.${name}`;
  const run: Run = (call, count, value) => {
    const most = needCount(user, count);
    const text = needStr(user, value);
    return sliceStr(call, text, ...bounds(Math.min(most, text.length), text.length));
  };
  return { type: "Int -> String -> String", cost: "linear", doc, example, run };
}

function affixTest(name: string, has: (text: string, part: string) => boolean, doc: string, example: Example): Member {
  const user = `String.${name}`;
  const run: Run = (call, part, text) => has(readStr(call, needStr(user, text)), needString(call, user, part));
  return { type: "String -> String -> Bool", cost: "linear", doc, example, run };
}

function trimming(name: string, method: "trim" | "trimStart" | "trimEnd", doc: string, example: Example): Member {
  const trim = String.prototype[method];
  return textual(name, "String -> String", doc, example, (meter, text) => {
    meter.allocate(SUBSTRING_BYTES);
    return makeStr(trim.call(text));
  });
}

function padding(side: "start" | "end", example: Example): Member {
  const user = `String.pad_${side}`;
  const run: Run = (call, width, filler, value) => {
    const wanted = needIndex(user, width);
    const fill = needStr(user, filler);
    const text = needStr(user, value);
    if (fill.length === 0) throw mismatch(user, "something to fill with", fill);
    const missing = wanted - text.length;
    if (missing <= 0) return text;
    const pad = sliceStr(call, repeated(call, Math.ceil(missing / fill.length), fill), 0, missing);
    return side === "start" ? concatStrs(call, pad, text) : concatStrs(call, text, pad);
  };
  const doc = `Lengthens to \`n\` characters, with \`fill\` at its ${side}, a \`text\` that is shorter.`;
  return { type: "Int -> String -> String -> String", cost: "linear", doc, example, run };
}

function repeated(meter: Meter, count: number, value: Str): Str {
  const text = readStr(meter, value);
  chargeString(meter, count * text.length);
  return text === "" ? text : makeStr(text.repeat(count));
}

/** What lies between the matches of `separator`, which is global and never matches nothing. */
function splitAt(meter: Meter, text: string, separator: RegExp): Value[] {
  const pieces: string[] = [];
  chargeList(meter, 0);
  for (let start = 0; start < text.length;) {
    separator.lastIndex = start;
    const found = separator.exec(text);
    const end = found?.index ?? text.length;
    chargePiece(meter, pieces.length);
    pieces.push(text.slice(start, end));
    start = end + (found?.[0].length ?? 0);
  }
  return piecesOf(meter, text, pieces);
}

const LINE_END = /\r\n?|\n/g;
const SPACES = /\s+/g;

function join(meter: Meter, separator: Value, items: Value): Str {
  const user = "String.join";
  const between = needString(meter, user, separator);
  const list = needList(user, items);
  chargeList(meter, list.length);
  const parts: string[] = [];
  let isPlain = !hasSurrogate(between);
  for (let index = 0; index < list.length; index++) {
    pace(meter, index);
    const part = needText(meter, user, itemAt(list, index));
    const text = readStr(meter, part);
    isPlain &&= text.length === part.length;
    parts.push(text);
  }
  return joinTexts(meter, parts, between, isPlain);
}

function fromCodes(meter: Meter, codes: Value): Str {
  const user = "String.from_codes";
  const list = needList(user, codes);
  chargeList(meter, list.length, STRING_BYTES);
  const parts: string[] = [];
  for (let index = 0; index < list.length; index++) {
    pace(meter, index);
    const code = needIndex(user, itemAt(list, index));
    if (!isCodePoint(code)) throw mismatch(user, "Unicode code points that are not surrogates", itemAt(list, index));
    parts.push(String.fromCodePoint(code));
  }
  return joinTexts(meter, parts, "");
}

export const STRING_FUNCTIONS: readonly Primitive[] = namespace("String", {
  length: {
    type: "String -> Int",
    cost: "constant",
    doc: "The number of characters in `text`. A character is a code point, here and in every position.",
    example: ['String.length "a😀"', "2"],
    run: (_call, text) => needStr("String.length", text).length,
  },
  slice: {
    type: "Int -> Int -> String -> String",
    cost: "linear",
    doc: "The characters at `from` and up to `to` of `text`. A negative position counts from the end.",
    example: ['String.slice 1 (-1) "[ok]"', '"ok"'],
    run(call, from, to, value) {
      const start = needIndex("String.slice", from);
      const end = needIndex("String.slice", to);
      const text = needStr("String.slice", value);
      return sliceStr(call, text, start < 0 ? text.length + start : start, end);
    },
  },
  take: cutting("take", "The first `n` characters of `text`.", ['String.take 2 "Zoë"', '"Zo"'], (count) => [0, count]),
  take_last: cutting(
    "take_last",
    "The last `n` characters of `text`.",
    ['String.take_last 2 "Zoë"', '"oë"'],
    (count, length) => [length - count, length],
  ),
  drop: cutting(
    "drop",
    "All but the first `n` characters of `text`.",
    ['String.drop 2 "Zoë"', '"ë"'],
    (count, length) => [count, length],
  ),
  drop_last: cutting(
    "drop_last",
    "All but the last `n` characters of `text`.",
    ['String.drop_last 2 "Zoë"', '"Z"'],
    (count, length) => [0, length - count],
  ),
  chars: textual(
    "chars",
    "String -> List<String>",
    "Each character of `text`, as a String.",
    ['String.chars "a😀"', '["a", "😀"]'],
    (meter, text) => piecesOf(meter, text, characters(meter, text)),
  ),
  codes: textual(
    "codes",
    "String -> List<Int>",
    "The code points of `text`.",
    ['String.codes "a😀"', "[97, 128512]"],
    (meter, text) => mapPaced(meter, characters(meter, text), (character) => character.codePointAt(0)!),
  ),
  from_codes: {
    type: "List<Int> -> String",
    cost: "linear",
    doc: "The String of the code points in `codes`.",
    example: ["String.from_codes [97, 128512]", '"a😀"'],
    run: fromCodes,
  },
  split: textual(
    "split",
    "String -> String -> List<String>",
    "The pieces between each `separator` in `text`. An empty separator gives the characters.",
    ['String.split "," "a,,b"', '["a", "", "b"]'],
    (meter, separator, text) =>
      piecesOf(meter, text, separator === "" ? characters(meter, text) : splitText(meter, text, separator)),
  ),
  lines: textual(
    "lines",
    "String -> List<String>",
    "The lines of `text`, without their ends: LF, CRLF or CR. The last line needs none.",
    [String.raw`String.lines "a\r\n\nb\n"`, '["a", "", "b"]'],
    (meter, text) => splitAt(meter, text, LINE_END),
  ),
  words: textual(
    "words",
    "String -> List<String>",
    "The pieces of `text` between runs of white space.",
    ['String.words " to  be, or "', '["to", "be,", "or"]'],
    (meter, text) => splitAt(meter, text.trim(), SPACES),
  ),
  join: {
    type: "String -> List<Any> -> String",
    cost: "linear",
    doc: "Puts `separator` between `items`, which are Strings, numbers or Bools.",
    example: ['String.join ", " ["A7", 2.5, true]', '"A7, 2.5, true"'],
    run: join,
  },
  contains: textual(
    "contains",
    "String -> String -> Bool",
    "Whether `part` occurs in `text`.",
    ['String.contains "@" "a@b"', "true"],
    (meter, part, text) =>
      text.length < CHARACTERS_PER_STEP && part.length <= text.length
        ? text.includes(part)
        : finderFor(meter, part)(text, 0) >= 0,
  ),
  starts_with: affixTest(
    "starts_with",
    (text, part) => text.startsWith(part),
    "Whether `part` is the start of `text`.",
    ['String.starts_with "o_" "o_1"', "true"],
  ),
  ends_with: affixTest(
    "ends_with",
    (text, part) => text.endsWith(part),
    "Whether `part` is the end of `text`.",
    ['String.ends_with ".csv" "a.csv"', "true"],
  ),
  index_of: textual(
    "index_of",
    "String -> String -> Int?",
    "Where `part` first occurs in `text`, or null.",
    ['[String.index_of "b" "😀b", String.index_of "c" "ab"]', "[1, null]"],
    (meter, part, text) => {
      const offset = finderFor(meter, part)(text, 0);
      return offset < 0 ? null : countCodePoints(text.slice(0, offset));
    },
  ),
  replace: textual(
    "replace",
    "String -> String -> String -> String",
    "Replaces every `old` with `new` in `text`. Neither is a pattern.",
    ['String.replace "." "$1" "a.b.c"', '"a$1b$1c"'],
    (meter, old, fresh, text) => joinTexts(meter, splitText(meter, text, old), fresh),
  ),
  trim: trimming("trim", "trim", "`text` without white space at its ends.", ['String.trim " a b "', '"a b"']),
  trim_start: trimming(
    "trim_start",
    "trimStart",
    "`text` without white space at its start.",
    ['String.trim_start " a "', '"a "'],
  ),
  trim_end: trimming("trim_end", "trimEnd", "`text` without white space at its end.", [
    'String.trim_end " a "',
    '" a"',
  ]),
  upper: textual(
    "upper",
    "String -> String",
    "`text` in upper case, by the rules that most languages share.",
    ['String.upper "Straße"', '"STRASSE"'],
    (meter, text) => recased(meter, text, (text) => text.toUpperCase()),
  ),
  lower: textual(
    "lower",
    "String -> String",
    "`text` in lower case, by the rules that most languages share.",
    ['String.lower "ÄRGER"', '"ärger"'],
    (meter, text) => recased(meter, text, (text) => text.toLowerCase()),
  ),
  upper_locale: {
    type: "String -> String -> String",
    cost: "linear",
    doc: "By the rules of `locale`, `text` in upper case.",
    example: ['String.upper_locale "tr" "izmir"', '"İZMİR"'],
    run: recasingInLocale("String.upper_locale", "toLocaleUpperCase"),
  },
  lower_locale: {
    type: "String -> String -> String",
    cost: "linear",
    doc: "By the rules of `locale`, `text` in lower case.",
    example: ['String.lower_locale "tr" "ISPARTA"', '"ısparta"'],
    run: recasingInLocale("String.lower_locale", "toLocaleLowerCase"),
  },
  pad_start: padding("start", ['String.pad_start 4 "0" "42"', '"0042"']),
  pad_end: padding("end", ['String.pad_end 4 "." "ab"', '"ab.."']),
  repeat: {
    type: "Int -> String -> String",
    cost: "linear",
    doc: "`n` copies of `text`.",
    example: ['String.repeat 3 "ab"', '"ababab"'],
    run: (call, count, text) => repeated(call, needCount("String.repeat", count), needStr("String.repeat", text)),
  },
  normalize: {
    type: "String -> String -> String",
    cost: "linear",
    doc: "Puts into the Unicode `form` `NFC`, `NFD`, `NFKC` or `NFKD` a `text`.",
    example: ['String.codes (String.normalize "NFD" "é")', "[101, 769]"],
    run: normalized,
  },
  compare_locale: {
    type: "String -> String -> String -> Int",
    cost: "linear",
    doc:
      "-1, 0 or 1 as, in the order of `locale`, `a` comes before, with or after `b`. Hosts differ in the locales that they know.",
    example: ['[String.compare_locale "de" "ä" "z", String.compare_locale "sv" "ä" "z"]', "[-1, 1]"],
    run: compareInLocale,
  },
  from: {
    type: "Any -> String",
    cost: "constant",
    doc: "`x`, a String, a number or a Bool, as interpolation writes it.",
    example: ["String.from 25.0", '"25"'],
    run: (call, x) => needText(call, "String.from", x),
  },
});
