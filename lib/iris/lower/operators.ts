// Operators, alone and in chains.
import { OPERATORS } from "../graph/operators.ts";
import { callOfStage } from "../syntax/functions.ts";
import type { BinaryOperator, Expression, ExpressionOf } from "../syntax/tree.ts";
import { lowerLeniently } from "./access.ts";
import { annotationOf, annotationOfCall } from "./annotations.ts";
import { lowerCall } from "./call.ts";
import { lowerCondition } from "./condition.ts";
import { lowerExpression } from "./expression.ts";
import { withProbe } from "./instrument.ts";
import type { Lowering } from "./lowering.ts";

export function lowerOperator(
  lowering: Lowering,
  operator: BinaryOperator,
  left: number,
  right: number,
  at: number,
): number {
  const { graph } = lowering;
  if (operator === "&&") return graph.plain("Guard", [left, right, graph.constant(false, at)], at);
  if (operator === "||") return graph.plain("Guard", [left, graph.constant(true, at), right], at);
  if (operator === "??") return graph.plain("Guard", [lowering.call("is_unit", [left], at), right, left], at);
  if (operator === "|>") return graph.plain("Apply", [right, left], at);
  return lowering.call(OPERATORS[operator], [left, right], at);
}

export const isLogical = (operator: BinaryOperator): boolean => operator === "&&" || operator === "||";

export function lowerUnary(lowering: Lowering, { operator, operand, start }: ExpressionOf<"unary">): number {
  const node = lowering.call(operator === "-" ? "neg" : "not", [lowerExpression(lowering, operand)], start);
  return lowering.noteFields(node, [operand]);
}

/** `x == null` or `x != null`, in either order. */
function lowerNullTest(
  lowering: Lowering,
  { first, rest: [{ operator, operand, at }] }: ExpressionOf<"chain">,
): number {
  const isNull = lowering.call("is_unit", [lowerLeniently(lowering, first.kind === "unit" ? operand : first)], at);
  return operator === "==" ? isNull : lowering.call("not", [isNull], at);
}

function lowerPipeline(lowering: Lowering, { first, rest }: ExpressionOf<"chain">): number {
  let node = lowerExpression(lowering, first);
  let type = lowering.isStrict ? annotationOf(lowering, first) : undefined;
  for (const { operand } of rest) {
    const start = lowering.graph.nodes.length;
    const { callee, args } = callOfStage(operand);
    const stage = withProbe(lowering, operand, lowerCall(lowering, callee, args, { node, type }), start);
    // The piped value is the last argument, but it is written first, and so runs first.
    node = lowering.graph.sequence([node], stage, start);
    if (lowering.isStrict) type = annotationOfCall(lowering, callee, args.length + 1, type);
  }
  return node;
}

/** All the operators of a chain have one precedence. */
export function lowerChain(lowering: Lowering, chain: ExpressionOf<"chain">): number {
  const { first, rest } = chain;
  const { operator: kind, operand: second } = rest[0];
  if (kind === "|>") return lowerPipeline(lowering, chain);
  const isEquality = kind === "==" || kind === "!=";
  if (lowering.isStrict && isEquality && (first.kind === "unit" || second.kind === "unit")) {
    return lowerNullTest(lowering, chain);
  }
  let result = lowerOperand(lowering, kind, first, false);
  for (let index = 0; index < rest.length; index++) {
    const { operator, operand, at } = rest[index];
    const right = lowerOperand(lowering, kind, operand, index === rest.length - 1);
    result = lowerOperator(lowering, operator, result, right, at);
    if (!lowering.isStrict || !(operator in OPERATORS)) continue;
    lowering.noteFields(result, [index === 0 ? first : undefined, operand]);
  }
  return result;
}

function lowerOperand(lowering: Lowering, operator: BinaryOperator, operand: Expression, isLast: boolean): number {
  if (isLogical(operator)) return lowerCondition(lowering, operand, `\`${operator}\``);
  return (operator === "??" && !isLast ? lowerLeniently : lowerExpression)(lowering, operand);
}
