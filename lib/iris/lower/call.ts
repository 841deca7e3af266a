// Names, alone or applied to arguments.
import { clip, counted } from "../../sandbox/errors.ts";
import { Binding } from "../graph/binding.ts";
import { edgesTo } from "../graph/builder.ts";
import { FIRST_LOCAL_INPUT, FoldMode, type GraphNode, Label } from "../graph/graph.ts";
import { OPERATORS } from "../graph/operators.ts";
import type { Primitive } from "../graph/primitive.ts";
import { type Constructor, definitionOf, type Meaning } from "../resolve/meaning.ts";
import { mergeLambdas, partsOf } from "../syntax/functions.ts";
import type { BinaryOperator, Expression, Pattern, Type } from "../syntax/tree.ts";
import { annotationOf, parameterAnnotations } from "./annotations.ts";
import { checkBool } from "./condition.ts";
import { lowerExpression } from "./expression.ts";
import { lowerLambda } from "./function.ts";
import type { Lowering } from "./lowering.ts";
import { isLogical, lowerOperator } from "./operators.ts";

const MOST_ARGUMENTS = 255;

/** A lambda with no source of its own, whose body is made from its parameters. */
function synthesize(
  lowering: Lowering,
  name: string,
  count: number,
  at: number,
  makeBody: (parameters: number[]) => number,
): number {
  const { graph } = lowering;
  const input = FIRST_LOCAL_INPUT + lowering.depth;
  const body = makeBody(Array.from({ length: count }, (_, index) => graph.inputPart(input, index, count, at)));
  return graph.addWithEdges(
    { kind: "Lambda", input, parameters: count, name },
    edgesTo([body], Label.Continuation),
    at,
  );
}

/** What a callee names, if it is `name`, `Alias.name` or an operator with a primitive. */
function meaningOfCallee(lowering: Lowering, callee: Expression): Meaning | undefined {
  if (callee.kind !== "section") return lowering.meaningOf(callee);
  const name = OPERATORS[callee.operator];
  return name === undefined ? undefined : { kind: "primitive", primitive: lowering.module.primitives.required(name) };
}

function applyAll(lowering: Lowering, callee: number, args: readonly number[], at: number): number {
  let partial = callee;
  for (const arg of args) partial = lowering.graph.plain("Apply", [partial, arg], at);
  return partial;
}

/** For a constructor that is given several values, or matched with several patterns. */
export function checkPayloadCount(
  lowering: Lowering,
  { variant, payload }: Constructor,
  count: number,
  at: number,
): void {
  const type = payload === "any" ? undefined : lowering.module.types.expand(payload);
  if (type?.kind !== "tuple" || type.items.length === count) return;
  throw lowering.error(
    "TypeError",
    `\`${clip(variant.name)}\` holds ${counted(type.items.length, "value")}, not ${count}`,
    at,
  );
}

/** Edition 1 would make a tuple of them. */
function refuseExtraPayloads(lowering: Lowering, constructor: Constructor, count: number, at: number): void {
  const { variant, payload } = constructor;
  if (payload === undefined || count < 2) return;
  if (payload !== "any" && lowering.module.types.expand(payload)?.kind === "tuple") return;
  const name = clip(variant.name);
  const message = `\`${name}\` holds one value, but it was given ${count}; for a call, write \`${name} (f x)\``;
  throw lowering.error("TypeError", message, at);
}

function construct(lowering: Lowering, constructor: Constructor, args: readonly number[], at: number): number {
  const { graph } = lowering;
  const { variant, payload } = constructor;
  if (lowering.isStrict && args.length > 0) {
    refuseExtraPayloads(lowering, constructor, args.length, at);
    const only = graph.nodes[args[0]];
    const count = args.length === 1 && only.kind === "Tuple" ? only.edges.length : args.length;
    if (count > 1) checkPayloadCount(lowering, constructor, count, at);
  }
  const inject = (items: readonly number[]): number =>
    graph.add({ kind: "Inject", variant }, items.length > 1 ? [graph.plain("Tuple", items, at)] : items, at);
  if (payload === undefined && args.length > 0) {
    throw lowering.error("TypeError", `the constructor \`${clip(variant.name)}\` takes no payload`, at);
  }
  return payload !== undefined && args.length === 0 ? synthesize(lowering, variant.name, 1, at, inject) : inject(args);
}

