// Mapping, choosing and searching.
import type { Call } from "../../../../sandbox/call.ts";
import type { IrisBody } from "../../../graph/primitive.ts";
import { itemAt, type List, window } from "../../../values/list.ts";
import { chargeList } from "../../../values/sizes.ts";
import { strictlyEqual } from "../../../values/strict/compare.ts";
import { isShortString, mismatch, needList } from "../../../values/strict/need.ts";
import { isTuple, NONE, Tagged, type Tuple, type Value } from "../../../values/value.ts";
import { helper, type Member } from "../../edition2/entry.ts";
import { filterSource, foldSource, mapSource } from "../../edition2/loops.ts";
import { type Finish, forEachItem, keyed } from "./keyed.ts";

/** `start` uses `g`, `xs` and `n`: the function, the list and its length. */
export const looping = (user: string, loop: string, start: string): string =>
  `${loop}
let start f list [cost: Zero] =
  let g = need_function f "${user}" in
  let xs = need_list list "${user}" in
  let n = length xs in
  ${start}`;

const holds = (user: string, item: string): string => `need_bool (f ${item}) "the function of ${user}"`;

/** `result` uses `i`, the index of the first item for which the function gives `wanted`, or else `n`. */
function searching(user: string, wanted: boolean, result: string): IrisBody {
  const [then, otherwise] = wanted ? ["i", "search f xs (i + 1) n"] : ["search f xs (i + 1) n", "i"];
  const loop = `
let rec search f xs i n [cost: Zero] =
  if i < n then (if ${holds(user, "(item xs i)")} then ${then} else ${otherwise}) else n`;
  return { iris: looping(user, loop, `let i = search g xs 0 n in ${result}`), helpers: [WINDOW] };
}

const WINDOW = helper(
  "window",
  3,
  (call, list, start, length) => window(call, list as List, start as number, length as number),
);

const MAP_INDEXED = `
let rec map_from out f xs i n [cost: Zero] =
  if i < n then let _ = put out i (f i (item xs i)) in map_from out f xs (i + 1) n else out`;

const COUNT = `
let rec count_from total f xs i n [cost: Zero] =
  if i < n then count_from (if ${holds("List.count", "(item xs i)")} then total + 1 else total) f xs (i + 1) n
  else total`;

const PARTITION = `
let rec partition_from yes no f xs i n [cost: Zero] =
  if i < n then
    let x = item xs i in
    let _ = if ${holds("List.partition", "x")} then push yes x else push no x in
    partition_from yes no f xs (i + 1) n
  else (yes, no)`;

const withoutNulls: Finish = (call, user, _items, answers) => {
  chargeList(call, answers.length);
  const kept: Value[] = [];
  forEachItem(call, answers, (answer) => {
    // It would be kept, which its writer cannot have meant.
    if (answer instanceof Tagged && answer.variant.family === NONE.family) {
      throw mismatch(user, "a plain value or null from its function", answer);
    }
    if (answer !== null) kept.push(answer);
  });
  return kept;
};

/** How many of the first items plainly differ from `word`, which is not empty. */
function skipOtherWords(items: Tuple, word: string): number {
  const { length } = word;
  const first = word.charCodeAt(0);
  let index = 0;
  for (; index < items.length; index++) {
    const item = items[index];
    // Hosts call out to compare the characters of two strings.
    if (typeof item !== "string" || (item.length === length && item.charCodeAt(0) === first)) break;
  }
  return index;
}

/** A search of this many items is too short to be paid for beforehand. */
const MOST_WORDS = 64;

function contains(call: Call, wanted: Value, items: Value): boolean {
  const list = isTuple(items) ? items : needList("List.contains", items);
  const length = isShortString(wanted) ? (wanted as string).length : -1;
  let index = length > 0 && isTuple(list) && list.length <= MOST_WORDS ? skipOtherWords(list, wanted as string) : 0;
  call.charge(index);
  for (; index < list.length; index++) {
    call.charge(1);
    const item = isTuple(list) ? list[index] : itemAt(list, index);
    if (
      length >= 0 && typeof item === "string"
        ? item.length === length && item === wanted
        : strictlyEqual(call, wanted, item)
    ) return true;
  }
  return false;
}

