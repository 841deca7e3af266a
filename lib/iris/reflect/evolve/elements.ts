// Working back from a list: if it is another list mapped or filtered, each element is a case of a smaller problem.
import type { Tuple, Value } from "../../values/value.ts";
import type { Entry } from "./bank.ts";
import { ELEMENT_KINDS, isSame } from "./data.ts";
import { elementOf } from "./lambdas.ts";
import { type Case, Problem } from "./problem.ts";

/** For each element, whether it was kept. Undefined unless `result` is `source` with some left out. */
function keptOf(source: Tuple, result: Tuple): boolean[] | undefined {
  let next = 0;
  const kept = source.map((item) => isSame(item, result[next]) && ++next > 0);
  return next === result.length ? kept : undefined;
}

/** The problem of the function that would map or filter `source` into the wanted lists. */
export function elementProblem(problem: Problem, source: Entry): Problem | undefined {
  const { grammar, examples, variables, freeSlot } = problem;
  const lists = source.row as readonly (Tuple | undefined)[];
  const wanted = problem.wanted as readonly Tuple[];
  if (freeSlot === undefined || lists.includes(undefined)) return undefined;
  const maps = lists.every((list, index) => list!.length === wanted[index].length);
  const results: readonly (readonly Value[] | undefined)[] = maps
    ? wanted
    : lists.map((list, index) => keptOf(list!, wanted[index]));
  const from = source.term.operator.kind;
  if (results.includes(undefined) || (!maps && from !== problem.kind)) return undefined;

  const cases = lists.flatMap((list, index) => {
    grammar.call.charge(list!.length * (freeSlot + 1));
    return list!.map((item, position): Case => ({
      environment: [...examples[index].slice(0, freeSlot), item],
      expected: results[index]![position],
    }));
  });
  if (cases.length === 0) return undefined;
  const scalars = variables.filter(({ kind }) => ELEMENT_KINDS[kind] === undefined);
  const element = elementOf(problem, ELEMENT_KINDS[from]!);
  return new Problem(grammar, [element, ...scalars], maps ? ELEMENT_KINDS[problem.kind]! : "bool", cases);
}
