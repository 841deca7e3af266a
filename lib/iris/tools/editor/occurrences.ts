// Every name in a file, with what the resolver says that it stands for.
import type { SourceFile } from "../../../sandbox/source.ts";
import type { LinkedModule } from "../../lower/linked-module.ts";
import { type Binder, type Meaning, sourceOf } from "../../resolve/meaning.ts";
import type { Reference } from "../../resolve/resolution.ts";
import type { Declaration } from "../../resolve/type-scope.ts";
import type { Cost, Definition, ImportItem, Name, NamedType, Span, TypeItem } from "../../syntax/tree.ts";
import { forEachNode, type Node, variablesOf } from "../../syntax/walk.ts";
import { partsOf } from "../../syntax/functions.ts";
import { spanOfWord, touches } from "./document.ts";
import type { Unit } from "./project.ts";

export type Named =
  | Meaning
  | { readonly kind: "type"; readonly declaration?: Declaration; readonly isVariable?: boolean }
  /** With no `item`, a namespace of the library. */
  | { readonly kind: "module"; readonly item?: ImportItem };

export interface Place extends Span {
  readonly source: SourceFile;
}

export interface Occurrence extends Name {
  readonly named: Named;
  /** Undefined for what has no source. */
  readonly definition?: Place;
  /** In `{ total }`, it is also the name of a field. */
  readonly isShorthand: boolean;
}

/** Equal for the occurrences of one thing, even in files that were linked apart. */
export function identityOf({ named, definition, text }: Occurrence): string {
  if (definition) return `${definition.start} ${definition.source.name}`;
  return `${named.kind} ${named.kind === "primitive" ? named.primitive.name : text}`;
}

export const isDefinition = ({ definition, start }: Occurrence, source: SourceFile): boolean =>
  definition?.source === source && definition.start === start;

/** An alias also comes along with an import of the module that wrote it. */
function importOf(module: LinkedModule, alias: string, before: number): { item: ImportItem; place: Place } | undefined {
  const { syntax, imports, base } = module;
  const item = syntax?.items.findLast((item) =>
    item.kind === "import" && item.alias.text === alias && item.end <= before
  );
  if (item?.kind === "import") return { item, place: { ...item.alias, source: syntax!.source } };
  const giver = [...base ? [base] : [], ...imports].find(({ namespace }) => namespace.modules.has(alias));
  return giver && importOf(giver, alias, Infinity);
}

class Collector {
  readonly found = new Map<number, Occurrence>();
  readonly #unit: Unit;
  readonly #shorthands = new Set<number>();
  /** The variables of alternative patterns, each with the one that stands for it. */
  readonly #twins = new Map<number, Span>();
  readonly #tokenIndexes: ReadonlyMap<number, number>;

