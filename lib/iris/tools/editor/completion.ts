import { CAPABILITIES } from "../../../sandbox/capabilities.ts";
import { BUILT_IN_TYPES } from "../../resolve/built-in-types.ts";
import { BUILT_IN_CONSTRUCTORS, type Meaning } from "../../resolve/meaning.ts";
import type { Namespace } from "../../resolve/namespace.ts";
import { KEYWORDS, SECOND_EDITION_KEYWORDS } from "../../syntax/token.ts";
import type { Expression, ExpressionOf, NamedType } from "../../syntax/tree.ts";
import { forEachNode, type Node } from "../../syntax/walk.ts";
import { describe, describeCapability, type Description, textOf } from "./describe.ts";
import { type Draft, draftOf, PLACEHOLDER } from "./draft.ts";
import type { Named } from "./occurrences.ts";
import type { Project, Unit } from "./project.ts";
import { fieldsOf, Typing } from "./typing.ts";

export interface CompletionItem {
  readonly label: string;
  readonly kind:
    | "variable"
    | "constant"
    | "function"
    | "constructor"
    | "type"
    | "namespace"
    | "field"
    | "capability"
    | "keyword"
    | "file";
  readonly detail?: string;
  readonly doc?: string;
}

/** The items are not filtered by what has been typed, and the likelier come first. */
export interface Completion {
  readonly start: number;
  readonly items: readonly CompletionItem[];
}

const DECLARATION_WORDS = ["let", "type", "import", "val", "allow", "deny"];
const STRING_KINDS = new Set(["string", "templateHead", "templateMiddle", "templateTail"]);

const isName = (text: string): boolean => /^[A-Za-z_]\w*$/.test(text) && text !== PLACEHOLDER;
const keywords = (words: readonly string[]): CompletionItem[] => words.map((label) => ({ label, kind: "keyword" }));

function itemOf(label: string, kind: CompletionItem["kind"], description: Description | undefined): CompletionItem {
  const { signature = "", doc } = description ?? {};
  const detail = signature.includes(" : ") && kind !== "type" ? signature.slice(signature.indexOf(" : ") + 3) : "";
  return { label, kind, ...detail && { detail }, ...doc && { doc } };
}

function kindOf(named: Named): CompletionItem["kind"] {
  if (named.kind === "binding") return named.binding.arity > 0 ? "function" : "constant";
  if (named.kind === "primitive") return named.primitive.arity > 0 ? "function" : "constant";
  if (named.kind === "module") return "namespace";
  return named.kind === "constructor" || named.kind === "type" ? named.kind : "variable";
}

class Completer {
  readonly #draft: Draft;
  readonly #unit: Unit;
  readonly #typing: Typing;

  constructor(draft: Draft) {
    this.#draft = draft;
    this.#unit = draft.unit;
    this.#typing = new Typing(draft.unit, "types");
  }

