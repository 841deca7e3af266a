import type { Primitive } from "../primitives/primitive.ts";
import type { LinkedModule } from "./module.ts";

/** The primitives, effects and host functions that a module's own bindings mention. */
export function primitivesOf(module: LinkedModule): Set<Primitive> {
  const primitives = new Set<Primitive>();
  const checkers = [...module.types.declarations.values()].flatMap(({ checker }) => checker ?? []);
  for (const { graph } of [...module.bindings, ...checkers]) {
    for (let index = 0; index < graph.size; index++) {
      const node = graph.node(index);
      if (node !== undefined && "primitive" in node && node.primitive !== undefined) primitives.add(node.primitive);
    }
  }
  return primitives;
}
