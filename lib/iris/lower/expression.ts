import { edgesTo } from "../graph/builder.ts";
import { type Edge, Label } from "../graph/graph.ts";
import { mergeLambdas } from "../syntax/functions.ts";
import type { Expression, ExpressionOf, FieldValue, Pattern, Type } from "../syntax/tree.ts";
import { structLayout } from "../values/layouts.ts";
import { lowerLinks } from "./access.ts";
import { annotationOf, structOfLiteral } from "./annotations.ts";
import { lowerCall } from "./call.ts";
import { lowerList, lowerRecord, lowerTemplate, lowerUpdate } from "./collections.ts";
import { lowerCondition } from "./condition.ts";
import { lowerLambda, lowerLet } from "./function.ts";
import { withProbe } from "./instrument.ts";
import { literalValue, type Lowering, type UnplacedField } from "./lowering.ts";
import { lowerChain, lowerUnary } from "./operators.ts";
import { bindPattern, testOf } from "./pattern.ts";
import { lowerStrictMatch } from "./strict-pattern.ts";

const IGNORED: Pattern = { kind: "wildcard", start: -1, end: -1 };

/** Gives the expression's node. `expected` is its annotated type, which picks the struct of a struct literal. */
export function lowerExpression(lowering: Lowering, expression: Expression, expected?: Type): number {
  const start = lowering.graph.nodes.length;
  return withProbe(lowering, expression, lowerByKind(lowering, expression, expected), start);
}

function lowerByKind(lowering: Lowering, expression: Expression, expected: Type | undefined): number {
  const { graph } = lowering;
  const at = expression.start;
  switch (expression.kind) {
    case "name":
    case "section":
      return lowerCall(lowering, expression, []);
    case "apply":
      return lowerCall(lowering, expression.callee, expression.args);
    case "access":
      if (lowering.meaningOf(expression)) return lowerCall(lowering, expression, []);
      return lowering.isStrict ? lowerLinks(lowering, expression, false) : lowerAccess(lowering, expression);
    case "index":
      return lowerLinks(lowering, expression, false);
    case "tuple":
      return graph.plain("Tuple", expression.items.map((item) => lowerExpression(lowering, item)), at);
    case "struct":
      return lowerStruct(lowering, expression.fields, expected, at);
    case "record":
      return lowerRecord(lowering, expression.fields, at);
    case "update":
      return lowerUpdate(lowering, expression);
    case "list":
      return lowerList(lowering, expression);
    case "template":
      return lowerTemplate(lowering, expression);
    case "try":
      return lowering.call("try", [lowerLambda(lowering, { params: [IGNORED], body: expression.body }, at)], at);
    case "unary":
      return lowerUnary(lowering, expression);
    case "chain":
      return lowerChain(lowering, expression);
    case "lambda":
      return lowerLambda(lowering, mergeLambdas(expression.params, expression.body), at);
    case "let":
      return lowerLet(lowering, expression.bindings, () => lowerExpression(lowering, expression.body, expected));
    case "if":
      return lowerIf(lowering, expression, expected);
    case "match":
      return (lowering.isStrict ? lowerStrictMatch : lowerMatch)(lowering, expression, expected);
    default:
      return graph.constant(literalValue(expression), at);
  }
}

function lowerIf(lowering: Lowering, { branches, otherwise, start }: ExpressionOf<"if">, expected?: Type): number {
  const conditions: number[] = [];
  const bodies: number[] = [];
  for (const { condition, body } of branches) {
    conditions.push(lowerCondition(lowering, condition, "`if`"));
    bodies.push(lowerExpression(lowering, body, expected));
  }
  let rest = lowerExpression(lowering, otherwise, expected);
  while (bodies.length > 0) {
    rest = lowering.graph.plain("Guard", [conditions.pop()!, bodies.pop()!, rest], start);
  }
  return rest;
}

/** `reads` are the nodes of the pattern's variables. */
export function lowerArm(lowering: Lowering, reads: readonly number[], body: Expression, expected?: Type): number {
  const { graph } = lowering;
  const start = graph.nodes.length;
  const node = graph.sequence(reads, lowerExpression(lowering, body, expected), start);
  // A Lambda right under a Match would bind the payload.
  return graph.nodes[node].kind === "Lambda" ? graph.wrap(node) : node;
}

function lowerMatch(lowering: Lowering, match: ExpressionOf<"match">, expected: Type | undefined): number {
  const { graph } = lowering;
  const subject = lowerExpression(lowering, match.subject);
  const subjectType = annotationOf(lowering, match.subject);
  const tests = match.arms.map((arm) => testOf(lowering, arm.pattern));
  const edges: Edge[] = edgesTo([subject], Label.Scrutinee);
  for (const [index, arm] of match.arms.entries()) {
    const reads: number[] = [];
    bindPattern(lowering, arm.pattern, subject, reads, subjectType);
    const add = (expression: Expression, label: number, type?: Type): void => {
      edges.push({ target: lowerArm(lowering, reads, expression, type), port: index + 1, label });
    };
    if (arm.guard) add(arm.guard, Label.Continuation);
    add(arm.body, Label.Argument, expected);
  }
  return graph.addWithEdges({ kind: "Match", tests }, edges, match.start);
}

/** Fields run in the order written, and are stored in the order declared. */
export function lowerStruct(
  lowering: Lowering,
  values: readonly FieldValue[],
  expected: Type | undefined,
  at: number,
): number {
  const { graph } = lowering;
  const struct = structOfLiteral(lowering, values, expected);
  const stored: number[] = [];
  const written = values.map(({ name, value }) => {
    const index = struct.indexes.get(name.text)!;
    return stored[index] = lowerExpression(lowering, value, struct.fields[index].type);
  });
  const tuple = graph.add({ kind: "Tuple", layout: structLayout(struct.names) }, stored, at);
  return written.every((node, index) => node === stored[index]) ? tuple : graph.amend(tuple, { before: written });
}

function lowerAccess(lowering: Lowering, { target, key, at }: ExpressionOf<"access">): number {
  const { graph, module: { types, unplacedFields } } = lowering;
  const operand = lowerExpression(lowering, target);
  if (typeof key === "number") return graph.project(operand, key, undefined, at);
  const index = types.structOf(annotationOf(lowering, target))?.indexes.get(key) ?? types.indexOfField(key);
  const node = graph.project(operand, index, key, at);
  if (index === -1) unplacedFields.push(graph.nodes[node] as UnplacedField);
  return node;
}
