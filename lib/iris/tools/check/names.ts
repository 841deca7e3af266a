// What each name means. The rules are the lowering's, but every unknown name is reported, not only the first.
import { clip } from "../../../sandbox/errors.ts";
import type { SourceFile } from "../../../sandbox/source.ts";
import type { Primitive } from "../../graph/primitive.ts";
import { PRIMITIVES } from "../../guest/primitives.ts";
import { withImportHint } from "../../library/stdlib/hint.ts";
import type { LinkedModule } from "../../lower/linked-module.ts";
import { asFunction, MOST_PARAMETERS } from "../../syntax/functions.ts";
import type {
  Definition,
  Expression,
  Item,
  LetItem,
  Module,
  Pattern,
  Refinement,
  Span,
  TypeItem,
  ValItem,
} from "../../syntax/tree.ts";
import { forEachChild, type Node } from "../../syntax/walk.ts";
import {
  AnnotationReader,
  newDeclaration,
  OPTION,
  readTypeText,
  restatedBuiltIn,
  RESULT,
  splitAnnotation,
  TypeNames,
} from "./annotations.ts";
import type { Findings } from "./findings.ts";
import { tuple, type Type, type TypeDeclaration } from "./types.ts";

/** What introduces a variable: a pattern, a definition, a refinement, an instance, or for `result` the `ensures`. */
export type Binder = object;

export interface Constructor {
  readonly kind: "constructor";
  readonly sum: TypeDeclaration;
  readonly tag: number;
}

/** A host function, another guest's export or a stored fragment: there is no source to look into. */
export interface External {
  readonly kind: "external";
  readonly name: string;
  readonly arity: number;
  readonly annotation?: Type;
}

export type Meaning =
  | { readonly kind: "variable"; readonly binder: Binder }
  | { readonly kind: "primitive"; readonly primitive: Primitive }
  | Constructor
  | External;

/** What a module offers to its importers. */
export class Namespace {
  readonly values = new Map<string, Meaning>();
  readonly modules = new Map<string, Namespace>();
  readonly types: TypeNames = new TypeNames();

  include(other: Namespace): void {
    for (const [name, meaning] of other.values) this.values.set(name, meaning);
    for (const [alias, module] of other.modules) if (!this.modules.has(alias)) this.modules.set(alias, module);
    this.types.include(other.types);
  }
}

/** What the resolver has found, for all the modules of a plugin. */
export class Resolution {
  /** For names, `Alias.name` and constructor patterns. An unknown name has no entry. */
  readonly meanings = new Map<Expression | Pattern, Meaning>();
  readonly annotations = new Map<Definition | ValItem, Type>();
  readonly refinements = new Map<Definition | Item, ReadonlyMap<Refinement, Type>>();
  /** Definitions that are named inside their own group. */
  readonly recursive = new Set<Binder>();
}

const BUILT_IN_CONSTRUCTORS: ReadonlyMap<string, Constructor> = new Map(
  [OPTION, RESULT].flatMap((sum) =>
    sum.variants!.map(({ name }, tag) => [name, { kind: "constructor", sum, tag }] as const)
  ),
);

export function namespaceOfForeign(module: LinkedModule): Namespace {
  const namespace = new Namespace();
  for (const [name, entity] of module.namespace.values) {
    if (entity.kind !== "binding") continue;
    const { graph, arity } = entity.binding;
    const root = graph.node(graph.root);
    const annotation = root?.kind === "Extern" && root.primitive ? readTypeText(root.primitive.type) : undefined;
    namespace.values.set(name, { kind: "external", name, arity, annotation });
  }
  return namespace;
}

export class Resolver {
  readonly #locals = new Map<string, Meaning>();
  readonly #shadowed: [string, Meaning | undefined][] = [];
  /** The definitions whose own group is being resolved. */
  readonly #open = new Set<Binder>();
  #definedAnywhere: ReadonlySet<string> = new Set();

  constructor(
    readonly namespace: Namespace,
    private readonly source: SourceFile,
    private readonly resolution: Resolution,
    private readonly findings: Findings,
  ) {}

