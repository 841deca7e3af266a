// Structs are tuples at run time. This knows in which order a literal is stored, and which position a `.name` reads.
import type { LinkedModule } from "../../lower/linked-module.ts";
import type { Module } from "../../syntax/tree.ts";
import { forEachChild, type Node } from "../../syntax/walk.ts";

const keyOf = (names: readonly string[]): string => names.toSorted().join();

export class Layouts {
  readonly #linked: LinkedModule | undefined;
  readonly #inherited: readonly Layouts[];
  readonly #syntax: Module | undefined;
  /** By set of field names; `null` where the same set is declared in two orders. */
  #orders: Map<string, readonly string[] | null> | undefined;
  readonly #literals = new Map<string, readonly string[] | undefined>();
  #positions: Map<number, number> | undefined;

  /** `linked` is absent for source that does not load, or that is not going to run. */
  constructor(syntax: Module | undefined, linked: LinkedModule | undefined, inherited: readonly Layouts[]) {
    this.#syntax = syntax;
    this.#linked = linked;
    this.#inherited = inherited;
    if (inherited.length > 0) this.#knownOrders();
  }

  /** The order in which a literal with these fields is stored, unless that depends on where it stands. */
  orderOf(names: readonly string[]): readonly string[] | undefined {
    const written = names.join();
    if (!this.#literals.has(written)) this.#literals.set(written, this.#findOrder(names));
    return this.#literals.get(written);
  }

  #findOrder(names: readonly string[]): readonly string[] | undefined {
    const key = keyOf(names);
    const first = this.#knownOrders().get(key);
    const chosen = this.#linked?.namespace.types.structWithFields(names);
    const order = chosen ? [...chosen.indexes.keys()] : first ?? names;
    return first === null || (first !== undefined && first.join() !== order.join()) ? undefined : order;
  }

  /** The position that the `.name` at this offset reads in a tuple; -1 if no struct has that field. */
  positionAt(offset: number): number | undefined {
    if (this.#positions === undefined) {
      this.#positions = new Map();
      for (const { graph } of this.#linked?.bindings ?? []) {
        for (let index = 0; index < graph.size; index++) {
          const node = graph.node(index);
          if (node?.kind === "Project" && node.name !== undefined) this.#positions.set(node.at, node.index);
        }
      }
    }
    return this.#positions.get(offset);
  }

  #knownOrders(): Map<string, readonly string[] | null> {
    if (this.#orders) return this.#orders;
    const orders = this.#orders = new Map<string, readonly string[] | null>();
    const declare = (key: string, order: readonly string[] | null): void => {
      const earlier = orders.get(key);
      orders.set(key, earlier === undefined || earlier?.join() === order?.join() ? order : null);
    };
    const visit = (node: Node): void => {
      if (node.kind === "struct" || node.kind === "class") {
        const fields = node.kind === "class" ? node.methods : node.fields;
        const names = fields.map(({ name }) => name.text);
        const isLiteral = fields.some((field) => "value" in field);
        if (!isLiteral || !orders.has(keyOf(names))) declare(keyOf(names), names);
      } else if (node.kind === "type" && node.body.kind === "merge") {
        const names = [...this.#linked?.namespace.types.declarations.get(node.name.text)?.struct?.indexes.keys() ?? []];
        declare(keyOf(names), names);
      }
      forEachChild(node, visit);
    };
    for (const layouts of this.#inherited) for (const [key, order] of layouts.#knownOrders()) declare(key, order);
    this.#syntax?.items.forEach(visit);
    return orders;
  }
}
