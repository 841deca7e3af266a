// Putting many values in edition 2's order. The host sorts wherever the price is known beforehand.
import { IrisError } from "../../../sandbox/errors.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import { mapPaced, pace } from "../../../sandbox/pace.ts";
import { KeyMap } from "../key-map.ts";
import { copyItems, itemAt, itemsAt, type List } from "../list.ts";
import { mergeSort } from "../merge-sort.ts";
import { asNumeric, compareByValue } from "../numbers.ts";
import { sortedTexts, sortPaced } from "../paced-sort.ts";
import {
  chargeCharacters,
  chargeItems,
  chargeList,
  chargeSort,
  checkLength,
  ENTRY_BYTES,
  MAX_STATE_SIZE,
  SLOT_BYTES,
} from "../sizes.ts";
import { State } from "../state.ts";
import { isStr, readStr } from "../text.ts";
import { Float, isTuple, type Str, type Value } from "../value.ts";
import { strictOrder } from "./compare.ts";
import { listOf } from "./need.ts";
import { sortedByRank } from "./rank-sort.ts";
import { descriptionOf, sketch } from "./show.ts";

type Family = "numbers" | "Strings" | "lists";

/** What comparing Decimals, or Ints beyond 2^53, costs beside comparing floats. */
const EXACT_WEIGHT = 3;
/** Up to this many keys, ranking them takes longer than comparing them. */
const MOST_INSERTED = 8;
/** Longer keys are seldom compared to their ends. */
const MOST_RANKED_POSITIONS = 4;

function familyOfKey(key: Value): Family | undefined {
  if (typeof key === "number") return "numbers";
  if (isStr(key)) return "Strings";
  if (isTuple(key)) return "lists";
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

/** Numbers in the same order as the Strings. Equal ones are sorted only once. */
function ranksOfStrings(meter: Meter, keys: readonly Str[]): number[] {
  const { length } = keys;
  let characters = 0;
  for (let index = 0; index < length; index++) characters += keys[index].length;
  chargeCharacters(meter, characters * Math.ceil(Math.log2(length + 1)));
  const numbers = new KeyMap<number>();
  const distinct: string[] = [];
  const ranks = new Array<number>(length);
  for (let index = 0; index < length; index++) {
    pace(meter, index);
    const text = readStr(meter, keys[index]);
    let number = numbers.get(text);
    if (number === undefined) {
      meter.allocate(ENTRY_BYTES);
      numbers.exchange(text, number = distinct.length);
      checkLength(distinct.push(text), MAX_STATE_SIZE, "list of distinct Strings to sort");
    }
    ranks[index] = number;
  }
  const rankOfNumber = new Array<number>(distinct.length);
  sortedTexts(meter, distinct).forEach((text, rank) => {
    pace(meter, rank);
    rankOfNumber[numbers.get(text)!] = rank;
  });
  for (let index = 0; index < length; index++) ranks[index] = rankOfNumber[ranks[index]];
  return ranks;
}

/** One that a float holds, and that has an order. */
export const isPlainNumber = (key: Value): boolean =>
  typeof key === "number" || (key instanceof Float && !Number.isNaN(key.value));

/** Floats in the same order as the keys. Undefined unless they are all Strings, or all numbers that floats hold. */
function ranksOf(meter: Meter, keys: readonly Value[]): number[] | undefined {
  if (isStr(keys[0])) return keys.every(isStr) ? ranksOfStrings(meter, keys) : undefined;
  const ranks = new Array<number>(keys.length);
  for (let index = 0; index < keys.length; index++) {
    pace(meter, index);
    const key = keys[index];
    if (!isPlainNumber(key)) return undefined;
    ranks[index] = typeof key === "number" ? key : (key as Float).value;
  }
  return ranks;
}

/** For lists of one length, the ranks at each position, if there are such. */
function ranksOfLists(meter: Meter, keys: readonly List[]): number[][] | undefined {
  const width = keys[0].length;
  if (width > MOST_RANKED_POSITIONS || keys.some((key) => key.length !== width)) return undefined;
  const ranks: number[][] = [];
  for (let position = 0; position < width; position++) {
    chargeSort(meter, keys.length);
    chargeList(meter, keys.length, SLOT_BYTES);
    const column = ranksOf(meter, mapPaced(meter, keys, (key) => itemAt(key, position)));
    if (column === undefined) return undefined;
    ranks.push(column);
  }
  return ranks;
}

function placesOfFew(meter: Meter, user: string, keys: readonly Value[], sign: 1 | -1): number[] {
  const places = new Array<number>(keys.length);
  for (let next = 0; next < keys.length; next++) {
    let at = next;
    for (; at > 0 && sign * definiteOrder(meter, user, keys[next], keys[places[at - 1]]) < 0; at--) {
      places[at] = places[at - 1];
    }
    places[at] = next;
  }
  return places;
}

function placesOf(meter: Meter, user: string, keys: readonly Value[], sign: 1 | -1): number[] {
  const family = sharedFamily(meter, user, keys);
  if (keys.length <= MOST_INSERTED) return placesOfFew(meter, user, keys, sign);
  const places = new Array<number>(keys.length);
  for (let index = 0; index < keys.length; index++) places[index] = index;
  if (family === "lists") {
    const ranks = ranksOfLists(meter, keys as List[]);
    if (ranks === undefined) {
      return mergeSort(meter, places, (_, a, b) => sign * definiteOrder(meter, user, keys[a], keys[b]));
    }
    return ranks.reduceRight((sorted, column) => sortedByRank(meter, sorted, column, sign), places);
  }
  const ranks = ranksOf(meter, keys);
  if (ranks !== undefined) return sortedByRank(meter, places, ranks, sign);
  const numbers = mapPaced(meter, keys, (key) => asNumeric(key)!);
  chargeSort(meter, EXACT_WEIGHT * keys.length);
  return sortPaced(meter, places, (a, b) => sign * compareByValue(numbers[a], numbers[b]));
}

/** A stable sort of `items`, each of which has its key at the same place in `keys`. `sign` is -1 for downwards. */
export function sortedByKeys(meter: Meter, user: string, items: List, keys: List, sign: 1 | -1): List {
  if (items.length === 0) return items;
  chargeSort(meter, items.length);
  chargeList(meter, items.length, 3 * SLOT_BYTES);
  return itemsAt(meter, items, placesOf(meter, user, copyItems(meter, keys), sign));
}

/** Of the first key that is the least, or with a `sign` of -1 the greatest. `keys` is not empty. */
export function placeOfExtreme(meter: Meter, user: string, keys: List, sign: 1 | -1): number {
  meter.charge(keys.length);
  sharedFamily(meter, user, keys);
  let best = 0;
  for (let index = 1; index < keys.length; index++) {
    pace(meter, index);
    const key = itemAt(keys, index);
    const other = itemAt(keys, best);
    const areInts = typeof key === "number" && typeof other === "number";
    if (sign * (areInts ? key - other : definiteOrder(meter, user, key, other)) < 0) best = index;
  }
  return best;
}
