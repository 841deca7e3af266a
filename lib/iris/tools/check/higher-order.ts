// Primitives that call a function. They take their arguments in several orders, told apart by which is the function.
import type { Span } from "../../syntax/tree.ts";
import { applyFunction } from "./calls.ts";
import type { Inference } from "./inference.ts";
import { Kinds, LISTS, mayBe, mustBe, type Need, Needs } from "./kinds.ts";
import type { Rule } from "./rules.ts";
import {
  ANY,
  type Argument,
  FUNCTION,
  INT,
  isBasic,
  isDynamic,
  itemOf,
  join,
  joinOver,
  lengthOf,
  list,
  NEVER,
  shapeOf,
  tuple,
  type Type,
  widened,
} from "./types.ts";

export const MOST_ROUNDS = 4;
const FUEL_FOR_A_CALLBACK = 10;
const FOLDED: Need = { kinds: LISTS | Kinds.Int, wanted: "a list or a count", type: ANY };

const isFunction = ({ type }: Argument): boolean => mustBe(type, Kinds.Function);
const mayBeFunction = ({ type }: Argument): boolean => mayBe(type, Kinds.Function);

/** Which of the candidates is the function, if that is plain. The first that is one wins at run time. */
function functionAmong(inference: Inference, candidates: readonly Argument[], user: string): Argument | undefined {
  const possible = candidates.filter(mayBeFunction);
  if (possible.length > 1) return possible.find(isFunction);
  const chosen = possible[0] ?? candidates[0];
  return inference.demand(chosen, Needs.function, user) ? chosen : undefined;
}

/** How many parameters the primitive will see. A function that gives a lambda counts that one's too. */
function parameterCount({ type }: Argument): number | undefined {
  const shape = shapeOf(type);
  if (shape.kind !== "function" || shape === FUNCTION || shape.result.kind === "function") return undefined;
  return shape.params.length;
}

export function callBack(inference: Inference, callback: Argument, types: readonly Type[], span: Span): Type {
  if (types.includes(NEVER)) return NEVER;
  const args = types.map((type) => ({ type, span }));
  const isSole = callback.node?.kind === "lambda";
  const apply = (): Type =>
    inference.inBranch(() => applyFunction(inference, callback.type, args, callback.span, isSole));
  // A partly applied primitive holds a callback of its own, and so on to any depth.
  const isNested = callback.type.kind === "function" && callback.type.given !== undefined;
  return isNested ? inference.onFuel(FUEL_FOR_A_CALLBACK, apply) ?? ANY : apply();
}

/** A function of two parameters gets a pair spread. */
function visit(inference: Inference, callback: Argument, item: Type, span: Span): Type {
  const count = parameterCount(callback);
  if (count === undefined) return ANY;
  if (count !== 2) return callBack(inference, callback, [item], span);
  const shape = shapeOf(item);
  return shape.kind === "tuple" && lengthOf(shape) === 2 ? callBack(inference, callback, shape.items, span) : ANY;
}

/** A function of one parameter gets two values as a pair. */
function combine(inference: Inference, callback: Argument, a: Type, b: Type, span: Span): Type {
  const count = parameterCount(callback);
  if (count === undefined) return ANY;
  return callBack(inference, callback, count === 1 && b !== NEVER ? [tuple([a, b])] : [a, b], span);
}

/** A rule for `f xs` and `xs f`. */
function overList(
  result: (inference: Inference, callback: Argument, item: Type, span: Span, user: string) => Type,
): Rule {
  return (inference, args, _call, user) => {
    const callback = functionAmong(inference, args, user);
    const items = args.find((arg) => arg !== callback)!;
    if (callback === undefined || !inference.demand(items, Needs.list, user)) return undefined;
    return result(inference, callback, widened(itemOf(items.type)), items.span, user);
  };
}

const map = overList((inference, callback, item, span) => list(widened(visit(inference, callback, item, span))));

const filter = overList((inference, callback, item, span, user) => {
  const verdict = { type: visit(inference, callback, item, span), span: callback.span };
  inference.inBranch(() => inference.demand(verdict, Needs.condition, `from its function, ${user}`));
  return list(item);
});

const sortBy = overList((inference, callback, item, span, user) => {
  const verdict = { type: combine(inference, callback, item, item, span), span: callback.span };
  inference.inBranch(() => inference.demand(verdict, Needs.number, `from its function, ${user}`));
  return list(item);
});

/** An Int `n` stands for 0 to n - 1, and any other value that is no list for itself alone. */
function foldItem(type: Type): Type {
  return joinOver(type, (member) => {
    if (isDynamic(member) || isBasic(member, "Number")) return ANY;
    if (mustBe(member, LISTS)) return widened(itemOf(member));
    return isBasic(member, "Int") ? INT : widened(member);
  });
}

/** Widens the accumulator until a step gives nothing new, and reports only what that last round found. */
function accumulate(inference: Inference, first: Argument, step: Argument, items: Argument): Type {
  inference.suppose(items.type, FOLDED);
  const item = foldItem(items.type);
  let accumulator = widened(first.type);
  for (let round = 1;; round++) {
    const { result, problems } = inference.holding(() => combine(inference, step, accumulator, item, items.span));
    const next = join(accumulator, result);
    if (next === accumulator) {
      for (const problem of problems) inference.release(problem);
      return accumulator;
    }
    accumulator = round < MOST_ROUNDS ? next : ANY;
  }
}

const fold: Rule = (inference, [a, b, c], _call, user) => {
  const step = functionAmong(inference, [b, c, a], user);
  if (step === undefined) return undefined;
  if (step === b) return accumulate(inference, a, b, c);
  // Were an earlier candidate a function after all, the roles would differ.
  if (!inference.trusting && (mayBeFunction(b) || (step === a && mayBeFunction(c)))) return undefined;
  return accumulate(inference, b, step, step === c ? a : c);
};

const foldUntil: Rule = (inference, [stop, first, step, items], _call, user) => {
  if (![stop, step].every((arg) => inference.demand(arg, Needs.function, user))) return undefined;
  const accumulator = accumulate(inference, first, step, items);
  const verdict = { type: callBack(inference, stop, [accumulator], first.span), span: stop.span };
  inference.inBranch(() => inference.demand(verdict, Needs.condition, `from its test, ${user}`));
  return accumulator;
};

const zipWith: Rule = (inference, args, _call, user) => {
  const callback = functionAmong(inference, [args[0], args[2]], user);
  const lists = args.filter((arg) => arg !== callback);
  if (callback === undefined || !lists.every((arg) => inference.demand(arg, Needs.list, user))) return undefined;
  const [left, right] = lists.map(({ type }) => widened(itemOf(type)));
  return list(combine(inference, callback, left, right, lists[0].span));
};

const unfold: Rule = (inference, [, step, count], _call, user) => {
  inference.demand(step, Needs.function, user);
  inference.demand(count, Needs.int, user);
  return undefined;
};

export const HIGHER_ORDER: ReadonlyMap<string, Rule> = new Map([
  ["map", map],
  ["par_map", map],
  ["filter", filter],
  ["sort_by", sortBy],
  ["fold", fold],
  ["par_fold", fold],
  ["fold_until", foldUntil],
  ["par_zip_with", zipWith],
  ["unfold", unfold],
]);
