// What a module may use, found without running it. Where that cannot be told, it lists more.
import { CAPABILITIES } from "../../sandbox/capabilities.ts";
import type { Scope } from "../../sandbox/gate.ts";
import { Needs } from "../../sandbox/needs.ts";
import type { Binding } from "../graph/binding.ts";
import { children, type GraphNode } from "../graph/graph.ts";
import type { Primitive } from "../graph/primitive.ts";
import { type LinkedModule, modulesOf } from "../lower/linked-module.ts";
import { PRIMITIVES } from "./primitives.ts";
import { constantsOf, knownOf, type Reading, type Use, usesOf } from "./requirement-targets.ts";

/** A use of a primitive that runs code, or performs an effect, chosen at run time. */
export interface Opening {
  readonly primitive: string;
  readonly binding: Binding;
  readonly at: number;
}

export interface Requirements {
  /** The rules that grant what the source names. */
  readonly capabilities: readonly string[];
  readonly hostFunctions: readonly string[];
  readonly openings: readonly Opening[];
  /** The rules that cover all that the openings could reach as well. */
  readonly reachable: readonly string[];
}

const EVALUATORS = new Set([
  "graph_eval",
  "graph_eval_env",
  "par_eval",
  "spawn",
  "thread_spawn",
  "module_eval",
  "module_eval_test",
  "evolve_subprogram",
]);
const DISPATCHERS = new Set(["effect", "perform_effect"]);

export const mayReachOutside = ({ name, capability }: Primitive): boolean =>
  capability !== undefined || DISPATCHERS.has(name) || EVALUATORS.has(name);

/** The patterns that the modules' own `allow` and `deny` leave of a use; `undefined` is any target. */
export function narrowed({ name, pattern, through }: Use, layers: Scope["layers"]): (string | undefined)[] {
  const names = [name, ...through ? [through] : CAPABILITIES.get(name)?.coveredBy ?? []];
  let patterns = [pattern];
  for (const { allow, allowed, denied } of layers) {
    if (denied.get(name)?.all) return [];
    const rules = names.flatMap((each) => allowed.get(each) ?? []);
    if (allow === undefined || rules.some(({ all }) => all)) continue;
    if (rules.length === 0) return [];
    if (pattern === undefined) patterns = rules.flatMap(({ patterned }) => patterned.map((rule) => rule.pattern));
  }
  return patterns;
}

class RuleList extends Needs {
  readonly #seen = new Map<Scope, Set<string>>();

  addUse(use: Use, scope: Scope): void {
    const seen = this.#seen.get(scope) ?? new Set();
    const key = JSON.stringify(use);
    if (seen.has(key)) return;
    this.#seen.set(scope, seen.add(key));
    for (const pattern of narrowed(use, scope.layers)) this.add(use.name, pattern);
  }
}

class Survey {
  readonly named = new RuleList();
  readonly all = new RuleList();
  readonly hostFunctions = new Set<string>();
  readonly openings: Opening[] = [];
  /** The bindings to read for any arguments. It grows as they are read. */
  readonly whole = new Set<Binding>();
  readonly #libraryCalls = new Map<Binding, Set<string>>();
  readonly #openScopes = new Set<Scope>();
  /** Another guest's exports each repeat the needs of the whole. */
  readonly #foreignNeeds = new Set<unknown>();

  binding(binding: Binding, inputs?: Reading["inputs"]): void {
    const { graph } = binding;
    const reading = { graph, inputs };
    for (let index = 0; index < graph.size; index++) {
      const node = graph.node(index);
      if (node?.kind === "Ref" && node.target) this.#reference(reading, node, node.target);
      if (node === undefined || !("primitive" in node) || node.primitive === undefined) continue;
      if (node.kind === "Extern" && !binding.origin.isLibrary) this.#external(binding, node.primitive);
      else this.#primitive(binding, reading, node, node.primitive);
    }
  }

