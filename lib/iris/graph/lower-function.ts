// Functions and local bindings.
import type { Definition, Expression, LetItem, LocalBinding, Pattern } from "../syntax/tree.ts";
import { edgesTo } from "./builder.ts";
import { FIRST_LOCAL_INPUT, Label } from "./graph.ts";
import { lowerClause } from "./lower-contract.ts";
import { annotationOf, lowerExpression } from "./lower-expression.ts";
import { destructure } from "./lower-pattern.ts";
import { checkRefinements } from "./lower-refinement.ts";
import type { Lowering } from "./lowering.ts";

/** A definition, or a lambda, which has none of the optional parts. */
export type FunctionParts = Pick<Definition, "params" | "body"> & Partial<Definition>;

export const MOST_PARAMETERS: number = FIRST_LOCAL_INPUT - 1;

/** The body of a function, with its contracts around it. `readParameter` makes a node for one use of a parameter. */
export function lowerBody(
  lowering: Lowering,
  parts: FunctionParts,
  readParameter: (index: number, at: number) => number,
): number {
  const { graph, locals, module: { types } } = lowering;
  const { params, body } = parts;
  if (params.length > MOST_PARAMETERS) {
    const message = `a function can have at most ${MOST_PARAMETERS} parameters; pass a tuple instead`;
    throw lowering.error("SyntaxError", message, params[MOST_PARAMETERS].start);
  }
  const { parameters, result: resultType } = types.split(parts.type, params.length);
  for (const type of parameters) types.structOf(type);
  if (parts.type) types.addInlineStructs(parts.type);

  return locals.scoped(() => {
    const start = graph.nodes.length;
    const first: number[] = [];
    for (const [index, param] of params.entries()) {
      const type = parameters[index];
      if (param.kind === "variable") locals.bind(param.name, { read: (at) => readParameter(index, at), type });
      else if (param.kind !== "wildcard" && param.kind !== "unit") {
        destructure(lowering, param, readParameter(index, param.start), first, type);
      }
    }
    for (const [index, param] of params.entries()) {
      checkRefinements(lowering, parameters[index], () => readParameter(index, param.start), first);
    }
    for (const clause of parts.requires ?? []) first.push(lowerClause(lowering, "the requirement", clause));

    const result = lowerExpression(lowering, body, resultType);
    const last: number[] = [];
    checkRefinements(lowering, resultType, () => result, last);
    locals.bind("result", { read: () => result, type: resultType });
    for (const clause of parts.ensures ?? []) last.push(lowerClause(lowering, "the guarantee", clause));
    return graph.sequence(last.length === 0 ? first : [...first, result, ...last], result, start);
  });
}

export function lowerLambda(lowering: Lowering, parts: FunctionParts, at: number): number {
  const { graph } = lowering;
  const count = parts.params.length;
  const input = FIRST_LOCAL_INPUT + lowering.depth++;
  const body = lowerBody(lowering, parts, (index, at) => graph.inputPart(input, index, count, at));
  lowering.depth--;
  const payload = { kind: "Lambda", input, parameters: count, name: parts.name?.text } as const;
  return graph.addWithEdges(payload, edgesTo([body], Label.Continuation), at);
}

/** `\a -> \b -> e` is one function of two parameters. */
export function mergeLambdas(params: readonly Pattern[], body: Expression): FunctionParts {
  while (body.kind === "lambda" && params.length + body.params.length <= MOST_PARAMETERS) {
    params = [...params, ...body.params];
    body = body.body;
  }
  return { params, body };
}

/** `let f = \x -> …` as the function that it is. Undefined for any other definition without parameters. */
export function asFunction(definition: Definition): FunctionParts | undefined {
  if (definition.params.length > 0) return definition;
  const hasContract = definition.requires.length + definition.ensures.length > 0;
  if (definition.body.kind !== "lambda" || hasContract) return undefined;
  return { ...definition, ...mergeLambdas([], definition.body) };
}

/** A function sees itself without `rec` when its name has no earlier meaning. */
export function seesItself(lowering: Lowering, item: LetItem): boolean {
  const [definition] = item.definitions;
  return item.recursive || (asFunction(definition) !== undefined && !lowering.meaningOf(definition.name.text));
}

/** Gives a node for each function of the group. */
function lowerGroup(lowering: Lowering, item: LetItem, functions: readonly FunctionParts[]): number[] {
  const { graph, locals } = lowering;
  const input = FIRST_LOCAL_INPUT + lowering.depth++;
  const count = functions.length;
  let isRecursive = false;
  const lambdas = locals.scoped(() => {
    for (const [index, { name, type }] of item.definitions.entries()) {
      const read = (at: number): number => {
        isRecursive = true;
        return graph.inputPart(input, index, count, at);
      };
      locals.bind(name.text, { read, type });
    }
    return functions.map((parts, index) => lowerLambda(lowering, parts, item.definitions[index].name.start));
  });
  lowering.depth--;
  if (!isRecursive) return lambdas;
  const edges = [...edgesTo(lambdas, Label.Binding), ...edgesTo([graph.input(input, item.start)], Label.Continuation)];
  const group = graph.addWithEdges({ kind: "LetRec", input }, edges, item.start);
  return count === 1
    ? [group]
    : functions.map((_, index) => graph.add({ kind: "Project", index }, [group], item.start));
}

function lowerDefinitions(lowering: Lowering, item: LetItem): number[] {
  const functions = item.definitions.map(asFunction);
  if (seesItself(lowering, item) && functions.every((parts) => parts !== undefined)) {
    return lowerGroup(lowering, item, functions);
  }
  if (item.definitions.length > 1) {
    const { name } = item.definitions[functions.indexOf(undefined)] ?? item.definitions[1];
    throw lowering.error("SyntaxError", "each part of a local `let rec … and …` must be a function", name.start);
  }
  const [definition] = item.definitions;
  if (functions[0]) return [lowerLambda(lowering, functions[0], definition.name.start)];
  return [lowerBody(lowering, definition, () => -1)];
}

export function lowerLet(lowering: Lowering, bindings: readonly LocalBinding[], lowerRest: () => number): number {
  const { graph, locals } = lowering;
  return locals.scoped(() => {
    const start = graph.nodes.length;
    const first: number[] = [];
    for (const binding of bindings) {
      if (binding.kind === "destructure") {
        const value = lowerExpression(lowering, binding.value);
        first.push(value);
        destructure(lowering, binding.pattern, value, first, annotationOf(lowering, binding.value));
        continue;
      }
      for (const [index, node] of lowerDefinitions(lowering, binding).entries()) {
        const { name, params, body, type } = binding.definitions[index];
        first.push(node);
        locals.bind(name.text, {
          read: () => node,
          type: type ?? (params.length ? undefined : annotationOf(lowering, body)),
        });
      }
    }
    return graph.sequence(first, lowerRest(), start);
  });
}
