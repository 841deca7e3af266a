// Structural comparison. Iterative, so depth is no danger, and metered by element, so sharing is none either.
import { IrisError } from "../../sandbox/errors.ts";
import type { Meter } from "../../sandbox/meter.ts";
import { asFloat, expectBytes } from "./expect.ts";
import { asList, itemAt, type List } from "./list.ts";
import { describe } from "./show.ts";
import { chargeCharacters } from "./sizes.ts";
import { State } from "./state.ts";
import { compareStrings, isStr, readStr } from "./text.ts";
import { Float, Float32, isCallable, Nat, Opaque, Tagged, Thunk, type Value } from "./value.ts";

/** Two lists whose elements decide the comparison. */
interface Pending {
  readonly left: List;
  readonly right: List;
  index: number;
}

function order(a: number | bigint, b: number | bigint): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return a <= b ? 0 : NaN;
}

function exactValue(value: Value): number | bigint {
  if (value instanceof Nat) return value.unsigned;
  return typeof value === "bigint" ? value : Number(value);
}

const isFloating = (value: Value): boolean => value instanceof Float || value instanceof Float32;
const isTextual = (value: Value): boolean => isStr(value) || value instanceof Uint8Array;
const isIncomparable = (value: Value): boolean =>
  isCallable(value) || value instanceof Thunk || value instanceof Opaque;
const equalsUnit = (value: Value): boolean => asFloat(value) === 0 || asList(value)?.length === 0;

function compareBytes(meter: Meter, a: Uint8Array, b: Uint8Array): number {
  const shared = Math.min(a.length, b.length);
  chargeCharacters(meter, shared);
  for (let at = 0; at < shared; at++) {
    if (a[at] !== b[at]) return a[at] - b[at];
  }
  return a.length - b.length;
}

function compareShallow(meter: Meter, a: Value, b: Value, ordering: boolean): number | Pending {
  if (typeof a === "number" && typeof b === "number") return a - b;
  if (a === null) return equalsUnit(b) ? 0 : -1;
  if (b === null) return equalsUnit(a) ? 0 : 1;
  if (isStr(a) && isStr(b)) {
    if (!ordering && a.length !== b.length) return 1;
    chargeCharacters(meter, Math.min(a.length, b.length));
    const left = readStr(meter, a);
    const right = readStr(meter, b);
    return ordering ? compareStrings(left, right) : Number(left !== right);
  }

  const x = asFloat(a);
  const y = asFloat(b);
  if (x !== undefined && y !== undefined) {
    return isFloating(a) || isFloating(b) ? order(x, y) : order(exactValue(a), exactValue(b));
  }

  const left = asList(a);
  const right = asList(b);
  if (left && right) return !ordering && left.length !== right.length ? 1 : { left, right, index: 0 };
  if (a instanceof Tagged && b instanceof Tagged) {
    return a.variant.tag - b.variant.tag || { left: [a.payload], right: [b.payload], index: 0 };
  }
  if (a instanceof State && b instanceof State) {
    if (!ordering && a.size !== b.size) return 1;
    return { left: a.sortedEntries(meter), right: b.sortedEntries(meter), index: 0 };
  }
  if (isTextual(a) && isTextual(b)) {
    return compareBytes(meter, expectBytes(meter, "==", a), expectBytes(meter, "==", b));
  }
  if (!ordering && !(isIncomparable(a) && isIncomparable(b))) return 1;
  throw new IrisError("TypeError", `cannot compare ${describe(a)} with ${describe(b)}`);
}

function compareDeep(meter: Meter, a: Value, b: Value, ordering: boolean): number {
  const first = compareShallow(meter, a, b, ordering);
  if (typeof first === "number") return first;
  const stack = [first];
  while (stack.length > 0) {
    const pending = stack[stack.length - 1];
    const { left, right, index } = pending;
    if (index === left.length || index === right.length) {
      if (left.length !== right.length) return left.length - right.length;
      stack.pop();
      continue;
    }
    meter.charge(1);
    pending.index++;
    const outcome = compareShallow(meter, itemAt(left, index), itemAt(right, index), ordering);
    if (typeof outcome !== "number") stack.push(outcome);
    else if (outcome !== 0) return outcome;
  }
  return 0;
}

/** Negative, zero or positive; NaN if a NaN decides. Values of unlike types have no order. */
export function compare(meter: Meter, a: Value, b: Value): number {
  return compareDeep(meter, a, b, true);
}

/** Values of unlike types are unequal. */
export function equal(meter: Meter, a: Value, b: Value): boolean {
  return compareDeep(meter, a, b, false) === 0;
}
