// What a graph uses: its own nodes, and other bindings.
import type { Binding } from "../graph/binding.ts";
import type { GraphNode, SemanticGraph } from "../graph/graph.ts";

/** The nodes that lead from `root`, by index, breadth first. An edge that dangles gives an entry with no node. */
export function reachableNodes(graph: SemanticGraph, root: number = graph.root): Map<number, GraphNode | undefined> {
  const found = new Map([[root, graph.node(root)]]);
  const reach = (index: number): void => void (found.has(index) || found.set(index, graph.node(index)));
  for (const node of found.values()) {
    node?.before?.forEach(reach);
    for (const { target } of sortedEdges(node)) reach(target);
  }
  return found;
}

/** By port and then label, whatever the order in which they were made. */
export function sortedEdges(node: GraphNode | undefined): GraphNode["edges"] {
  return node?.edges.toSorted((a, b) => a.port - b.port || a.label - b.label) ?? [];
}

export function referencedBindings(graph: SemanticGraph): Binding[] {
  const bindings = new Set<Binding>();
  for (const node of reachableNodes(graph).values()) {
    if (node?.kind === "Ref" && node.target !== undefined) bindings.add(node.target);
  }
  return [...bindings];
}

interface Visit {
  readonly binding: Binding;
  readonly pending: Binding[];
  /** Its place on the stack of bindings that have no group yet, and the lowest such place that it leads to. */
  readonly place: number;
  lowest: number;
}

/**
 * `roots` and all that they refer to, in groups of mutual recursion, each after those that it uses (Tarjan's method).
 * Bindings for which `isKnown` holds are left out, with whatever only they lead to.
 */
export function recursiveGroups(roots: readonly Binding[], isKnown?: (binding: Binding) => boolean): Binding[][] {
  const groups: Binding[][] = [];
  const ungrouped: Binding[] = [];
  const places = new Map<Binding, number>();
  const path: Visit[] = [];
  const enter = (binding: Binding): void => {
    if (places.has(binding) || isKnown?.(binding)) return;
    const place = ungrouped.push(binding) - 1;
    places.set(binding, place);
    path.push({ binding, pending: referencedBindings(binding.graph).reverse(), place, lowest: place });
  };
  for (const root of roots) {
    enter(root);
    while (path.length > 0) {
      const visit = path.at(-1)!;
      const next = visit.pending.pop();
      if (next !== undefined) {
        visit.lowest = Math.min(visit.lowest, places.get(next) ?? Infinity);
        enter(next);
        continue;
      }
      path.pop();
      if (visit.lowest < visit.place) {
        path.at(-1)!.lowest = Math.min(path.at(-1)!.lowest, visit.lowest);
        continue;
      }
      const group = ungrouped.splice(visit.place);
      for (const member of group) places.set(member, Infinity);
      groups.push(group.sort((a, b) => (a.declaration?.start ?? 0) - (b.declaration?.start ?? 0)));
    }
  }
  return groups;
}
