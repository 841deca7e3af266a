// Lowers a module item by item. Each top-level binding becomes one graph, which sees only what came before it.
import { clip } from "../../sandbox/errors.ts";
import { hostFunction } from "../boundary/host-function.ts";
import { Signature, variantOf } from "../boundary/shape.ts";
import { Binding } from "../code/binding.ts";
import type { Origin } from "../code/code.ts";
import { returnedParameters } from "../code/resolve.ts";
import type { Primitive } from "../primitives/primitive.ts";
import type { Field, InstanceItem, LetItem, Module, Type, TypeItem, ValItem } from "../syntax/tree.ts";
import { GraphBuilder } from "./builder.ts";
import { lowerStruct } from "./lower-expression.ts";
import { asFunction, lowerBody, MOST_PARAMETERS, seesItself } from "./lower-function.ts";
import { type Case, checkRefinements, hasRefinement, lowerChecker } from "./lower-refinement.ts";
import { Lowering, type ModuleScope } from "./lowering.ts";
import type { Entity, LinkedModule, LoweringContext } from "./module.ts";
import { type TypeDeclaration, TypeScope } from "./type-scope.ts";

const MOST_STRUCT_FIELDS = 4096;

export function lowerModule(syntax: Module, context: LoweringContext): LinkedModule {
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
  readonly source: ModuleScope["source"];
  readonly names = new Map<string, Entity>();
  readonly types: TypeScope;
  readonly intrinsics: readonly Primitive[];
  readonly deferred: (() => void)[] = [];
  readonly #syntax: Module;
  readonly #context: LoweringContext;
  readonly #origin: Origin;
  readonly #bindings: Binding[] = [];

  constructor(syntax: Module, context: LoweringContext) {
    this.source = syntax.source;
    this.types = new TypeScope(syntax.source);
    this.intrinsics = context.intrinsics ?? [];
    this.#syntax = syntax;
    this.#context = context;
    this.#origin = context.origin;
  }

  definedLater(): string[] {
    return this.#syntax.items.flatMap((item) =>
      item.kind === "let" ? item.definitions.map(({ name }) => name.text) : []
    );
  }

  lower(): LinkedModule {
    const { imports, base } = this.#context;
    if (base) this.#include(base);
    let importsSeen = 0;
    for (const item of this.#syntax.items) {
      if (item.kind === "let") this.#let(item);
      else if (item.kind === "type") this.#type(item);
      else if (item.kind === "val") this.#val(item);
      else if (item.kind === "instance") this.#instance(item);
      else if (item.kind === "class") this.types.addStruct(item.name.text, item.methods);
      else this.#import(imports[importsSeen++], item.alias.text);
    }
    for (const work of this.deferred) work();
    const { names, types } = this;
    return { syntax: this.#syntax, origin: this.#origin, imports, base, bindings: this.#bindings, names, types };
  }

  #include(module: LinkedModule): void {
    for (const [name, entity] of module.names) {
      // What an imported module calls its own imports must not change what an alias means here.
      if (entity.kind !== "module" || !this.names.has(name)) this.names.set(name, entity);
    }
    this.types.include(module.types);
  }

  #import(module: LinkedModule, alias: string): void {
    this.#include(module);
    // The dot keeps an alias apart from a constructor or a value of the same name.
    this.names.set(`${alias}.`, { kind: "module", module });
    this.types.modules.set(alias, module.types);
  }

  #declare(binding: Binding): void {
    this.#bindings.push(binding);
    if (binding.name !== "_") this.names.set(binding.name, { kind: "binding", binding });
  }

  #let(item: LetItem): void {
    const functions = item.definitions.map((definition) => asFunction(definition) ?? definition);
    const bindings = item.definitions.map((definition, index) =>
      new Binding(definition.name.text, functions[index].params.length, this.#origin, definition)
    );
    const lowerings = bindings.map((binding) => new Lowering(this, binding.name));
    const recursive = seesItself(lowerings[0], item);
    if (recursive) bindings.forEach((binding) => this.#declare(binding));
    for (const [index, binding] of bindings.entries()) {
      const { graph } = lowerings[index];
      binding.graph = graph.finish(
        lowerBody(lowerings[index], functions[index], (input, at) => graph.input(input, at)),
      );
      binding.closure.code.parameterCount += returnedParameters(binding.graph, binding.graph.root);
      const { type } = item.definitions[index];
      if (type) binding.signature = new Signature(this.types, type);
    }
    if (!recursive) bindings.forEach((binding) => this.#declare(binding));
  }

  #val(item: ValItem): void {
    this.types.addInlineStructs(item);
    const arity = this.types.split(item.type, MOST_PARAMETERS).parameters.length;
    const { parameters, result } = this.types.split(item.type, arity);
    const binding = new Binding(item.name.text, arity, this.#origin, item);
    binding.signature = new Signature(this.types, item.type);
    const lowering = new Lowering(this, binding.name);
    const { graph } = lowering;
    const at = item.name.start;
    const checks: number[] = [];
    const inputs = parameters.map((_, index) => graph.input(index, at));
    parameters.forEach((type, index) => checkRefinements(lowering, type, () => inputs[index], checks));
    const primitive = hostFunction(binding.name, arity, binding.signature);
    const call = graph.add({ kind: "Extern", name: binding.name, primitive }, inputs, at);
    checkRefinements(lowering, result, () => call, checks);
    binding.graph = graph.finish(graph.sequence(checks, call, 0));
    this.#declare(binding);
  }

  /** An instance is a struct of its methods, named for the class and the types. */
  #instance(item: InstanceItem): void {
    const typeNames = item.args.map((type) => type.kind === "named" ? type.name : type.kind);
    const binding = new Binding([item.name.text, ...typeNames, "dict"].join("_"), 0, this.#origin);
    const lowering = new Lowering(this, binding.name);
    binding.graph = lowering.graph.finish(lowerStruct(lowering, item.methods, undefined, item.start));
    this.#declare(binding);
  }

  #fieldsOf(part: Type): readonly Field[] {
    const struct = this.types.structOf(part);
    if (struct) return struct.fields;
    const text = clip(this.source.text.slice(part.start, part.end));
    throw this.source.error("TypeError", `\`${text}\` is not a struct type, so it cannot be merged with /`, part.start);
  }

  #type(item: TypeItem): void {
    const { body, name } = item;
    if (body.kind === "sum") return this.#sum(item, body.variants);
    const span = { start: item.start, end: item.end };
    const type: Type = body.kind === "alias"
      ? body.type
      : { ...span, kind: "struct", fields: body.parts.flatMap((part) => this.#fieldsOf(part)) };
    if (type.kind === "struct" && type.fields.length > MOST_STRUCT_FIELDS) {
      throw this.source.error("SyntaxError", `a struct can have at most ${MOST_STRUCT_FIELDS} fields`, name.start);
    }
    const struct = type.kind === "struct" ? this.types.addStruct(name.text, type.fields) : undefined;
    this.#declareType({ item, scope: this.types, struct }, type);
  }

  #declareType(declaration: TypeDeclaration, body: Type | readonly Case[]): void {
    const { name, params } = declaration.item;
    if (params.length >= MOST_PARAMETERS) {
      throw this.source.error("SyntaxError", `a type must have fewer than ${MOST_PARAMETERS} parameters`, name.start);
    }
    this.types.declarations.set(name.text, declaration);
    const parts = "kind" in body ? [body] : body.map(([, payload]) => payload);
    for (const part of parts) {
      if (part === undefined) continue;
      if (declaration.variants) this.types.structOf(part);
      this.types.addInlineStructs(part);
    }
    declaration.isRefined = parts.some((part) => hasRefinement(this.types, part));
    if (!declaration.isRefined && params.length === 0) return;
    const checker = declaration.checker = new Binding(name.text, 1 + params.length, this.#origin);
    const lowering = new Lowering(this, name.text);
    checker.graph = lowering.graph.finish(lowerChecker(lowering, declaration, body));
  }

  #sum(item: TypeItem, written: Extract<TypeItem["body"], { kind: "sum" }>["variants"]): void {
    const variants = written.map(({ name, payload }, tag) => variantOf(this.types, tag, name.text, payload));
    const seen = new Set<string>();
    for (const [tag, { name, payload }] of written.entries()) {
      if (seen.has(name.text)) {
        throw this.source.error("SyntaxError", `the constructor \`${clip(name.text)}\` occurs twice`, name.start);
      }
      seen.add(name.text);
      const fields = payload === undefined ? 0 : payload.kind === "tuple" ? Math.max(payload.items.length, 1) : 1;
      this.names.set(name.text, { kind: "constructor", variant: variants[tag], fields, declaration: item });
    }
    const cases = written.map(({ payload }, tag): Case => [variants[tag], payload]);
    this.#declareType({ item, scope: this.types, variants }, cases);
  }
}
