// The assertion helpers, as primitives that only tests can name. A failed one gives -1 and leaves a note.
import type { Call } from "../../../sandbox/call.ts";
import { contrasted } from "../../../sandbox/contrast.ts";
import type { TraceFrame } from "../../../sandbox/errors.ts";
import type { Primitive, Site } from "../../graph/primitive.ts";
import { compare, equal } from "../../values/compare.ts";
import { truth } from "../../values/expect.ts";
import { display, show } from "../../values/show.ts";
import type { Value } from "../../values/value.ts";

export interface Mismatch {
  readonly label: string;
  readonly actual: string;
  /** Such as "more than ", or nothing for equality. */
  readonly relation: string;
  readonly expected: string;
  readonly frame: TraceFrame;
  readonly sourceLine: string;
}

interface Relation {
  readonly assertion: string;
  readonly wording: string;
  holds(call: Call, actual: Value, expected: Value): boolean;
}

export const RELATIONS: Readonly<Record<string, Relation>> = {
  "==": { assertion: "assert_eq", wording: "", holds: equal },
  "!=": { assertion: "assert_neq", wording: "anything but ", holds: (call, a, b) => !equal(call, a, b) },
  ">": { assertion: "assert_gt", wording: "more than ", holds: (call, a, b) => compare(call, a, b) > 0 },
  ">=": { assertion: "assert_gte", wording: "at least ", holds: (call, a, b) => compare(call, a, b) >= 0 },
  "<": { assertion: "assert_lt", wording: "less than ", holds: (call, a, b) => compare(call, a, b) < 0 },
  "<=": { assertion: "assert_lte", wording: "at most ", holds: (call, a, b) => compare(call, a, b) <= 0 },
};

/** A test that fails inside a loop would otherwise fill the screen. */
const MOST_MISMATCHES = 5;
const LONGEST_VALUE = 400;

/** What the helpers have seen of the test that is running. */
export class Observations {
  assertions = 0;
  failures = 0;
  /** The first few failures. */
  mismatches: Mismatch[] = [];
  /** The last comparison that the test's result hangs on, if it did not hold. */
  comparison: Mismatch | undefined;

  reset(): void {
    this.assertions = this.failures = 0;
    this.mismatches = [];
    this.comparison = undefined;
  }

  /** Gives the assertion's result. */
  assertion(holds: boolean, describe: () => Mismatch): number {
    this.assertions++;
    if (holds) return 1;
    if (++this.failures <= MOST_MISMATCHES) this.mismatches.push(describe());
    return -1;
  }
}

type Describe = (label: string, actual: Value, relation: string, expected: Value) => Mismatch;

function helper(
  name: string,
  arity: number,
  maxArity: number,
  run: (call: Call, describe: Describe, ...args: Value[]) => Value,
): Primitive {
  const describer = (call: Call, { origin, node }: Site): Describe => (label, actual, relation, expected) => {
    const frame = origin.source?.frame(Math.max(node.at, 0), "") ?? { function: "", file: name, line: 0, column: 0 };
    const sourceLine = origin.source?.lineText(frame.line) ?? "";
    const shown = contrasted(show(call, actual), show(call, expected), LONGEST_VALUE);
    return { label, actual: shown[0], relation, expected: shown[1], frame, sourceLine };
  };
  return {
    name,
    arity,
    maxArity,
    type: "Any",
    cost: "linear",
    doc: "",
    bind: (site) => ({ run: (call, ...args) => run(call, describer(call, site), ...args) }),
  };
}

const labelOf = (call: Call, label: Value | undefined, name: string): string =>
  label === undefined ? `${name} does not hold` : display(call, label);

/** The assertions, whose label may be left out, and a watched form of each comparison, named by its operator. */
export function helpersFor(seen: Observations): Primitive[] {
  const relations = Object.entries(RELATIONS).flatMap(([operator, { assertion, wording, holds }]) => [
    helper(assertion, 2, 3, (call, describe, actual, expected, label) =>
      seen.assertion(
        holds(call, actual, expected),
        () => describe(labelOf(call, label, assertion), actual, wording, expected),
      )),
    helper(operator, 2, 2, (call, describe, actual, expected) => {
      const held = holds(call, actual, expected);
      seen.comparison = held ? undefined : describe(`this ${operator} does not hold`, actual, wording, expected);
      return Number(held);
    }),
  ]);
  const truths = [true, false].map((wanted) =>
    helper(`assert_${wanted}`, 1, 2, (call, describe, actual, label) =>
      seen.assertion(
        truth(actual) === wanted,
        () => describe(labelOf(call, label, `assert_${wanted}`), actual, "", wanted),
      ))
  );
  return [...relations, ...truths];
}
