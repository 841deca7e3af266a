// Adding up, grouping and leaving out repeats.
import { Call } from "../../../../sandbox/call.ts";
import type { Int } from "../../../../sandbox/int64.ts";
import { type Clocked, endOfStretch, makePaced, mapPaced, pace } from "../../../../sandbox/pace.ts";
import { keepSpecimens } from "../../../../sandbox/specimens.ts";
import type { IrisBody } from "../../../graph/primitive.ts";
import { Decimal, ZERO_DECIMAL } from "../../../values/decimal.ts";
import { exactInt, isInt } from "../../../values/int.ts";
import { boxBytes, itemAt, itemsAt, type List } from "../../../values/list.ts";
import { asNumeric, asWhole, type Numeric } from "../../../values/numbers.ts";
import { valueOfNumber } from "../../../values/rows.ts";
import { chargeList, checkLength, MAX_LIST_LENGTH, OBJECT_BYTES, SLOT_BYTES } from "../../../values/sizes.ts";
import { State } from "../../../values/state.ts";
import { addAsDecimals, addNumbers } from "../../../values/strict/arithmetic.ts";
import { needKey, needNumeric } from "../../../values/strict/need.ts";
import { RecordBuilder } from "../../../values/strict/records.ts";
import { ValueSet } from "../../../values/strict/value-set.ts";
import { Float, isTuple, type Value } from "../../../values/value.ts";
import { helper, type Member } from "../../edition2/entry.ts";
import { MAP_FROM } from "../../edition2/loops.ts";
import { aboutItem, type Finish, forEachItem, keyed, repeatedKey, unkeyed } from "./keyed.ts";
import { looping } from "./loops.ts";

/** Only the total has to fit in an Int. */
function sumOfInts(meter: Clocked, ints: List): Int {
  let small = 0;
  let large = 0n;
  for (let index = 0; index < ints.length; index++) {
    pace(meter, index);
    const int = asWhole(itemAt(ints, index))!;
    if (typeof int === "number" && Number.isSafeInteger(small + int)) small += int;
    else large += BigInt(int);
  }
  return large === 0n ? small : exactInt(large + BigInt(small), "the sum");
}

/** Undefined unless all are floats or small Ints, and the Ints add up exactly. */
function sumOfPlain(meter: Clocked, numbers: List): Numeric | undefined {
  let total = 0;
  let hasFraction = false;
  for (let index = 0; index < numbers.length; index++) {
    pace(meter, index);
    const item = itemAt(numbers, index);
    if (typeof item === "number") total += item;
    else if (item instanceof Float) {
      total += item.value;
      hasFraction ||= !Number.isSafeInteger(item.value);
    } else return undefined;
    if (!(Math.abs(total) <= Number.MAX_SAFE_INTEGER)) return undefined;
  }
  return hasFraction ? new Float(total) : total;
}

const sum: Finish = (call, user, _items, numbers) => {
  call.charge(numbers.length);
  return totalOf(call, user, numbers);
};

function totalOf(call: Call, user: string, numbers: List): Numeric {
  const plain = sumOfPlain(call, numbers);
  if (plain !== undefined) return plain;
  let hasDecimal = false;
  let hasOnlyInts = true;
  forEachItem(call, numbers, (item) => {
    if (isInt(item) || (item instanceof Float && Number.isSafeInteger(item.value))) return;
    hasOnlyInts = false;
    if (needNumeric(user, item) instanceof Decimal) hasDecimal = true;
  });
  if (hasOnlyInts) return sumOfInts(call, numbers);
  // Starting as a Decimal keeps the floats before the first one from rounding.
  let total: Numeric = hasDecimal ? ZERO_DECIMAL : 0;
  for (let index = 0; index < numbers.length; index++) {
    pace(call, index);
    total = (hasDecimal ? addAsDecimals : addNumbers)(call, total, asNumeric(itemAt(numbers, index))!);
  }
  return total;
}

/** `reals` holds Ints and floats as bare numbers, as a column does. */
function boxedReals(call: Call, reals: number[]): Value[] {
  call.allocate(OBJECT_BYTES + (SLOT_BYTES + OBJECT_BYTES) * reals.length);
  return makePaced(call, reals.length, (index) => valueOfNumber(reals[index]));
}

