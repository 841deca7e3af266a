// The type of an expression, with a check of every operation in it.
import { callOfStage, mergeLambdas } from "../../syntax/functions.ts";
import type { Expression, ExpressionOf, Item, LocalBinding } from "../../syntax/tree.ts";
import { inferCall } from "./calls.ts";
import { checkFit, type Expected } from "./expected.ts";
import { inferAccess, inferStruct } from "./fields.ts";
import { inferDefinitions, inferFunction, inferRefinements } from "./functions.ts";
import type { Inference } from "./inference.ts";
import { Needs } from "./kinds.ts";
import { destructure, inferMatch } from "./patterns.ts";
import { applyOperator, typeOfSection } from "./primitives.ts";
import { ANY, type Argument, basic, BOOL, join, NEVER, STRING, tuple, type Type, UNIT, widened } from "./types.ts";

export function inferItem(inference: Inference, item: Item | LocalBinding): void {
  switch (item.kind) {
    case "let":
      return inferDefinitions(inference, item);
    case "destructure":
      return destructure(inference, item.pattern, inferExpression(inference, item.value));
    case "instance":
      return inference.bind(
        inference.place.subject.resolution.bindings.get(item)!,
        inferStruct(inference, item.methods),
      );
    case "type":
    case "val":
      return inferRefinements(inference, item);
    case "class":
    case "import":
      return;
    default:
      return item satisfies never;
  }
}

/** `expected` is checked at the ends of branches, so that a finding points at the value that does not fit. */
export function inferExpression(inference: Inference, expression: Expression, expected?: Expected): Type {
  inference.depth++;
  const type = inferForm(inference, expression, expected);
  const passesItOn = expression.kind === "let" || expression.kind === "if" || expression.kind === "match";
  if (expected && !passesItOn) checkFit(inference, { type, span: expression, node: expression }, expected);
  inference.depth--;
  return type;
}

export function inferArgument(inference: Inference, node: Expression): Argument {
  return { type: inferExpression(inference, node), span: node, node };
}

export function inferCondition(inference: Inference, node: Expression, user = "a condition"): void {
  inference.demand(inferArgument(inference, node), Needs.condition, user);
}

function inferForm(inference: Inference, expression: Expression, expected: Expected | undefined): Type {
  switch (expression.kind) {
    case "name":
      return inferCall(inference, expression, [], expression);
    case "apply":
      return inferCall(inference, expression.callee, expression.args, expression);
    case "access":
      return inference.meaningOf(expression)
        ? inferCall(inference, expression, [], expression)
        : inferAccess(inference, expression);
    case "section":
      return typeOfSection(inference, expression.operator);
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
      return inferFunction(inference, mergeLambdas(expression.params, expression.body));
    case "let":
      for (const binding of expression.bindings) inferItem(inference, binding);
      return inferExpression(inference, expression.body, expected);
    case "if":
      return inferIf(inference, expression, expected);
    case "match":
      return inferMatch(inference, expression, expected);
    case "int":
      return basic("Int", Number(expression.value));
    case "float":
      return basic("Float64", expression.value);
    case "string":
      return STRING;
    case "bool":
      return BOOL;
    case "unit":
      return UNIT;
    case "decimal":
      return basic("Decimal");
    case "list":
    case "record":
    case "update":
    case "template":
    case "try":
    case "index":
      return ANY;
    default:
      return expression satisfies never;
  }
}

function inferIf(
  inference: Inference,
  { branches, otherwise }: ExpressionOf<"if">,
  expected: Expected | undefined,
): Type {
  let type = NEVER;
  for (const [index, { condition, body }] of branches.entries()) {
    if (index === 0) inferCondition(inference, condition);
    else inference.inBranch(() => inferCondition(inference, condition));
    type = join(type, inference.inBranch(() => inferExpression(inference, body, expected)));
  }
  return join(type, inference.inBranch(() => inferExpression(inference, otherwise, expected)));
}

function inferChain(inference: Inference, { first, rest }: ExpressionOf<"chain">): Type {
  let left = inferArgument(inference, first);
  for (const { operator, operand, at } of rest) {
    let type: Type;
    if (operator === "|>") {
      const { callee, args } = callOfStage(operand);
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
