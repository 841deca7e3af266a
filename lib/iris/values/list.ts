// Lists are immutable, yet appending and dropping take constant time: a Slice is a window on a shared array.
import type { Meter } from "../../sandbox/meter.ts";
import { makePaced, mapPaced, pace } from "../../sandbox/pace.ts";
import { Chain, shortened } from "./chain.ts";
import { Decimal } from "./decimal.ts";
import { Rows } from "./rows.ts";
import { chargeList, checkLength, MAX_LIST_LENGTH, OBJECT_BYTES, SLOT_BYTES } from "./sizes.ts";
import { Struct } from "./struct.ts";
import { Float, isTuple, Range, type ScalarTypes, type Tuple, type Value, type ValueTypes } from "./value.ts";

/** Anything that list operations accept. Unit is the empty list. */
export type List = Tuple | Struct | Slice | Range | Rows | Chain;

export const EMPTY: Tuple = [];
export const WINDOW_BYTES: number = OBJECT_BYTES + SLOT_BYTES;
export const LINK_BYTES: number = 2 * OBJECT_BYTES;
/** Up to this length, a copy is cheaper than room to grow. */
const LONGEST_COPIED = 8;
/** Items are linked on to a list only if it has this many times as many. A copy is then no longer in proportion. */
const ITEMS_PER_LINK = 4;

export class Slice {
  declare private readonly brand: never;
  declare readonly items: Value[];
  declare readonly start: number;
  declare readonly length: number;
  /**
   * The call that may push onto `items`, or 0. No other call does: its data would stay alive through a constant,
   * and its cost would depend on what ran before.
   */
  declare readonly owner: number;

  constructor(items: Value[], start: number, length: number, owner: number) {
    this.items = items;
    this.start = start;
    this.length = length;
    this.owner = owner;
  }
}

export function asList(value: Value): List | undefined {
  if (isTuple(value) || value instanceof Slice || value instanceof Range || value instanceof Rows) return value;
  if (value instanceof Struct || value instanceof Chain) return value;
  value satisfies ValueTypes[keyof ScalarTypes | "Tagged" | "State" | "Function" | "Thunk" | "Opaque"];
  return value === null ? EMPTY : undefined;
}

/** `index` must be in range. */
export function itemAt(list: List, index: number): Value {
  if (isTuple(list)) return list[index];
  if (list instanceof Slice) return list.items[list.start + index];
  if (list instanceof Range) return list.first + index;
  if (list instanceof Struct) return list.values[index];
  return list instanceof Rows ? list.record(index) : list.at(index);
}

function copyOut(meter: Meter, list: List): Value[] {
  if (isTuple(list)) return list.slice();
  if (list instanceof Struct) return list.values.slice();
  if (list instanceof Slice) return list.items.slice(list.start, list.start + list.length);
  if (list instanceof Chain) return list.copyOut(meter);
  const items: Value[] = [];
  for (let index = 0; index < list.length; index++) {
    pace(meter, index);
    items.push(itemAt(list, index));
  }
  return items;
}

/** A new array of the elements, paid for. */
export function copyItems(meter: Meter, list: List): Value[] {
  chargeList(meter, list.length);
  return copyOut(meter, list);
}

/** The elements from `start` on, without copying. The bounds must be in range. */
export function window(meter: Meter, list: List, start: number, length: number): List {
  if (length === 0) return EMPTY;
  if (length === list.length) return list;
  meter.allocate(WINDOW_BYTES);
  if (list instanceof Slice) return new Slice(list.items, list.start + start, length, list.owner);
  if (isTuple(list)) return new Slice(list as Value[], start, length, 0);
  if (list instanceof Struct) return new Slice(list.values as Value[], start, length, 0);
  if (list instanceof Range) return new Range(list.first + start, length);
  if (list instanceof Rows) return new Rows(list.blocks, list.start + start, length, list.picks);
  return windowOnChain(meter, list, start, length);
}

function windowOnChain(meter: Meter, chain: Chain, start: number, length: number): List {
  if (chain.isAtEnd ? start === 0 : start + length === chain.length) {
    const rest = shortened(chain, length);
    return rest instanceof Chain ? rest : window(meter, rest, chain.isAtEnd ? 0 : rest.length - length, length);
  }
  if (chain.flat === undefined && (length <= LONGEST_COPIED || chain.owner !== meter.id)) {
    meter.allocate(SLOT_BYTES * length);
    return makePaced(meter, length, (index) => chain.at(start + index));
  }
  if (chain.flat === undefined) meter.allocate(OBJECT_BYTES + SLOT_BYTES * chain.length);
  return new Slice(chain.flat ??= chain.copyOut(meter), start, length, 0);
}