export const LOOPS: Readonly<Record<string, Member>> = {
  map: {
    type: "(a -> b) -> List<a> -> List<b>",
    cost: "callbacks",
    doc: "What `f` gives for each item of `xs`.",
    example: ["List.map (\\x -> x * 2) [1, 2]", "[2, 4]"],
    iris: mapSource("List.map"),
  },
  map_indexed: {
    type: "(Int -> a -> b) -> List<a> -> List<b>",
    cost: "callbacks",
    doc: "What `f index item` gives for each item of `xs`.",
    example: ["List.map_indexed (\\i x -> i * x) [5, 6]", "[0, 6]"],
    iris: looping("List.map_indexed", MAP_INDEXED, "map_from (list_with_room n) g xs 0 n"),
  },
  filter: {
    type: "(a -> Bool) -> List<a> -> List<a>",
    cost: "callbacks",
    doc: "Keeps the items for which `f` holds, of `xs`.",
    example: ["List.filter (\\x -> x > 1) [1, 2, 3]", "[2, 3]"],
    iris: filterSource("List.filter"),
  },
  filter_map: {
    type: "(a -> b?) -> List<a> -> List<b>",
    cost: "callbacks",
    doc: "What `f` gives for each item of `xs`, without the nulls.",
    example: ["List.filter_map (\\r -> r?.id) [{ id = 1 }, {}]", "[1]"],
    ...keyed("List.filter_map", withoutNulls),
  },
  fold: {
    type: "b -> (b -> a -> b) -> List<a> -> b",
    cost: "callbacks",
    doc: "Starts with `init`, and goes on with `f so_far item` for each item of `xs`.",
    example: ["List.fold 0 (\\total x -> total + x) [1, 2, 3]", "6"],
    iris: foldSource("List.fold"),
  },
  partition: {
    type: "(a -> Bool) -> List<a> -> (List<a>, List<a>)",
    cost: "callbacks",
    doc: "Two lists: the items for which `f` holds, and the rest of `xs`.",
    example: ["List.partition (\\x -> x > 1) [1, 2, 3]", "[[2, 3], [1]]"],
    iris: looping("List.partition", PARTITION, "partition_from new_list new_list g xs 0 n"),
  },
  count: {
    type: "(a -> Bool) -> List<a> -> Int",
    cost: "callbacks",
    doc: "How often `f` holds for the items of `xs`.",
    example: ["List.count (\\x -> x > 1) [1, 2, 3]", "2"],
    iris: looping("List.count", COUNT, "count_from 0 g xs 0 n"),
  },
  find: {
    type: "(a -> Bool) -> List<a> -> a?",
    cost: "callbacks",
    doc: "The first item for which `f` holds in `xs`, or null.",
    example: ["List.find (\\x -> x > 1) [1, 2, 3]", "2"],
    ...searching("List.find", true, "if i < n then item xs i else null"),
  },
  find_index: {
    type: "(a -> Bool) -> List<a> -> Int?",
    cost: "callbacks",
    doc: "The index of the first item for which `f` holds in `xs`, or null.",
    example: ["List.find_index (\\x -> x > 1) [1, 2, 3]", "1"],
    ...searching("List.find_index", true, "if i < n then i else null"),
  },
  any: {
    type: "(a -> Bool) -> List<a> -> Bool",
    cost: "callbacks",
    doc: "Whether `f` holds for some item of `xs`. It stops at the first.",
    example: ["List.any (\\x -> x > 2) [1, 2, 3]", "true"],
    ...searching("List.any", true, "i < n"),
  },
  all: {
    type: "(a -> Bool) -> List<a> -> Bool",
    cost: "callbacks",
    doc: "Whether `f` holds for every item of `xs`, as it does for `[]`.",
    example: ["List.all (\\x -> x > 2) [1, 2, 3]", "false"],
    ...searching("List.all", false, "i >= n"),
  },
  take_while: {
    type: "(a -> Bool) -> List<a> -> List<a>",
    cost: "callbacks",
    doc: "The items before the first for which `f` fails in `xs`.",
    example: ["List.take_while (\\x -> x < 3) [1, 2, 3, 1]", "[1, 2]"],
    ...searching("List.take_while", false, "window xs 0 i"),
  },
  drop_while: {
    type: "(a -> Bool) -> List<a> -> List<a>",
    cost: "callbacks",
    doc: "The items from the first for which `f` fails in `xs`.",
    example: ["List.drop_while (\\x -> x < 3) [1, 2, 3, 1]", "[3, 1]"],
    ...searching("List.drop_while", false, "window xs i (n - i)"),
  },
  contains: {
    type: "a -> List<a> -> Bool",
    cost: "linear",
    doc: "Whether `x` equals an item of `xs`.",
    example: ["List.contains 2.0 [1, 2]", "true"],
    run: contains,
  },
};
