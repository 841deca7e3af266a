// Says what each name inside a definition means: a local, else a top-level name, a tool of the host's, a primitive
// or a built-in constructor.
import { clip } from "../../sandbox/errors.ts";
import { didYouMean } from "../../sandbox/suggest.ts";
import type { Origin } from "../graph/origin.ts";
import type { PrimitiveTable } from "../graph/primitive-table.ts";
import type { Primitive } from "../graph/primitive.ts";
import { asFunction, isPlainValue, partsOf } from "../syntax/functions.ts";
import type {
  Definition,
  Expression,
  Item,
  LetItem,
  Name,
  Pattern,
  Refinement,
  Span,
  Type,
  ValItem,
} from "../syntax/tree.ts";
import { forEachChild, forEachInArm, forEachNode, type Node } from "../syntax/walk.ts";
import { Locals } from "./locals.ts";
import { BUILT_IN_CONSTRUCTORS, type Local, type Meaning } from "./meaning.ts";
import type { Namespace } from "./namespace.ts";
import { type Reference, Resolution } from "./resolution.ts";

/** The names of types that one might try as patterns, each with what `Json.kind` calls its values. */
const JSON_KINDS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    number: ["Int", "Float", "Float64", "Decimal", "Number"],
    string: ["String", "Str"],
    bool: ["Bool", "Boolean"],
    list: ["List", "Array"],
    record: ["Record", "Object"],
  }).flatMap(([kind, names]) => names.map((name) => [name, kind] as const)),
);

/** Looking for a near name takes a pass over all names. */
const MOST_SUGGESTIONS = 50;

export interface Surroundings {
  readonly namespace: Namespace;
  readonly primitives: PrimitiveTable;
  /** Of the module, for the host's tools. */
  readonly origin: Origin;
  /** More primitives that names resolve to, for the runtime's own code. */
  readonly intrinsics?: readonly Primitive[];
  /** Whether the module defines a name anywhere, to explain a use that comes too early. */
  readonly isDefinedLater?: (name: string) => boolean;
  /** Shows the editor what is in scope at a name that means nothing. */
  readonly onUnknown?: (name: string, alias: string | undefined, locals: Locals, namespace: Namespace) => void;
  /** For a tool: told of each node, with the locals that are in scope there. */
  readonly onNode?: (node: Node, locals: Pick<Locals, "visible">) => void;
}

export class NameResolver {
  readonly #surroundings: Surroundings;
  readonly #locals = new Locals();
  readonly #typeVariables = new Map<string, Name | undefined>();
  #resolution: Resolution;
  #suggestionsLeft = MOST_SUGGESTIONS;
  readonly #visit = (node: Node): void => this.node(node);

  constructor(surroundings: Surroundings, resolution: Resolution) {
    this.#surroundings = surroundings;
    this.#resolution = resolution;
  }

