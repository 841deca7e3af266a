// What values cost, and the walks over them. No walk uses the host's stack, and each pays as it goes.
import { IrisError } from "../sandbox/errors.ts";
import type { Meter } from "../sandbox/meter.ts";
import { asInt, isWord, type Value } from "./values.ts";

/** A slot, with room for its array to grow. */
const SLOT_BYTES = 24;
/** An array's header, a string's header, or the box of a float or a large integer. */
export const OBJECT_BYTES = 48;
/** The room that hosts set aside at an array's first push. */
export const SPARE_BYTES = 160;
const ITEMS_PER_STEP = 4;
const CHARACTERS_PER_STEP = 32;

/** Beyond these, hosts fail in ways that cannot be caught. */
const LONGEST_ARRAY = 2 ** 25;
const LONGEST_STRING = 2 ** 28;

function checkLength(length: number, most: number, what: string): void {
  if (length > most) throw new IrisError("MemoryLimit", `${what} cannot be longer than ${most}; split the data`);
}

export function chargeItems(meter: Meter, count: number): void {
  meter.charge(Math.floor(count / ITEMS_PER_STEP));
}

export function chargeCharacters(meter: Meter, count: number): void {
  meter.charge(Math.floor(count / CHARACTERS_PER_STEP));
}

/** Pays for a new array. */
export function chargeArray(meter: Meter, length: number): void {
  meter.allocate(OBJECT_BYTES + SLOT_BYTES * length);
  checkLength(length, LONGEST_ARRAY, "an array");
  chargeItems(meter, length);
}

/** Pays for a new string. */
export function chargeString(meter: Meter, length: number): void {
  meter.allocate(OBJECT_BYTES + 2 * length);
  checkLength(length, LONGEST_STRING, "a string");
  chargeCharacters(meter, length);
}

export function push(meter: Meter, array: Value[], item: Value): void {
  meter.allocate(array.length === 0 ? SPARE_BYTES : SLOT_BYTES);
  checkLength(array.length + 1, LONGEST_ARRAY, "an array");
  array.push(item);
}

/** A value that shares nothing changeable with this one, for keeping in an array. */
export function copy(meter: Meter, value: Value): Value {
  if (typeof value === "number" || typeof value === "string") return value;
  if (Array.isArray(value)) return copyArray(meter, value);
  meter.allocate(OBJECT_BYTES);
  return value;
}

export function copyArray(meter: Meter, array: readonly Value[]): Value[] {
  const shallowCopy = (original: readonly Value[]): Value[] => {
    meter.charge(1);
    chargeArray(meter, original.length);
    return original.slice();
  };
  const root = shallowCopy(array);
  const unfinished = [root];
  for (let items = unfinished.pop(); items !== undefined; items = unfinished.pop()) {
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      if (Array.isArray(item)) unfinished.push(items[index] = shallowCopy(item));
    }
  }
  return root;
}

export function equal(meter: Meter, first: Value, second: Value): boolean {
  const pairs = [first, second];
  while (pairs.length > 0) {
    const b = pairs.pop()!;
    const a = pairs.pop()!;
    meter.charge(1);
    if (Array.isArray(a) && Array.isArray(b)) {
      if (a.length !== b.length) return false;
      chargeItems(meter, a.length);
      for (let index = 0; index < a.length; index++) pairs.push(a[index], b[index]);
    } else if (!equalLeaves(meter, a, b)) return false;
  }
  return true;
}

const isEmpty = (value: Value): boolean => isWord(value) ? value === 0 : value.length === 0;

function equalLeaves(meter: Meter, a: Value, b: Value): boolean {
  if (isWord(a) && isWord(b)) return asInt(a) === asInt(b);
  if (typeof a !== "string" || typeof b !== "string") return isEmpty(a) && isEmpty(b);
  chargeCharacters(meter, Math.min(a.length, b.length));
  return a === b;
}
