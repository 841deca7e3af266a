// The SemanticGraph: one for each top-level binding. Nodes are immutable and named by their index.
import type { Binding } from "./binding.ts";
import type { Primitive } from "./primitive.ts";
import type { Layout } from "../values/state.ts";
import type { Value, Variant } from "../values/value.ts";

/** In the order of their numbers. */
export const NODE_KINDS = [
  "Prim",
  "Apply",
  "Lambda",
  "Let",
  "Match",
  "Lit",
  "Ref",
  "Neural",
  "Fold",
  "Unfold",
  "Effect",
  "Tuple",
  "Inject",
  "Project",
  "TypeAbst",
  "TypeApp",
  "LetRec",
  "Guard",
  "Rewrite",
  "Extern",
] as const;

export const Label = { Argument: 0, Scrutinee: 1, Binding: 2, Continuation: 3, Decrease: 4 } as const;

export const FoldMode = { Plain: 0, Count: 5, CountWhere: 9, Until: 10 } as const;

export const DEFAULT_UNFOLD_COUNT = 1000;

/** Inputs below this are the graph's parameters. A lambda at depth `d` binds input `FIRST_LOCAL_INPUT + d`. */
export const FIRST_LOCAL_INPUT = 128;

export interface Edge {
  readonly target: number;
  readonly port: number;
  readonly label: number;
}

/** What a match arm tests. Its variables are separate nodes that read the scrutinee. */
export type Test =
  | { readonly kind: "any" }
  | { readonly kind: "literal"; readonly value: Value }
  | { readonly kind: "tuple"; readonly items: readonly Test[] }
  | { readonly kind: "constructor"; readonly variant: Variant; readonly payload: Test };

/** Children are on Argument edges, in port order, unless a comment says otherwise. */
export type Payload =
  /** With no children, the primitive as a value. `primitive` is undefined for an opcode that none has. */
  | { readonly kind: "Prim"; readonly opcode: number; readonly primitive: Primitive | undefined }
  | { readonly kind: "Effect"; readonly tag: number; readonly primitive: Primitive | undefined }
  /** A function and its argument; more arguments form one tuple. */
  | { readonly kind: "Apply" }
  /** The body is on Continuation. With several parameters, each is a Project of the one input. */
  | { readonly kind: "Lambda"; readonly input: number; readonly parameters: number; readonly name?: string }
  /** The value is on Binding; the Continuation is a Lambda that binds it. */
  | { readonly kind: "Let" }
  /** Arm `i` is on port `i + 1`, and its guard on the Continuation of that port. A Lambda arm binds the payload. */
  | { readonly kind: "Match"; readonly tests: readonly Test[] }
  /** A constant, or, if it has `input`, a reference to that input. */
  | { readonly kind: "Lit"; readonly value: Value; readonly input?: number }
  /** A top-level binding, called if the node has children. With no target it yields its first child. */
  | { readonly kind: "Ref"; readonly target: Binding | undefined }
  /** Both run `primitive` on their children, and fail without one. */
  | { readonly kind: "Neural" | "Extern"; readonly name: string; readonly primitive: Primitive | undefined }
  /** The first value, the step, the collection and, for `Until`, the test. */
  | { readonly kind: "Fold"; readonly mode: number }
  /** The seed, the step and, on port 3, the count. */
  | { readonly kind: "Unfold" }
  /** A struct has a layout, which is no part of the program's identity. Read it with `layoutOfTuple`. */
  | { readonly kind: "Tuple"; readonly layout?: Layout }
  | { readonly kind: "Inject"; readonly variant: Variant }
  /** A State or a struct is read by `name`, and a plain tuple by `index`: -1 if no struct declares the name. */
  | { readonly kind: "Project"; readonly index: number; readonly name?: string }
  /** These yield their first child. */
  | { readonly kind: "TypeAbst" | "TypeApp" | "Rewrite" }
  /** Lambdas on Binding edges, which they and the Continuation read from `input`; several are Projects of it. */
  | { readonly kind: "LetRec"; readonly input: number }
  /** The condition, then the two branches. */
  | { readonly kind: "Guard" };