/** The node of a call with all its arguments. Some primitives have a kind of node to themselves. */
function primitiveNode(lowering: Lowering, primitive: Primitive, args: readonly number[], at: number): number {
  const { graph } = lowering;
  switch (primitive.name) {
    case "guard":
      return graph.add(
        { kind: "Guard" },
        lowering.isStrict ? args.with(0, checkBool(lowering, args[0], "guard", at)) : args,
        at,
      );
    case "fold":
      return graph.add({ kind: "Fold", mode: FoldMode.Plain }, args, at);
    case "fold_until":
      return graph.amend(graph.add({ kind: "Fold", mode: FoldMode.Until }, [...args.slice(1), args[0]], at), {
        before: [args[0]],
      });
    case "unfold":
      return graph.addWithEdges({ kind: "Unfold" }, [
        ...edgesTo(args.slice(0, 2)),
        ...edgesTo([args[2]], Label.Argument, 3),
      ], at);
    case "map":
    case "filter": {
      if (lowering.isStrict) return graph.primitive(primitive, args, at);
      // The collection goes on port 0. Making a function has no effect, so that does not change the order of anything.
      const first = graph.nodes[args[0]];
      const isFunction = first.kind === "Lambda" || (first.edges.length === 0 && first.kind === "Prim") ||
        (first.kind === "Ref" && first.edges.length === 0 && first.target!.arity > 0);
      return graph.primitive(primitive, isFunction && !first.before ? args.toReversed() : args, at);
    }
    default:
      return graph.primitive(primitive, args, at);
  }
}

/** `effect print x`, `effect "print" x` and `effect 0 x` are all `print x`. */
function namedEffect(lowering: Lowering, node: number): Primitive | undefined {
  const { primitives } = lowering.module;
  const first = lowering.graph.nodes[node];
  if (first.kind === "Effect" && first.edges.length === 0) return first.primitive;
  if (first.kind !== "Lit" || first.input !== undefined || first.before) return undefined;
  if (typeof first.value === "number") return primitives.withEffectTag(first.value);
  const named = typeof first.value === "string" ? primitives.named(first.value) : undefined;
  return named?.effectTag === undefined ? undefined : named;
}

const isNull = (node: GraphNode): boolean => node.kind === "Lit" && node.value === null && node.input === undefined;

function callPrimitive(lowering: Lowering, primitive: Primitive, args: readonly number[], at: number): number {
  const { graph } = lowering;
  const effect = primitive.name === "effect" && args.length > 0 ? namedEffect(lowering, args[0]) : undefined;
  if (effect) return callPrimitive(lowering, effect, args.length > 1 ? args.slice(1) : [graph.constant(null, at)], at);
  if (primitive.arity === 0 && args.length === 1 && (!lowering.isStrict || isNull(graph.nodes[args[0]]))) {
    // `state_empty ()` is as good as `state_empty`.
    return graph.amend(graph.primitive(primitive, [], at), { before: args });
  }
  if (args.length < primitive.arity) return applyAll(lowering, graph.primitive(primitive, [], at), args, at);
  const taken = Math.min(args.length, primitive.maxArity ?? primitive.arity);
  return applyAll(lowering, primitiveNode(lowering, primitive, args.slice(0, taken), at), args.slice(taken), at);
}

/** A tool has no source, so it is called in place: after a tail call, its error would have no line to point at. */
function callBinding(lowering: Lowering, binding: Binding, args: readonly number[], at: number): number {
  const { graph } = lowering;
  if (!binding.origin.isTool || args.length === 0) return graph.reference(binding, args, at);
  const { name, primitive } = binding.graph.node(binding.graph.root) as GraphNode & { kind: "Extern" };
  return applyAll(lowering, graph.add({ kind: "Extern", name, primitive }, [args[0]], at), args.slice(1), at);
}

