// After `order.coupon != null`, reading `order.coupon` cannot fail, so an order without one need not be copied whole.
import { children, type GraphNode, type SemanticGraph } from "../../graph/graph.ts";

const READINGS: readonly (string | undefined)[] = ["part", "part_or_null", "optional_part"];
/** How far conditions and chains of fields are followed. */
const DEEPEST = 8;

export const primitiveName = (node: GraphNode | undefined): string | undefined =>
  node?.kind === "Prim" ? node.primitive?.name : undefined;

function constantAt(graph: SemanticGraph, index: number): unknown {
  const node = graph.node(index);
  return node?.kind === "Lit" && node.input === undefined ? node.value : undefined;
}

/** Nodes with the same name have the same value within one run of a function. */
export function nameOfValue(graph: SemanticGraph, index: number, depth = 0): string {
  const node = graph.node(index)!;
  if (node.kind === "Lit" && node.input !== undefined) return `input ${node.input}`;
  const [target, key] = children(node);
  if (node.kind === "Project" && node.name === undefined && depth < DEEPEST) {
    return `${nameOfValue(graph, target, depth + 1)} item ${node.index}`;
  }
  const field = READINGS.includes(primitiveName(node)) && depth < DEEPEST ? constantAt(graph, key) : undefined;
  if (typeof field !== "string") return `node ${index}`;
  return `${nameOfValue(graph, target, depth + 1)} field ${JSON.stringify(field)}`;
}

/** The names of the values that are not null if the condition comes out so. */
export function notNullIf(graph: SemanticGraph, condition: number, outcome: boolean, depth = 0): string[] {
  if (depth > DEEPEST) return [];
  const node = graph.node(condition)!;
  const [first, second, third] = children(node);
  const within = (part: number, partOutcome: boolean): string[] => notNullIf(graph, part, partOutcome, depth + 1);
  if (node.kind === "Guard") {
    // `a && b` has held, or `a || b` has not.
    if (constantAt(graph, outcome ? third : second) !== !outcome) return [];
    return [...within(first, outcome), ...within(outcome ? second : third, outcome)];
  }
  if (primitiveName(node) === "not") return within(first, !outcome);
  return primitiveName(node) === "is_unit" && !outcome ? [nameOfValue(graph, first)] : [];
}
