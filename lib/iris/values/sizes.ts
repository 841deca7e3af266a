// What values cost the meter. Bytes are estimates for a 64-bit heap without pointer compression, rounded up.
// Steps depend on values alone; work that depends on how values happen to share memory is charged in bytes only.
import type { Meter } from "../../sandbox/meter.ts";
import { IrisError } from "../../sandbox/errors.ts";

export const OBJECT_BYTES = 48;
/** A list element, with room for the list to grow. */
export const SLOT_BYTES = 16;
/** A field of a tuple or closure, which may hold a number boxed just for it. */
export const FIELD_BYTES = 32;
export const STRING_BYTES = 32;
export const ENTRY_BYTES = 128;

export const ITEMS_PER_STEP = 4;
export const CHARACTERS_PER_STEP = 32;

/** Beyond these, hosts fail in ways that cannot be caught. */
export const MAX_LIST_LENGTH = 2 ** 26;
export const MAX_STRING_LENGTH = 2 ** 28;
export const MAX_STATE_SIZE = 2 ** 23;

/** Room for this many items is made at once, where a list's length is known beforehand. Hosts make no more in place. */
const MOST_ROOM = 16_000;

export const LONGEST_RANGE = 100_000_000;

export const recordBytes = (fields: number): number => OBJECT_BYTES + FIELD_BYTES * fields;
export const closureBytes = (captured: number): number => recordBytes(captured + 1);

export function chargeItems(meter: Meter, count: number): void {
  if (count >= ITEMS_PER_STEP) meter.charge(Math.floor(count / ITEMS_PER_STEP));
}

export function chargeCharacters(meter: Meter, count: number): void {
  if (count >= CHARACTERS_PER_STEP) meter.charge(Math.floor(count / CHARACTERS_PER_STEP));
}

export function chargeSort(meter: Meter, count: number): void {
  meter.charge(count * Math.ceil(Math.log2(count + 1)));
}

export function checkLength(length: number, most: number, what: string): void {
  if (length > most) throw new IrisError("MemoryLimit", `a ${what} cannot be longer than ${most}; split the data`);
}

/** Pays for a new list of `count` elements, each of which brings `bytesEach` more. */
export function chargeList(meter: Meter, count: number, bytesEach = 0): void {
  meter.allocate(OBJECT_BYTES + (SLOT_BYTES + bytesEach) * count);
  checkLength(count, MAX_LIST_LENGTH, "list");
  chargeItems(meter, count);
}

/** Pays for a list that will have `count` elements, and gives how many of their slots that covers. */
export function payForRoom(meter: Meter, count: number): number {
  const room = Math.min(count, MOST_ROOM);
  meter.allocate(OBJECT_BYTES + SLOT_BYTES * room);
  return room;
}

/** Pays for a new string or Bytes value. */
export function chargeString(meter: Meter, length: number): void {
  meter.allocate(STRING_BYTES + 2 * length);
  checkLength(length, MAX_STRING_LENGTH, "string");
  chargeCharacters(meter, length);
}

export function chargeBytes(meter: Meter, length: number): void {
  meter.allocate(4 * OBJECT_BYTES + length);
  checkLength(length, MAX_STRING_LENGTH, "Bytes value");
  chargeCharacters(meter, length);
}
