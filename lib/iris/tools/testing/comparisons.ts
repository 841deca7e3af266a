// `let test_total = total order == 42` should show both sides when it fails, so the comparisons that decide a test's
// result become calls of helpers that watch them.
import type { Definition, Edition, Expression, Module } from "../../syntax/tree.ts";
import { RELATIONS } from "./assertions.ts";

/** Compared with the literal `null`, an absent field is null, as it is before `??`. */
function orNull(operand: Expression, other: Expression): Expression {
  if (other.kind !== "unit") return operand;
  const { start, end } = operand;
  return { kind: "chain", first: operand, rest: [{ operator: "??", at: start, operand: { ...other } }], start, end };
}

function watched(expression: Expression, edition: Edition): Expression {
  const inner = (part: Expression): Expression => watched(part, edition);
  switch (expression.kind) {
    case "let":
      return { ...expression, body: inner(expression.body) };
    case "if":
      return {
        ...expression,
        branches: expression.branches.map(({ condition, body }) => ({
          condition: inner(condition),
          body: inner(body),
        })),
        otherwise: inner(expression.otherwise),
      };
    case "match":
      return { ...expression, arms: expression.arms.map((arm) => ({ ...arm, body: inner(arm.body) })) };
    case "chain": {
      const { first, rest, start, end } = expression;
      const [{ operator, at, operand }] = rest;
      if (operator === "&&") {
        const conjuncts = rest.map((link) => ({ ...link, operand: inner(link.operand) }));
        return { ...expression, first: inner(first), rest: conjuncts };
      }
      if (rest.length > 1 || !Object.hasOwn(RELATIONS, operator)) return expression;
      const callee: Expression = { kind: "name", name: operator, start: at, end: at + operator.length };
      const isLenient = edition === 2 && (operator === "==" || operator === "!=");
      const args = isLenient ? [orNull(first, operand), orNull(operand, first)] : [first, operand];
      return { kind: "apply", callee, args, start, end };
    }
    case "decimal":
    case "list":
    case "record":
    case "update":
    case "template":
    case "try":
    case "index":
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
    isTest(definition) ? { ...definition, body: watched(definition.body, module.edition) } : definition;
  const items = module.items.map((item) =>
    item.kind === "let" ? { ...item, definitions: item.definitions.map(rewrite) } : item
  );
  return { ...module, items };
}
