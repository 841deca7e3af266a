// Definitions and lambdas. A body is walked once for any arguments, and again, while fuel lasts, for those of a call.
import { clip, counted } from "../../../sandbox/errors.ts";
import { type FunctionParts, partsOf } from "../../syntax/functions.ts";
import type { Definition, Item, LetItem, Span } from "../../syntax/tree.ts";
import { knownIf } from "./edition2/narrowing.ts";
import type { Expected } from "./expected.ts";
import { inferCondition, inferExpression } from "./expressions.ts";
import { Frame, type Held, type Inference, type Place } from "./inference.ts";
import { destructure } from "./patterns.ts";
import { nameOf } from "./show.ts";
import {
  ANY,
  type Argument,
  arrow,
  dynamicFunction,
  FUNCTION,
  type FunctionCode,
  isDynamic,
  NEVER,
  type Region,
  shapeOf,
  splitFunction,
  type Type,
  unknown,
  withoutNull,
} from "./types.ts";

/** Walking a lambda where it is written tells more than walking a callee, so callees leave it some. */
const FUEL_KEPT_FOR_LAMBDAS = 1000;

export function inferDefinitions(inference: Inference, item: LetItem): void {
  const { definitions } = item;
  const isRecursive = inference.place.subject.recursive.has(item);
  if (isRecursive) definitions.forEach((definition) => inference.bind(definition, promised(inference, definition)));
  for (const definition of definitions) inference.bind(definition, inferDefinition(inference, definition, isRecursive));
}

/** Each predicate is a condition on a value of its base type. */
export function inferRefinements(inference: Inference, owner: Definition | Item): void {
  for (const [refinement, base] of inference.annotations.refinements.get(owner) ?? []) {
    inference.bind(refinement, inference.trusting ? base : ANY);
    inference.inBranch(() => inferCondition(inference, refinement.predicate, "a refinement"));
  }
}

const annotationOf = (inference: Inference, definition: Definition): Type | undefined =>
  inference.trusting ? inference.annotations.types.get(definition) : undefined;

/** What is known of a definition before its body has been walked. */
function promised(inference: Inference, definition: Definition): Type {
  const count = partsOf(definition).params.length;
  const annotation = annotationOf(inference, definition);
  if (count === 0) return annotation ?? ANY;
  const { params, rest } = splitFunction(annotation ?? ANY, count);
  if (params.length === count) return annotation!;
  const result = params.length === 0 && rest !== FUNCTION ? rest : ANY;
  return dynamicFunction(count, definition.name.text, result);
}

function inferDefinition(inference: Inference, definition: Definition, isRecursive: boolean): Type {
  const parts = partsOf(definition);
  const count = parts.params.length;
  const annotation = annotationOf(inference, definition);
  const name = nameOf(definition.name.text);
  if (count === 0) {
    const expected = annotation && { type: annotation, claim: `${name} is declared as` };
    const type = inferBody(inference, parts, [], expected, definition);
    return annotation ?? type;
  }
  if (annotation === undefined || annotation === FUNCTION) return inferFunction(inference, parts, isRecursive);

  const { params, rest } = splitFunction(annotation, count);
  const isShort = params.length > 0 && params.length < count;
  if (isShort && !isDynamic(shapeOf(rest)) && rest !== FUNCTION) {
    const message = `${name} has ${counted(count, "parameter")}, but its annotation has ${params.length}`;
    inference.warn("Annotation", `${message}; an annotation is the type of the whole function`, definition.type!);
  }
  if (isShort) return inferFunction(inference, parts, isRecursive);
  const place = newPlace(inference.place);
  const given = params.length > 0 ? params : parts.params.map(() => unknown(place.region));
  const expected = { type: rest, claim: `${name} is declared to give` };
  inference.at(place, () => inferBody(inference, parts, given, expected, definition));
  place.region.isOpen = false;
  return params.length > 0 ? annotation : arrow(given, rest, { name: definition.name.text });
}

function newPlace(outer: Place): Place {
  return { ...outer, frame: new Frame(outer.frame), region: { isBranch: outer.region.isBranch, isOpen: true } };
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
  for (const clause of requires) {
    inferCondition(inference, clause, "`requires`");
    inference.assume(knownIf(inference, clause, true));
  }
  const result = inferExpression(inference, body, expected);
  if (ensures.length > 0) inference.bind(ensures, expected?.type ?? result);
  for (const clause of ensures) {
    inferCondition(inference, clause, "`ensures`");
    inference.assume(knownIf(inference, clause, true));
  }
  return result;
}

export function inferFunction(inference: Inference, parts: FunctionParts, isRecursive = false): Type {
  const home = inference.place;
  const place = newPlace(home);
  const params = parts.params.map(() => unknown(place.region));
  const result = inference.at(place, () => inferBody(inference, parts, params, undefined, parts.definition));
  place.region.isOpen = false;
  const name = parts.definition?.name?.text;
  const user = nameOf(name);
  const length = parts.body.end - parts.params[0].start;

  const apply: FunctionCode["apply"] = (args, call, isSole) => {
    const accepted = args.every((arg, index) => {
      const { need, likely, isTested } = params[index];
      if (isTested) inference.kindTested(arg);
      if (likely) inference.suppose(arg.type, likely);
      return need === undefined || inference.demand(arg, need, user);
    });
    if (!accepted) return NEVER;
    const isWorthIt = !isRecursive && args.some(({ type }) => type.kind !== "any" && type.kind !== "unknown");
    // A null that the body is sure to refuse has been told of already.
    const isTold = (index: number): boolean => inference.edition === 2 && params[index].need !== undefined;
    const given = args.map((arg, index) => isTold(index) ? { ...arg, type: withoutNull(arg.type) } : arg);
    const walk = (): Type => walkAgain(inference, parts, newPlace(home), given, isSole ? undefined : { user, call });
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
  // In edition 2, where fields differ from one record to the next, a branch that fails is likely meant for others.
  const isForOthers = ({ fails, isConditional, isMisspelling }: Held): boolean =>
    caller !== undefined && place.subject.edition === 2 && fails && isConditional === true && !isMisspelling;
  const faults = fresh.filter((problem) => problem.severity !== "note" && !isForOthers(problem));
  if (caller) blameCall(inference, faults, place.region, caller.user, caller.call);
  for (const problem of fresh) if (!caller || problem.severity === "note") inference.release(problem);
  return result;
}

function blameCall(inference: Inference, problems: readonly Held[], body: Region, user: string, call: Span): void {
  const certain = problems.find(({ fails, region }) => fails && region === body);
  const problem = certain ?? problems.find(({ code }) => code === "TypeError");
  if (problem === undefined) return;
  const { code, message, source, span, isMisspelling } = problem;
  const file = source === inference.place.subject.source ? "" : ` of ${source.name}`;
  const cause = `for these arguments, at line ${source.position(span.start).line}${file}: ${clip(message, 400)}`;
  if (certain) inference.fail(code, `${user} fails ${cause}`, call, isMisspelling);
  else inference.warn(code, `${user} may fail ${cause}`, call, isMisspelling);
}
