import { edgesTo } from "../graph/builder.ts";
import { type Edge, Label } from "../graph/graph.ts";
import type { Struct } from "../resolve/type-scope.ts";
import { callOfStage, mergeLambdas } from "../syntax/functions.ts";
import type { Expression, ExpressionOf, FieldValue, Type } from "../syntax/tree.ts";
import { lowerCall, lowerOperator } from "./call.ts";
import { lowerLambda, lowerLet } from "./function.ts";
import { literalValue, type Lowering } from "./lowering.ts";
import { bindPattern, testOf } from "./pattern.ts";

/** Gives the expression's node. `expected` is its annotated type, which picks the struct of a struct literal. */
export function lowerExpression(lowering: Lowering, expression: Expression, expected?: Type): number {
  const { graph } = lowering;
  const at = expression.start;
  switch (expression.kind) {
    case "name":
    case "section":
      return lowerCall(lowering, expression, []);
    case "apply":
      return lowerCall(lowering, expression.callee, expression.args);
    case "access":
      return lowering.meaningOf(expression) ? lowerCall(lowering, expression, []) : lowerAccess(lowering, expression);
    case "tuple":
      return graph.add({ kind: "Tuple" }, expression.items.map((item) => lowerExpression(lowering, item)), at);
    case "struct":
      return lowerStruct(lowering, expression.fields, expected, at);
    case "unary":
      return lowering.call(
        expression.operator === "-" ? "neg" : "not",
        [lowerExpression(lowering, expression.operand)],
        at,
      );
    case "chain":
      return lowerChain(lowering, expression);
    case "lambda":
      return lowerLambda(lowering, mergeLambdas(expression.params, expression.body), at);
    case "let":
      return lowerLet(lowering, expression.bindings, () => lowerExpression(lowering, expression.body, expected));
    case "if": {
      const branches = expression.branches.map(({ condition, body }) => {
        return [lowerExpression(lowering, condition), lowerExpression(lowering, body, expected)];
      });
      const otherwise = lowerExpression(lowering, expression.otherwise, expected);
      return branches.reduceRight((rest, branch) => graph.add({ kind: "Guard" }, [...branch, rest], at), otherwise);
    }
    case "match":
      return lowerMatch(lowering, expression, expected);
    default:
      return graph.constant(literalValue(expression), at);
  }
}

function lowerChain(lowering: Lowering, { first, rest }: ExpressionOf<"chain">): number {
  let result = lowerExpression(lowering, first);
  for (const { operator, operand, at } of rest) {
    if (operator !== "|>") {
      result = lowerOperator(lowering, operator, result, lowerExpression(lowering, operand), at);
      continue;
    }
    const start = lowering.graph.nodes.length;
    const { callee, args } = callOfStage(operand);
    // The piped value is the last argument, but it is written first, and so runs first.
    result = lowering.graph.sequence([result], lowerCall(lowering, callee, args, result), start);
  }
  return result;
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
      const start = graph.nodes.length;
      const node = graph.sequence(reads, lowerExpression(lowering, expression, type), start);
      // A Lambda right under a Match would bind the payload.
      edges.push({ target: graph.nodes[node].kind === "Lambda" ? graph.wrap(node) : node, port: index + 1, label });
    };
    if (arm.guard) add(arm.guard, Label.Continuation);
    add(arm.body, Label.Argument, expected);
  }
  return graph.addWithEdges({ kind: "Match", tests }, edges, match.start);
}

function structOfLiteral(lowering: Lowering, values: readonly FieldValue[], expected: Type | undefined): Struct {
  const { types } = lowering.module;
  const names = values.map((field) => field.name.text);
  const annotated = types.structOf(expected);
  const fits = annotated?.fields.length === new Set(names).size && names.length === annotated.fields.length &&
    names.every((name) => annotated.indexes.has(name));
  return fits ? annotated : types.structOfLiteral(values);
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
  const tuple = graph.add({ kind: "Tuple" }, stored, at);
  return written.every((node, index) => node === stored[index]) ? tuple : graph.amend(tuple, { before: written });
}

function lowerAccess(lowering: Lowering, { target, key, at }: ExpressionOf<"access">): number {
  const { graph, module: { types, deferred } } = lowering;
  const operand = lowerExpression(lowering, target);
  if (typeof key === "number") return graph.add({ kind: "Project", index: key }, [operand], at);
  const guess = (): number => types.structWithField(key)?.indexes.get(key) ?? -1;
  const index = types.structOf(annotationOf(lowering, target))?.indexes.get(key) ?? guess();
  const node = graph.add({ kind: "Project", index, name: key }, [operand], at);
  if (index === -1) deferred.push(() => graph.amend(node, { index: guess() }));
  return node;
}

/** The type of an expression, where annotations make it plain. It decides between structs that share a field name. */
export function annotationOf(lowering: Lowering, expression: Expression): Type | undefined {
  const { types } = lowering.module;
  if (expression.kind === "apply") {
    const { parameters, result } = types.split(annotationOf(lowering, expression.callee), expression.args.length);
    return parameters.length === expression.args.length ? result : undefined;
  }
  if (expression.kind === "struct") {
    const { fields } = structOfLiteral(lowering, expression.fields, undefined);
    return { kind: "struct", fields, start: expression.start, end: expression.end };
  }
  if (expression.kind !== "name" && expression.kind !== "access") return undefined;
  const meaning = lowering.meaningOf(expression);
  if (meaning?.kind === "local") return lowering.placeOf(meaning).type;
  if (meaning?.kind === "binding") {
    const { declaration, arity } = meaning.binding;
    const isStruct = arity === 0 && declaration !== undefined && "body" in declaration &&
      declaration.body.kind === "struct";
    return declaration?.type ?? (isStruct ? annotationOf(lowering, declaration.body) : undefined);
  }
  if (meaning !== undefined || expression.kind !== "access") return undefined;
  const container = types.expand(annotationOf(lowering, expression.target));
  if (container?.kind === "tuple" && typeof expression.key === "number") return container.items[expression.key];
  const struct = types.structOf(container);
  return struct?.fields[typeof expression.key === "number" ? expression.key : struct.indexes.get(expression.key) ?? -1]
    ?.type;
}
