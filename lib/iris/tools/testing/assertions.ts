// The assertion helpers, as primitives that only tests can name. A failed one leaves a note.
import type { Call } from "../../../sandbox/call.ts";
import { contrasted } from "../../../sandbox/contrast.ts";
import { clip, IrisError, type TraceFrame } from "../../../sandbox/errors.ts";
import type { Driver } from "../../graph/driver.ts";
import type { Primitive, Site } from "../../graph/primitive.ts";
import type { Edition, Module } from "../../syntax/tree.ts";
import { compare, equal } from "../../values/compare.ts";
import { truth } from "../../values/expect.ts";
import { display } from "../../values/show.ts";
import { strictlyEqual, strictOrder } from "../../values/strict/compare.ts";
import { needBool, needString } from "../../values/strict/need.ts";
import { descriptionOf, displayData, quoteText } from "../../values/strict/show.ts";
import { isCallable, type Value } from "../../values/value.ts";
import { NOTATIONS } from "../literal.ts";
import { type Difference, differencesOf } from "./differences.ts";
import { ASSERT_THROWS, definesAssertThrows, isCatchable, isWanted } from "./throws.ts";

export interface Mismatch {
  readonly label: string;
  readonly actual: string;
  /** Such as "more than ", or nothing for equality. */
  readonly relation: string;
  readonly expected: string;
  /** Of two values that should be equal, the first few. */
  readonly differences?: readonly Difference<string>[];
  readonly hasMoreDifferences?: boolean;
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
const MOST_DIFFERENCES = 10;
const LONGEST_PART = 120;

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

function placeOf({ origin: { source }, node }: Site, name: string): Pick<Mismatch, "frame" | "sourceLine"> {
  const frame = source?.frame(Math.max(node.at, 0), "") ?? { function: "", file: name, line: 0, column: 0 };
  return { frame, sourceLine: source?.lineText(frame.line) ?? "" };
}

function shownPair(
  call: Call,
  edition: Edition,
  { path, actual, expected }: Difference,
  length: number,
): Difference<string> {
  const [left, right] = [actual, expected].map((side) => side === undefined ? "" : NOTATIONS[edition](call, side));
  const shown = contrasted(left, right, length);
  return {
    path: clip(path, LONGEST_VALUE),
    actual: actual === undefined ? undefined : shown[0],
    expected: expected === undefined ? undefined : shown[1],
  };
}

const describer = (call: Call, site: Site, name: string): Describe => (label, actual, relation, expected) => {
  const { edition } = site.origin.primitives;
  const whole = shownPair(call, edition, { path: "", actual, expected }, LONGEST_VALUE);
  const found = relation === "" ? differencesOf(call, edition, actual, expected, MOST_DIFFERENCES + 1) : [];
  return {
    label,
    actual: whole.actual!,
    relation,
    expected: whole.expected!,
    differences: found.slice(0, MOST_DIFFERENCES).map((each) => shownPair(call, edition, each, LONGEST_PART)),
    hasMoreDifferences: found.length > MOST_DIFFERENCES,
    ...placeOf(site, name),
  };
};

const UNDOCUMENTED = { type: "Any", cost: "linear", doc: "" } as const;

function helper(
  name: string,
  arity: number,
  maxArity: number,
  run: (call: Call, describe: Describe, ...args: Value[]) => Value,
): Primitive {
  return {
    ...UNDOCUMENTED,
    name,
    arity,
    maxArity,
    bind: (site) => ({ run: (call, ...args) => run(call, describer(call, site, name), ...args) }),
  };
}

const labelOf = (rules: Rules, call: Call, label: Value | undefined, name: string): string =>
  label === undefined ? `${name} does not hold` : rules.display(call, label);

/** `assert_throws FUNCTION [CODE or part of the message] [LABEL]`. */
function assertThrows(seen: Observations, edition: Edition): Primitive {
  const rules = RULES[edition];
  function* attempt(site: Site, call: Call, [body, expected, label]: (Value | undefined)[]): Driver {
    // Calling anything else would be an error too, and would pass for the one that is wanted.
    if (!isCallable(body!)) {
      const remedy = `write \`${ASSERT_THROWS} (\\_ -> …)\``;
      throw new IrisError(
        "TypeError",
        `${ASSERT_THROWS} needs a function to call, not ${descriptionOf(body!)}; ${remedy}`,
      );
    }
    const wanted = expected === undefined ? "" : needString(call, ASSERT_THROWS, expected);
    let outcome: Value | IrisError;
    try {
      outcome = yield { callee: body, args: [null] };
    } catch (error) {
      if (!(error instanceof IrisError) || !isCatchable(error, wanted)) throw error;
      outcome = error;
    }
    return rules.ofAssertion(seen.assertion(outcome instanceof IrisError && isWanted(outcome, wanted), () => ({
      label: labelOf(rules, call, label, ASSERT_THROWS),
      actual: clip(
        outcome instanceof IrisError
          ? `error[${outcome.code}]: ${outcome.message}`
          : `no error, but ${NOTATIONS[edition](call, outcome)}`,
        LONGEST_VALUE,
      ),
      relation: "an error",
      expected: wanted && ` whose code is, or whose message has, ${quoteText(clip(wanted, LONGEST_VALUE))}`,
      ...placeOf(site, ASSERT_THROWS),
    })));
  }
  return {
    ...UNDOCUMENTED,
    name: ASSERT_THROWS,
    arity: 1,
    maxArity: 3,
    bind: (site) => ({ drive: (call, ...args) => attempt(site, call, args) }),
  };
}

/** The assertions, whose label may be left out, and a watched form of each comparison, named by its operator. */
export function helpersFor(seen: Observations, module: Module): Primitive[] {
  const rules = RULES[module.edition];
  const asserted = (holds: boolean, describe: () => Mismatch): Value =>
    rules.ofAssertion(seen.assertion(holds, describe));
  const relations = Object.entries(RELATIONS).flatMap(([operator, { assertion, wording, holds }]) => [
    helper(assertion, 2, 3, (call, describe, actual, expected, label) =>
      asserted(
        holds(rules, call, actual, expected),
        () => describe(labelOf(rules, call, label, assertion), actual, wording, expected),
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
        asserted(
          rules.truth(name, actual) === wanted,
          () => describe(labelOf(rules, call, label, name), actual, "", wanted),
        ),
    );
  });
  return [...relations, ...truths, ...definesAssertThrows(module) ? [] : [assertThrows(seen, module.edition)]];
}
