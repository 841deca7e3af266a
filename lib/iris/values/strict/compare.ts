// Equality and order in edition 2: kinds never blur, and numbers of any kind compare by value.
import { IrisError } from "../../../sandbox/errors.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import {
  compareBytes,
  compareDeep,
  compareLists,
  compareStrs,
  isIncomparable,
  type Outcome,
  type Pending,
} from "../compare.ts";
import { type Cases, dispatch } from "../dispatch.ts";
import type { List } from "../list.ts";
import { asNumeric, compareByValue } from "../numbers.ts";
import { chargeCharacters, chargeItems } from "../sizes.ts";
import { RecordState, State } from "../state.ts";
import { isStr } from "../text.ts";
import { Tagged, type Value } from "../value.ts";
import { descriptionOf } from "./show.ts";

function cannotCompare(a: Value, b: Value, why: string): IrisError {
  return new IrisError("TypeError", `cannot compare ${descriptionOf(a)} with ${descriptionOf(b)}: ${why}`);
}

function numbers(a: Value, b: Value): Outcome {
  const other = asNumeric(b);
  return other === undefined ? undefined : compareByValue(asNumeric(a)!, other);
}

function lists(a: List, b: Value, meter: Meter, ordering: boolean): Outcome {
  return b === null ? undefined : compareLists(a, b, meter, ordering);
}

/** For a type that has equality but no order. */
function unordered<Type>(compare: (a: Type, b: Value, meter: Meter) => Outcome) {
  return (a: Type, b: Value, meter: Meter, ordering: boolean): Outcome => ordering ? undefined : compare(a, b, meter);
}

function records(a: State, b: Value, meter: Meter): Outcome {
  if (!(b instanceof State) || a.size !== b.size) return undefined;
  if (a instanceof RecordState && b instanceof RecordState && a.layout === b.layout) {
    // As below, since steps must not tell a table from a record.
    chargeItems(meter, a.size);
    for (const key of a.layout.keys) chargeCharacters(meter, key.length);
    return { left: a.values, right: b.values, index: 0 };
  }
  const left: Value[] = [];
  const right: Value[] = [];
  for (const [key, value] of a.orderedEntries(meter)) {
    chargeCharacters(meter, key.length);
    const other = b.get(meter, key);
    if (other === undefined) return undefined;
    left.push(value);
    right.push(other);
  }
  return { left, right, index: 0 };
}

function constructed(a: Tagged, b: Value): Outcome {
  if (!(b instanceof Tagged) || a.variant.tag !== b.variant.tag || a.variant.family !== b.variant.family) {
    return undefined;
  }
  return { left: [a.payload], right: [b.payload], index: 0 };
}

const identical = unordered((a: Value, b: Value): Outcome => a === b ? 0 : undefined);
const unlike = (): Outcome => undefined;

/** By the type of the first value. */
const COMPARISONS: Cases<Outcome, [b: Value, meter: Meter, ordering: boolean]> = {
  Int: numbers,
  Nat: numbers,
  Float64: numbers,
  Float32: numbers,
  Decimal: numbers,
  Bool: identical,
  Unit: identical,
  String: (a, b, meter, ordering) => isStr(b) ? compareStrs(meter, a, b, ordering) : undefined,
  Bytes: unordered((a, b, meter) => b instanceof Uint8Array ? compareBytes(a, b, meter) : undefined),
  Tuple: lists,
  Range: lists,
  Tagged: unordered(constructed),
  State: unordered(records),
  Function: unlike,
  Thunk: unlike,
  Opaque: unlike,
};

function compareShallow(meter: Meter, a: Value, b: Value, ordering: boolean): number | Pending {
  if (typeof a === "number" && typeof b === "number") return a - b;
  const outcome = dispatch(COMPARISONS, a, b, meter, ordering);
  if (outcome !== undefined) return outcome;
  if (ordering) throw cannotCompare(a, b, "ordering needs two numbers, two Strings or two lists of such");
  // A function that is compared with data has nearly always been left without an argument.
  if (a !== null && b !== null && (isIncomparable(a) || isIncomparable(b))) {
    throw cannotCompare(a, b, "only data can be equal");
  }
  return 1;
}

/** Negative, zero or positive; NaN if a NaN decides. */
export function strictOrder(meter: Meter, a: Value, b: Value): number {
  if (typeof a === "number" && typeof b === "number") return a - b;
  if (typeof a === "string" && typeof b === "string") return compareStrs(meter, a, b, true);
  return compareDeep(meter, a, b, true, compareShallow);
}

export function strictlyEqual(meter: Meter, a: Value, b: Value): boolean {
  if (typeof a === "number" && typeof b === "number") return a === b;
  if (typeof a === "string" && typeof b === "string") return compareStrs(meter, a, b, false) === 0;
  return compareDeep(meter, a, b, false, compareShallow) === 0;
}
