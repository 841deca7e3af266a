// Structural comparison. Iterative, so depth is no danger, and metered by element, so sharing is none either.
import { IrisError } from "../../sandbox/errors.ts";
import type { Meter } from "../../sandbox/meter.ts";
import { pace } from "../../sandbox/pace.ts";
import { compareStrings } from "../../sandbox/text-order.ts";
import { Decimal } from "./decimal.ts";
import { type Cases, dispatch } from "./dispatch.ts";
import { asFloat, expectBytes } from "./expect.ts";
import { asList, itemAt, type List } from "./list.ts";
import { asNumeric, compareByValue } from "./numbers.ts";
import { describe } from "./show.ts";
import { chargeCharacters } from "./sizes.ts";
import { State } from "./state.ts";
import { isStr, readStr } from "./text.ts";
import { Float, Float32, isCallable, Nat, Opaque, type Str, Tagged, Thunk, type Value } from "./value.ts";

/** Two lists whose elements decide the comparison. */
export interface Pending {
  readonly left: List;
  readonly right: List;
  index: number;
}

/** Undefined for values of unlike types. */
export type Outcome = number | Pending | undefined;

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
export const isIncomparable = (value: Value): boolean =>
  isCallable(value) || value instanceof Thunk || value instanceof Opaque;
const equalsUnit = (value: Value): boolean => asFloat(value) === 0 || asList(value)?.length === 0;

function compareWithDecimal(a: Value, b: Value): Outcome {
  const x = asNumeric(a);
  const y = asNumeric(b);
  return x === undefined || y === undefined ? undefined : compareByValue(x, y);
}

function compareNumbers(a: Value, b: Value): Outcome {
  if (b instanceof Decimal) return compareWithDecimal(a, b);
  const y = asFloat(b);
  if (y === undefined) return undefined;
  return isFloating(a) || isFloating(b) ? order(asFloat(a)!, y) : order(exactValue(a), exactValue(b));
}

export function compareStrs(meter: Meter, a: Str, b: Str, ordering: boolean): number {
  if (!ordering && a.length !== b.length) return 1;
  chargeCharacters(meter, Math.min(a.length, b.length));
  const left = readStr(meter, a);
  const right = readStr(meter, b);
  return ordering ? compareStrings(left, right) : Number(left !== right);
}

export function compareBytes(a: Str | Uint8Array, b: Value, meter: Meter): Outcome {
  if (!isStr(b) && !(b instanceof Uint8Array)) return undefined;
  const left = expectBytes(meter, "==", a);
  const right = expectBytes(meter, "==", b);
  const shared = Math.min(left.length, right.length);
  chargeCharacters(meter, shared);
  for (let at = 0; at < shared; at++) {
    pace(meter, at);
    if (left[at] !== right[at]) return left[at] - right[at];
  }
  return left.length - right.length;
}

export function compareLists(left: List, b: Value, _meter: Meter, ordering: boolean): Outcome {
  const right = asList(b);
  return right && (!ordering && left.length !== right.length ? 1 : { left, right, index: 0 });
}

function cannotCompare(a: Value, b: Value): never {
  throw new IrisError("TypeError", `cannot compare ${describe(a)} with ${describe(b)}`);
}

const compareIncomparable = (a: Value, b: Value): Outcome => isIncomparable(b) ? cannotCompare(a, b) : undefined;

/** By the type of the first value. */
const COMPARISONS: Cases<Outcome, [b: Value, meter: Meter, ordering: boolean]> = {
  Int: compareNumbers,
  Nat: compareNumbers,
  Float64: compareNumbers,
  Float32: compareNumbers,
  Decimal: compareWithDecimal,
  Bool: compareNumbers,
  String: (a, b, meter, ordering) => isStr(b) ? compareStrs(meter, a, b, ordering) : compareBytes(a, b, meter),
  Bytes: compareBytes,
  Unit: (_, b) => equalsUnit(b) ? 0 : -1,
  Tuple: compareLists,
  Range: compareLists,
  Tagged(a, b) {
    if (!(b instanceof Tagged)) return undefined;
    return a.variant.tag - b.variant.tag || { left: [a.payload], right: [b.payload], index: 0 };
  },
  State(a, b, meter, ordering) {
    if (!(b instanceof State)) return undefined;
    if (!ordering && a.size !== b.size) return 1;
    return { left: a.sortedEntries(meter), right: b.sortedEntries(meter), index: 0 };
  },
  Function: compareIncomparable,
  Thunk: compareIncomparable,
  Opaque: compareIncomparable,
};

function compareShallow(meter: Meter, a: Value, b: Value, ordering: boolean): number | Pending {
  if (typeof a === "number" && typeof b === "number") return a - b;
  if (typeof a === "string" && typeof b === "string") return compareStrs(meter, a, b, ordering);
  if (b === null) return equalsUnit(a) ? 0 : 1;
  return dispatch(COMPARISONS, a, b, meter, ordering) ?? (ordering ? cannotCompare(a, b) : 1);
}

/** `shallow` has an edition's rules. */
export function compareDeep(meter: Meter, a: Value, b: Value, ordering: boolean, shallow = compareShallow): number {
  const first = shallow(meter, a, b, ordering);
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
    const outcome = shallow(meter, itemAt(left, index), itemAt(right, index), ordering);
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
