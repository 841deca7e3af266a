// The one resolver. It takes a module item by item, each of which sees only what came before it, and its answers serve
// the lowering, the checker and the editor.
import { clip } from "../../sandbox/errors.ts";
import type { SourceFile } from "../../sandbox/source.ts";
import { Binding } from "../graph/binding.ts";
import type { Origin } from "../graph/origin.ts";
import { MOST_PARAMETERS, partsOf } from "../syntax/functions.ts";
import type {
  ClassItem,
  Definition,
  Expression,
  Field,
  InstanceItem,
  Item,
  LetItem,
  Module,
  Type,
  TypeItem,
  ValItem,
} from "../syntax/tree.ts";
import { NameResolver, type Surroundings } from "./names.ts";
import { Namespace } from "./namespace.ts";
import { Resolution } from "./resolution.ts";
import { variantsOf } from "./shapes.ts";
import type { TypeDeclaration } from "./type-scope.ts";

const MOST_STRUCT_FIELDS = 4096;

export interface ResolverContext {
  readonly origin: Origin;
  /** One for each import item, in order. */
  readonly imports: readonly { readonly namespace: Namespace }[];
  /** A module whose names this one starts with, as a REPL line does. */
  readonly base?: { readonly namespace: Namespace };
  readonly intrinsics?: Surroundings["intrinsics"];
  readonly onUnknown?: Surroundings["onUnknown"];
  readonly onNode?: Surroundings["onNode"];
}

export class Resolver {
  /** As it stands after the last item. */
  readonly namespace: Namespace;
  readonly resolution: Resolution = new Resolution();
  readonly #source: SourceFile;
  readonly #context: ResolverContext;
  readonly #names: NameResolver;
  #importsSeen = 0;

  constructor({ source, items }: Pick<Module, "source" | "items">, context: ResolverContext) {
    const { origin, origin: { primitives }, intrinsics, base, onUnknown, onNode } = context;
    const namespace = this.namespace = new Namespace(source);
    if (base) namespace.continueFrom(base.namespace);
    this.#source = source;
    this.#context = context;
    let defined: ReadonlySet<string> | undefined;
    const isDefinedLater = (name: string): boolean => (defined ??= definedNames(items)).has(name);
    this.#names = new NameResolver(
      { namespace, primitives, origin, intrinsics, isDefinedLater, onUnknown, onNode },
      this.resolution,
    );
  }

  /** An unknown name is an answer like any other. Only an ill-formed type is an error, and its name is still declared. */
  item(item: Item): void {
    switch (item.kind) {
      case "let":
        return this.#let(item);
      case "type":
        return this.#type(item);
      case "val":
        return this.#val(item);
      case "instance":
        return this.#instance(item);
      case "class":
        return this.#class(item);
      case "import": {
        const imported = this.#context.imports[this.#importsSeen++].namespace;
        this.namespace.include(imported);
        this.namespace.ownAliases.add(item.alias.text);
        return void this.namespace.modules.set(item.alias.text, imported);
      }
      default:
        return item satisfies never;
    }
  }

  expression(expression: Expression): void {
    this.#names.node(expression);
  }

  #declare(definer: Definition | ValItem | InstanceItem, binding: Binding): void {
    this.resolution.bindings.set(definer, binding);
    if (binding.name === "_") return;
    this.namespace.values.set(binding.name, { kind: "binding", binding, definedAt: definer.name });
  }

  #let(item: LetItem): void {
    const declareAll = (): void => {
      for (const definition of item.definitions) {
        const arity = partsOf(definition).params.length;
        this.#declare(definition, new Binding(definition.name.text, arity, this.#context.origin, definition));
      }
    };
    const seesItself = this.#names.seesItself(item);
    if (seesItself) declareAll();
    for (const definition of item.definitions) this.#names.definition(definition);
    if (!seesItself) declareAll();
  }

  #val(item: ValItem): void {
    const arity = this.namespace.types.split(item.type, MOST_PARAMETERS).parameters.length;
    this.#names.annotation(item, item.type, arity);
    this.#declare(item, new Binding(item.name.text, arity, this.#context.origin, item));
  }

  /** An instance is a struct of its methods, named for the class and the types. */
  #instance(item: InstanceItem): void {
    this.#names.node(item);
    const typeNames = item.args.map((type) => type.kind === "named" ? type.name : type.kind);
    this.#declare(item, new Binding([item.name.text, ...typeNames, "dict"].join("_"), 0, this.#context.origin));
  }

  #class(item: ClassItem): void {
    const { types } = this.namespace;
    const declaration = { item, scope: types };
    this.#names.node(item);
    types.classes.set(item.name.text, declaration);
    this.resolution.declarations.set(item, declaration);
    types.addStruct(item.name.text, item.methods);
  }

  #type(item: TypeItem): void {
    const { name, params, body } = item;
    let declaration: TypeDeclaration = { item, scope: this.namespace.types };
    try {
      declaration = body.kind === "sum" ? this.#sum(item, body.variants) : this.#alias(item, body);
    } finally {
      // The checker goes on after an error.
      this.namespace.types.declarations.set(name.text, declaration);
      this.resolution.declarations.set(item, declaration);
      this.#names.node(item);
    }
    if (params.length >= MOST_PARAMETERS) {
      throw this.#source.error("SyntaxError", `a type must have fewer than ${MOST_PARAMETERS} parameters`, name.start);
    }
    if (body.kind === "merge") this.#names.borrow(item, body.parts, [declaration.meaning]);
  }

  #alias(item: TypeItem, body: Exclude<TypeItem["body"], { kind: "sum" }>): TypeDeclaration {
    const { types } = this.namespace;
    const { name, start, end } = item;
    const meaning: Type = body.kind === "alias"
      ? body.type
      : { kind: "struct", fields: body.parts.flatMap((part) => this.#fieldsOf(part)), start, end };
    if (meaning.kind !== "struct") return { item, scope: types, meaning };
    if (meaning.fields.length > MOST_STRUCT_FIELDS) {
      throw this.#source.error("SyntaxError", `a struct can have at most ${MOST_STRUCT_FIELDS} fields`, name.start);
    }
    return { item, scope: types, meaning, struct: types.addStruct(name.text, meaning.fields) };
  }

  #fieldsOf(part: Type): readonly Field[] {
    const struct = this.namespace.types.structOf(part);
    if (struct) return struct.fields;
    const text = clip(this.#source.text.slice(part.start, part.end));
    throw this.#source.error(
      "TypeError",
      `\`${text}\` is not a struct type, so it cannot be merged with /`,
      part.start,
    );
  }

  #sum(item: TypeItem, written: Extract<TypeItem["body"], { kind: "sum" }>["variants"]): TypeDeclaration {
    const { values, types } = this.namespace;
    const variants = variantsOf(types, written, this.#context.origin.primitives.edition);
    const declaration = { item, scope: types, variants };
    for (const [tag, { name, payload }] of written.entries()) {
      values.set(name.text, { kind: "constructor", variant: variants[tag], payload, declaration, definedAt: name });
    }
    return declaration;
  }
}

function definedNames(items: readonly Item[]): Set<string> {
  return new Set(items.flatMap((item) => item.kind === "let" ? item.definitions.map(({ name }) => name.text) : []));
}