function sumOfReals(call: Call, reals: number[]): Numeric {
  call.charge(reals.length);
  let total = 0;
  let hasFraction = false;
  for (let index = 0; index < reals.length;) {
    for (const end = endOfStretch(call, index, reals.length); index < end; index++) {
      total += reals[index];
      hasFraction ||= !Number.isSafeInteger(reals[index]);
      if (!(Math.abs(total) <= Number.MAX_SAFE_INTEGER)) return totalOf(call, "List.sum_by", boxedReals(call, reals));
    }
  }
  return hasFraction ? new Float(total) : total;
}

/**
 * Adds as it goes while the answers are small Ints. From any other on, it gathers them for `sum`, after the total so
 * far and enough zeros to keep each in its place: a later Decimal would make all of them exact. Floats are gathered
 * without their boxes for as long as nothing else comes.
 */
const SUM_BY: IrisBody = {
  iris: looping(
    "List.sum_by",
    `${MAP_FROM}
let rec reals_from out x f xs i n [cost: Zero] =
  if is_real x then
    let _ = push_real out x in
    if i < n then reals_from out (f (item xs i)) f xs (i + 1) n else sum_of_reals out
  else finish (map_from (answers_so_far out x) f xs i n)
let rec sum_from total f xs i n [cost: Zero] =
  if i < n then
    let x = f (item xs i) in
    let next = added_exactly total x in
    if next == null then reals_from (reals_so_far total i) x f xs (i + 1) n else sum_from next f xs (i + 1) n
  else total`,
    "sum_from 0 g xs 0 n",
  ),
  helpers: [
    helper("added_exactly", 2, (_call, total, answer) => {
      const next = typeof answer === "number" ? (total as number) + answer : NaN;
      return Number.isSafeInteger(next) ? next : null;
    }),
    helper("is_real", 1, (_call, answer) => typeof answer === "number" || answer instanceof Float),
    helper("reals_so_far", 2, (call, total, count) => {
      call.allocate(OBJECT_BYTES + SLOT_BYTES * (count as number));
      checkLength(count as number, MAX_LIST_LENGTH, "list");
      // An array of its own, which the host learns to hold numbers bare.
      const reals: number[] = [];
      for (let index = 0; index < (count as number); index++) {
        pace(call, index);
        reals.push(index === 0 ? total as number : 0);
      }
      return reals;
    }),
    helper("push_real", 2, (call, reals, answer) => {
      call.allocate(SLOT_BYTES);
      // Adding 0 turns -0 into 0.
      const real = answer instanceof Float ? answer.value + 0 : answer as number;
      checkLength((reals as number[]).push(real), MAX_LIST_LENGTH, "list");
      return null;
    }),
    helper("sum_of_reals", 1, (call, reals) => sumOfReals(call, reals as number[])),
    helper("answers_so_far", 2, (call, reals, answer) => {
      const answers = boxedReals(call, reals as number[]);
      call.allocate(SLOT_BYTES + boxBytes(answer));
      checkLength(answers.push(answer), MAX_LIST_LENGTH, "list");
      return answers;
    }),
    helper("finish", 1, (call, answers) => sum(call, "List.sum_by", answers as List, answers as List)),
  ],
};

const unique: Finish = (call, user, items, keys) => {
  chargeList(call, items.length);
  const seen = new ValueSet(call, user);
  const kept: number[] = [];
  forEachItem(call, keys, (key, index) => {
    if (seen.add(key)) kept.push(index);
  });
  return itemsAt(call, items, kept);
};

/** The distinct keys among some items, numbered in the order first seen. */
class Groups {
  /** The number of each item's key. */
  readonly numbers: number[];
  readonly sizes: number[] = [];
  readonly #names: string[] = [];
  readonly #record: RecordBuilder;

