// Names, alone or applied to arguments.
import { counted } from "../../../sandbox/errors.ts";
import { TOOL_TYPE } from "../../boundary/tools/data-type.ts";
import type { Binding } from "../../graph/binding.ts";
import type { Constructor } from "../../resolve/meaning.ts";
import type { Expression, Span } from "../../syntax/tree.ts";
import type { Bindings } from "./conform.ts";
import { checkPresent } from "./edition2/doubts.ts";
import { knownIf } from "./edition2/narrowing.ts";
import { checkFit } from "./expected.ts";
import { inferArgument, inferExpression } from "./expressions.ts";
import { typeOfTool } from "./host-tools/arguments.ts";
import type { Inference } from "./inference.ts";
import { Kinds, LISTS, mayBe, mustBe, Needs, NUMERIC } from "./kinds.ts";
import { callPrimitive } from "./primitives.ts";
import { nameOf } from "./show.ts";
import { variableOf } from "./subject.ts";
import {
  after,
  ANY,
  type Argument,
  arrow,
  declared,
  dynamicFunction,
  FUNCTION,
  type FunctionType,
  shapeOf,
  substitute,
  tagged,
  tuple,
  type Type,
  UNIT,
} from "./types.ts";

/** `piped` is a last argument that has been inferred already. */
export function inferCall(
  inference: Inference,
  callee: Expression,
  written: readonly Expression[],
  call: Span,
  piped?: Argument,
): Type {
  const meaning = inference.meaningOf(callee);
  const variable = variableOf(meaning);
  let type = ANY;
  if (variable) type = inference.place.frame.typeOf(variable);
  else if (meaning?.kind === "binding") type = typeOfExternal(inference, meaning.binding);
  else if (meaning === undefined) type = inferExpression(inference, callee);
  // `guard` runs only one of its last two arguments.
  const isLazy = meaning?.kind === "primitive" && meaning.primitive.name === "guard";
  const args = written.map((node, index) =>
    isLazy && index > 0
      ? inference.given(knownIf(inference, written[0], index === 1), () => inferArgument(inference, node))
      : inferArgument(inference, node)
  );
  if (piped) args.push(piped);

  if (meaning?.kind === "constructor") return construct(inference, meaning, args, call);
  if (meaning?.kind === "primitive") return callPrimitive(inference, meaning.primitive, args, call);
  const isUnnamed = type.kind === "function" && type !== FUNCTION && !type.name && callee.kind === "name";
  if (isUnnamed && args.length > 0) type = { ...type as FunctionType, name: callee.name };
  return applyFunction(inference, type, args, call, callee.kind === "lambda");
}

function typeOfExternal(inference: Inference, binding: Binding): Type {
  const tool = TOOL_TYPE.get(binding);
  if (tool !== undefined) return typeOfTool(inference, binding.name, tool);
  const { trusting, annotations } = inference;
  const annotation = trusting ? annotations.ofBinding(binding) : undefined;
  if (annotation && annotation.kind !== "any") return annotation;
  return binding.arity === 0 ? ANY : dynamicFunction(binding.arity, binding.name);
}

/** Applies a value to arguments, as many at a time as it has parameters. `isSole`: no other call can reach it. */
export function applyFunction(
  inference: Inference,
  callee: Type,
  args: readonly Argument[],
  call: Span,
  isSole = false,
  previous?: FunctionType,
): Type {
  if (args.length === 0) return callee;
  const shape = shapeOf(callee);
  if (shape.kind !== "function") return applyOther(inference, callee, args, call, previous);
  if (shape === FUNCTION) return ANY;
  const count = Math.min(args.length, shape.params.length);
  const result = shape.code
    ? applyCode(shape, args.slice(0, count), call, isSole)
    : applyAnnotation(inference, shape, args.slice(0, count));
  return applyFunction(inference, result, args.slice(count), call, false, shape);
}

function applyCode(callee: FunctionType, args: readonly Argument[], call: Span, isSole: boolean): Type {
  const { name, code, params, result, given = [] } = callee;
  if (args.length === params.length) {
    return code!.apply([...given.map((type) => ({ type, span: call })), ...args], call, isSole);
  }
  return arrow(params.slice(args.length), result, { name, code, given: [...given, ...args.map(({ type }) => type)] });
}

function applyAnnotation(inference: Inference, callee: FunctionType, args: readonly Argument[]): Type {
  if (!inference.trusting) return after(callee, args.length);
  const bindings: Bindings = new Map();
  const claim = `${nameOf(callee.name)} is declared to take`;
  // Lambdas go last, when the other arguments have said what the type variables are.
  for (const lambdas of [false, true]) {
    for (const [index, arg] of args.entries()) {
      if ((arg.node?.kind === "lambda") !== lambdas) continue;
      checkFit(inference, arg, { type: callee.params[index], claim }, bindings);
    }
  }
  return substitute(after(callee, args.length), bindings, ANY);
}

function applyOther(
  inference: Inference,
  callee: Type,
  args: readonly Argument[],
  call: Span,
  previous: FunctionType | undefined,
): Type {
  if (callee.kind === "unknown") inference.demand({ type: callee, span: call }, Needs.function, "a call");
  if (inference.edition === 2 && mayBe(callee, Kinds.Function)) {
    checkPresent(inference, { type: callee, span: call }, "a call needs a function");
  }
  if (callee.kind === "unknown" || mayBe(callee, Kinds.Function)) return ANY;
  const [{ node, span }] = args;
  const negative = (node?.kind === "int" || node?.kind === "float") && node.value < 0 && mustBe(callee, NUMERIC);
  const isIndex = node?.kind === "list" && node.items.length === 1 && mustBe(callee, LISTS | Kinds.State);
  const hint = isIndex
    ? "; to read an item, leave no space before `[`"
    : negative
    ? `; \`n ${node.value}\` passes a negative argument, so to subtract write \`n - ${-node.value}\``
    : "";
  if (previous === undefined) {
    return inference.fail(
      "TypeError",
      `${inference.quoted(callee)} is not a function, but it is given an argument${hint}`,
      call,
    );
  }
  const takes = previous.params.length + (previous.given?.length ?? 0);
  const message = `${nameOf(previous.name)} has ${counted(takes, "parameter")}, but it is given ${
    takes + args.length
  } arguments`;
  return inference.fail("TypeError", message + hint, span);
}

function construct(inference: Inference, constructor: Constructor, args: readonly Argument[], call: Span): Type {
  const sum = inference.annotations.sumOf(constructor);
  const { tag } = constructor.variant;
  const { name, payload } = sum.variants![tag];
  if (payload === undefined) {
    if (args.length > 0) return inference.fail("TypeError", `the constructor ${nameOf(name)} takes no payload`, call);
    return tagged(sum, new Map([[tag, UNIT]]));
  }
  if (args.length === 0) {
    const apply = (args: readonly Argument[], call: Span): Type => construct(inference, constructor, args, call);
    if (!inference.trusting) return arrow([ANY], { kind: "tagged", sum, weight: 1 }, { name, code: { apply } });
    return arrow([payload], declared(sum, sum.params), { name, code: { apply } });
  }
  const span = { start: args[0].span.start, end: args.at(-1)!.span.end };
  const value = args.length === 1 ? args[0] : { type: tuple(args.map(({ type }) => type)), span };
  if (inference.trusting) checkFit(inference, value, { type: payload, claim: `${nameOf(name)} is declared to hold` });
  return tagged(sum, new Map([[tag, value.type]]));
}