  /** A library function that a plugin calls is read with that call's arguments, so `read_text "a"` names its file. */
  #reference(caller: Reading, node: GraphNode, target: Binding): void {
    if (!target.origin.isLibrary || caller.inputs !== undefined) return void this.whole.add(target);
    const inputs = children(node).slice(0, target.arity).map((arg) => knownOf(caller, arg));
    const key = JSON.stringify(inputs);
    const seen = this.#libraryCalls.get(target) ?? new Set();
    if (seen.has(key)) return;
    this.#libraryCalls.set(target, seen.add(key));
    this.binding(target, inputs);
  }

  #add(use: Use, { origin }: Binding): void {
    this.named.addUse(use, origin.scope);
    this.all.addUse(use, origin.scope);
  }

  #external(binding: Binding, { capability = [] }: Primitive): void {
    if (typeof capability === "string") return void this.hostFunctions.add(capability);
    if (this.#foreignNeeds.has(capability)) return;
    this.#foreignNeeds.add(capability);
    for (const need of capability) {
      const use = useOfRule(need);
      if (use) this.#add(use, binding);
      else this.hostFunctions.add(need);
    }
  }

  #primitive(binding: Binding, reading: Reading, node: GraphNode, primitive: Primitive): void {
    if (!mayReachOutside(primitive)) return;
    const { name } = primitive;
    const { graph } = binding;
    const args = children(node);
    for (const use of usesOf(primitive, reading, args)) this.#add(use, binding);
    const first = graph.node(args[0] ?? -1);
    const isFunction = first?.kind === "Lambda" ||
      (first?.kind === "Ref" && first.edges.length < (first.target?.arity ?? 0));
    if (isFunction && (name === "thread_spawn" || name === "effect")) return;
    if (EVALUATORS.has(name)) return this.#open(binding, node, name);
    if (!DISPATCHERS.has(name)) return;

    const choices = constantsOf(reading, args[0]);
    if (choices === undefined) return this.#open(binding, node, name);
    const tuple = graph.node(args[1]);
    const given = name === "perform_effect" && tuple?.kind === "Tuple" ? children(tuple) : args.slice(1);
    for (const choice of choices) {
      const effect = typeof choice === "number" ? PRIMITIVES.withEffectTag(choice) : PRIMITIVES.named(choice);
      if (effect === undefined || DISPATCHERS.has(effect.name)) continue;
      for (const use of usesOf(effect, reading, given)) this.#add(use, binding);
      if (EVALUATORS.has(effect.name)) this.#open(binding, node, name);
    }
  }

  #open(binding: Binding, { at }: GraphNode, primitive: string): void {
    const { origin: { scope }, graph } = binding;
    this.openings.push({ primitive, binding, at });
    if (this.#openScopes.has(scope)) return;
    this.#openScopes.add(scope);
    for (const each of PRIMITIVES.all) {
      for (const use of usesOf(each, { graph }, [])) this.all.addUse(use, scope);
    }
    // No primitive needs these, but the libraries that such code can use do.
    for (const name of ["Exec", "HttpRequest"]) this.all.addUse({ name }, scope);
  }
}

/** Undefined if the text names a host function. */
export function useOfRule(text: string): Use | undefined {
  const [, name, pattern] = /^(\w+)(?: "(.*)")?$/s.exec(text) ?? [];
  return CAPABILITIES.has(name) ? { name, pattern } : undefined;
}

/** Covers all that is imported, since the host can call that too, but of the built-in library only what is used. */
export function surveyRequirements(root: LinkedModule): Requirements {
  const survey = new Survey();
  for (const module of modulesOf(root)) {
    if (module === root || !module.origin.isLibrary) module.bindings.forEach((binding) => survey.whole.add(binding));
  }
  for (const binding of survey.whole) survey.binding(binding);
  const { named, all, hostFunctions, openings } = survey;
  return { capabilities: named.rules(), hostFunctions: [...hostFunctions].sort(), openings, reachable: all.rules() };
}

/** `offered` are the host's functions, any of which source that is compiled at run time can declare. */
export function requirementsOf(root: LinkedModule, offered?: ReadonlyMap<string, unknown>): string[] {
  const { reachable, hostFunctions, openings } = surveyRequirements(root);
  const declarable = openings.length > 0 ? offered?.keys() ?? [] : [];
  return [...reachable, ...[...new Set([...hostFunctions, ...declarable])].sort()];
}
