// Lowers a module item by item. Each top-level binding becomes one graph, which sees only what came before it.
import { clip } from "../../sandbox/errors.ts";
import type { SourceFile } from "../../sandbox/source.ts";
import { atOnce, endsStage, type Stages } from "../../sandbox/stages.ts";
import { didYouMean } from "../../sandbox/suggest.ts";
import { Binding } from "../graph/binding.ts";
import { GraphBuilder } from "../graph/builder.ts";
import type { PrimitiveTable } from "../graph/primitive-table.ts";
import type { Primitive } from "../graph/primitive.ts";
import { BUILT_IN_TYPES } from "../resolve/built-in-types.ts";
import type { Resolution } from "../resolve/resolution.ts";
import { Resolver, type ResolverContext } from "../resolve/resolver.ts";
import { signatureOf } from "../resolve/shapes.ts";
import { TypeScope } from "../resolve/type-scope.ts";
import { isCapitalized } from "../syntax/cursor.ts";
import { partsOf } from "../syntax/functions.ts";
import type { Definition, InstanceItem, LetItem, Module, Span, TypeItem, ValItem } from "../syntax/tree.ts";
import { forEachNode } from "../syntax/walk.ts";
import { lowerRecord } from "./collections.ts";
import { notePredicates } from "./condition.ts";
import { lowerStruct } from "./expression.ts";
import { lowerBody } from "./function.ts";
import type { Instrument } from "./instrument.ts";
import type { LinkedModule } from "./linked-module.ts";
import { Lowering, type ModuleScope, type UnplacedField } from "./lowering.ts";
import { type Case, checkRefinements, hasRefinement, lowerChecker } from "./refinement.ts";

const CHARACTERS_PER_STAGE = 2048;

export interface LoweringContext extends ResolverContext {
  readonly imports: readonly LinkedModule[];
  readonly base?: LinkedModule;
  readonly instrument?: Instrument;
}

export function lowerModule(syntax: Module, context: LoweringContext): LinkedModule {
  return atOnce(loweringModule(syntax, context));
}

export function loweringModule(syntax: Module, context: LoweringContext): Stages<LinkedModule> {
  return new ModuleLowering(syntax, context).lower();
}

/** Gives a binding the graph that passes its parameters to a function outside IRIS. */
export function bindExtern(binding: Binding, primitive: Primitive, at: number): Binding {
  const graph = new GraphBuilder();
  const inputs = Array.from({ length: binding.arity }, (_, index) => graph.input(index, at));
  binding.graph = graph.finish(graph.add({ kind: "Extern", name: binding.name, primitive }, inputs, at));
  return binding;
}

export class ModuleLowering implements ModuleScope {
  readonly source: SourceFile;
  readonly primitives: PrimitiveTable;
  readonly resolution: Resolution;
  readonly types: TypeScope;
  readonly unplacedFields: UnplacedField[] = [];
  readonly predicates: Set<Definition> = new Set();
  readonly instrument: Instrument | undefined;
  readonly #syntax: Module;
  readonly #context: LoweringContext;
  readonly #resolver: Resolver;
  #charactersInStage = 0;

  constructor(syntax: Module, context: LoweringContext) {
    this.#syntax = syntax;
    this.#context = context;
    const instrument = this.instrument = context.instrument;
    this.#resolver = new Resolver(syntax, instrument ? { ...context, onNode: instrument.onNode } : context);
    this.source = syntax.source;
    this.primitives = context.origin.primitives;
    this.resolution = this.#resolver.resolution;
    this.types = this.#resolver.namespace.types;
  }