  /** `before` is the line up to the word. */
  items(before: string): CompletionItem[] {
    const { syntax, module } = this.#unit;
    if (syntax.capabilities.some(({ entries }) => entries.some(({ name }) => name.text === PLACEHOLDER))) {
      return [...CAPABILITIES.keys()].map((name) => itemOf(name, "capability", describeCapability(name)));
    }
    const { scope } = this.#draft;
    if (scope?.alias !== undefined) return this.#members(scope.alias, scope.namespace);
    if (scope) return [...this.#fieldsToUpdate(), ...this.#values(scope)];
    let found: Node | undefined;
    forEachNode(syntax.items, (node) => {
      if ((node.kind === "access" ? node.key : "name" in node && node.name) === PLACEHOLDER) found = node;
    });
    if (found?.kind === "access") return this.#fields(found.target);
    if (found?.kind === "named") return this.#types(found);
    if (found?.kind === "variable" && /(?:\||\bwith\b)[^=>]*$/.test(before)) {
      const values = [...module.namespace.values, ...BUILT_IN_CONSTRUCTORS];
      return this.#described(values.filter(([, { kind }]) => kind === "constructor"));
    }
    return before.trim() === "" ? keywords(DECLARATION_WORDS) : this.#fieldsToUpdate();
  }

  /** Of two with one name, the first hides the other. */
  #described(entries: Iterable<readonly [string, Named]>): CompletionItem[] {
    const items = new Map<string, CompletionItem>();
    for (const [name, named] of entries) {
      if (items.has(name) || !isName(name)) continue;
      items.set(name, itemOf(name, kindOf(named), describe(name, named, this.#unit, this.#typing)));
    }
    return [...items.values()];
  }

  #primitives(names: Iterable<string>, prefix = ""): [string, Meaning][] {
    const { primitives } = this.#unit.module.origin;
    return [...names].flatMap((name) => {
      const primitive = primitives.named(prefix + name);
      return primitive ? [[name, { kind: "primitive", primitive }]] : [];
    });
  }

  #values({ locals, namespace }: NonNullable<Draft["scope"]>): CompletionItem[] {
    const { primitives } = this.#unit.module.origin;
    const aliases = new Set([...namespace.modules.keys(), ...primitives.namespaceNames()]);
    return [
      ...this.#described([
        ...locals.map((local) => [local.name, local] as const).reverse(),
        ...[...namespace.values].reverse(),
        ...this.#primitives(primitives.names()),
        ...BUILT_IN_CONSTRUCTORS,
      ]),
      ...[...aliases].filter(isName).map((label) => ({ label, kind: "namespace" } as const)),
      ...keywords([...KEYWORDS, ...primitives.edition === 2 ? SECOND_EDITION_KEYWORDS : []]),
    ];
  }

  #members(alias: string, { modules, ownAliases }: Namespace): CompletionItem[] {
    const { primitives } = this.#unit.module.origin;
    const isLibrary = primitives.hasNamespace(alias) && !ownAliases.has(alias);
    return this.#described(
      isLibrary ? this.#primitives(primitives.membersOf(alias), `${alias}.`) : modules.get(alias)?.values ?? [],
    );
  }

  #types(type: NamedType): CompletionItem[] {
    const { types, modules } = this.#unit.module.namespace;
    const { declarations = [], classes = [] } = types.scopeOf(type) ?? {};
    const isBare = type.module === undefined;
    return [
      ...this.#described([
        ...[...declarations, ...classes].map(([name, declaration]) => [name, { kind: "type", declaration }] as const),
        ...[...isBare ? BUILT_IN_TYPES.keys() : []].map((name) => [name, { kind: "type" }] as const),
      ]),
      ...[...isBare ? modules.keys() : []].map((label) => ({ label, kind: "namespace" } as const)),
    ];
  }

  /** In `{ record with … }`. */
  #fieldsToUpdate(): CompletionItem[] {
    let update: ExpressionOf<"update"> | undefined;
    forEachNode(this.#unit.syntax.items, (node) => {
      if (node.kind === "update" && node.fields.some(({ path }) => path[0].text === PLACEHOLDER)) update = node;
    });
    return update ? this.#fields(update.target) : [];
  }

  #fields(target: Expression): CompletionItem[] {
    const known = [...fieldsOf(this.#typing.ofExpression(target))];
    const items: CompletionItem[] = known.length > 0
      ? known.map(([label, type]) => ({ label, kind: "field", detail: this.#typing.show(type) }))
      : [...this.#likelyFields(target)].map((label) => ({ label, kind: "field" }));
    return items.filter(({ label }) => isName(label));
  }

  /** For a value of no known type: the fields that are read of the same text, and in edition 1 those of any struct. */
  #likelyFields(target: Expression): Set<string> {
    const { syntax: { source, items, edition }, module } = this.#unit;
    const wanted = textOf(source, target);
    const names = new Set<string>();
    forEachNode(items, (node) => {
      if (node.kind === "access" && textOf(source, node.target) === wanted) names.add(String(node.key));
    });
    for (const { struct } of edition === 1 ? module.namespace.types.declarations.values() : []) {
      for (const name of struct?.names ?? []) names.add(name);
    }
    return names;
  }
}

export async function completeAt(project: Project, unit: Unit, offset: number): Promise<Completion> {
  const { document, syntax: { source, comments }, tokens } = unit;
  const from = (start: number, items: readonly CompletionItem[]): Completion => ({
    start: document.outward({ start, end: start }).start,
    items,
  });
  const lineStart = source.offset(source.position(offset).line, 1);
  if (comments.some(({ start, end }) => start < offset && offset <= end)) return from(offset, []);
  const path = /\bimport\s+"([^"]*)$/.exec(source.text.slice(lineStart, offset))?.[1];
  if (path !== undefined) {
    const paths = await project.sources.pathsFor(path, document);
    return from(offset - path.length, paths.map((label) => ({ label, kind: "file" })));
  }
  let [start, end] = [offset, offset];
  while (/\w/.test(source.text[start - 1] ?? "")) start--;
  while (/\w/.test(source.text[end] ?? "")) end++;
  const isInString = tokens.some((token) => STRING_KINDS.has(token.kind) && token.start < offset && offset < token.end);
  if (isInString || /^\d/.test(source.text.slice(start, offset))) return from(offset, []);
  const draft = await draftOf(project, unit, { start, end });
  const isRead = draft.unit.tokens.some(({ kind, text }) => kind === "name" && text === PLACEHOLDER);
  return from(start, isRead ? new Completer(draft).items(source.text.slice(lineStart, start)) : []);
}
