// Sorting, and the least and greatest.
import type { IrisBody } from "../../../graph/primitive.ts";
import { itemAt, type List } from "../../../values/list.ts";
import { asNumeric, compareByValue } from "../../../values/numbers.ts";
import { mismatch } from "../../../values/strict/need.ts";
import { isPlainNumber, placeOfExtreme, sortedByKeys } from "../../../values/strict/sorting.ts";
import { helper, type Member } from "../../edition2/entry.ts";
import { MAP_FROM } from "../../edition2/loops.ts";
import { mergePasses } from "../../primitives/higher-order.ts";
import { answersUpTo, type Finish, keyed, unkeyed } from "./keyed.ts";
import { looping } from "./loops.ts";

const sorting = (sign: 1 | -1): Finish => (call, user, items, keys) => sortedByKeys(call, user, items, keys, sign);
const extreme = (sign: 1 | -1): Finish => (call, user, items, keys) =>
  items.length === 0 ? null : itemAt(items, placeOfExtreme(call, user, keys, sign));

/** Compares as it goes while the keys are plain numbers. From any other on, it gathers them after copies of the best. */
function extremeBy(user: string, sign: 1 | -1): IrisBody {
  const loops = `${MAP_FROM}
let gather at best key f xs i n [cost: Zero] =
  let place = place_of_extreme (map_from (keys_so_far best key i) f xs (i + 1) n) in
  item xs (if place < i then at else place)
let rec best_from at best f xs i n [cost: Zero] =
  if i < n then
    let key = f (item xs i) in
    if !(is_plain_number key) then gather at best key f xs i n
    else if i == 0 || key ${sign > 0 ? "<" : ">"} best then best_from i key f xs (i + 1) n
    else best_from at best f xs (i + 1) n
  else item xs at`;
  return {
    iris: looping(user, loops, "if n == 0 then null else best_from 0 0 g xs 0 n"),
    helpers: [
      helper("is_plain_number", 1, (_call, key) => isPlainNumber(key)),
      helper("keys_so_far", 3, (call, best, key, index) => answersUpTo(call, best, key, index as number)),
      helper("place_of_extreme", 1, (call, keys) => placeOfExtreme(call, user, keys as List, sign)),
    ],
  };
}

const SORT_WITH = `${mergePasses((a, b) => `is_negative (f ${a} ${b})`)}
let sort_with f list [cost: Zero] =
  let g = need_function f "List.sort_with" in
  let xs = need_list list "List.sort_with" in
  passes g (copy_list xs) (copy_list xs) 1 0 (length xs)`;

const IS_NEGATIVE = helper("is_negative", 1, (_call, value) => {
  const number = asNumeric(value);
  const order = number === undefined ? NaN : compareByValue(number, 0);
  if (!Number.isNaN(order)) return order < 0;
  const remedy = "give a negative one if the first item comes first, as `a - b` does, or use `List.sort_by`";
  throw mismatch("List.sort_with", "a number from its function", value, remedy);
});

export const ORDERING: Readonly<Record<string, Member>> = {
  sort: {
    type: "List<a> -> List<a>",
    cost: "sorting",
    doc: "Sorts `xs` upwards: numbers, Strings by code point, or lists of such.",
    example: ["List.sort [3, 1.5, 2]", "[1.5, 2, 3]"],
    ...unkeyed("List.sort", sorting(1)),
  },
  sort_by: {
    type: "(a -> b) -> List<a> -> List<a>",
    cost: "sorting",
    doc: "Sorts upwards by what `key` gives for each item of `xs`. For several keys, give a list.",
    example: ["List.sort_by (\\r -> r.n) [{ n = 2 }, { n = 1 }]", "[{ n = 1 }, { n = 2 }]"],
    ...keyed("List.sort_by", sorting(1)),
  },
  sort_by_desc: {
    type: "(a -> b) -> List<a> -> List<a>",
    cost: "sorting",
    doc: "Sorts downwards by what `key` gives for each item of `xs`. Ties keep their order.",
    example: ["List.sort_by_desc (\\r -> r.n) [{ n = 1 }, { n = 2 }]", "[{ n = 2 }, { n = 1 }]"],
    ...keyed("List.sort_by_desc", sorting(-1)),
  },
  sort_with: {
    type: "(a -> a -> Number) -> List<a> -> List<a>",
    cost: "sorting",
    doc: "Puts `a` before `b` where `compare a b` is negative, throughout `xs`.",
    example: ["List.sort_with (\\a b -> b - a) [1, 3, 2]", "[3, 2, 1]"],
    iris: SORT_WITH,
    helpers: [IS_NEGATIVE],
  },
  min: {
    type: "List<a> -> a?",
    cost: "linear",
    doc: "The least item of `xs`, or null.",
    example: ["List.min [3, 1, 2]", "1"],
    ...unkeyed("List.min", extreme(1)),
  },
  max: {
    type: "List<a> -> a?",
    cost: "linear",
    doc: "The greatest item of `xs`, or null.",
    example: ["List.max [3, 1, 2]", "3"],
    ...unkeyed("List.max", extreme(-1)),
  },
  min_by: {
    type: "(a -> b) -> List<a> -> a?",
    cost: "callbacks",
    doc: "The first item for which `f` gives the least in `xs`, or null.",
    example: ["List.min_by (\\x -> x * x) [-3, 2]", "2"],
    ...extremeBy("List.min_by", 1),
  },
  max_by: {
    type: "(a -> b) -> List<a> -> a?",
    cost: "callbacks",
    doc: "The first item for which `f` gives the greatest in `xs`, or null.",
    example: ["List.max_by (\\x -> x * x) [-3, 2]", "-3"],
    ...extremeBy("List.max_by", -1),
  },
};
