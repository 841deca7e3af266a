// Definitions and lambdas. A body is walked once for any arguments, and again, while fuel lasts, for those of a call.
import { clip } from "../../../sandbox/errors.ts";
import { asFunction, type FunctionParts, mergeLambdas } from "../../syntax/functions.ts";
import type { Definition, Expression, Item, LetItem, Span } from "../../syntax/tree.ts";
import { splitAnnotation } from "./annotations.ts";
import type { Expected } from "./expected.ts";
import { inferCondition, inferExpression } from "./expressions.ts";
import { counted } from "./findings.ts";
import { Frame, type Held, type Inference, type Place } from "./inference.ts";
import { destructure } from "./patterns.ts";
import {
  ANY,
  type Argument,
  arrow,
  FUNCTION,
  type FunctionCode,
  isDynamic,
  NEVER,
  type Region,
  shapeOf,
  type Type,
  unknown,
} from "./types.ts";

/** Walking a lambda where it is written tells more than walking a callee, so callees leave it some. */
const FUEL_KEPT_FOR_LAMBDAS = 1000;

export function inferLambda(inference: Inference, { params, body }: Extract<Expression, { kind: "lambda" }>): Type {
  return inferFunction(inference, mergeLambdas(params, body), false);
}

export function inferDefinitions(inference: Inference, { definitions }: LetItem): void {
  const { recursive } = inference.resolution;
  const isRecursive = definitions.some((definition) => recursive.has(definition));
  if (isRecursive) {
    for (const definition of definitions) {
      inference.bind(definition, promised(inference, definition));
    }
  }
  for (const definition of definitions) inference.bind(definition, inferDefinition(inference, definition, isRecursive));
}

/** Each predicate is a condition on a value of its base type. */
export function inferRefinements(inference: Inference, owner: Definition | Item): void {
  for (const [refinement, base] of inference.resolution.refinements.get(owner) ?? []) {
    inference.bind(refinement, inference.trusting ? base : ANY);
    inference.inBranch(() => inferCondition(inference, refinement.predicate, "a refinement"));
  }
}

const annotationOf = (inference: Inference, definition: Definition): Type | undefined =>
  inference.trusting ? inference.resolution.annotations.get(definition) : undefined;

/** What is known of a definition before its body has been walked. */
function promised(inference: Inference, definition: Definition): Type {
  const count = asFunction(definition)?.params.length ?? 0;
  const annotation = annotationOf(inference, definition);
  if (count === 0) return annotation ?? ANY;
  const { params, rest } = splitAnnotation(annotation ?? ANY, count);
  if (params.length === count) return annotation!;
  const result = params.length === 0 && rest !== FUNCTION ? rest : ANY;
  return arrow(Array.from({ length: count }, () => ANY), result, { name: definition.name.text });
}

function inferDefinition(inference: Inference, definition: Definition, isRecursive: boolean): Type {
  const parts = asFunction(definition);
  const annotation = annotationOf(inference, definition);
  const name = `\`${clip(definition.name.text)}\``;
  if (parts === undefined) {
    const expected = annotation && { type: annotation, claim: `${name} is declared as` };
    const type = inferBody(inference, definition, [], expected, definition);
    return annotation ?? type;
  }
  if (annotation === undefined || annotation === FUNCTION) {
    return inferFunction(inference, parts, isRecursive, definition);
  }

  const count = parts.params.length;
  const { params, rest } = splitAnnotation(annotation, count);
  const isShort = params.length > 0 && params.length < count;
  if (isShort && !isDynamic(shapeOf(rest)) && rest !== FUNCTION) {
    const message = `${name} has ${counted(count, "parameter")}, but its annotation has ${params.length}`;
    inference.warn("Annotation", `${message}; an annotation is the type of the whole function`, definition.type!);
  }
  if (isShort) return inferFunction(inference, parts, isRecursive, definition);
  const place = newPlace(inference.place);
  const given = params.length > 0 ? params : parts.params.map(() => unknown(place.region));
  const expected = { type: rest, claim: `${name} is declared to give` };
  inference.at(place, () => inferBody(inference, parts, given, expected, definition));
  place.region.isOpen = false;
  return params.length > 0 ? annotation : arrow(given, rest, { name: definition.name.text });
}

