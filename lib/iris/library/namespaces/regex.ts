import { loadRe2 } from "../../../platform/packages.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import { changeInPieces, makePaced } from "../../../sandbox/pace.ts";
import { Patterns, patternTooLarge } from "../../../sandbox/patterns.ts";
import type { Primitive } from "../../graph/primitive.ts";
import { chargeCharacters, chargeItems, chargeList, chargeString } from "../../values/sizes.ts";
import { EMPTY_STATE } from "../../values/state.ts";
import { needString } from "../../values/strict/need.ts";
import { makeRecord } from "../../values/strict/records.ts";
import { chargePiece, joinTexts, piecesOf, SUBSTRING_BYTES } from "../../values/text-operations.ts";
import { countCodePoints, makeStr } from "../../values/text.ts";
import type { Value } from "../../values/value.ts";
import { failure, type Member, namespace } from "../edition2/entry.ts";
import { loading } from "./loading.ts";
import { replacementParts } from "./regex/replacement.ts";
import { Search } from "./regex/search.ts";

const MOST_CACHED = 32;
/** Of a program's size times its groups, which is the memory that a search takes and that the cache keeps. */
const LARGEST_WITH_GROUPS = 2 ** 17;
const BACKTRACKING = /`(?:\(\?<?[=!]|\\[1-9k])/;

function badPattern(message: string): Error {
  const note = BACKTRACKING.test(message) ? "; look-around and back-references cannot be matched in linear time" : "";
  return failure(message.replace("error parsing regexp: ", "") + note);
}

const usingRe2 = loading("regular expressions", async () => {
  const re2 = await loadRe2();
  return { re2, patterns: new Patterns(re2.RE2JS, MOST_CACHED, badPattern) };
});

/** For a function whose first argument is the pattern, and whose last is the text. */
function searching(name: string, run: (meter: Meter, search: Search, second: Value) => Value) {
  const user = `Regex.${name}`;
  const body = usingRe2(({ re2, patterns }, call, ...args) => {
    const pattern = needString(call, user, args[0]);
    const text = needString(call, user, args.at(-1)!);
    const regex = patterns.compile(call, pattern);
    if (regex.programSize() * regex.groupCount() > LARGEST_WITH_GROUPS) throw patternTooLarge(pattern);
    return run(call, new Search(call, re2, regex, text), args[1]);
  });
  return { cost: "linear", ...body } satisfies Partial<Member>;
}

const MATCH_FIELDS = ["text", "index", "groups", "named"];
const MATCH_TYPE = "{ text: String, index: Int, groups: List<String?>, named: Record<String?> }";

function groupText(meter: Meter, search: Search, number: number): Value {
  const group = search.group(number);
  chargeCharacters(meter, group?.length ?? 0);
  return group === null ? null : makeStr(group);
}

function matchesOf(meter: Meter, search: Search, most: number): Value[] {
  const names = Object.keys(search.names);
  if (names.length > 1) names.sort((a, b) => search.names[a] - search.names[b]);
  const matches: Value[] = [];
  let offset = 0;
  let index = 0;
  while (matches.length < most && (most === 1 ? search.first() : search.next())) {
    chargePiece(meter, matches.length);
    chargeList(meter, search.groupCount, SUBSTRING_BYTES);
    index += countCodePoints(search.text.slice(offset, search.start));
    offset = search.start;
    const text = groupText(meter, search, 0);
    const groups = makePaced(meter, search.groupCount, (number) => groupText(meter, search, number + 1));
    const named = names.length === 0
      ? EMPTY_STATE
      : makeRecord(meter, names, names.map((name) => groups[search.names[name] - 1]));
    matches.push(makeRecord(meter, MATCH_FIELDS, [text, index, groups, named]));
  }
  return matches;
}

function replace(meter: Meter, search: Search, replacement: Value): Value {
  const parts = replacementParts(meter, search, needString(meter, "Regex.replace", replacement));
  const pieces: string[] = [];
  const add = (piece: string): void => {
    chargePiece(meter, pieces.length);
    pieces.push(piece);
  };
  let start = 0;
  while (search.next()) {
    add(search.text.slice(start, search.start));
    for (const part of parts) add(typeof part === "string" ? part : search.group(part) ?? "");
    start = search.end;
  }
  add(search.text.slice(start));
  return joinTexts(meter, pieces, "");
}

function split(meter: Meter, search: Search): Value {
  const { text } = search;
  const pieces: string[] = [];
  let start = 0;
  while (search.next()) {
    if (text === "") return [];
    // An empty match cuts between two characters, and never makes an empty piece.
    if (search.end === start || search.start === text.length) continue;
    chargePiece(meter, pieces.length);
    pieces.push(text.slice(start, search.start));
    start = search.end;
  }
  chargeList(meter, 1, SUBSTRING_BYTES);
  pieces.push(text.slice(start));
  return piecesOf(meter, text, pieces);
}

export const REGEX_FUNCTIONS: readonly Primitive[] = namespace("Regex", {
  test: {
    type: "String -> String -> Bool",
    doc: "Whether `pattern` matches anywhere in `text`. Patterns are in RE2's syntax, with flags such as `(?i)`.",
    example: [String.raw`Regex.test r"^\d{4}$" "2024"`, "true"],
    ...searching("test", (_meter, search) => search.next()),
  },
  find: {
    type: `String -> String -> ${MATCH_TYPE}?`,
    doc:
      "The first match of `pattern` in `text`, or null. `groups[0]` is the first group; one that took no part is null.",
    example: [
      String.raw`Regex.find r"(?<n>\d+)(%)?" "at 12"`,
      '{ text = "12", index = 3, groups = ["12", null], named = { n = "12" } }',
    ],
    ...searching("find", (meter, search) => matchesOf(meter, search, 1)[0] ?? null),
  },
  find_all: {
    type: `String -> String -> List<${MATCH_TYPE}>`,
    doc: "Every match of `pattern` in `text`, as `Regex.find` gives it. They do not overlap.",
    example: [String.raw`Regex.find_all r"\d+" "1 22" |> map (\m -> m.text)`, '["1", "22"]'],
    ...searching("find_all", (meter, search) => matchesOf(meter, search, Infinity)),
  },
  replace: {
    type: "String -> String -> String -> String",
    doc: "Replaces every match of `pattern` with `replacement` in `text`. " +
      "There `$1` and `$<name>` are groups, `$0` is the match and `$$` is a dollar sign.",
    example: [String.raw`Regex.replace r"(\d+)" "<$1>" "a1b22"`, '"a<1>b<22>"'],
    ...searching("replace", replace),
  },
  split: {
    type: "String -> String -> List<String>",
    doc: "The pieces between the matches of `pattern` in `text`. Groups add no pieces.",
    example: [String.raw`Regex.split r"[,;]\s*" "a, b;c"`, '["a", "b", "c"]'],
    ...searching("split", split),
  },
  escape: {
    type: "String -> String",
    cost: "linear",
    doc: "A pattern that matches `text` itself.",
    example: ['Regex.escape "1+1"', String.raw`"1\\+1"`],
    run(call, value) {
      const text = needString(call, "Regex.escape", value);
      chargeString(call, 2 * text.length);
      chargeItems(call, text.length);
      return makeStr(changeInPieces(call, text, (piece) => piece.replace(/[-\\^$.*+?()[\]{}|]/g, "\\$&")));
    },
  },
});
