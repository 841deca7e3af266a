// `let test_total = total order == 42` should show both sides when it fails, so the comparisons that decide a test's
// result become calls of helpers that watch them.
import type { Definition, Expression, Module } from "../../syntax/tree.ts";
import { RELATIONS } from "./assertions.ts";

function watched(expression: Expression): Expression {
  switch (expression.kind) {
    case "let":
      return { ...expression, body: watched(expression.body) };
    case "if":
      return {
        ...expression,
        branches: expression.branches.map(({ condition, body }) => ({
          condition: watched(condition),
          body: watched(body),
        })),
        otherwise: watched(expression.otherwise),
      };
    case "match":
      return { ...expression, arms: expression.arms.map((arm) => ({ ...arm, body: watched(arm.body) })) };
    case "chain": {
      const { first, rest, start, end } = expression;
      const [{ operator, at, operand }] = rest;
      if (operator === "&&") {
        const conjuncts = rest.map((link) => ({ ...link, operand: watched(link.operand) }));
        return { ...expression, first: watched(first), rest: conjuncts };
      }
      if (rest.length > 1 || !Object.hasOwn(RELATIONS, operator)) return expression;
      const callee: Expression = { kind: "name", name: operator, start: at, end: at + operator.length };
      return { kind: "apply", callee, args: [first, operand], start, end };
    }
    case "int":
    case "float":
    case "string":
    case "bool":
    case "unit":
    case "name":
    case "section":
    case "tuple":
    case "struct":
    case "access":
    case "apply":
    case "unary":
    case "lambda":
      return expression;
    default:
      return expression satisfies never;
  }
}

export function withWatchedComparisons(module: Module, isTest: (definition: Definition) => boolean): Module {
  const rewrite = (definition: Definition): Definition =>
    isTest(definition) ? { ...definition, body: watched(definition.body) } : definition;
  const items = module.items.map((item) =>
    item.kind === "let" ? { ...item, definitions: item.definitions.map(rewrite) } : item
  );
  return { ...module, items };
}
