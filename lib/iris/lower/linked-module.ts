import type { Binding } from "../graph/binding.ts";
import type { Origin } from "../graph/origin.ts";
import type { Primitive } from "../graph/primitive.ts";
import { Namespace } from "../resolve/namespace.ts";
import { Resolution } from "../resolve/resolution.ts";
import type { Module } from "../syntax/tree.ts";

/** A module whose imports are resolved and whose bindings are graphs. It holds nothing of any plugin. */
export interface LinkedModule {
  /** Undefined for another guest's exports. */
  readonly syntax: Module | undefined;
  readonly origin: Origin;
  /** One for each import item, in order. */
  readonly imports: readonly LinkedModule[];
  /** A module whose names this one starts with, as a REPL line does. */
  readonly base?: LinkedModule;
  /** Its own, in order, shadowed ones included. */
  readonly bindings: readonly Binding[];
  /** Everything in scope at its end, which is what an importer gets. */
  readonly namespace: Namespace;
  /** What each name in `syntax` means. */
  readonly resolution: Resolution;
}

/** A module with no source. */
export function moduleOfBindings(bindings: readonly Binding[], origin: Origin): LinkedModule {
  const namespace = new Namespace();
  for (const binding of bindings) namespace.values.set(binding.name, { kind: "binding", binding });
  return { syntax: undefined, origin, imports: [], bindings, namespace, resolution: new Resolution() };
}

/** A module and those that it builds on, each after all of its own. */
export function modulesOf(root: LinkedModule): LinkedModule[] {
  const done = new Set<LinkedModule>();
  const pending = [root];
  while (pending.length > 0) {
    const { base, imports } = pending.at(-1)!;
    const waiting = [...base ? [base] : [], ...imports].filter((module) => !done.has(module));
    if (waiting.length === 0) done.add(pending.pop()!);
    else pending.push(...waiting.reverse());
  }
  return [...done];
}

/** The primitives, effects and host functions that a module's own bindings mention, or those of them that are wanted. */
export function primitivesOf(module: LinkedModule, isWanted = (_primitive: Primitive) => true): Set<Primitive> {
  const primitives = new Set<Primitive>();
  const addThoseOf = ({ graph }: Binding): void => {
    for (let index = 0, { size } = graph; index < size; index++) {
      const primitive = (graph.node(index) as { primitive?: Primitive } | undefined)?.primitive;
      if (primitive !== undefined && isWanted(primitive)) primitives.add(primitive);
    }
  };
  module.bindings.forEach(addThoseOf);
  for (const { checker } of module.namespace.types.declarations.values()) if (checker) addThoseOf(checker);
  return primitives;
}

/** Loads the code behind the primitives that a module mentions, so that they also work under `callSync`. */
export async function preparePrimitives(module: LinkedModule): Promise<void> {
  for (const { prepare } of primitivesOf(module, ({ prepare }) => prepare !== undefined)) {
    await prepare!(module.origin.primitives);
  }
}
