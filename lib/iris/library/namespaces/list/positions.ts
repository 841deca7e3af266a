// Making lists, and taking them apart by position.
import type { Call } from "../../../../sandbox/call.ts";
import { counted } from "../../../../sandbox/errors.ts";
import { makePaced, pace } from "../../../../sandbox/pace.ts";
import { copyItems, dropItems, itemAt, type List, window, withItem } from "../../../values/list.ts";
import { chargeList, checkLength, LONGEST_RANGE, recordBytes } from "../../../values/sizes.ts";
import {
  listOf,
  mismatch,
  needCount,
  needIndex,
  needInt,
  needList,
  needOneLength,
} from "../../../values/strict/need.ts";
import { isTuple, type Value } from "../../../values/value.ts";
import type { Member } from "../../edition2/entry.ts";
import { range } from "../../primitives/lists.ts";
import { type Finish, forEachItem, keyed, unkeyed } from "./keyed.ts";

function between(call: Call, list: List, from: number, to: number): List {
  const start = Math.min(from, list.length);
  return window(call, list, start, Math.max(Math.min(to, list.length) - start, 0));
}

function slice(call: Call, from: Value, to: Value, items: Value): List {
  const list = needList("List.slice", items);
  const place = (position: number): number => position < 0 ? Math.max(position + list.length, 0) : position;
  return between(call, list, place(needIndex("List.slice", from)), place(needIndex("List.slice", to)));
}

function chunks(call: Call, count: Value, items: Value): List {
  const list = needList("List.chunks", items);
  const size = needIndex("List.chunks", count);
  if (size < 1) throw mismatch("List.chunks", "a size of 1 or more", count);
  const length = Math.ceil(list.length / size);
  chargeList(call, length);
  return makePaced(call, length, (index) => between(call, list, index * size, (index + 1) * size));
}

function zip(call: Call, others: Value, items: Value): List {
  const seconds = needList("List.zip", others);
  const firsts = needList("List.zip", items);
  needOneLength("List.zip", firsts, seconds);
  chargeList(call, firsts.length, recordBytes(2));
  const pairs: Value[] = [];
  for (let index = 0; index < firsts.length; index++) {
    pace(call, index);
    pairs.push([itemAt(firsts, index), itemAt(seconds, index)]);
  }
  return pairs;
}

function set(call: Call, position: Value, item: Value, items: Value): List {
  const list = isTuple(items) ? items : needList("List.set", items);
  const index = needIndex("List.set", position);
  if (index < 0 || index >= list.length) {
    throw mismatch("List.set", "an index within the list", position, `it has ${counted(list.length, "item")}`);
  }
  return withItem(call, list, index, item);
}

const flatten: Finish = (call, user, _items, lists) => {
  let length = 0;
  forEachItem(call, lists, (list) => {
    const inner = listOf(list);
    if (inner === undefined) throw mismatch(user, "a list for each item", list);
    length += inner.length;
  });
  chargeList(call, length);
  const flat: Value[] = [];
  for (let outer = 0; outer < lists.length; outer++) {
    pace(call, outer);
    const list = itemAt(lists, outer) as List;
    for (let index = 0; index < list.length; index++) {
      pace(call, flat.length);
      flat.push(itemAt(list, index));
    }
  }
  return flat;
};

