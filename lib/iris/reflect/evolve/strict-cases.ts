// Edition 2's cases: none is skipped, and a Program that misses one is no answer.
import type { Call } from "../../../sandbox/call.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import type { Scope } from "../../../sandbox/gate.ts";
import type { Driven } from "../../graph/driver.ts";
import { copyItems, itemAt } from "../../values/list.ts";
import { asNumeric, asWhole, floatOf } from "../../values/numbers.ts";
import { strictlyEqual } from "../../values/strict/compare.ts";
import { listOf, mismatch, needList } from "../../values/strict/need.ts";
import { sketch } from "../../values/strict/show.ts";
import { Float, isTuple, type Value } from "../../values/value.ts";
import { checkInputCount, runProgram } from "../evaluate.ts";
import type { ProgramValue } from "../program-value.ts";
import { isSame } from "./data.ts";
import type { Example } from "./search.ts";

/** The search looks no deeper than a list in a tuple. */
const DEEPEST = 2;

export function strictExamplesOf(call: Call, user: string, cases: Value): Example[] {
  const examples = copyItems(call, needList(user, cases)).map((each) => {
    const pair = listOf(each);
    if (pair?.length !== 2) throw mismatch(user, "cases written (inputs, expected)", each);
    const inputs = itemAt(pair, 0);
    return { inputs: copyItems(call, listOf(inputs) ?? [inputs]), expected: itemAt(pair, 1) };
  });
  if (examples.length === 0) throw mismatch(user, "at least one case, written (inputs, expected)", cases);
  for (const { inputs } of examples) {
    checkInputCount(
      user,
      inputs.length,
      examples[0].inputs.length,
      " in the first case; to pass one list, write `[xs]`",
    );
  }
  return examples;
}

/** With each number as an Int or a float, which are what the search knows. */
function plain(call: Call, value: Value, depth = 0): Value {
  const number = asNumeric(value);
  if (number !== undefined) return asWhole(number) ?? new Float(floatOf(number));
  const list = depth < DEEPEST ? listOf(value) : undefined;
  return list === undefined ? value : copyItems(call, list).map((item) => plain(call, item, depth + 1));
}

export function searchable(call: Call, { inputs, expected }: Example): Example {
  return { inputs: inputs.map((input) => plain(call, input)), expected: plain(call, expected) };
}

/** Floats need only be close, as in the search. */
function fits(call: Call, result: Value, expected: Value, depth = 0): boolean {
  if (depth < DEEPEST && isTuple(result) && isTuple(expected)) {
    return result.length === expected.length &&
      result.every((item, index) => fits(call, item, expected[index], depth + 1));
  }
  const areNumbers = asNumeric(result) !== undefined && asNumeric(expected) !== undefined;
  const hasFloat = result instanceof Float || expected instanceof Float;
  return areNumbers && hasFloat ? isSame(result, expected) : strictlyEqual(call, result, expected);
}

export function* checkFit(
  call: Call,
  user: string,
  scope: Scope,
  program: ProgramValue,
  examples: readonly Example[],
): Driven<void> {
  for (const { inputs, expected } of examples) {
    const result = yield* runProgram(call, scope, program, inputs);
    if (fits(call, plain(call, result), plain(call, expected))) continue;
    const miss = `for ${sketch(inputs)} the nearest gives ${sketch(result)}, not ${sketch(expected)}`;
    throw new IrisError("Failure", `${user} found no Program that fits every case: ${miss}`);
  }
}