export type GraphNode = Payload & {
  readonly edges: readonly Edge[];
  /**
   * Nodes to evaluate first, in order. A `let` has no node of its own, since its uses share the value's node; this
   * list is what makes it run exactly once, in its turn, even if it is unused.
   */
  readonly before?: readonly number[];
  /** The offset in the source, or -1. Like `note`, it is for messages and no part of the program's identity. */
  readonly at: number;
  readonly note?: string;
};

export interface SemanticGraph {
  readonly root: number;
  /** One more than the highest index. */
  readonly size: number;
  /** Undefined where an edited graph has no such node. */
  node(index: number): GraphNode | undefined;
}

/** A graph as the lowering makes it. */
export class ArrayGraph implements SemanticGraph {
  constructor(readonly nodes: readonly GraphNode[], readonly root: number) {}

  get size(): number {
    return this.nodes.length;
  }

  node(index: number): GraphNode | undefined {
    return this.nodes[index];
  }
}

export function nodesOf(graph: SemanticGraph): GraphNode[] {
  return Array.from({ length: graph.size }, (_, index) => graph.node(index)).filter((node) => node !== undefined);
}

/** A node's edges with one label, in port order. */
export function edgesOf({ edges }: GraphNode, label: number = Label.Argument): readonly Edge[] {
  if (areInOrder(edges, label)) return edges;
  const labelled: Edge[] = [];
  for (let index = 0; index < edges.length; index++) if (edges[index].label === label) labelled.push(edges[index]);
  return areInOrder(labelled, label) ? labelled : labelled.sort((a, b) => a.port - b.port);
}

/** The targets of those edges. */
export function children(node: GraphNode, label: number = Label.Argument): number[] {
  const edges = edgesOf(node, label);
  const targets = new Array<number>(edges.length);
  for (let index = 0; index < edges.length; index++) targets[index] = edges[index].target;
  return targets;
}

export function firstChild(node: GraphNode, label: number = Label.Argument): number | undefined {
  const edges = edgesOf(node, label);
  return edges.length === 0 ? undefined : edges[0].target;
}

/** Whether all the edges have this label, and ports that never fall. */
function areInOrder(edges: readonly Edge[], label: number): boolean {
  for (let index = 0; index < edges.length; index++) {
    if (edges[index].label !== label || (index > 0 && edges[index].port < edges[index - 1].port)) return false;
  }
  return true;
}

/** The names of a struct's fields, unless an edit has changed their number. */
export function layoutOfTuple(node: GraphNode | undefined): Layout | undefined {
  if (node?.kind !== "Tuple" || node.layout === undefined) return undefined;
  return node.layout.keys.length === children(node).length ? node.layout : undefined;
}

export function childAt(node: GraphNode, port: number, label: number = Label.Argument): number | undefined {
  return node.edges.find((edge) => edge.port === port && edge.label === label)?.target;
}

export function bodyOf(lambda: GraphNode): number | undefined {
  return firstChild(lambda, Label.Continuation) ?? firstChild(lambda);
}

/** Of a Let or a LetRec. A guest can make only Argument edges, so there the last child is the body. */
export function partsOfLet(node: GraphNode): { bound: number[]; body: number | undefined } {
  const bound = children(node, Label.Binding);
  if (bound.length > 0) return { bound, body: children(node, Label.Continuation)[0] ?? children(node)[0] };
  const all = children(node);
  return { bound: all.slice(0, -1), body: all.at(-1) };
}

/** The parameters of the lambda that a function's body is, if it is one. */
export function returnedParameters(graph: SemanticGraph, body: number | undefined): number {
  const node = graph.node(body ?? -1);
  return node?.kind === "Lambda" ? node.parameters : 0;
}