  constructor(unit: Unit) {
    this.#unit = unit;
    this.#tokenIndexes = new Map(unit.tokens.map(({ start }, index) => [start, index]));
    forEachNode(unit.syntax.items, (node) => this.#visit(node));
  }

  #add({ start, end }: Span, named: Named, definedAt?: Span, source = this.#unit.syntax.source): void {
    if (start === end) return;
    const own = this.#unit.syntax.source;
    const span = definedAt && ((source === own && this.#twins.get(definedAt.start)) || definedAt);
    const definition = span && { source, start: span.start, end: span.end };
    const isShorthand = this.#shorthands.has(start);
    this.found.set(start, { text: own.text.slice(start, end), start, end, named, definition, isShorthand });
  }

  #local(name: string, binder: Binder, span: Span): void {
    this.#add(span, { kind: "local", name, binder, definedAt: span }, span);
  }

  #visit(node: Node): void {
    switch (node.kind) {
      case "name":
        return this.#reference(node, node);
      case "access":
        if (!this.#unit.module.resolution.meanings.has(node) || node.target.kind !== "name") return;
        this.#alias(node.target.start, node.target.name);
        return this.#reference(node, { start: Math.min(node.at, node.end), end: node.end });
      case "constructor":
        return this.#reference(node, this.#qualified(node));
      case "named":
        return this.#namedType(node);
      case "variable":
        return this.#local(node.name, node, node);
      case "refined":
        return this.#local(node.name.text, node, node.name);
      case "either": {
        const firsts = new Map(variablesOf(node).map((each) => [each.name, this.#twins.get(each.start) ?? each]));
        for (const each of node.alternatives.flatMap(variablesOf)) this.#twins.set(each.start, firsts.get(each.name)!);
        return;
      }
      case "record":
      case "recordPattern":
        for (const field of node.fields) {
          const { start } = "value" in field ? field.value : field.pattern;
          if (start === field.name.start) this.#shorthands.add(start);
        }
        return;
      case "let":
        if ("definitions" in node) node.definitions.forEach((definition) => this.#definition(definition));
        return;
      case "val": {
        const binding = this.#unit.module.resolution.bindings.get(node);
        return binding && this.#add(node.name, { kind: "binding", binding, definedAt: node.name }, node.name);
      }
      case "import":
        return this.#add(node.alias, { kind: "module", item: node }, node.alias);
      case "forall":
      case "exists":
        return this.#add(node.name, { kind: "type", isVariable: true }, node.name);
      case "instance": {
        const declaration = this.#unit.module.namespace.types.classes.get(node.name.text);
        return this.#add(node.name, { kind: "type", declaration }, declaration?.item.name, declaration?.scope.source);
      }
      case "type":
      case "class": {
        const declaration = this.#unit.module.resolution.declarations.get(node);
        this.#add(node.name, { kind: "type", declaration }, node.name);
        for (const param of node.params) this.#add(param, { kind: "type", isVariable: true }, param);
        if (node.kind === "type") this.#variants(node, declaration);
      }
    }
  }

  #variants({ body }: TypeItem, declaration: Declaration | undefined): void {
    if (body.kind !== "sum" || !declaration || !("variants" in declaration)) return;
    for (const [tag, { name, payload }] of body.variants.entries()) {
      this.#add(name, { kind: "constructor", variant: declaration.variants![tag], payload, declaration }, name);
    }
  }

  #definition(definition: Definition): void {
    const { name, cost } = definition;
    const binding = this.#unit.module.resolution.bindings.get(definition);
    if (binding) this.#add(name, { kind: "binding", binding, definedAt: name }, name);
    else this.#local(name.text, definition, name);
    if (cost) this.#cost(cost, definition);
  }

  #cost(cost: Cost, definition: Definition): void {
    if (cost.kind === "Sum") return [cost.left, cost.right].forEach((part) => this.#cost(part, definition));
    if (!("of" in cost)) return;
    const binder = partsOf(definition).params.flatMap(variablesOf).findLast(({ name }) => name === cost.of.text);
    if (binder) this.#add(cost.of, { kind: "local", name: binder.name, binder, definedAt: binder }, binder);
  }

  #reference(reference: Reference, span: Span): void {
    const meaning = this.#unit.module.resolution.meanings.get(reference);
    if (meaning === undefined) return;
    if (meaning.kind === "primitive" || meaning.kind === "unknown") return this.#add(span, meaning);
    if (meaning.kind !== "local") return this.#add(span, meaning, meaning.definedAt, sourceOf(meaning));
    // The `result` of an `ensures` is written nowhere.
    this.#add(span, meaning, Array.isArray(meaning.binder) ? undefined : meaning.definedAt);
  }

  #namedType(type: NamedType): void {
    const span = this.#qualified(type);
    const meaning = this.#unit.module.namespace.types.meaningOf(type);
    if (meaning?.kind === "variable") return this.#add(span, { kind: "type", isVariable: true }, meaning.definedAt);
    if (meaning?.kind !== "declared") return this.#add(span, { kind: "type", isVariable: meaning === undefined });
    const { declaration, definedAt } = meaning;
    this.#add(span, { kind: "type", declaration }, definedAt, declaration.scope.source);
  }

  /** Notes the alias of `Alias.Name`, and gives the span of the name. */
  #qualified({ start, name, module }: Span & { name: string; module?: string }): Span {
    if (module === undefined) return spanOfWord(start, name);
    this.#alias(start, module);
    return spanOfWord(this.#unit.tokens[this.#tokenIndexes.get(start)! + 2]?.start ?? start, name);
  }

  #alias(start: number, alias: string): void {
    const { module } = this.#unit;
    const found = importOf(module, alias, start);
    const isLibrary = module.origin.primitives.hasNamespace(alias) && found?.place.source !== module.origin.source;
    const { item, place } = isLibrary ? { item: undefined, place: undefined } : { ...found };
    this.#add(spanOfWord(start, alias), { kind: "module", item }, place, place?.source);
  }
}

const collected = new WeakMap<Unit, readonly Occurrence[]>();

/** In the order of the text. */
export function occurrencesOf(unit: Unit): readonly Occurrence[] {
  if (!collected.has(unit)) {
    collected.set(
      unit,
      [...new Collector(unit).found.values()].sort((a, b) => a.start - b.start),
    );
  }
  return collected.get(unit)!;
}

export const occurrenceAt = (unit: Unit, offset: number): Occurrence | undefined =>
  occurrencesOf(unit).findLast((occurrence) => touches(occurrence, offset));
