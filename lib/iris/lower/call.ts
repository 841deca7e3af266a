// Names, alone or applied to arguments.
import { clip } from "../../sandbox/errors.ts";
import { edgesTo } from "../graph/builder.ts";
import { FIRST_LOCAL_INPUT, FoldMode, Label } from "../graph/graph.ts";
import { OPERATORS } from "../graph/operators.ts";
import type { Primitive } from "../graph/primitive.ts";
import type { Constructor, Meaning } from "../resolve/meaning.ts";
import type { BinaryOperator, Expression } from "../syntax/tree.ts";
import { lowerExpression } from "./expression.ts";
import type { Lowering } from "./lowering.ts";

const MOST_ARGUMENTS = 255;

export function lowerOperator(
  lowering: Lowering,
  operator: BinaryOperator,
  left: number,
  right: number,
  at: number,
): number {
  const { graph } = lowering;
  if (operator === "&&") return graph.add({ kind: "Guard" }, [left, right, graph.constant(false, at)], at);
  if (operator === "||") return graph.add({ kind: "Guard" }, [left, graph.constant(true, at), right], at);
  if (operator === "|>") return graph.add({ kind: "Apply" }, [right, left], at);
  return lowering.call(OPERATORS[operator], [left, right], at);
}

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
  for (const arg of args) partial = lowering.graph.add({ kind: "Apply" }, [partial, arg], at);
  return partial;
}

function construct(lowering: Lowering, constructor: Constructor, args: readonly number[], at: number): number {
  const { graph } = lowering;
  const { variant, payload } = constructor;
  const inject = (items: readonly number[]): number =>
    graph.add({ kind: "Inject", variant }, items.length > 1 ? [graph.add({ kind: "Tuple" }, items, at)] : items, at);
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
      return graph.add({ kind: "Guard" }, args, at);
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

function callPrimitive(lowering: Lowering, primitive: Primitive, args: readonly number[], at: number): number {
  const { graph } = lowering;
  const effect = primitive.name === "effect" && args.length > 0 ? namedEffect(lowering, args[0]) : undefined;
  if (effect) return callPrimitive(lowering, effect, args.length > 1 ? args.slice(1) : [graph.constant(null, at)], at);
  if (primitive.arity === 0 && args.length === 1) {
    // `state_empty ()` is as good as `state_empty`.
    return graph.amend(graph.primitive(primitive, [], at), { before: args });
  }
  if (args.length < primitive.arity) return applyAll(lowering, graph.primitive(primitive, [], at), args, at);
  const taken = Math.min(args.length, primitive.maxArity ?? primitive.arity);
  return applyAll(lowering, primitiveNode(lowering, primitive, args.slice(0, taken), at), args.slice(taken), at);
}

/** `piped` is a last argument that has been lowered already. */
export function lowerCall(
  lowering: Lowering,
  callee: Expression,
  written: readonly Expression[],
  piped?: number,
): number {
  const { graph } = lowering;
  const at = callee.start;
  if (written.length >= MOST_ARGUMENTS) {
    throw lowering.error("SyntaxError", `a call must have fewer than ${MOST_ARGUMENTS} arguments; pass a tuple`, at);
  }
  const meaning = meaningOfCallee(lowering, callee);
  let target = -1;
  if (meaning?.kind === "local") {
    target = lowering.placeOf(meaning).read(at);
  } else if (meaning === undefined && callee.kind === "section") {
    target = synthesize(
      lowering,
      callee.operator,
      2,
      at,
      ([a, b]) => lowerOperator(lowering, callee.operator, a, b, at),
    );
  } else if (meaning === undefined) {
    target = lowerExpression(lowering, callee);
  }
  const args = written.map((arg) => lowerExpression(lowering, arg));
  if (piped !== undefined) args.push(piped);

  switch (meaning?.kind) {
    case "binding":
      return graph.add({ kind: "Ref", target: meaning.binding }, args, at);
    case "constructor":
      return construct(lowering, meaning, args, at);
    case "primitive":
      return callPrimitive(lowering, meaning.primitive, args, at);
    default:
      return applyAll(lowering, target, args, at);
  }
}