/** All but the first `count` items. */
export function dropItems(meter: Meter, list: List, count: number): List {
  if (count === 1 && list instanceof Chain && !list.isAtEnd && list.rest instanceof Chain) {
    meter.allocate(WINDOW_BYTES);
    return list.rest;
  }
  return count < list.length ? window(meter, list, count, list.length - count) : EMPTY;
}

/** The items at `places`, which it takes over. The caller pays for a list of them. Rows stay as columns. */
export function itemsAt(meter: Meter, list: List, places: number[]): List {
  if (!(list instanceof Rows) || places.length === 0) return mapPaced(meter, places, (place) => itemAt(list, place));
  for (let index = 0; index < places.length; index++) places[index] = list.position(places[index]);
  return new Rows(list.blocks, 0, places.length, places);
}

/** A copy with `item` at `index`, which must be in range. */
export function withItem(meter: Meter, list: List, index: number, item: Value): Tuple {
  meter.allocate(boxBytes(item));
  chargeList(meter, list.length);
  const copy = isTuple(list) ? list.slice() : copyOut(meter, list);
  copy[index] = item;
  return copy;
}

/** What holding `value` costs beyond its slot: numbers are boxed without a charge of their own. */
export function boxBytes(value: Value): number {
  if (typeof value !== "object") return typeof value === "bigint" ? OBJECT_BYTES : 0;
  return value instanceof Float || value instanceof Decimal ? OBJECT_BYTES : 0;
}

const canGrow = (meter: Meter, list: List): list is Slice =>
  list instanceof Slice && list.owner === meter.id && list.start + list.length === list.items.length;

/** A Slice with the same elements that this call may push onto. */
function growable(meter: Meter, list: List): Slice {
  if (canGrow(meter, list)) return list;
  meter.allocate(OBJECT_BYTES + SLOT_BYTES * list.length);
  checkLength(list.length, MAX_LIST_LENGTH, "list");
  return new Slice(copyOut(meter, list), 0, list.length, meter.id);
}

export function append(meter: Meter, list: List, item: Value): Slice {
  meter.allocate(OBJECT_BYTES + 2 * SLOT_BYTES + boxBytes(item));
  const { items, start, length } = growable(meter, list);
  checkLength(items.length + 1, MAX_LIST_LENGTH, "list");
  items.push(item);
  return new Slice(items, start, length + 1, meter.id);
}

export function concatLists(meter: Meter, left: List, right: List): Slice {
  chargeList(meter, right.length);
  const { items, start, length } = growable(meter, left);
  const added = right.length;
  checkLength(items.length + added, MAX_LIST_LENGTH, "list");
  for (let index = 0; index < added; index++) {
    pace(meter, index);
    items.push(itemAt(right, index));
  }
  return new Slice(items, start, length + added, meter.id);
}

/** A Slice with the same elements and `room` free places before them, which hold undefined. */
function growableAtFront(meter: Meter, list: List, room: number): Slice {
  if (list instanceof Slice && list.owner === meter.id && list.start >= room) {
    if (list.items[list.start - 1] === undefined) return list;
  }
  const start = room + list.length;
  meter.allocate(OBJECT_BYTES + SLOT_BYTES * (start + list.length));
  checkLength(start + list.length, MAX_LIST_LENGTH, "list");
  const items = new Array(start + list.length);
  for (let index = 0; index < start; index++) items[index] = undefined;
  copyInto(meter, items, start, list);
  return new Slice(items, start, list.length, meter.id);
}

function copyInto(meter: Meter, target: Value[], first: number, list: List): void {
  const items = isTuple(list) ? list : list instanceof Slice ? list.items : copyOut(meter, list);
  const start = list instanceof Slice ? list.start : 0;
  const { length } = list;
  for (let index = 0; index < length; index++) {
    pace(meter, index);
    target[first + index] = items[start + index];
  }
}

/** Whether the place beside a list is taken by another version of it. */
function isBlocked(meter: Meter, list: List, isAtEnd: boolean): list is Chain | Slice {
  if (!(list instanceof Slice)) return list instanceof Chain && list.isAtEnd === isAtEnd;
  if (list.owner !== meter.id) return false;
  const { items, start, length } = list;
  return isAtEnd ? start + length < items.length : start > 0 && items[start - 1] !== undefined;
}