function newPlace({ source, layouts, frame, region }: Place): Place {
  return { source, layouts, frame: new Frame(frame), region: { isBranch: region.isBranch, isOpen: true } };
}

function inferBody(
  inference: Inference,
  parts: FunctionParts,
  args: readonly Type[],
  expected?: Expected,
  definition?: Definition,
): Type {
  const { params, body } = parts;
  const { requires = [], ensures = [] } = parts.definition ?? {};
  for (const [index, param] of params.entries()) if (param.kind !== "unit") destructure(inference, param, args[index]);
  if (definition) inferRefinements(inference, definition);
  for (const clause of requires) inferCondition(inference, clause, "`requires`");
  const result = inferExpression(inference, body, expected);
  if (ensures.length > 0) inference.bind(ensures, expected?.type ?? result);
  for (const clause of ensures) inferCondition(inference, clause, "`ensures`");
  return result;
}

function inferFunction(
  inference: Inference,
  parts: FunctionParts,
  isRecursive: boolean,
  definition?: Definition,
): Type {
  const home = inference.place;
  const place = newPlace(home);
  const params = parts.params.map(() => unknown(place.region));
  const result = inference.at(place, () => inferBody(inference, parts, params, undefined, definition));
  place.region.isOpen = false;
  const name = parts.definition?.name?.text;
  const user = name === undefined ? "the function" : `\`${clip(name)}\``;
  const length = parts.body.end - parts.params[0].start;

  const apply: FunctionCode["apply"] = (args, call, isSole) => {
    const accepted = args.every((arg, index) => {
      const { need, likely, isTested } = params[index];
      if (isTested) inference.kindTested(arg);
      if (likely && arg.type.kind === "unknown") inference.suppose(arg.type, likely);
      return need === undefined || inference.demand(arg, need, user);
    });
    if (!accepted) return NEVER;
    const isWorthIt = !isRecursive && args.some(({ type }) => type.kind !== "any" && type.kind !== "unknown");
    const walk = (): Type => walkAgain(inference, parts, newPlace(home), args, isSole ? undefined : { user, call });
    const canAfford = isSole || inference.fuel - length >= FUEL_KEPT_FOR_LAMBDAS;
    const exact = isWorthIt && canAfford ? inference.onFuel(length, walk) : undefined;
    return exact ?? args[params.findIndex((param) => param === result)]?.type ?? result;
  };
  return arrow(params, result, { name, code: { apply } });
}

/** With a `caller`, what goes wrong is that call's fault, and is reported there. */
function walkAgain(
  inference: Inference,
  parts: FunctionParts,
  place: Place,
  args: readonly Argument[],
  caller: { user: string; call: Span } | undefined,
): Type {
  const walk = (): Type => inference.at(place, () => inferBody(inference, parts, args.map(({ type }) => type)));
  const { result, problems } = inference.holding(walk);
  const fresh = problems.filter(({ source, span }) => !inference.findings.has(source, span));
  if (caller) blameCall(inference, fresh, place.region, caller.user, caller.call);
  else for (const problem of fresh) inference.release(problem);
  return result;
}

function blameCall(inference: Inference, problems: readonly Held[], body: Region, user: string, call: Span): void {
  const certain = problems.find(({ fails, region }) => fails && region === body);
  const problem = certain ?? problems.find(({ code }) => code === "TypeError");
  if (problem === undefined) return;
  const { code, message, source, span } = problem;
  const file = source === inference.place.source ? "" : ` of ${source.name}`;
  const cause = `for these arguments, at line ${source.position(span.start).line}${file}: ${clip(message, 400)}`;
  if (certain) inference.fail(code, `${user} fails ${cause}`, call);
  else inference.warn(code, `${user} may fail ${cause}`, call);
}