  /** Resolves an expression or a type, or binds a pattern. */
  node(node: Node): void {
    this.#surroundings.onNode?.(node, this.#locals);
    switch (node.kind) {
      case "name":
        return void this.#resolve(node, node.name, undefined, node);
      case "int":
      case "float":
      case "string":
        return;
      case "access":
        return this.#access(node);
      case "variable":
        return this.#locals.bind(node.name, node, node);
      case "constructor":
        return this.#constructorPattern(node);
      case "lambda":
        return this.#locals.scoped(() => forEachChild(node, this.#visit));
      case "let":
        if ("bindings" in node) return this.#locals.scoped(() => forEachChild(node, this.#visit));
        return isPlainValue(node) ? this.#localValue(node.definitions[0]) : this.#localDefinitions(node);
      case "destructure":
        this.node(node.value);
        return this.node(node.pattern);
      case "match":
        this.node(node.subject);
        for (const arm of node.arms) this.#locals.scoped(() => forEachInArm(arm, this.#visit));
        return;
      case "named":
        this.#surroundings.namespace.types.settle(node, this.#typeVariables.get(node.name));
        return forEachChild(node, this.#visit);
      case "type":
      case "class":
        return this.#withTypeVariables(node.params, node);
      case "forall":
      case "exists":
        return this.#withTypeVariables([node.name], node);
      case "refined":
        this.node(node.base);
        return this.#predicate(node);
      default:
        return forEachChild(node, this.#visit);
    }
  }

  /** Without `rec`, a function sees itself when its name has no earlier meaning. */
  seesItself({ recursive, definitions: [first] }: LetItem): boolean {
    return recursive || (asFunction(first) !== undefined && this.#meaningOf(first.name.text) === undefined);
  }

  definition(definition: Definition): void {
    const { params, body } = partsOf(definition);
    this.#locals.scoped(() => {
      for (const param of params) this.node(param);
      if (definition.type) this.annotation(definition, definition.type, params.length);
      for (const clause of definition.requires) this.#clause(clause);
      this.node(body);
      if (definition.ensures.length > 0) this.#locals.bind("result", definition.ensures, definition.name);
      for (const clause of definition.ensures) this.#clause(clause);
    });
  }

  /** The type of a function of `count` parameters. */
  annotation(owner: Definition | ValItem, type: Type, count: number): void {
    this.node(type);
    const { parameters, result } = this.#surroundings.namespace.types.split(type, count);
    this.borrow(owner, [type], [...parameters, result]);
  }

  /** Resolves the refinements that `enforced` has beyond those in `own`. */
  borrow(borrower: Definition | Item, own: readonly Type[], enforced: readonly (Type | undefined)[]): void {
    const borrowed = refinementsIn(enforced);
    if (borrowed.size === 0) return;
    for (const refinement of refinementsIn(own)) borrowed.delete(refinement);
    if (borrowed.size === 0) return;
    const outer = this.#resolution;
    outer.setBorrowed(borrower, this.#resolution = new Resolution());
    for (const refinement of borrowed) this.#predicate(refinement);
    this.#resolution = outer;
  }

  #localValue(definition: Definition): void {
    this.node(definition.body);
    this.#locals.bind(definition.name.text, definition, definition.name);
  }

  #localDefinitions(item: LetItem): void {
    const bindAll = (): void => {
      for (const definition of item.definitions) this.#locals.bind(definition.name.text, definition, definition.name);
    };
    // Unlike a top-level one, a local that is no function never sees itself.
    const seesItself = this.seesItself(item) && item.definitions.every(asFunction);
    if (seesItself) {
      this.#resolution.letSeeItself(item);
      bindAll();
    }
    for (const definition of item.definitions) this.definition(definition);
    if (!seesItself) bindAll();
  }

