// The places where two unequal values differ.
import { caught, IrisError, isLimit } from "../../../sandbox/errors.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import type { Edition } from "../../syntax/tree.ts";
import { equal } from "../../values/compare.ts";
import { asList, itemAt, type List } from "../../values/list.ts";
import { State } from "../../values/state.ts";
import { strictlyEqual } from "../../values/strict/compare.ts";
import { isPlainKey, quoteText } from "../../values/strict/show.ts";
import { Struct } from "../../values/struct.ts";
import { Tagged, type Value } from "../../values/value.ts";

/** A side is undefined if it has nothing at the path. */
export interface Difference<Side = Value> {
  /** Such as `.lines[2].price`. */
  readonly path: string;
  readonly actual: Side | undefined;
  readonly expected: Side | undefined;
}

type Parts = Iterator<Difference>;

const EQUALITIES = { 1: equal, 2: strictlyEqual } as const;

const fieldPath = (path: string, key: string): string =>
  isPlainKey(key) ? `${path}.${key}` : `${path}[${quoteText(key)}]`;

class Comparer {
  constructor(private readonly meter: Meter, private readonly edition: Edition) {}

  /** The comparison that failed may have stopped before it met a function, which cannot be compared. */
  same(actual: Value, expected: Value): boolean {
    const outcome = caught(() => EQUALITIES[this.edition](this.meter, actual, expected));
    if (!(outcome instanceof IrisError)) return outcome;
    if (isLimit(outcome)) throw outcome;
    return actual === expected;
  }

  /** Undefined unless both are of one kind that has parts. */
  partsOf(path: string, actual: Value, expected: Value): Parts | undefined {
    if (actual instanceof State && expected instanceof State) return this.#fields(path, actual, expected);
    if (actual instanceof Tagged && expected instanceof Tagged) {
      if (!this.same(new Tagged(actual.variant, null), new Tagged(expected.variant, null))) return undefined;
      return [{ path: `${path}(${actual.variant.name})`, actual: actual.payload, expected: expected.payload }].values();
    }
    const [left, right] = [actual, expected].map((value) => value === null ? undefined : asList(value));
    return left && right && this.#items(path, left, right);
  }

  *#fields(path: string, actual: State, expected: State): Parts {
    const { meter } = this;
    for (const [key, value] of expected.orderedEntries(meter)) {
      yield { path: fieldPath(path, key), actual: actual.get(meter, key), expected: value };
    }
    for (const [key, value] of actual.orderedEntries(meter)) {
      if (expected.get(meter, key) !== undefined) continue;
      yield { path: fieldPath(path, key), actual: value, expected: undefined };
    }
  }

  /** Lists of unlike lengths are also matched from their ends, so that one extra item is one difference. */
  *#items(path: string, actual: List, expected: List): Parts {
    let [actualEnd, expectedEnd] = [actual.length, expected.length];
    const names = [expected, actual].find((list) => list instanceof Struct)?.layout.keys;
    const agree = (left: number, right: number): boolean => {
      this.meter.charge(1);
      return this.same(itemAt(actual, left), itemAt(expected, right));
    };
    let start = 0;
    if (actualEnd !== expectedEnd && names === undefined) {
      while (start < Math.min(actualEnd, expectedEnd) && agree(start, start)) start++;
      while (start < Math.min(actualEnd, expectedEnd) && agree(actualEnd - 1, expectedEnd - 1)) {
        actualEnd--;
        expectedEnd--;
      }
    }
    for (let index = start; index < Math.max(actualEnd, expectedEnd); index++) {
      yield {
        path: this.edition === 1 ? `${path}.${names?.[index] ?? index}` : `${path}[${index}]`,
        actual: index < actualEnd ? itemAt(actual, index) : undefined,
        expected: index < expectedEnd ? itemAt(expected, index) : undefined,
      };
    }
  }
}

/** Up to `most`, in order. There are none for values that differ as a whole, as two numbers do. */
export function differencesOf(
  meter: Meter,
  edition: Edition,
  actual: Value,
  expected: Value,
  most: number,
): Difference[] {
  const comparer = new Comparer(meter, edition);
  const found: Difference[] = [];
  const outermost = comparer.partsOf("", actual, expected);
  const open = outermost ? [outermost] : [];
  while (open.length > 0 && found.length < most) {
    const next = open.at(-1)!.next();
    if (next.done) {
      open.pop();
      continue;
    }
    meter.charge(1);
    const { path, actual, expected } = next.value;
    if (actual === undefined || expected === undefined) {
      found.push(next.value);
      continue;
    }
    const parts = comparer.partsOf(path, actual, expected);
    if (parts) open.push(parts);
    else if (!comparer.same(actual, expected)) found.push(next.value);
  }
  return found;
}
