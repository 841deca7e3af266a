// Putting many values in edition 2's order. The host sorts wherever the price is known beforehand.
import { IrisError } from "../../../sandbox/errors.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import { mapPaced, pace } from "../../../sandbox/pace.ts";
import { Decimal } from "../decimal.ts";
import { copyItems, itemAt, type List } from "../list.ts";
import { mergeSort } from "../merge-sort.ts";
import { asNumeric, compareByValue, floatOf } from "../numbers.ts";
import { orderOfTexts, sortedNumbers, sortPaced } from "../paced-sort.ts";
import { chargeCharacters, chargeItems, chargeList, chargeSort, SLOT_BYTES } from "../sizes.ts";
import { State } from "../state.ts";
import { isStr, readStr } from "../text.ts";
import { Float, type Str, type Value } from "../value.ts";
import { strictOrder } from "./compare.ts";
import { listOf } from "./need.ts";
import { descriptionOf, sketch } from "./show.ts";

type Family = "numbers" | "Strings" | "lists";
type Comparison = (a: number, b: number) => number;

/** What comparing Decimals, or Ints beyond 2^53, costs beside comparing floats. */
const EXACT_WEIGHT = 3;

function familyOfKey(key: Value): Family | undefined {
  if (isStr(key)) return "Strings";
  const number = asNumeric(key);
  if (number !== undefined) return number instanceof Float && Number.isNaN(number.value) ? undefined : "numbers";
  return listOf(key) && "lists";
}

/** `keys` is not empty. */
function sharedFamily(meter: Meter, user: string, keys: List): Family {
  chargeItems(meter, keys.length);
  const family = familyOfKey(itemAt(keys, 0));
  for (let index = 0; index < keys.length; index++) {
    pace(meter, index);
    const key = itemAt(keys, index);
    const own = familyOfKey(key);
    if (own !== undefined && own === family) continue;
    const wanted = index === 0 ? "numbers, Strings or lists of such" : `${family} throughout`;
    const hint = key instanceof State ? "; choose a field, as `List.sort_by` and `List.max_by` let you" : "";
    const remedy = key === null ? "; give it a default with `??`" : hint;
    throw new IrisError(
      "TypeError",
      `${user} needs ${wanted}, but got ${descriptionOf(key)} for item ${index}${remedy}`,
    );
  }
  return family!;
}

function definiteOrder(meter: Meter, user: string, a: Value, b: Value): number {
  const order = strictOrder(meter, a, b);
  if (!Number.isNaN(order)) return order;
  throw new IrisError("TypeError", `${user} cannot order ${sketch(a)} and ${sketch(b)}, since NaN has no order`);
}

function stringComparison(meter: Meter, keys: readonly Str[]): Comparison {
  const characters = keys.reduce((sum, key) => sum + key.length, 0);
  chargeCharacters(meter, characters * Math.ceil(Math.log2(keys.length + 1)));
  const texts = mapPaced(meter, keys, (key) => readStr(meter, key));
  const order = orderOfTexts(meter, texts);
  return (a, b) => order(texts[a], texts[b]);
}

function numberComparison(meter: Meter, keys: readonly Value[]): Comparison {
  const numbers = mapPaced(meter, keys, (key) => asNumeric(key)!);
  if (numbers.some((number) => typeof number === "bigint" || number instanceof Decimal)) {
    chargeSort(meter, EXACT_WEIGHT * keys.length);
    return (a, b) => compareByValue(numbers[a], numbers[b]);
  }
  const floats = mapPaced(meter, numbers, floatOf);
  return (a, b) => floats[a] < floats[b] ? -1 : floats[a] === floats[b] ? 0 : 1;
}

/** A stable sort of `items`, each of which has its key at the same place in `keys`. `sign` is -1 for downwards. */
export function sortedByKeys(meter: Meter, user: string, items: List, keys: List, sign: 1 | -1): List {
  if (items.length === 0) return items;
  chargeSort(meter, items.length);
  chargeList(meter, items.length, 2 * SLOT_BYTES);
  const all = copyItems(meter, keys);
  const family = sharedFamily(meter, user, all);
  const quick = all.every((key) => typeof key === "number") ? placesOfInts(meter, all, sign) : undefined;
  return mapPaced(meter, quick ?? placesOf(meter, user, family, all, sign), (place) => itemAt(items, place));
}

function placesOf(meter: Meter, user: string, family: Family, keys: readonly Value[], sign: 1 | -1): number[] {
  const places = mapPaced(meter, keys, (_, index) => index);
  if (family === "lists") {
    return mergeSort(meter, places, (_, a, b) => sign * definiteOrder(meter, user, keys[a], keys[b]));
  }
  const order = family === "Strings" ? stringComparison(meter, keys as Str[]) : numberComparison(meter, keys);
  return sortPaced(meter, places, sign > 0 ? order : (a, b) => order(b, a));
}

/** Each key and its place become one number, which the host sorts fastest. Undefined if those would not be exact. */
function placesOfInts(meter: Meter, ints: readonly number[], sign: 1 | -1): number[] | undefined {
  const count = ints.length;
  const least = ints.reduce((low, int) => Math.min(low, sign * int), Infinity);
  const packed = new Float64Array(count);
  for (let place = 0; place < count; place++) {
    pace(meter, place);
    packed[place] = (sign * ints[place] - least) * count + place;
    if (packed[place] > Number.MAX_SAFE_INTEGER) return undefined;
  }
  const sorted = sortedNumbers(meter, packed);
  return mapPaced(meter, ints, (_, index) => sorted[index] % count);
}

/** The first item whose key is the least, or with a `sign` of -1 the greatest. Null if there is none. */
export function extremeByKeys(meter: Meter, user: string, items: List, keys: List, sign: 1 | -1): Value {
  if (items.length === 0) return null;
  meter.charge(items.length);
  sharedFamily(meter, user, keys);
  let best = 0;
  for (let index = 1; index < keys.length; index++) {
    pace(meter, index);
    const key = itemAt(keys, index);
    const other = itemAt(keys, best);
    const areInts = typeof key === "number" && typeof other === "number";
    if (sign * (areInts ? key - other : definiteOrder(meter, user, key, other)) < 0) best = index;
  }
  return itemAt(items, best);
}