/** The parameters of a function that is called by name, as far as they are known. */
function parametersOf(meaning: Meaning | undefined): { count: number; first?: Pattern } {
  if (meaning?.kind === "primitive") return { count: meaning.primitive.arity };
  const definer = definitionOf(meaning);
  if (definer === undefined) return { count: meaning?.kind === "binding" ? meaning.binding.arity : 0 };
  const { params } = partsOf(definer);
  return { count: params.length, first: params[0] };
}

/** `f(a, b)` would give a function of two parameters one pair. */
function refuseCommaCall(lowering: Lowering, callee: Expression, [first, second]: readonly Expression[]): void {
  if (first?.kind !== "tuple" || second !== undefined || first.start !== callee.end || first.items.length < 2) return;
  const parameters = parametersOf(lowering.meaningOf(callee));
  if (parameters.count < 2 || parameters.first?.kind === "tuple") return;
  const name = lowering.textOf(callee);
  const message = `arguments are separated by spaces: write \`${name} a b\`, not \`${name}(a, b)\``;
  throw lowering.error("SyntaxError", message, first.start);
}

/** A last argument that has been lowered already. */
interface Piped {
  readonly node: number;
  readonly type: Type | undefined;
}

function lowerArguments(
  lowering: Lowering,
  meaning: Meaning | undefined,
  written: readonly Expression[],
  piped?: Piped,
): number[] {
  const args = written.map((arg, index) => {
    if (!lowering.isStrict || arg.kind !== "lambda" || meaning?.kind !== "primitive") {
      return lowerExpression(lowering, arg);
    }
    const last = written.at(-1)!;
    const data = piped ? piped.type : annotationOf(lowering, last);
    const implied = parameterAnnotations(lowering, meaning.primitive, index, data);
    return lowerLambda(lowering, mergeLambdas(arg.params, arg.body), arg.start, implied);
  });
  if (piped !== undefined) args.push(piped.node);
  return args;
}

function lowerSection(lowering: Lowering, operator: BinaryOperator, at: number): number {
  return synthesize(lowering, operator, 2, at, (operands) => {
    const needsBools = lowering.isStrict && isLogical(operator);
    const [a, b] = needsBools ? operands.map((node) => checkBool(lowering, node, `\`${operator}\``, at)) : operands;
    return lowerOperator(lowering, operator, a, b, at);
  });
}

export function lowerCall(
  lowering: Lowering,
  callee: Expression,
  written: readonly Expression[],
  piped?: Piped,
): number {
  const at = callee.start;
  if (written.length >= MOST_ARGUMENTS) {
    throw lowering.error("SyntaxError", `a call must have fewer than ${MOST_ARGUMENTS} arguments; pass a tuple`, at);
  }
  const meaning = meaningOfCallee(lowering, callee);
  if (meaning?.kind === "local" && written.length === 0 && piped === undefined) {
    return lowering.placeOf(meaning).read(at);
  }
  let target = -1;
  if (meaning?.kind === "local") {
    target = lowering.placeOf(meaning).read(at);
  } else if (meaning === undefined && callee.kind === "section") {
    target = lowerSection(lowering, callee.operator, at);
  } else if (meaning === undefined) {
    target = lowerExpression(lowering, callee);
  }
  if (lowering.isStrict) refuseCommaCall(lowering, callee, written);
  const args = lowerArguments(lowering, meaning, written, piped);

  switch (meaning?.kind) {
    case "binding":
      return callBinding(lowering, meaning.binding, args, at);
    case "constructor":
      return construct(lowering, meaning, args, at);
    case "primitive":
      return callPrimitive(lowering, meaning.primitive, args, at);
    default:
      return applyAll(lowering, target, args, at);
  }
}
