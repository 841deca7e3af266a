// Finds what has a contract to try, and makes for each function one that checks only whether an input is admitted.
import { IrisError } from "../../../sandbox/errors.ts";
import { getOrCreate } from "../../../sandbox/get-or-create.ts";
import type { Stages } from "../../../sandbox/stages.ts";
import type { Binding } from "../../graph/binding.ts";
import { nodesOf } from "../../graph/graph.ts";
import { CONTRACT } from "../../graph/structure.ts";
import type { LinkedModule } from "../../lower/linked-module.ts";
import { loweringModule } from "../../lower/module.ts";
import { hasRefinement } from "../../lower/refinement.ts";
import { asFunction } from "../../syntax/functions.ts";
import type { Definition, Item, Type } from "../../syntax/tree.ts";
import { forEachNode } from "../../syntax/walk.ts";
import { type Literals, literalsIn } from "./samples.ts";

export interface Probe {
  readonly definition: Definition;
  readonly binding: Binding;
  /** Fails for the inputs that `requires` and the parameters' refinements turn away. */
  readonly admission?: Binding;
  /** Those of the definition, and of the module's named refinements. */
  readonly literals: Literals;
}

const reaching = new WeakMap<Binding, boolean>();

/** Whether running it may meet a contract. It settles the same for all that it calls, so each is looked into once. */
function reachesContract(root: Binding): boolean {
  const callers = new Map<Binding, Binding[]>([[root, []]]);
  const reachers = new Set<Binding>();
  for (const binding of callers.keys()) {
    if (reaching.get(binding)) reachers.add(binding);
    for (const node of reaching.has(binding) ? [] : nodesOf(binding.graph)) {
      if (node.kind === "Ref" && node.target) getOrCreate(callers, node.target, () => []).push(binding);
      if (node.kind === "Prim" && node.primitive === CONTRACT) reachers.add(binding);
    }
  }
  for (const binding of reachers) callers.get(binding)!.forEach((caller) => reachers.add(caller));
  for (const binding of callers.keys()) reaching.set(binding, reachers.has(binding));
  return reachers.has(root);
}

function hasContract({ namespace: { types } }: LinkedModule, definition: Definition, arity: number): boolean {
  const { parameters, result } = types.split(definition.type, arity);
  return definition.requires.length + definition.ensures.length > 0 ||
    [...parameters, result].some((type) => hasRefinement(types, type));
}

/** The same parameters and requirements, with nothing for a body and no promise about it. */
function admissionFor({ namespace: { types } }: LinkedModule, definition: Definition): Definition | undefined {
  const { params } = asFunction(definition)!;
  const { parameters } = types.split(definition.type, params.length);
  if (definition.requires.length === 0 && !parameters.some((type) => hasRefinement(types, type))) return undefined;
  const span = { start: definition.start, end: definition.end };
  const unit: Type = { ...span, kind: "tuple", items: [] };
  const type = parameters.reduceRight<Type>((to, from) => ({ ...span, kind: "arrow", from: from ?? unit, to }), unit);
  return { ...definition, name: { ...span, text: "_" }, params, type, ensures: [], body: { ...span, kind: "unit" } };
}

/** Whether a requirement or a refinement may mean one of the module's own definitions. */
function namesOwnDefinition({ syntax, bindings }: LinkedModule, admissions: readonly Definition[]): boolean {
  const defined = new Set(bindings.map(({ name }) => name));
  let found = false;
  const roots = [...syntax!.items.filter(({ kind }) => kind !== "let"), ...admissions.map(asItem)];
  forEachNode(roots, (node) => found ||= node.kind === "name" && defined.has(node.name));
  return found;
}

const asItem = (definition: Definition): Item => ({
  kind: "let",
  start: definition.start,
  end: definition.end,
  recursive: false,
  definitions: [definition],
});

/** Lowers each admission where the names in its clauses mean what they do for its function. */
function* lowerAdmissions(
  module: LinkedModule,
  admissions: ReadonlyMap<Definition, Definition>,
): Stages<Map<unknown, Binding>> {
  const syntax = module.syntax!;
  const needsDefinitions = namesOwnDefinition(module, [...admissions.values()]);
  const items = syntax.items.flatMap((item): Item[] => {
    if (item.kind !== "let") return [item];
    const added = item.definitions.flatMap((definition) => admissions.get(definition) ?? []).map(asItem);
    if (!needsDefinitions) return added;
    return item.recursive ? [item, ...added] : [...added, item];
  });
  try {
    const { bindings } = yield* loweringModule({ ...syntax, items }, module);
    return new Map(bindings.map((each) => [each.declaration, each]));
  } catch (error) {
    // Only a requirement that calls its own function, without `rec`, is refused.
    if (error instanceof IrisError) return new Map();
    throw error;
  }
}

export function* probesOf(module: LinkedModule): Stages<Probe[]> {
  const wanted = new Map<Definition, Binding>();
  const admissions = new Map<Definition, Definition>();
  for (const binding of module.bindings) {
    yield;
    const { declaration, arity } = binding;
    if (declaration === undefined || !("body" in declaration) || !reachesContract(binding)) continue;
    if (arity > 0 && !hasContract(module, declaration, arity)) continue;
    wanted.set(declaration, binding);
    const admission = arity > 0 ? admissionFor(module, declaration) : undefined;
    if (admission) admissions.set(declaration, admission);
  }
  if (wanted.size === 0) return [];
  const lowered = yield* lowerAdmissions(module, admissions);
  const inTypes = literalsIn(module.syntax!.items.filter(({ kind }) => kind === "type"));
  return [...wanted].flatMap(([definition, binding]) => {
    const admission = admissions.has(definition) ? lowered.get(admissions.get(definition)) : undefined;
    if (admissions.has(definition) && admission === undefined) return [];
    return { definition, binding, admission, literals: literalsIn([asItem(definition)], inTypes) };
  });
}
