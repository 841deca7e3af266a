// The assertion helpers, as primitives that only tests can name. A failed one leaves a note.
import type { Call } from "../../../sandbox/call.ts";
import { contrasted } from "../../../sandbox/contrast.ts";
import type { TraceFrame } from "../../../sandbox/errors.ts";
import type { Primitive, Site } from "../../graph/primitive.ts";
import type { Edition } from "../../syntax/tree.ts";
import { compare, equal } from "../../values/compare.ts";
import { truth } from "../../values/expect.ts";
import { display } from "../../values/show.ts";
import { strictlyEqual, strictOrder } from "../../values/strict/compare.ts";
import { needBool } from "../../values/strict/need.ts";
import { displayData } from "../../values/strict/show.ts";
import type { Value } from "../../values/value.ts";
import { NOTATIONS } from "../literal.ts";

export interface Mismatch {
  readonly label: string;
  readonly actual: string;
  /** Such as "more than ", or nothing for equality. */
  readonly relation: string;
  readonly expected: string;
  readonly frame: TraceFrame;
  readonly sourceLine: string;
}

/** What the helpers do in one edition's way. */
interface Rules {
  equal(call: Call, a: Value, b: Value): boolean;
  order(call: Call, a: Value, b: Value): number;
  truth(user: string, value: Value): boolean;
  display(call: Call, value: Value): string;
  ofAssertion(holds: boolean): Value;
  ofComparison(holds: boolean): Value;
}

const RULES: Readonly<Record<Edition, Rules>> = {
  1: {
    equal,
    order: compare,
    truth: (_, value) => truth(value),
    display,
    ofAssertion: (holds) => holds ? 1 : -1,
    ofComparison: Number,
  },
  2: {
    equal: strictlyEqual,
    order: strictOrder,
    truth: needBool,
    display: displayData,
    ofAssertion: Boolean,
    ofComparison: Boolean,
  },
};

interface Relation {
  readonly assertion: string;
  readonly wording: string;
  holds(rules: Rules, call: Call, actual: Value, expected: Value): boolean;
}

export const RELATIONS: Readonly<Record<string, Relation>> = {
  "==": { assertion: "assert_eq", wording: "", holds: (rules, ...pair) => rules.equal(...pair) },
  "!=": { assertion: "assert_neq", wording: "anything but ", holds: (rules, ...pair) => !rules.equal(...pair) },
  ">": { assertion: "assert_gt", wording: "more than ", holds: (rules, ...pair) => rules.order(...pair) > 0 },
  ">=": { assertion: "assert_gte", wording: "at least ", holds: (rules, ...pair) => rules.order(...pair) >= 0 },
  "<": { assertion: "assert_lt", wording: "less than ", holds: (rules, ...pair) => rules.order(...pair) < 0 },
  "<=": { assertion: "assert_lte", wording: "at most ", holds: (rules, ...pair) => rules.order(...pair) <= 0 },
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

  /** Gives `holds`. */
  assertion(holds: boolean, describe: () => Mismatch): boolean {
    this.assertions++;
    if (!holds && ++this.failures <= MOST_MISMATCHES) this.mismatches.push(describe());
    return holds;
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
    const show = NOTATIONS[origin.primitives.edition];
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

/** The assertions, whose label may be left out, and a watched form of each comparison, named by its operator. */
export function helpersFor(seen: Observations, edition: Edition = 1): Primitive[] {
  const rules = RULES[edition];
  const labelOf = (call: Call, label: Value | undefined, name: string): string =>
    label === undefined ? `${name} does not hold` : rules.display(call, label);
  const asserted = (holds: boolean, describe: () => Mismatch): Value =>
    rules.ofAssertion(seen.assertion(holds, describe));
  const relations = Object.entries(RELATIONS).flatMap(([operator, { assertion, wording, holds }]) => [
    helper(assertion, 2, 3, (call, describe, actual, expected, label) =>
      asserted(
        holds(rules, call, actual, expected),
        () => describe(labelOf(call, label, assertion), actual, wording, expected),
      )),
    helper(operator, 2, 2, (call, describe, actual, expected) => {
      const held = holds(rules, call, actual, expected);
      seen.comparison = held ? undefined : describe(`this ${operator} does not hold`, actual, wording, expected);
      return rules.ofComparison(held);
    }),
  ]);
  const truths = [true, false].map((wanted) => {
    const name = `assert_${wanted}`;
    return helper(
      name,
      1,
      2,
      (call, describe, actual, label) =>
        asserted(rules.truth(name, actual) === wanted, () => describe(labelOf(call, label, name), actual, "", wanted)),
    );
  });
  return [...relations, ...truths];
}
