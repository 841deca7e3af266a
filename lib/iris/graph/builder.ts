import { fitted } from "../values/fitted.ts";
import type { Value } from "../values/value.ts";
import { Binding } from "./binding.ts";
import { ArrayGraph, type Edge, type GraphNode, Label, type Payload } from "./graph.ts";
import type { Primitive } from "./primitive.ts";

const NO_EDGES: readonly Edge[] = [];

export function edgesTo(targets: readonly number[], label: number = Label.Argument, firstPort = 0): Edge[] {
  const edges = new Array<Edge>(targets.length);
  for (let index = 0; index < targets.length; index++) {
    edges[index] = { target: targets[index], port: firstPort + index, label };
  }
  return edges;
}

type Fields<Union> = Union extends unknown ? keyof Union : never;
type Draft = { [Field in Fields<GraphNode>]?: unknown };

/** Every stage reads nodes of all kinds, which hosts do several times as fast if those have few shapes. */
function commonNode(kind: Payload["kind"], edges: readonly Edge[], at: number): Draft {
  return {
    kind,
    edges,
    at,
    before: undefined,
    note: undefined,
    value: undefined,
    input: undefined,
    opcode: undefined,
    primitive: undefined,
    index: undefined,
    name: undefined,
    target: undefined,
  };
}

function anyNode(payload: Draft, edges: readonly Edge[], at: number): Required<Draft> {
  const { kind, value, input, opcode, primitive, index, name, target } = payload;
  const { tag, parameters, tests, mode, layout, variant, before, note } = payload;
  return {
    kind,
    edges,
    at,
    before,
    note,
    value,
    input,
    opcode,
    primitive,
    index,
    name,
    target,
    tag,
    parameters,
    tests,
    mode,
    layout,
    variant,
  };
}

/** Collects the nodes of one graph, children before parents. */
export class GraphBuilder {
  readonly nodes: GraphNode[] = [];

  #push(node: Draft): number {
    return this.nodes.push(node as GraphNode) - 1;
  }

  addWithEdges(payload: Payload, edges: readonly Edge[], at: number): number {
    return this.#push(anyNode(payload, edges, at));
  }

  add(payload: Payload, children: readonly number[], at: number): number {
    return this.addWithEdges(payload, edgesTo(children), at);
  }

  /** Of a kind that has nothing but its children. */
  plain(kind: "Apply" | "Guard" | "Rewrite" | "Tuple", children: readonly number[], at: number): number {
    return this.#push(commonNode(kind, edgesTo(children), at));
  }

  constant(value: Value, at: number): number {
    const node = commonNode("Lit", NO_EDGES, at);
    node.value = value;
    return this.#push(node);
  }

  input(input: number, at: number): number {
    const node = commonNode("Lit", NO_EDGES, at);
    node.value = null;
    node.input = input;
    return this.#push(node);
  }

  project(whole: number, index: number, name: string | undefined, at: number): number {
    const node = commonNode("Project", [{ target: whole, port: 0, label: Label.Argument }], at);
    node.index = index;
    node.name = name;
    return this.#push(node);
  }

  reference(target: Binding, args: readonly number[], at: number): number {
    const node = commonNode("Ref", edgesTo(args), at);
    node.target = target;
    return this.#push(node);
  }

  /** One of `count` values that arrive together as an input. */
  inputPart(input: number, index: number, count: number, at: number): number {
    const whole = this.input(input, at);
    return count === 1 ? whole : this.project(whole, index, undefined, at);
  }

  primitive(primitive: Primitive, args: readonly number[], at: number): number {
    if (primitive.effectTag !== undefined) {
      return this.add({ kind: "Effect", tag: primitive.effectTag, primitive }, args, at);
    }
    const node = commonNode("Prim", edgesTo(args), at);
    node.opcode = primitive.opcode ?? -1;
    node.primitive = primitive;
    return this.#push(node);
  }

  /** A node that yields `child`, for where `child` itself would be misread or must not change. */
  wrap(child: number): number {
    return this.plain("Rewrite", [child], this.nodes[child].at);
  }

  amend(index: number, changes: Partial<GraphNode>): number {
    Object.assign(this.nodes[index], changes);
    return index;
  }

  /** Evaluates `first` in order and then yields `result`. `start` is the node count from before they were made. */
  sequence(first: readonly number[], result: number, start: number): number {
    if (first.length === 0) return result;
    const isUnshared = result >= start && result === this.nodes.length - 1;
    const carrier = isUnshared ? result : this.wrap(result);
    const node: { before?: readonly number[] } = this.nodes[carrier];
    const others = first.filter((each) => each !== carrier);
    if (others.length > 0) node.before = node.before === undefined ? fitted(others) : others.concat(node.before);
    return carrier;
  }

  finish(root: number): ArrayGraph {
    return new ArrayGraph(this.nodes, root);
  }
}
