// Maps, filters and folds. Their bodies are enumerated once, on elements of the examples' lists, and each then makes
// an operator.
import { call, lambda, type Text } from "../print/text.ts";
import { isStr, rawText } from "../../values/text.ts";
import { isTuple, type Tuple, type Value } from "../../values/value.ts";
import { Bank, type Work } from "./bank.ts";
import { ELEMENT_KINDS, type Kind, LIST_KINDS } from "./data.ts";
import { variable } from "./grammar.ts";
import type { Problem } from "./problem.ts";
import { evaluate, mentions, type Operator, type Term, write } from "./term.ts";

const PROBES = 20;
const LARGEST_BODY = 4;
const LARGEST_STEP = 5;
const MOST_STEPS = 400;
const BANK_BYTES = 2 ** 22;
const USUAL_ELEMENTS: Readonly<Record<string, readonly Value[]>> = {
  int: [0, 1, 2, -3, 7, 10],
  str: ["", "a", "Bc d"],
};

export const elementOf = (problem: Problem, kind: Kind): Operator => variable(kind, "x", problem.freeSlot!);

const over = (name: string, body: Term) => ([list]: Text[]): Text => call(name, [lambda(["x"], write(body)), list]);

/** Filters by a body that gives a Bool, and maps by any other. */
export function traversal({ freeSlot, grammar }: Problem, from: Kind, body: Term): Operator {
  const filters = body.operator.kind === "bool";
  return {
    parameters: [from],
    kind: filters ? from : LIST_KINDS[body.operator.kind]!,
    cost: Math.max(body.size - 1, 2),
    run(environment, list) {
      grammar.call.charge(1 + (list as Tuple).length);
      const results: Value[] = [];
      for (const item of list as Tuple) {
        environment[freeSlot!] = item;
        const result = evaluate(body, environment);
        if (result === undefined) return undefined;
        if (!filters || result) results.push(filters ? item : result);
      }
      return results;
    },
    write: over(filters ? "filter" : "map", body),
  };
}

function fold({ freeSlot, grammar }: Problem, from: Kind, body: Term): Operator {
  const { kind } = body.operator;
  return {
    parameters: [kind, from],
    kind,
    cost: body.size - 1,
    run(environment, first, list) {
      grammar.call.charge(1 + (list as Tuple).length);
      let total = first;
      for (const item of list as Tuple) {
        environment[freeSlot!] = item;
        environment[freeSlot! + 1] = total;
        total = evaluate(body, environment);
        if (total === undefined) break;
      }
      return total;
    },
    write: ([first, list]) => call("fold", [first, lambda(["acc", "x"], write(body)), list]),
  };
}

/** Values that a lambda over lists of this kind may meet. */
function elementsIn({ examples, variables }: Problem, kind: Kind): Value[] {
  const inputs = examples.flatMap((environment) => variables.map((each) => each.run(environment, null, null, null)));
  const pieces = inputs.flatMap((input): Tuple => {
    if (isStr(input)) {
      return rawText(input).slice(0, PROBES).split(/\b/).filter((piece) => !/[\uD800-\uDFFF]/.test(piece));
    }
    return isTuple(input) ? input.slice(0, PROBES) : [];
  });
  return [...new Set([...USUAL_ELEMENTS[kind], ...pieces.filter((piece) => isStr(piece) === (kind === "str"))])];
}

/** The distinct bodies up to a size. With `total`, they can also read an accumulator. */
function* bodies(problem: Problem, element: Operator, total: Operator | undefined, largest: number): Work<Bank> {
  const { grammar, examples, freeSlot } = problem;
  const elements = elementsIn(problem, element.kind);
  const totals = total === undefined ? [] : elementsIn(problem, total.kind);
  const probes = Array.from({ length: PROBES }, (_, index) => {
    const probe = examples[index % examples.length].slice();
    probe[freeSlot!] = elements[index % elements.length];
    probe[freeSlot! + 1] = totals[(7 * index + 3 + Math.floor(index / totals.length)) % totals.length];
    return probe;
  });
  const kinds = new Set([...problem.kinds].filter((kind) => ELEMENT_KINDS[kind] === undefined && kind !== "float"));
  const leaves = [...total ? [total] : [], element, ...problem.variables, ...problem.constants()];
  const operators = [...leaves.filter(({ kind }) => kinds.has(kind)), ...grammar.operatorsOver(kinds)];
  const bank = new Bank(grammar.call, probes, BANK_BYTES);
  for (let size = 1; size <= largest; size++) yield* bank.grow(operators, size);
  return bank;
}

export function* higherOrderOperators(problem: Problem): Work<Operator[]> {
  const operators: Operator[] = [];
  if (problem.freeSlot === undefined) return operators;
  const lists = [...problem.kinds].filter((kind) => ELEMENT_KINDS[kind] !== undefined);
  for (const from of lists) {
    const element = elementOf(problem, ELEMENT_KINDS[from]!);
    const bank = yield* bodies(problem, element, undefined, LARGEST_BODY);
    for (const kind of ["bool" as const, ...lists.map((list) => ELEMENT_KINDS[list]!)]) {
      const useful = bank.upToSize(kind, LARGEST_BODY).filter(({ term }) => term.size > 1 && mentions(term, element));
      operators.push(...useful.map(({ term }) => traversal(problem, from, term)));
    }
    for (const kind of new Set<Kind>(["int", element.kind])) {
      const total = variable(kind, "acc", problem.freeSlot + 1);
      const largest = from === "ints" ? LARGEST_STEP : LARGEST_BODY;
      const steps = (yield* bodies(problem, element, total, largest)).upToSize(kind, largest)
        .filter(({ term }) => mentions(term, element) && mentions(term, total));
      operators.push(...steps.slice(0, MOST_STEPS).map(({ term }) => fold(problem, from, term)));
    }
  }
  return operators;
}
