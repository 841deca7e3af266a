import type { Primitive } from "./primitive.ts";
import type { Value } from "../values/value.ts";
import { ArrayGraph, type Edge, type GraphNode, Label, type Payload } from "./graph.ts";

const NO_EDGES: readonly Edge[] = [];

export function edgesTo(targets: readonly number[], label: number = Label.Argument, firstPort = 0): Edge[] {
  const edges = new Array<Edge>(targets.length);
  for (let index = 0; index < targets.length; index++) {
    edges[index] = { target: targets[index], port: firstPort + index, label };
  }
  return edges;
}

/** Collects the nodes of one graph, children before parents. */
export class GraphBuilder {
  readonly nodes: GraphNode[] = [];

  /** `payload` must be a fresh object: it becomes the node. */
  addWithEdges(payload: Payload, edges: readonly Edge[], at: number): number {
    const node = payload as Payload & { edges: readonly Edge[]; at: number };
    node.edges = edges;
    node.at = at;
    return this.nodes.push(node) - 1;
  }

  add(payload: Payload, children: readonly number[], at: number): number {
    return this.addWithEdges(payload, edgesTo(children), at);
  }

  constant(value: Value, at: number): number {
    return this.addWithEdges({ kind: "Lit", value }, NO_EDGES, at);
  }

  input(input: number, at: number): number {
    return this.addWithEdges({ kind: "Lit", value: null, input }, NO_EDGES, at);
  }

  /** One of `count` values that arrive together as an input. */
  inputPart(input: number, index: number, count: number, at: number): number {
    const whole = this.input(input, at);
    return count === 1 ? whole : this.add({ kind: "Project", index }, [whole], at);
  }

  primitive(primitive: Primitive, args: readonly number[], at: number): number {
    if (primitive.effectTag !== undefined) {
      return this.add({ kind: "Effect", tag: primitive.effectTag, primitive }, args, at);
    }
    return this.add({ kind: "Prim", opcode: primitive.opcode ?? -1, primitive }, args, at);
  }

  /** A node that yields `child`, for where `child` itself would be misread or must not change. */
  wrap(child: number): number {
    return this.add({ kind: "Rewrite" }, [child], this.nodes[child].at);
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
    if (others.length > 0) node.before = others.concat(node.before ?? []);
    return carrier;
  }

  finish(root: number): ArrayGraph {
    return new ArrayGraph(this.nodes, root);
  }
}