  *lower(): Stages<LinkedModule> {
    for (const item of this.#syntax.items) {
      this.#resolver.item(item);
      if (item.kind === "let") yield* this.#let(item);
      else if (item.kind === "type") this.#type(item);
      else if (item.kind === "val") this.#val(item);
      else if (item.kind === "instance") this.#instance(item);
      if (this.#endsStage(item)) yield;
    }
    for (let at = 0; at < this.unplacedFields.length; at++) {
      const field = this.unplacedFields[at];
      field.index = this.types.indexOfField(field.name);
      if (endsStage(at)) yield;
    }
    if (this.primitives.edition === 2) yield* this.#refuseUnknownTypes();
    const { origin, imports, base } = this.#context;
    const { namespace, resolution } = this.#resolver;
    return {
      syntax: this.#syntax,
      origin,
      imports,
      base,
      bindings: [...resolution.bindings.values()],
      namespace,
      resolution,
    };
  }

  /** Counts a part of the source as done. */
  #endsStage({ start, end }: Span): boolean {
    if ((this.#charactersInStage += end - start) < CHARACTERS_PER_STAGE) return false;
    this.#charactersInStage = 0;
    return true;
  }

  /** A misspelt type would check nothing. A type may be declared after its use, so this comes last. */
  *#refuseUnknownTypes(): Stages {
    for (const item of this.#syntax.items) {
      forEachNode(item, (node) => {
        if (node.kind !== "named" || !isCapitalized(node.name) || this.types.meaningOf(node) !== undefined) return;
        const known = [...this.types.scopeOf(node)?.declarations.keys() ?? [], ...BUILT_IN_TYPES.keys()];
        const remedy = didYouMean(node.name, known) || "; declare it with `type`, or write `Any`";
        throw this.source.error("NameError", `there is no type \`${clip(node.name)}\`${remedy}`, node.start);
      });
      if (this.#endsStage(item)) yield;
    }
  }

  *#let(item: LetItem): Stages {
    notePredicates(this, item);
    for (const definition of item.definitions) {
      if (this.#endsStage(definition.body)) yield;
      this.#definition(definition);
    }
  }

  #definition(definition: Definition): void {
    const binding = this.resolution.bindings.get(definition)!;
    const lowering = new Lowering(this, binding.name);
    const { graph } = lowering;
    binding.graph = graph.finish(lowerBody(lowering, partsOf(definition), (input, at) => graph.input(input, at)));
    if (definition.type) binding.signature = signatureOf(this.types, definition.type, this.primitives.edition);
  }

  #val(item: ValItem): void {
    this.types.addInlineStructs(item);
    const binding = this.resolution.bindings.get(item)!;
    const { name, arity } = binding;
    const { parameters, result } = this.types.split(item.type, arity);
    binding.signature = signatureOf(this.types, item.type, this.primitives.edition);
    const lowering = new Lowering(this, name);
    lowering.borrowed = this.resolution.borrowedBy(item);
    const { graph } = lowering;
    const at = item.name.start;
    const checks: number[] = [];
    const inputs = parameters.map((_, index) => graph.input(index, at));
    parameters.forEach((type, index) => checkRefinements(lowering, type, () => inputs[index], checks));
    const primitive = this.primitives.hostFunction(name, arity, binding.signature);
    const call = graph.add({ kind: "Extern", name, primitive }, inputs, at);
    checkRefinements(lowering, result, () => call, checks);
    binding.graph = graph.finish(graph.sequence(checks, call, 0));
  }

  #instance(item: InstanceItem): void {
    const binding = this.resolution.bindings.get(item)!;
    const lowering = new Lowering(this, binding.name);
    const { methods, start } = item;
    const root = lowering.isStrict
      ? lowerRecord(lowering, methods, start)
      : lowerStruct(lowering, methods, undefined, start);
    binding.graph = lowering.graph.finish(root);
  }

  /** A type with refinements or parameters gets a function that checks a value of it. */
  #type(item: TypeItem): void {
    const { name, params, body } = item;
    const declaration = this.types.declarations.get(name.text)!;
    const { meaning, variants } = declaration;
    const parts = body.kind === "sum" ? body.variants.map(({ payload }) => payload) : [meaning];
    for (const part of parts) {
      if (part === undefined) continue;
      if (variants) this.types.structOf(part);
      this.types.addInlineStructs(part);
    }
    declaration.isRefined = parts.some((part) => hasRefinement(this.types, part));
    if (!declaration.isRefined && params.length === 0) return;
    const checker = declaration.checker = new Binding(name.text, 1 + params.length, this.#context.origin);
    const lowering = new Lowering(this, name.text);
    lowering.borrowed = this.resolution.borrowedBy(item);
    const checked = meaning ?? variants!.map((variant, tag): Case => [variant, parts[tag]]);
    checker.graph = lowering.graph.finish(lowerChecker(lowering, declaration, checked));
  }
}