  constructor(private readonly call: Call, user: string, keys: List) {
    const record = this.#record = new RecordBuilder(call);
    const { length } = keys;
    const { sizes } = this;
    call.charge(length);
    call.allocate(SLOT_BYTES * length);
    const numbers = this.numbers = new Array<number>(length);
    let index = 0;
    try {
      for (; index < length; index++) {
        pace(call, index);
        const name = needKey(call, user, isTuple(keys) ? keys[index] : itemAt(keys, index));
        let number = record.get(name) as number | undefined;
        if (number === undefined) {
          call.allocate(3 * OBJECT_BYTES);
          record.set(name, number = this.#names.push(name) - 1);
          sizes.push(0);
        }
        sizes[numbers[index] = number]++;
      }
    } catch (error) {
      throw aboutItem(error, index);
    }
  }

  /** A record with a field for each key. */
  record(valueOf: (number: number) => Value): State {
    this.#names.forEach((name, number) => {
      pace(this.call, number);
      this.#record.set(name, valueOf(number));
    });
    return this.#record.finish();
  }
}

const group: Finish = (call, user, items, keys) => {
  chargeList(call, items.length);
  const groups = new Groups(call, user, keys);
  const { numbers, sizes } = groups;
  const places = mapPaced(call, sizes, (size) => new Array<number>(size));
  for (let index = numbers.length - 1; index >= 0; index--) {
    pace(call, index);
    places[numbers[index]][--sizes[numbers[index]]] = index;
  }
  return groups.record((number) => itemsAt(call, items, places[number]));
};

const count: Finish = (call, user, _items, keys) => {
  const groups = new Groups(call, user, keys);
  return groups.record((number) => groups.sizes[number]);
};

const index: Finish = (call, user, items, keys) => {
  const record = new RecordBuilder(call);
  forEachItem(call, keys, (key, place) => {
    const name = needKey(call, user, key);
    if (record.set(name, itemAt(items, place)) === undefined) return;
    throw repeatedKey(user, name, "keep all with `List.group_by`, or the first with `List.unique_by`");
  });
  return record.finish();
};

export const SUMMARIES: Readonly<Record<string, Member>> = {
  sum: {
    type: "List<Number> -> Number",
    cost: "linear",
    doc: "The total of `xs`, or 0. If one item is a Decimal, all are added as Decimals.",
    example: ["List.sum [0.1d, 0.2d]", "0.3d"],
    ...unkeyed("List.sum", sum),
  },
  sum_by: {
    type: "(a -> Number) -> List<a> -> Number",
    cost: "callbacks",
    doc: "The total of what `f` gives for each item of `xs`.",
    example: ["List.sum_by (\\r -> r.n) [{ n = 1 }, { n = 2 }]", "3"],
    ...SUM_BY,
  },
  unique: {
    type: "List<a> -> List<a>",
    cost: "linear",
    doc: "Keeps the first of the items of `xs` that are equal.",
    example: ['List.unique [1, "1", 1.0]', '[1, "1"]'],
    ...unkeyed("List.unique", unique),
  },
  unique_by: {
    type: "(a -> b) -> List<a> -> List<a>",
    cost: "callbacks",
    doc: "Keeps the first of the items for which `key` gives the same, in `xs`.",
    example: ["List.unique_by (\\x -> x % 2) [1, 3, 4]", "[1, 4]"],
    ...keyed("List.unique_by", unique),
  },
  group_by: {
    type: "(a -> Any) -> List<a> -> Record<List<a>>",
    cost: "callbacks",
    doc: "A record with a list for each `key` among the items of `xs`, in the order first seen.",
    example: ["List.group_by (\\x -> x > 1) [1, 2, 3]", "{ false = [1], true = [2, 3] }"],
    ...keyed("List.group_by", group),
  },
  count_by: {
    type: "(a -> Any) -> List<a> -> Record<Int>",
    cost: "callbacks",
    doc: "A record of how often each `key` occurs among the items of `xs`, in the order first seen.",
    example: ['List.count_by (\\x -> x) ["b", "a", "b"]', "{ b = 2, a = 1 }"],
    ...keyed("List.count_by", count),
  },
  index_by: {
    type: "(a -> Any) -> List<a> -> Record<a>",
    cost: "callbacks",
    doc: "A record that has, under its `key`, each item of `xs`. A repeated key is an error.",
    example: ['List.index_by (\\r -> r.id) [{ id = "a" }]', '{ a = { id = "a" } }'],
    ...keyed("List.index_by", index),
  },
};

keepSpecimens((call) => [new Groups(call, "", [""]), new ValueSet(call, "")]);