function linked(meter: Meter, list: Chain | Slice, added: List, isAtEnd: boolean): Chain | Slice {
  const count = added.length;
  chargeList(meter, count, LINK_BYTES);
  checkLength(list.length + count, MAX_LIST_LENGTH, "list");
  for (let index = 0; index < count; index++) {
    pace(meter, index);
    list = new Chain(itemAt(added, isAtEnd ? index : count - 1 - index), list, isAtEnd, meter.id);
  }
  return list;
}

/** Takes time in proportion to the shorter list, so a list can be built from either end, or used as a stack. */
export function joinLists(meter: Meter, left: List, right: List): List {
  const first = left.length;
  const second = right.length;
  if (first === 0 || second === 0) return first === 0 ? right : left;
  if (first + second <= LONGEST_COPIED) {
    chargeList(meter, first + second);
    const items = new Array<Value>(first + second);
    for (let index = 0; index < first; index++) items[index] = itemAt(left, index);
    for (let index = 0; index < second; index++) items[first + index] = itemAt(right, index);
    return items;
  }
  if (first >= second) {
    const isLinked = first >= ITEMS_PER_LINK * second && isBlocked(meter, left, true);
    return isLinked ? linked(meter, left, right, true) : concatLists(meter, left, right);
  }
  if (second >= ITEMS_PER_LINK * first && isBlocked(meter, right, false)) return linked(meter, right, left, false);
  chargeList(meter, first);
  const { items, start } = growableAtFront(meter, right, first);
  copyInto(meter, items, start - first, left);
  return new Slice(items, start - first, first + second, meter.id);
}

function copyWith(meter: Meter, list: Tuple | Slice, item: Value, isAtEnd: boolean): Value[] {
  const { length } = list;
  chargeList(meter, length + 1);
  const items = isTuple(list) ? list : list.items;
  const start = isTuple(list) ? 0 : list.start;
  return isAtEnd ? shortWithLast(items, start, length, item) : shortWithFirst(items, start, length, item);
}

// Hosts make a literal in place, and call out for an array of any other length.

function shortWithLast(from: Tuple, at: number, length: number, item: Value): Value[] {
  const a = from[at];
  if (length === 1) return [a, item];
  const b = from[at + 1];
  if (length === 2) return [a, b, item];
  const c = from[at + 2];
  if (length === 3) return [a, b, c, item];
  const d = from[at + 3];
  if (length === 4) return [a, b, c, d, item];
  const e = from[at + 4];
  if (length === 5) return [a, b, c, d, e, item];
  return length === 6 ? [a, b, c, d, e, from[at + 5], item] : [a, b, c, d, e, from[at + 5], from[at + 6], item];
}

function shortWithFirst(from: Tuple, at: number, length: number, item: Value): Value[] {
  const a = from[at];
  if (length === 1) return [item, a];
  const b = from[at + 1];
  if (length === 2) return [item, a, b];
  const c = from[at + 2];
  if (length === 3) return [item, a, b, c];
  const d = from[at + 3];
  if (length === 4) return [item, a, b, c, d];
  const e = from[at + 4];
  if (length === 5) return [item, a, b, c, d, e];
  return length === 6 ? [item, a, b, c, d, e, from[at + 5]] : [item, a, b, c, d, e, from[at + 5], from[at + 6]];
}

const isShort = (list: List): boolean => list.length < LONGEST_COPIED && (isTuple(list) || list instanceof Slice);

/** As `joinLists(meter, [item], list)`. */
export function withFirst(meter: Meter, list: List, item: Value): List {
  if (list.length === 0) return [item];
  if (list instanceof Chain && !list.isAtEnd && list.length >= LONGEST_COPIED && list.length < MAX_LIST_LENGTH) {
    chargeList(meter, 1, LINK_BYTES);
    return new Chain(item, list, false, meter.id);
  }
  if (isShort(list)) return copyWith(meter, list as Tuple | Slice, item, false);
  if (list.length < LONGEST_COPIED || isBlocked(meter, list, false)) return joinLists(meter, [item], list);
  chargeList(meter, 1);
  const { items, start, length } = growableAtFront(meter, list, 1);
  items[start - 1] = item;
  return new Slice(items, start - 1, length + 1, meter.id);
}

/** As `joinLists(meter, list, [item])`. */
export function withLast(meter: Meter, list: List, item: Value): List {
  const { length } = list;
  if (length === 0) return [item];
  if (isShort(list)) return copyWith(meter, list as Tuple | Slice, item, true);
  if (!canGrow(meter, list) || length < LONGEST_COPIED) return joinLists(meter, list, [item]);
  chargeList(meter, 1);
  checkLength(list.items.length + 1, MAX_LIST_LENGTH, "list");
  list.items.push(item);
  return new Slice(list.items, list.start, length + 1, list.owner);
}