export const POSITIONS: Readonly<Record<string, Member>> = {
  length: {
    type: "List<a> -> Int",
    cost: "constant",
    doc: "The number of items in `xs`.",
    example: ["List.length [4, 5]", "2"],
    run: (_call, list) => needList("List.length", list).length,
  },
  is_empty: {
    type: "List<a> -> Bool",
    cost: "constant",
    doc: "Whether `xs` has no items.",
    example: ["List.is_empty []", "true"],
    run: (_call, list) => needList("List.is_empty", list).length === 0,
  },
  first: {
    type: "List<a> -> a?",
    cost: "constant",
    doc: "The first item of `xs`, or null.",
    example: ["List.first [4, 5]", "4"],
    run(_call, items) {
      const list = needList("List.first", items);
      return list.length > 0 ? itemAt(list, 0) : null;
    },
  },
  last: {
    type: "List<a> -> a?",
    cost: "constant",
    doc: "The last item of `xs`, or null.",
    example: ["List.last [4, 5]", "5"],
    run(_call, items) {
      const list = needList("List.last", items);
      return list.length > 0 ? itemAt(list, list.length - 1) : null;
    },
  },
  take: {
    type: "Int -> List<a> -> List<a>",
    cost: "constant",
    doc: "The first `n` items of `xs`, or all if there are fewer.",
    example: ["List.take 2 [4, 5, 6]", "[4, 5]"],
    run: (call, count, list) => between(call, needList("List.take", list), 0, needCount("List.take", count)),
  },
  drop: {
    type: "Int -> List<a> -> List<a>",
    cost: "constant",
    doc: "All but the first `n` items of `xs`.",
    example: ["List.drop 2 [4, 5, 6]", "[6]"],
    run: (call, count, list) => dropItems(call, needList("List.drop", list), needCount("List.drop", count)),
  },
  slice: {
    type: "Int -> Int -> List<a> -> List<a>",
    cost: "constant",
    doc: "The items at `from` and on, up to but not at `to`, of `xs`. A negative position counts from the end.",
    example: ["List.slice 1 (-1) [4, 5, 6, 7]", "[5, 6]"],
    run: slice,
  },
  chunks: {
    type: "Int -> List<a> -> List<List<a>>",
    cost: "linear",
    doc: "Lists of `n` items each, cut from `xs`. The last may be shorter.",
    example: ["List.chunks 2 [4, 5, 6]", "[[4, 5], [6]]"],
    run: chunks,
  },
  reverse: {
    type: "List<a> -> List<a>",
    cost: "linear",
    doc: "The items of `xs`, last first.",
    example: ["List.reverse [4, 5, 6]", "[6, 5, 4]"],
    run: (call, list) => copyItems(call, needList("List.reverse", list)).reverse(),
  },
  flatten: {
    type: "List<List<a>> -> List<a>",
    cost: "linear",
    doc: "Joins the lists in `xs`, one level deep.",
    example: ["List.flatten [[4], [], [5, 6]]", "[4, 5, 6]"],
    ...unkeyed("List.flatten", flatten),
  },
  flat_map: {
    type: "(a -> List<b>) -> List<a> -> List<b>",
    cost: "callbacks",
    doc: "Joins the lists that `f` gives for the items of `xs`.",
    example: ["List.flat_map (\\x -> [x, x]) [4, 5]", "[4, 4, 5, 5]"],
    ...keyed("List.flat_map", flatten),
  },
  zip: {
    type: "List<b> -> List<a> -> List<(a, b)>",
    cost: "linear",
    doc: "`xs |> List.zip ys` has the pairs `(x, y)`. The lists must be equally long.",
    example: ['[1, 2] |> List.zip ["a", "b"]', '[[1, "a"], [2, "b"]]'],
    run: zip,
  },
  set: {
    type: "Int -> a -> List<a> -> List<a>",
    cost: "linear",
    doc: "A copy that has, at index `i`, `x` in place of the item of `xs`.",
    example: ["List.set 1 0 [4, 5, 6]", "[4, 0, 6]"],
    run: set,
  },
  range: {
    type: "Int -> Int -> List<Int>",
    cost: "constant",
    doc: "The Ints from `from` up to but not including `to`. They take no room.",
    example: ["List.range 1 4", "[1, 2, 3]"],
    run(call, from, to) {
      const start = needInt("List.range", from);
      const end = needInt("List.range", to);
      checkLength(Number(end) - Number(start), LONGEST_RANGE, "range");
      return range(call, start, end);
    },
  },
  repeat: {
    type: "Int -> a -> List<a>",
    cost: "linear",
    doc: "A list that has `n` times `x`.",
    example: ['List.repeat 2 "a"', '["a", "a"]'],
    run(call, count, item) {
      const length = needCount("List.repeat", count);
      chargeList(call, length);
      return new Array<Value>(length).fill(item);
    },
  },
};
