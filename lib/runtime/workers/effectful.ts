import type { Binding } from "../../iris/graph/binding.ts";
import { mayReachOutside } from "../../iris/guest/requirements.ts";
import { getOrCreate } from "../../sandbox/get-or-create.ts";

/** Finds which of a plugin's bindings may lead to an effect or a host function. It reads each of them once. */
export class EffectfulBindings {
  readonly #read = new Set<Binding>();
  readonly #effectful = new Set<Binding>();

  has(binding: Binding): boolean {
    if (!this.#read.has(binding)) this.#readFrom(binding);
    return this.#effectful.has(binding);
  }

  #readFrom(root: Binding): void {
    const unread = new Set([root]);
    const found = new Set<Binding>();
    const users = new Map<Binding, Binding[]>();
    for (const binding of unread) {
      this.#read.add(binding);
      const { graph } = binding;
      for (let index = 0; index < graph.size; index++) {
        const node = graph.node(index);
        if (node !== undefined && "primitive" in node && node.primitive && mayReachOutside(node.primitive)) {
          found.add(binding);
        }
        if (node?.kind !== "Ref" || node.target === undefined) continue;
        getOrCreate(users, node.target, () => []).push(binding);
        if (this.#effectful.has(node.target)) found.add(binding);
        if (!this.#read.has(node.target)) unread.add(node.target);
      }
    }
    for (const binding of found) {
      this.#effectful.add(binding);
      for (const user of users.get(binding) ?? []) found.add(user);
    }
  }
}
