import { utf8Length } from "../../../platform/bytes.ts";
import type { Call } from "../../../sandbox/call.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import { makePaced, pace } from "../../../sandbox/pace.ts";
import type { PrimitiveEntry } from "../../graph/primitive.ts";
import { compare } from "../../values/compare.ts";
import { asInt, expectIndex, expectInt, expectList, expectString } from "../../values/expect.ts";
import { addInts, subtractInts } from "../../values/int.ts";
import { append, asList, concatLists, copyItems, itemAt, type List, window } from "../../values/list.ts";
import { mergeSort } from "../../values/merge-sort.ts";
import { sortedNumbers } from "../../values/paced-sort.ts";
import { show } from "../../values/show.ts";
import {
  chargeList,
  chargeSort,
  checkLength,
  LONGEST_RANGE,
  MAX_STATE_SIZE,
  OBJECT_BYTES,
  recordBytes,
} from "../../values/sizes.ts";
import { isStr } from "../../values/text.ts";
import { type Int, Range, type Value } from "../../values/value.ts";
import { primitive } from "../entries.ts";

export function range(call: Call, start: Int, end: Int): List {
  const length = end <= start ? 0 : Number(subtractInts(end, start));
  if (length < 0 || length > LONGEST_RANGE) {
    throw new IrisError("TypeError", `a range holds at most ${LONGEST_RANGE} Ints, but ${start} to ${end} is longer`);
  }
  call.allocate(OBJECT_BYTES);
  if (typeof start === "number" && typeof end === "number") return new Range(start, length);
  chargeList(call, length, OBJECT_BYTES);
  return makePaced(call, length, (offset) => addInts(start, offset));
}

function sorted(call: Call, list: List): Value[] {
  chargeSort(call, list.length);
  const items = copyItems(call, list);
  const ints: Int[] = [];
  for (let index = 0; index < items.length; index++) {
    pace(call, index);
    const int = asInt(items[index]);
    if (int !== undefined) ints.push(int);
  }
  if (ints.length === 0) return mergeSort(call, items, compare);
  if (ints.every((int) => typeof int === "number")) {
    const numbers = sortedNumbers(call, new Float64Array(ints));
    return makePaced(call, ints.length, (index) => numbers[index]);
  }
  return mergeSort<Value>(call, ints, compare);
}

function distinct(call: Call, list: List): Value[] {
  chargeList(call, list.length, OBJECT_BYTES);
  const seen = new Set<Int | string>();
  const kept: Value[] = [];
  for (let index = 0; index < list.length; index++) {
    call.charge(1);
    const item = itemAt(list, index);
    const int = asInt(item);
    // Hosts hash a bigint by its low bits alone, which a guest could make collide.
    const key = typeof int === "bigint" ? String(int) : int ?? show(call, item);
    if (seen.has(key)) continue;
    checkLength(seen.size + 1, MAX_STATE_SIZE, "list of distinct elements");
    seen.add(key);
    kept.push(item);
  }
  return kept;
}

const clamp = (count: number, length: number): number => Math.max(0, Math.min(count, length));

export const lists: readonly PrimitiveEntry[] = [
  primitive("zip", 0x32, "List<a> -> List<b> -> List<(a, b)>", "linear", {
    doc: "Pairs the elements of two lists, as far as the shorter goes.",
    run(call, first, second) {
      const left = expectList("zip", first);
      const right = expectList("zip", second);
      const length = Math.min(left.length, right.length);
      chargeList(call, length, recordBytes(1));
      const pairs: Value[] = [];
      for (let index = 0; index < length; index++) {
        pace(call, index);
        pairs.push([itemAt(left, index), itemAt(right, index)]);
      }
      return pairs;
    },
  }),
  primitive("list_append", 0xc1, "List<a> -> a -> List<a>", "constant", {
    doc: "The list with one more element at its end.",
    run: (call, list, item) => append(call, expectList("list_append", list), item),
  }),
  primitive("list_nth", 0xc2, "List<a> -> Int -> a", "constant", {
    doc: "The element at an index from 0, or `()` if there is none.",
    run(_call, items, position) {
      const list = expectList("list_nth", items);
      const index = expectIndex("list_nth", position);
      return index >= 0 && index < list.length ? itemAt(list, index) : null;
    },
  }),
  primitive("list_take", 0xc3, "List<a> -> Int -> List<a>", "constant", {
    doc: "The first `n` elements, or all if there are fewer.",
    run(call, items, count) {
      const list = expectList("list_take", items);
      return window(call, list, 0, clamp(expectIndex("list_take", count), list.length));
    },
  }),
  primitive("list_drop", 0xc4, "List<a> -> Int -> List<a>", "constant", {
    doc: "All but the first `n` elements.",
    run(call, items, count) {
      const list = expectList("list_drop", items);
      const dropped = clamp(expectIndex("list_drop", count), list.length);
      return window(call, list, dropped, list.length - dropped);
    },
  }),
  primitive("list_sort", 0xc5, "List<a> -> List<a>", "sorting", {
    doc: "Sorts upwards. If the list holds any Int or Bool, only those are kept.",
    run: (call, list) => sorted(call, expectList("list_sort", list)),
  }),
  primitive("list_dedup", 0xc6, "List<a> -> List<a>", "linear", {
    doc: "Keeps the first of each repeated element.",
    run: (call, list) => distinct(call, expectList("list_dedup", list)),
  }),
  primitive("list_range", 0xc7, "Int -> Int -> List<Int>", "constant", {
    doc: "The Ints from `start` up to `end`, at most 100 million, without storing them.",
    run: (call, start, end) => range(call, expectInt("list_range", start), expectInt("list_range", end)),
  }),
  primitive("list_concat", 0xce, "List<Any> -> Any -> List<Any>", "linear", {
    doc: "One list after the other. A second argument that is no list is added as one element.",
    run: (call, left, right) => concatLists(call, expectList("list_concat", left), asList(right) ?? [right]),
  }),
  primitive("list_len", 0xf0, "Any -> Int", "constant", {
    doc: "The number of elements; for a String, its length in UTF-8 bytes.",
    run(call, value) {
      if (isStr(value)) return utf8Length(expectString(call, "list_len", value));
      return value instanceof Uint8Array ? value.length : expectList("list_len", value).length;
    },
  }),
  primitive("tuple_len", 0xd0, "List<Any> -> Int", "constant", {
    doc: "The number of items in a tuple.",
    run: (_call, value) => expectList("tuple_len", value).length,
  }),
];
