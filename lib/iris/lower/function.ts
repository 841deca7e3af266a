// Functions and local bindings.
import { edgesTo } from "../graph/builder.ts";
import { FIRST_LOCAL_INPUT, Label } from "../graph/graph.ts";
import { asFunction, type FunctionParts, isPlainValue, MOST_PARAMETERS, partsOf } from "../syntax/functions.ts";
import type { LetItem, LocalBinding, Type } from "../syntax/tree.ts";
import { annotationOf } from "./annotations.ts";
import { notePredicates } from "./condition.ts";
import { lowerClause } from "./contract.ts";
import { lowerExpression } from "./expression.ts";
import type { Lowering } from "./lowering.ts";
import { destructure } from "./pattern.ts";
import { checkRefinements } from "./refinement.ts";

/**
 * The body of a function, with its contracts around it. `readParameter` makes a node for one use of a parameter.
 * `implied` has the annotations that a lambda's parameters get from where it stands.
 */
export function lowerBody(
  lowering: Lowering,
  parts: FunctionParts,
  readParameter: (index: number, at: number) => number,
  implied?: readonly (Type | undefined)[],
): number {
  const { graph, places, module: { types, resolution } } = lowering;
  const { params, body, definition } = parts;
  if (params.length > MOST_PARAMETERS) {
    const message = `a function can have at most ${MOST_PARAMETERS} parameters; pass a tuple instead`;
    throw lowering.error("SyntaxError", message, params[MOST_PARAMETERS].start);
  }
  const { parameters, result: resultType } = types.split(definition?.type, params.length);
  for (const type of parameters) types.structOf(type);
  if (definition?.type) types.addInlineStructs(definition.type);

  const outer = lowering.borrowed;
  lowering.borrowed = (definition && resolution.borrowedBy(definition)) ?? outer;
  const start = graph.nodes.length;
  const first: number[] = [];
  for (let index = 0; index < params.length; index++) {
    const param = params[index];
    const type = parameters[index] ?? implied?.[index];
    if (param.kind === "variable") places.set(param, { read: (at) => readParameter(index, at), type });
    else if (param.kind !== "wildcard" && param.kind !== "unit") {
      destructure(lowering, param, readParameter(index, param.start), first, type);
    }
  }
  for (let index = 0; index < parameters.length; index++) {
    checkRefinements(lowering, parameters[index], () => readParameter(index, params[index].start), first);
  }
  for (const clause of definition?.requires ?? []) first.push(lowerClause(lowering, "the requirement", clause));

  const result = lowerExpression(lowering, body, resultType);
  const last: number[] = [];
  checkRefinements(lowering, resultType, () => result, last);
  if (definition?.ensures.length) places.set(definition.ensures, { read: () => result, type: resultType });
  for (const clause of definition?.ensures ?? []) last.push(lowerClause(lowering, "the guarantee", clause));
  lowering.borrowed = outer;
  return graph.sequence(last.length === 0 ? first : [...first, result, ...last], result, start);
}

export function lowerLambda(
  lowering: Lowering,
  parts: FunctionParts,
  at: number,
  implied?: readonly (Type | undefined)[],
): number {
  const { graph } = lowering;
  const count = parts.params.length;
  const input = FIRST_LOCAL_INPUT + lowering.depth++;
  const body = lowerBody(lowering, parts, (index, at) => graph.inputPart(input, index, count, at), implied);
  lowering.depth--;
  const payload = { kind: "Lambda", input, parameters: count, name: parts.definition?.name.text } as const;
  return graph.addWithEdges(payload, edgesTo([body], Label.Continuation), at);
}

/** Gives a node for each function of the group. */
function lowerGroup(lowering: Lowering, item: LetItem, functions: readonly FunctionParts[]): number[] {
  const { graph, places } = lowering;
  const input = FIRST_LOCAL_INPUT + lowering.depth++;
  const count = functions.length;
  let isRecursive = false;
  for (const [index, definition] of item.definitions.entries()) {
    const read = (at: number): number => {
      isRecursive = true;
      return graph.inputPart(input, index, count, at);
    };
    places.set(definition, { read, type: definition.type });
  }
  const lambdas = functions.map((parts, index) => lowerLambda(lowering, parts, item.definitions[index].name.start));
  lowering.depth--;
  if (!isRecursive) return lambdas;
  const edges = [...edgesTo(lambdas, Label.Binding), ...edgesTo([graph.input(input, item.start)], Label.Continuation)];
  const group = graph.addWithEdges({ kind: "LetRec", input }, edges, item.start);
  return count === 1
    ? [group]
    : functions.map((_, index) => graph.add({ kind: "Project", index }, [group], item.start));
}

function lowerDefinitions(lowering: Lowering, item: LetItem): number[] {
  notePredicates(lowering.module, item);
  if (isPlainValue(item)) return [lowerExpression(lowering, item.definitions[0].body)];
  const functions = item.definitions.map(asFunction);
  if (lowering.module.resolution.seesItself(item) && functions.every((parts) => parts !== undefined)) {
    return lowerGroup(lowering, item, functions);
  }
  if (item.definitions.length > 1) {
    const { name } = item.definitions[functions.indexOf(undefined)] ?? item.definitions[1];
    throw lowering.error("SyntaxError", "each part of a local `let rec … and …` must be a function", name.start);
  }
  const [definition] = item.definitions;
  if (functions[0]) return [lowerLambda(lowering, functions[0], definition.name.start)];
  return [lowerBody(lowering, partsOf(definition), () => -1)];
}

export function lowerLet(lowering: Lowering, bindings: readonly LocalBinding[], lowerRest: () => number): number {
  const { graph, places } = lowering;
  const start = graph.nodes.length;
  const first: number[] = [];
  for (const binding of bindings) {
    if (binding.kind === "destructure") {
      const value = lowerExpression(lowering, binding.value);
      first.push(value);
      destructure(lowering, binding.pattern, value, first, annotationOf(lowering, binding.value));
      continue;
    }
    const nodes = lowerDefinitions(lowering, binding);
    for (let index = 0; index < nodes.length; index++) {
      const node = nodes[index];
      const definition = binding.definitions[index];
      const { params, body, type } = definition;
      first.push(node);
      places.set(definition, {
        read: () => node,
        type: type ?? (params.length ? undefined : annotationOf(lowering, body)),
      });
    }
  }
  return graph.sequence(first, lowerRest(), start);
}
