// The type of an expression, with a check of every operation in it.
import type { Expression, Literal, LocalBinding } from "../../syntax/tree.ts";
import { inferCall, inferSection } from "./calls.ts";
import { checkFit, type Expected } from "./expected.ts";
import { inferAccess, inferStruct } from "./fields.ts";
import { inferDefinitions, inferLambda } from "./functions.ts";
import type { Inference } from "./inference.ts";
import { Needs } from "./kinds.ts";
import { destructure, inferMatch } from "./patterns.ts";
import { applyOperator } from "./primitives.ts";
import { type Argument, basic, BOOL, join, NEVER, STRING, tuple, type Type, UNIT, widened } from "./types.ts";

type Of<Kind> = Extract<Expression, { kind: Kind }>;

/** `expected` is checked at the ends of branches, so that a finding points at the value that does not fit. */
export function inferExpression(inference: Inference, expression: Expression, expected?: Expected): Type {
  inference.depth++;
  let type: Type;
  if (expression.kind === "let") {
    for (const binding of expression.bindings) inferLocal(inference, binding);
    type = inferExpression(inference, expression.body, expected);
  } else if (expression.kind === "if") {
    type = inferIf(inference, expression, expected);
  } else if (expression.kind === "match") {
    type = inferMatch(inference, expression, expected);
  } else {
    type = inferValue(inference, expression);
    if (expected) checkFit(inference, { type, span: expression, node: expression }, expected);
  }
  inference.depth--;
  return type;
}

export function inferArgument(inference: Inference, node: Expression): Argument {
  return { type: inferExpression(inference, node), span: node, node };
}

export function inferCondition(inference: Inference, node: Expression, user = "a condition"): void {
  inference.demand(inferArgument(inference, node), Needs.condition, user);
}

export function typeOfLiteral(literal: Literal): Type {
  if (literal.kind === "int") return basic("Int", Number(literal.value));
  if (literal.kind === "float") return basic("Float64", literal.value);
  if (literal.kind === "string") return STRING;
  return literal.kind === "bool" ? BOOL : UNIT;
}

function inferValue(inference: Inference, expression: Exclude<Expression, Of<"let" | "if" | "match">>): Type {
  switch (expression.kind) {
    case "name":
      return inferCall(inference, expression, [], expression);
    case "apply":
      return inferCall(inference, expression.callee, expression.args, expression);
    case "access":
      return inference.resolution.meanings.has(expression)
        ? inferCall(inference, expression, [], expression)
        : inferAccess(inference, expression);
    case "section":
      return inferSection(inference, expression.operator);
    case "tuple":
      return tuple(expression.items.map((item) => inferExpression(inference, item)));
    case "struct":
      return inferStruct(inference, expression.fields);
    case "unary": {
      const operand = inferArgument(inference, expression.operand);
      return applyOperator(inference, expression.operator, [operand], expression);
    }
    case "chain":
      return inferChain(inference, expression);
    case "lambda":
      return inferLambda(inference, expression);
    default:
      return typeOfLiteral(expression);
  }
}

function inferLocal(inference: Inference, binding: LocalBinding): void {
  if (binding.kind === "let") inferDefinitions(inference, binding);
  else destructure(inference, binding.pattern, inferExpression(inference, binding.value));
}

function inferIf(inference: Inference, { branches, otherwise }: Of<"if">, expected: Expected | undefined): Type {
  let type = NEVER;
  for (const [index, { condition, body }] of branches.entries()) {
    if (index === 0) inferCondition(inference, condition);
    else inference.inBranch(() => inferCondition(inference, condition));
    type = join(type, inference.inBranch(() => inferExpression(inference, body, expected)));
  }
  return join(type, inference.inBranch(() => inferExpression(inference, otherwise, expected)));
}

function inferChain(inference: Inference, { first, rest }: Of<"chain">): Type {
  let left = inferArgument(inference, first);
  for (const { operator, operand, at } of rest) {
    let type: Type;
    if (operator === "|>") {
      const { callee, args } = operand.kind === "apply" ? operand : { callee: operand, args: [] };
      type = inferCall(inference, callee, args, operand, left);
    } else if (operator === "&&" || operator === "||") {
      inference.demand(left, Needs.condition, `\`${operator}\``);
      type = join(BOOL, widened(inference.inBranch(() => inferExpression(inference, operand))));
    } else {
      const span = { start: at, end: at + operator.length };
      type = applyOperator(inference, operator, [left, inferArgument(inference, operand)], span);
    }
    left = { type, span: { start: first.start, end: operand.end } };
  }
  return left.type;
}
