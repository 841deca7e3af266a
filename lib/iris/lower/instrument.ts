// How a tool adds work of its own to a module. What is lowered this way never enters the module cache.
import type { ResolverContext } from "../resolve/resolver.ts";
import type { Expression, Module } from "../syntax/tree.ts";
import { forEachNode } from "../syntax/walk.ts";
import type { Lowering } from "./lowering.ts";

export interface Instrument {
  readonly onNode?: ResolverContext["onNode"];
  /** A node to evaluate just before an expression or a stage of a pipeline. Asked once that has been lowered. */
  probe(lowering: Lowering, expression: Expression): number | undefined;
}

/** Gives the expression's node, with its probe before it. `start` is the node count from before it was lowered. */
export function withProbe(lowering: Lowering, expression: Expression, node: number, start: number): number {
  const { graph, module: { instrument } } = lowering;
  // Wrapping a lambda would change how many parameters the function around it seems to have.
  if (instrument === undefined || graph.nodes[node].kind === "Lambda") return node;
  const isUnshared = node >= start && node === graph.nodes.length - 1;
  const probe = instrument.probe(lowering, expression);
  if (probe === undefined) return node;
  const carrier = isUnshared ? node : graph.wrap(node);
  return graph.amend(carrier, { before: [probe, ...graph.nodes[carrier].before ?? []] });
}

/** The definitions that read their own graph. They would find probes in it, so they should get none. */
export function reflectingDefinitions({ items, source }: Module): Set<string> {
  const names = new Set<string>();
  if (!source.text.includes("self_graph")) return names;
  for (const { name, body } of items.flatMap((item) => item.kind === "let" ? item.definitions : [])) {
    forEachNode(body, (node) => node.kind === "name" && node.name === "self_graph" && names.add(name.text));
  }
  return names;
}