  module({ items }: Module, imports: readonly Namespace[]): void {
    const { namespace } = this;
    const definitions = items.flatMap((item) => item.kind === "let" ? item.definitions : []);
    this.#definedAnywhere = new Set(definitions.map(({ name }) => name.text));
    const types = items.filter((item) => item.kind === "type");
    const declarations = new Map(
      types.map((item) => [item, restatedBuiltIn(item) ?? newDeclaration(item.name, item.params, item)]),
    );
    // An annotation may name a type that is declared further down.
    for (const declaration of [...declarations.values()].reverse()) {
      namespace.types.declarations.set(declaration.name, declaration);
    }
    let importsSeen = 0;
    for (const item of items) {
      if (item.kind === "let") this.#let(item, (name, meaning) => namespace.values.set(name, meaning));
      else if (item.kind === "type") this.#type(item, declarations.get(item)!);
      else if (item.kind === "import") this.#import(item.alias.text, imports[importsSeen++]);
      else this.#otherItem(item);
    }
  }

  expression(node: Node): void {
    switch (node.kind) {
      case "name":
        return void this.#resolve(node, node.name, undefined, node);
      case "access": {
        const { target, key, at, end } = node;
        const isAlias = target.kind === "name" && !this.#locals.has(target.name) &&
          this.namespace.modules.has(target.name);
        if (!isAlias || typeof key === "number") return this.expression(target);
        return void this.#resolve(node, key, target.name, { start: at, end });
      }
      case "lambda":
        return this.#scoped(() => {
          for (const param of node.params) this.#pattern(param);
          this.expression(node.body);
        });
      case "let":
        return "bindings" in node ? this.#scoped(() => this.#localBindings(node)) : undefined;
      case "match":
        this.expression(node.subject);
        for (const { pattern, guard, body } of node.arms) {
          this.#scoped(() => {
            this.#pattern(pattern);
            if (guard) this.expression(guard);
            this.expression(body);
          });
        }
        return;
      default:
        return forEachChild(node, (child) => this.expression(child));
    }
  }

  #localBindings({ bindings, body }: Extract<Expression, { kind: "let" }>): void {
    for (const binding of bindings) {
      if (binding.kind === "let") {
        this.#let(binding, (name, meaning) => this.#bind(name, meaning));
      } else {
        this.expression(binding.value);
        this.#pattern(binding.pattern);
      }
    }
    this.expression(body);
  }

  #import(alias: string, imported: Namespace): void {
    this.namespace.include(imported);
    this.namespace.modules.set(alias, imported);
    this.namespace.types.modules.set(alias, imported.types);
  }

  #type(item: TypeItem, declaration: TypeDeclaration): void {
    this.namespace.types.declarations.set(declaration.name, declaration);
    if (declaration.item === item) {
      const reader = this.#reader(declaration);
      reader.define(declaration, item);
      this.#refinements(item, reader);
    }
    for (const [tag, { name }] of declaration.variants?.entries() ?? []) {
      this.namespace.values.set(name, { kind: "constructor", sum: declaration, tag });
    }
  }

  #otherItem(item: Extract<Item, { kind: "val" | "class" | "instance" }>): void {
    const { values, types } = this.namespace;
    const name = item.name.text;
    if (item.kind === "val") {
      const reader = this.#reader();
      const annotation = reader.read(item.type);
      this.resolution.annotations.set(item, annotation);
      this.#refinements(item, reader);
      const arity = splitAnnotation(annotation, MOST_PARAMETERS).params.length;
      values.set(name, { kind: "external", name, arity, annotation });
    } else if (item.kind === "class") {
      const declaration = newDeclaration(item.name, item.params);
      const reader = this.#reader(declaration);
      const fields = item.methods.map((method) => method.name.text);
      declaration.meaning = tuple(item.methods.map(({ type }) => reader.read(type)), fields);
      types.declarations.set(name, declaration);
    } else {
      for (const { value } of item.methods) this.expression(value);
      const typeNames = item.args.map((type) => type.kind === "named" ? type.name : type.kind);
      values.set([name, ...typeNames, "dict"].join("_"), { kind: "variable", binder: item });
    }
  }

  #let({ definitions, recursive }: LetItem, bind: (name: string, meaning: Meaning) => void): void {
    const [first] = definitions;
    const seesItself = recursive || (asFunction(first) !== undefined && !this.#meaningOf(first.name.text));
    const bindAll = (): void => {
      for (const binder of definitions) {
        if (binder.name.text !== "_") bind(binder.name.text, { kind: "variable", binder });
      }
    };
    if (seesItself) bindAll();
    for (const definition of definitions) this.#open.add(definition);
    for (const definition of definitions) this.#scoped(() => this.#definition(definition));
    for (const definition of definitions) this.#open.delete(definition);
    if (!seesItself) bindAll();
  }

  #definition(definition: Definition): void {
    const { params, body } = asFunction(definition) ?? definition;
    for (const param of params) this.#pattern(param);
    if (definition.type) {
      const reader = this.#reader();
      this.resolution.annotations.set(definition, reader.read(definition.type));
      this.#refinements(definition, reader);
    }
    for (const clause of definition.requires) this.expression(clause);
    this.expression(body);
    this.#bind("result", { kind: "variable", binder: definition.ensures });
    for (const clause of definition.ensures) this.expression(clause);
  }

  #reader(declaration?: TypeDeclaration): AnnotationReader {
    return new AnnotationReader(this.namespace.types, this.source, this.findings, declaration?.params);
  }

  #refinements(owner: Definition | Item, { refinements }: AnnotationReader): void {
    if (refinements.size > 0) this.resolution.refinements.set(owner, refinements);
    for (const binder of refinements.keys()) {
      this.#scoped(() => {
        this.#bind(binder.name.text, { kind: "variable", binder });
        this.expression(binder.predicate);
      });
    }
  }

  #pattern(pattern: Pattern): void {
    if (pattern.kind === "variable") return this.#bind(pattern.name, { kind: "variable", binder: pattern });
    if (pattern.kind === "tuple") return pattern.items.forEach((item) => this.#pattern(item));
    if (pattern.kind !== "constructor") return;
    const meaning = this.#resolve(pattern, pattern.name, pattern.module, pattern);
    if (meaning && meaning.kind !== "constructor") {
      this.#refuse(
        `\`${clip(pattern.name)}\` is not a constructor; a variable in a pattern starts in lower case`,
        pattern,
      );
    }
    if (pattern.payload) this.#pattern(pattern.payload);
  }

  #meaningOf(name: string): Meaning | undefined {
    const meaning = this.#locals.get(name) ?? this.namespace.values.get(name);
    if (meaning) return meaning;
    const primitive = PRIMITIVES.named(name);
    return primitive ? { kind: "primitive", primitive } : BUILT_IN_CONSTRUCTORS.get(name);
  }

  #resolve(node: Expression | Pattern, name: string, alias: string | undefined, span: Span): Meaning | undefined {
    const meaning = alias === undefined ? this.#meaningOf(name) : this.namespace.modules.get(alias)?.values.get(name);
    if (meaning === undefined) return void this.#refuse(this.#whyUnknown(name, alias), span);
    if (meaning.kind === "variable" && this.#open.has(meaning.binder)) this.resolution.recursive.add(meaning.binder);
    this.resolution.meanings.set(node, meaning);
    return meaning;
  }

  #whyUnknown(name: string, alias: string | undefined): string {
    const { findings, namespace } = this;
    if (alias !== undefined) {
      const module = namespace.modules.get(alias);
      if (module === undefined) return `no module is imported as \`${clip(alias)}\``;
      return `the module \`${clip(alias)}\` has no \`${clip(name)}\`${
        findings.suggest(name, () => module.values.keys())
      }`;
    }
    const known = (): string[] => [
      ...this.#locals.keys(),
      ...namespace.values.keys(),
      ...PRIMITIVES.names(),
      ...BUILT_IN_CONSTRUCTORS.keys(),
    ];
    const hint = this.#definedAnywhere.has(name)
      ? "; it is defined further down, so move it up, or join the two with `let rec … and …`"
      : findings.suggest(name, known);
    return withImportHint(`\`${clip(name)}\` is not defined${hint}`);
  }

  #refuse(message: string, span: Span): void {
    this.findings.add({ severity: "error", code: "NameError", message, source: this.source, span });
  }

  #bind(name: string, meaning: Meaning): void {
    this.#shadowed.push([name, this.#locals.get(name)]);
    this.#locals.set(name, meaning);
  }

  #scoped(resolve: () => void): void {
    const mark = this.#shadowed.length;
    resolve();
    while (this.#shadowed.length > mark) {
      const [name, previous] = this.#shadowed.pop()!;
      if (previous === undefined) this.#locals.delete(name);
      else this.#locals.set(name, previous);
    }
  }
}
