// Lists are immutable, yet appending and dropping take constant time: a Slice is a window on a shared array.
import type { Meter } from "../../sandbox/meter.ts";
import { pace } from "../../sandbox/pace.ts";
import { Decimal } from "./decimal.ts";
import { Rows } from "./rows.ts";
import { chargeList, checkLength, MAX_LIST_LENGTH, OBJECT_BYTES, SLOT_BYTES } from "./sizes.ts";
import { Struct } from "./struct.ts";
import { Float, isTuple, Range, type ScalarTypes, type Tuple, type Value, type ValueTypes } from "./value.ts";

/** Anything that list operations accept. Unit is the empty list. */
export type List = Tuple | Struct | Slice | Range | Rows;

export const EMPTY: Tuple = [];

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
  if (value instanceof Struct) return value;
  value satisfies ValueTypes[keyof ScalarTypes | "Tagged" | "State" | "Function" | "Thunk" | "Opaque"];
  return value === null ? EMPTY : undefined;
}

/** `index` must be in range. */
export function itemAt(list: List, index: number): Value {
  if (isTuple(list)) return list[index];
  if (list instanceof Slice) return list.items[list.start + index];
  if (list instanceof Struct) return list.values[index];
  return list instanceof Range ? list.first + index : list.record(index);
}

function copyOut(meter: Meter, list: List): Value[] {
  if (isTuple(list)) return list.slice();
  if (list instanceof Struct) return list.values.slice();
  if (list instanceof Slice) return list.items.slice(list.start, list.start + list.length);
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
  meter.allocate(OBJECT_BYTES + SLOT_BYTES);
  if (isTuple(list)) return new Slice(list as Value[], start, length, 0);
  if (list instanceof Struct) return new Slice(list.values as Value[], start, length, 0);
  if (list instanceof Range) return new Range(list.first + start, length);
  if (list instanceof Rows) return new Rows(list.blocks, list.start + start, length);
  return new Slice(list.items, list.start + start, length, list.owner);
}

/** What holding `value` costs beyond its slot: numbers are boxed without a charge of their own. */
export function boxBytes(value: Value): number {
  return value instanceof Float || typeof value === "bigint" || value instanceof Decimal ? OBJECT_BYTES : 0;
}

/** A Slice with the same elements that this call may push onto. */
function growable(meter: Meter, list: List): Slice {
  if (list instanceof Slice && list.owner === meter.id && list.start + list.length === list.items.length) return list;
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
  return new Slice(new Array(start).fill(undefined).concat(copyOut(meter, list)), start, list.length, meter.id);
}

/** Up to this length, a copy is cheaper than room to grow. */
const LONGEST_COPIED = 8;

/** Takes time in proportion to the shorter list, so a list can be built from either end. */
export function joinLists(meter: Meter, left: List, right: List): List {
  if (left.length === 0 || right.length === 0) return left.length === 0 ? right : left;
  if (left.length + right.length <= LONGEST_COPIED) {
    chargeList(meter, left.length + right.length);
    return copyOut(meter, left).concat(copyOut(meter, right));
  }
  if (left.length >= right.length) return concatLists(meter, left, right);
  const added = left.length;
  chargeList(meter, added);
  const { items, start, length } = growableAtFront(meter, right, added);
  for (let index = 0; index < added; index++) {
    pace(meter, index);
    items[start - added + index] = itemAt(left, index);
  }
  return new Slice(items, start - added, length + added, meter.id);
}