  #withTypeVariables(names: readonly Name[], owner: Node): void {
    const outer = names.map(({ text }) => this.#typeVariables.get(text));
    for (const name of names) this.#typeVariables.set(name.text, name);
    forEachChild(owner, this.#visit);
    for (const [index, { text }] of names.entries()) this.#typeVariables.set(text, outer[index]);
  }

  #predicate(refinement: Refinement): void {
    this.#locals.scoped(() => {
      this.#locals.bind(refinement.name.text, refinement, refinement.name);
      this.#clause(refinement.predicate);
    });
  }

  #clause(clause: Expression): void {
    this.node(clause);
    const mentioned = new Set<Local>();
    forEachNode(clause, (node) => {
      const local = node.kind === "name" ? this.#locals.get(node.name) : undefined;
      if (local !== undefined) mentioned.add(local);
    });
    this.#resolution.setMentioned(clause, [...mentioned]);
  }

  #access(access: Extract<Expression, { kind: "access" }>): void {
    const { target, key, at, end } = access;
    const isMember = target.kind === "name" && typeof key === "string" && this.#locals.get(target.name) === undefined &&
      (this.#surroundings.namespace.modules.has(target.name) || this.#isLibrary(target.name));
    if (isMember) this.#resolve(access, key, target.name, { start: at, end });
    else this.node(target);
  }

  /** Whether `alias.name` is a function of the library. A constructor has no fields, so it hides nothing here. */
  #isLibrary(alias: string): boolean {
    const { namespace: { ownAliases, values }, primitives } = this.#surroundings;
    return primitives.hasNamespace(alias) && !ownAliases.has(alias) && values.get(alias)?.kind !== "binding";
  }

  #memberOf(alias: string, name: string): Meaning | undefined {
    const { namespace, primitives } = this.#surroundings;
    if (!this.#isLibrary(alias)) return namespace.modules.get(alias)?.values.get(name);
    const primitive = primitives.named(`${alias}.${name}`);
    return primitive && { kind: "primitive", primitive };
  }

  #constructorPattern(pattern: Extract<Pattern, { kind: "constructor" }>): void {
    const { kind } = this.#resolve(pattern, pattern.name, pattern.module, pattern);
    const remedy = kind === "unknown"
      ? this.#remedyForTypePattern(pattern)
      : "a variable in a pattern starts in lower case";
    if (kind !== "constructor" && remedy !== undefined) {
      const message = `\`${clip(pattern.name)}\` is not a constructor; ${remedy}`;
      this.#resolution.meanings.set(pattern, { kind: "unknown", message, span: pattern });
    }
    if (pattern.payload) this.node(pattern.payload);
  }

  #remedyForTypePattern({ name, module }: Extract<Pattern, { kind: "constructor" }>): string | undefined {
    const { primitives, isDefinedLater } = this.#surroundings;
    const kind = JSON_KINDS.get(name);
    if (kind === undefined || module !== undefined || primitives.edition === 1 || isDefinedLater?.(name)) return;
    return `to match by type, write \`| x when Json.kind x == "${kind}"\``;
  }

  #meaningOf(name: string): Meaning | undefined {
    const { namespace, primitives, origin, intrinsics } = this.#surroundings;
    const defined = this.#locals.get(name) ?? namespace.values.get(name);
    if (defined !== undefined) return defined;
    const tool = origin.tools?.bindingOf(name, origin);
    if (tool !== undefined) return { kind: "binding", binding: tool };
    const primitive = intrinsics?.find((intrinsic) => intrinsic.name === name) ?? primitives.named(name);
    return primitive ? { kind: "primitive", primitive } : BUILT_IN_CONSTRUCTORS.get(name);
  }

  /** `alias` is the module in `Alias.name`. */
  #resolve(reference: Reference, name: string, alias: string | undefined, span: Span): Meaning {
    const found = alias === undefined ? this.#meaningOf(name) : this.#memberOf(alias, name);
    const meaning = found ?? { kind: "unknown", message: this.#whyUnknown(name, alias), span };
    this.#resolution.meanings.set(reference, meaning);
    return meaning;
  }

  #whyUnknown(name: string, alias: string | undefined): string {
    const { namespace, primitives, origin, isDefinedLater, onUnknown } = this.#surroundings;
    onUnknown?.(name, alias, this.#locals, namespace);
    if (alias !== undefined && this.#isLibrary(alias)) {
      const remedy = primitives.remedyFor(`${alias}.${name}`);
      const members = primitives.membersOf(alias);
      const hint = remedy === undefined
        ? this.#suggest(name, members) || `; it has ${members.join(", ")}`
        : `; ${remedy}`;
      return `\`${alias}\` has no \`${clip(name)}\`${hint}`;
    }
    if (alias !== undefined) {
      const module = namespace.modules.get(alias);
      if (module === undefined) return `no module is imported as \`${clip(alias)}\``;
      return `the module \`${clip(alias)}\` has no \`${clip(name)}\`${this.#suggest(name, module.values.keys())}`;
    }
    const remedy = isDefinedLater?.(name) ? undefined : primitives.remedyFor(name);
    if (remedy !== undefined) return `\`${clip(name)}\` is not defined in edition ${primitives.edition}; ${remedy}`;
    if (!isDefinedLater?.(name) && this.#isLibrary(name)) {
      return `\`${name}\` is a namespace, not a value or a pattern; call one of its functions, as \`${name}.name\``;
    }
    const hint = isDefinedLater?.(name)
      ? "; it is defined further down, so move it up, or join the two with `let rec … and …`"
      : this.#suggest(
        name,
        this.#locals.names(),
        namespace.values.keys(),
        origin.tools?.names() ?? [],
        primitives.names(),
        BUILT_IN_CONSTRUCTORS.keys(),
        primitives.namespaceNames(),
      );
    return `\`${clip(name)}\` is not defined${hint}`;
  }

  #suggest(name: string, ...candidates: Iterable<string>[]): string {
    return this.#suggestionsLeft-- > 0 ? didYouMean(name, candidates.flatMap((names) => [...names])) : "";
  }
}

function refinementsIn(types: readonly (Type | undefined)[]): Set<Refinement> {
  const found = new Set<Refinement>();
  for (const type of types) {
    if (type) forEachNode(type, (node) => node.kind === "refined" && found.add(node));
  }
  return found;
}
