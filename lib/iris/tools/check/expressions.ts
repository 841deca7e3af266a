// The type of an expression, with a check of every operation in it.
import { counted } from "../../../sandbox/errors.ts";
import { callOfStage, mergeLambdas } from "../../syntax/functions.ts";
import type { Expression, ExpressionOf, Item, LocalBinding } from "../../syntax/tree.ts";
import { decimalToFloat } from "../../values/decimal.ts";
import { ERR, OK } from "../../values/value.ts";
import { RESULT } from "./annotations.ts";
import { inferCall } from "./calls.ts";
import { inferDefault, inferLeniently, inferLinks } from "./edition2/access.ts";
import { inferList, inferRecord, inferUpdate } from "./edition2/collections.ts";
import { knownIf, narrowedExpression, operandsOf, Outcomes, testedForNull } from "./edition2/narrowing.ts";
import { checkFit, type Expected } from "./expected.ts";
import { inferAccess, inferStruct } from "./fields.ts";
import { inferDefinitions, inferFunction, inferRefinements } from "./functions.ts";
import type { Inference } from "./inference.ts";
import { type Need, Needs, StrictNeeds } from "./kinds.ts";
import { destructure, inferMatch } from "./patterns.ts";
import { applyOperator, typeOfSection } from "./primitives.ts";
import { noteDroppedFunction, noteOperator } from "./traps.ts";
import {
  ANY,
  type Argument,
  basic,
  BOOL,
  join,
  record,
  shapeOf,
  STRING,
  stringLiteral,
  tagged,
  tuple,
  type Type,
  UNIT,
  widened,
} from "./types.ts";

export function inferItem(inference: Inference, item: Item | LocalBinding): void {
  switch (item.kind) {
    case "let":
      return inferDefinitions(inference, item);
    case "destructure":
      if (item.pattern.kind === "wildcard") return inferDiscarded(inference, item.value);
      return destructure(inference, item.pattern, inferExpression(inference, item.value), item.value);
    case "instance":
      return inference.bind(
        inference.place.subject.resolution.bindings.get(item)!,
        (inference.edition === 2 ? inferRecord : inferStruct)(inference, item.methods),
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

function inferDiscarded(inference: Inference, node: Expression): void {
  const value = inferArgument(inference, node);
  if (inference.edition === 1) return noteDroppedFunction(inference, value);
  const shape = shapeOf(value.type);
  if (shape.kind === "function") {
    const lack = shape.params.length > 0 ? counted(shape.params.length, "more argument") : "its arguments";
    inference.fail("TypeError", `\`let _\` drops a function, which has not run; give it ${lack}`, node);
  }
  // A call such as `require (x != null) "why"` is there to fail unless its condition holds.
  if (node.kind !== "apply" || !inference.trusting) return;
  for (const arg of node.args) inference.assume(knownIf(inference, arg, true));
}

/** `expected` is checked at the ends of branches, so that a finding points at the value that does not fit. */
export function inferExpression(inference: Inference, expression: Expression, expected?: Expected): Type {
  inference.depth++;
  const type = narrowedExpression(inference, expression, inferForm(inference, expression, expected));
  const passesItOn = expression.kind === "let" || expression.kind === "if" || expression.kind === "match";
  if (expected && !passesItOn) checkFit(inference, { type, span: expression, node: expression }, expected);
  inference.depth--;
  if (!inference.isRepeating) inference.observe?.(expression, type);
  return type;
}

export function inferArgument(inference: Inference, node: Expression): Argument {
  return { type: inferExpression(inference, node), span: node, node };
}

export function inferCondition(inference: Inference, node: Expression, user = "a condition"): void {
  inference.demand(inferArgument(inference, node), conditionOf(inference), user);
}

const conditionOf = ({ edition }: Inference): Need => edition === 2 ? StrictNeeds.bool : Needs.condition;

function inferForm(inference: Inference, expression: Expression, expected: Expected | undefined): Type {
  switch (expression.kind) {
    case "name":
      return inferCall(inference, expression, [], expression);
    case "apply":
      return inferCall(inference, expression.callee, expression.args, expression);
    case "access":
      if (inference.meaningOf(expression)) return inferCall(inference, expression, [], expression);
      return inference.edition === 2 ? inferLinks(inference, expression, false) : inferAccess(inference, expression);
    case "index":
      return inferLinks(inference, expression, false);
    case "list":
      return inferList(inference, expression);
    case "record":
      return inferRecord(inference, expression.fields);
    case "update":
      return inferUpdate(inference, expression);
    case "template":
      for (const value of expression.values) {
        inference.demand(inferArgument(inference, value), StrictNeeds.text, "`${…}`");
      }
      return STRING;
    case "try":
      return inferTry(inference, expression.body);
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
      return stringLiteral(expression.value);
    case "bool":
      return BOOL;
    case "unit":
      return UNIT;
    case "decimal":
      return basic("Decimal", decimalToFloat(expression.value));
    default:
      return expression satisfies never;
  }
}

const CAUGHT = record([["code", STRING], ["message", STRING], ["data", ANY]], "none");

function inferTry(inference: Inference, body: Expression): Type {
  const walk = (): Type => inference.inBranch(() => inferExpression(inference, body));
  const value = inference.at({ ...inference.place, isCaught: true }, walk);
  return tagged(RESULT, new Map([[OK.tag, value], [ERR.tag, CAUGHT]]));
}

function inferIf(
  inference: Inference,
  { branches, otherwise }: ExpressionOf<"if">,
  expected: Expected | undefined,
): Type {
  const outcomes = new Outcomes(inference);
  let { known } = inference.place;
  for (const [index, { condition, body }] of branches.entries()) {
    if (index === 0) inferCondition(inference, condition);
    else inference.given(known, () => inferCondition(inference, condition));
    outcomes.add(knownIf(inference, condition, true, known), () => inferExpression(inference, body, expected));
    known = knownIf(inference, condition, false, known);
  }
  outcomes.add(known, () => inferExpression(inference, otherwise, expected));
  return outcomes.joined();
}

/** `a && b` and `a || b` of edition 2. */
function inferLogical(inference: Inference, operator: "&&" | "||", [first, ...rest]: readonly Expression[]): Type {
  const user = `\`${operator}\``;
  inferCondition(inference, first, user);
  let known = knownIf(inference, first, operator === "&&");
  for (const operand of rest) {
    inference.given(known, () => inferCondition(inference, operand, user));
    known = knownIf(inference, operand, operator === "&&", known);
  }
  return BOOL;
}

function inferChain(inference: Inference, chain: ExpressionOf<"chain">): Type {
  const { first, rest } = chain;
  if (inference.edition === 2) {
    const [{ operator }] = rest;
    if (operator === "??") return inferDefault(inference, operandsOf(chain));
    if (operator === "&&" || operator === "||") return inferLogical(inference, operator, operandsOf(chain));
    const tested = testedForNull(chain);
    if (tested) {
      inferLeniently(inference, tested);
      return BOOL;
    }
  }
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
      const operands = [left, inferArgument(inference, operand)];
      type = applyOperator(inference, operator, operands, span);
      if (inference.edition === 1) noteOperator(inference, operator, operands, span);
    }
    left = { type, span: { start: first.start, end: operand.end } };
  }
  return left.type;
}
