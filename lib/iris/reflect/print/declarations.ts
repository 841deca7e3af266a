// The names, types and helpers that printed definitions need. A graph keeps only tags and positions, so types are
// made up to put each constructor and field where it was.
import type { Binding } from "../../graph/binding.ts";
import { type GraphNode, layoutOfTuple, type Test } from "../../graph/graph.ts";
import type { PrimitiveTable } from "../../graph/primitive-table.ts";
import type { Edition } from "../../syntax/tree.ts";
import type { Shape } from "../../values/shape.ts";
import { quote } from "../../values/show.ts";
import { constructorsOf, ERR, NONE, OK, SOME, Tagged, type Variant } from "../../values/value.ts";
import { keyText } from "./strict-text.ts";
import { unprintable } from "./text.ts";

const BUILT_IN = [SOME, NONE, OK, ERR];
const DEEPEST_TYPE = 5;
/** A payload's type starts this deep, where no further sum type is declared for it. */
const PAYLOAD_DEPTH = 3;
const MOST_FIELDS = 4096;

const HELPERS = {
  check_contract: "holds requires holds = ()",
  // `fold_until` is there to refuse an `f` that is no function.
  count_where:
    "init f xs =\n  let _ = fold_until (\\_ -> true) 0 f () in\n  fold 0 (\\n x -> if fold x f (init,) then n + 1 else n) xs",
} as const;

/** Puts each item at its position in the first row where that is free. */
function arranged<T>(items: Iterable<readonly [position: number, item: T]>): (T | undefined)[][] {
  const rows: (T | undefined)[][] = [];
  const taken = new Map<number, number>();
  for (const [position, item] of items) {
    const row = taken.get(position) ?? 0;
    taken.set(position, row + 1);
    (rows[row] ??= [])[position] = item;
  }
  return rows.map((row) => Array.from(row));
}

const setOf = (names: readonly (string | undefined)[]): string => names.toSorted().join();
const fieldsText = (names: readonly string[]): string => `{ ${names.map((name) => `${name}: Any`).join(", ")} }`;

/** Whether no declaration names a constructor. Only a pattern for it needs one. */
export const isNumbered = ({ name }: Variant): boolean => name.startsWith("#");

const isBuiltInFamily = ({ family }: Variant): boolean => BUILT_IN.some((each) => each.family === family);

interface Constructor {
  readonly name: string;
  readonly variant: Variant;
  hasPayload: boolean;
}

export class Declarations {
  readonly #taken = new Set<string>();
  readonly #counters = new Map<string, number>();
  readonly #bindings = new Map<Binding, string>();
  readonly #constructors = new Map<string, Constructor>();
  readonly #numberedVariants: Variant[] = [];
  /** The positions at which each field is read. */
  readonly #fields = new Map<string, Set<number>>();
  /** For each set of names that a literal has, the orders in which it is stored. */
  readonly #orders = new Map<string, Set<string>>();
  /** By their fields, the types that literals and reads need. Their names sort last, so no guess goes by them. */
  readonly #exactTypes = new Map<string, string>();
  #rows: (string | undefined)[][] | undefined;
  readonly #helpers = new Map<string, string>();
  readonly #hostFunctions = new Map<string, { arity: number; type: string }>();
  readonly #sums = new Map<string, Extract<Shape, { kind: "sum" }>["variants"]>();

  readonly #imports = new Map<string, string>();
  readonly edition: Edition;

  constructor(private readonly primitives: PrimitiveTable) {
    this.edition = primitives.edition;
  }

  /** Reserves a name for a definition, as like `wanted` as can be. */
  claim(wanted: string, mayShadow = false): string {
    let name = wanted === "_" ? "unnamed" : wanted;
    const isInUse = (): boolean =>
      this.#taken.has(name) || this.primitives.hasNamespace(name) || (!mayShadow && !!this.primitives.named(name));
    while (isInUse()) name = this.#numbered(`${wanted}_`, 2);
    this.#taken.add(name);
    return name;
  }

  /** A source of names for the locals of one definition. */
  locals(prefix: string): () => string {
    let count = 0;
    return () => {
      while (this.#taken.has(`${prefix}${++count}`));
      return `${prefix}${count}`;
    };
  }

  nameOf(binding: Binding): string {
    return this.#bindings.get(binding)!;
  }

  name(binding: Binding, name: string): void {
    this.#bindings.set(binding, name);
  }

  /** Names a definition of the built-in library through an import. */
  imported(binding: Binding): void {
    const path = binding.origin.source!.name;
    if (!this.#imports.has(path)) this.#imports.set(path, this.claim(this.#numbered("Library")));
    this.name(binding, `${this.#imports.get(path)}.${binding.name}`);
  }

  /** Takes note of what a node needs. Every node comes here before any is written. */
  survey(node: GraphNode): void {
    if (node.kind === "Inject" && isNumbered(node.variant)) this.#numberedVariants.push(node.variant);
    else if (node.kind === "Inject") {
      this.#declared(node.variant).hasPayload ||= node.edges.length > 0;
    } else if (node.kind === "Match") node.tests.forEach((test) => this.#surveyTest(test));
    else if (node.kind === "Lit" && node.value instanceof Tagged) this.#declared(node.value.variant);
    else if (node.kind === "Project" && node.name !== undefined) {
      this.#fields.set(node.name, (this.#fields.get(node.name) ?? new Set<number>()).add(node.index));
    }
    const names = layoutOfTuple(node)?.keys;
    if (names) this.#orders.set(setOf(names), (this.#orders.get(setOf(names)) ?? new Set<string>()).add(names.join()));
  }

  constructorFor(variant: Variant): Readonly<Constructor> {
    if (this.edition === 2 && isNumbered(variant)) throw unprintable("it has a pattern for a tag with no constructor");
    return this.#declared(variant);
  }

  /** Whether `.name` will read that position of a struct. */
  isFieldAt(name: string, index: number): boolean {
    return this.#positionOf(name) === index;
  }

  /** A type under which `.name` reads that position of a plain tuple. */
  typeWithFieldAt(name: string, index: number): string | undefined {
    if (index >= MOST_FIELDS) return undefined;
    return this.#exactType([...Array.from({ length: index }, (_, at) => `_before_${name}${at + 1}`), name]);
  }

  /** The annotation that a literal needs to be stored in this order, if any. */
  typeForOrder(names: readonly string[]): string | undefined {
    const type = this.#exactType(names);
    const rival = this.#fieldRows().find((row) => row.length === names.length && setOf(row) === setOf(names));
    const isPlain = this.#orders.get(setOf(names))!.size === 1 && (rival ?? names).join() === names.join();
    return isPlain ? undefined : type;
  }

  helper(kind: keyof typeof HELPERS | "payload_of"): string {
    if (!this.#helpers.has(kind)) this.#helpers.set(kind, this.claim(kind));
    return this.#helpers.get(kind)!;
  }

  /** Declares a function of the host's, which has to keep its name. */
  hostFunction(name: string, arity: number, binding?: Binding): string {
    const shapes = binding?.signature?.forCall(arity);
    const parts = [...Array.from({ length: arity }, (_, index) => shapes?.parameters[index]), shapes?.result];
    const type = parts.map((shape) => this.#typeText(shape, 0)).join(" -> ");
    const known = this.#hostFunctions.get(name);
    if (known?.arity === arity && (binding === undefined || known.type === type)) return name;
    if (!/^[A-Za-z_]\w*$/.test(name) || this.#taken.has(name)) {
      throw unprintable(`the host function "${name}" cannot be declared under that name`);
    }
    this.#taken.add(name);
    this.#hostFunctions.set(name, { arity, type });
    return name;
  }

  /** What goes ahead of the definitions. */
  lines(): string[] {
    const hostFunctions = [...this.#hostFunctions].map(([name, { type }]) => `val ${name} : ${type}`);
    const helpers = [...this.#helpers].map(([kind, name]) =>
      `let ${name} ${kind === "payload_of" ? this.#payloadReader() : HELPERS[kind as keyof typeof HELPERS]}`
    );
    const imports = [...this.#imports].map(([path, alias]) => `import ${quote(path)} as ${alias}`);
    const sums = this.edition === 2 ? this.#families() : this.#sumTypes();
    return [...imports, ...sums, ...this.#structTypes(), ...hostFunctions, ...helpers];
  }

  #numbered(prefix: string, first = 1): string {
    const number = this.#counters.get(prefix) ?? first;
    this.#counters.set(prefix, number + 1);
    return `${prefix}${number}`;
  }

  #surveyTest(test: Test): void {
    if (test.kind === "tuple") test.items.forEach((item) => this.#surveyTest(item));
    if (test.kind !== "constructor") return;
    this.#declared(test.variant).hasPayload ||= test.payload.kind !== "any";
    this.#surveyTest(test.payload);
  }

  #declared(variant: Variant): Constructor {
    const key = `${variant.tag} ${variant.name} ${this.edition === 2 ? variant.family : ""}`;
    let known = this.#constructors.get(key);
    if (known === undefined) {
      const name = this.claim(variant.name.replace("#", "Tag"));
      const isStated = this.edition === 2 || BUILT_IN.includes(variant);
      const hasPayload = isStated ? variant.hasPayload === true : variant.shape?.() !== undefined;
      this.#constructors.set(key, known = { name, variant, hasPayload });
    }
    return known;
  }

  #payloadReader(): string {
    for (const variant of this.#numberedVariants) this.#declared(variant);
    const byTag = new Map([...this.#constructors.values()].map(({ name, variant }) => [variant.tag, name]));
    const arms = [...byTag.values()].map((name) => `\n  | ${name}(payload) -> payload`).join("");
    if (arms === "") throw unprintable("it reads a payload, but has no pattern for one");
    // Any other value is a TypeError.
    return `value =\n  match value with${arms}\n  | _ -> ().0`;
  }

  #sumTypes(): string[] {
    const isBuiltIn = ({ name, variant, hasPayload }: Constructor): boolean =>
      BUILT_IN.includes(variant) && name === variant.name && hasPayload === (variant !== NONE);
    const written = (each: Constructor | undefined): string =>
      each === undefined ? this.claim(this.#numbered("Unused")) : this.#constructorText(each);
    const whole = [...this.#sums.values()].map((variants) => variants.map((variant) => this.#declared(variant)));
    const placed = new Set(whole.flat());
    const others = [...this.#constructors.values()].filter((each) => !isBuiltIn(each) && !placed.has(each));
    const rows = [...whole, ...arranged(others.map((each) => [each.variant.tag, each] as const))];
    // With one constructor, it would be an alias.
    return rows.map((row, index) =>
      `type Sum${index + 1} = ${(row.length === 1 ? [...row, undefined] : row).map(written).join(" | ")}`
    );
  }

  #constructorText({ name, variant, hasPayload }: Constructor): string {
    if (!hasPayload) return name;
    const shape = variant.shape?.();
    const type = this.#typeText(shape, PAYLOAD_DEPTH);
    return shape?.kind === "tuple" && shape.items.length > 1 ? name + type : `${name}(${type})`;
  }

  /** In edition 2 a type is known by the names of all its constructors, so each is declared whole. */
  #families(): string[] {
    const constructors = [...this.#constructors.values()].filter(({ variant }) => !isNumbered(variant));
    const own = constructors.filter(({ name, variant }) => name !== variant.name || !isBuiltInFamily(variant));
    const whole = [...this.#sums.values()].map(([{ family }]) => family);
    return [...new Set([...whole, ...own.map(({ variant }) => variant.family)])].map((family, index) => {
      const names = constructorsOf(family!);
      const texts = names.map((name, tag) => this.#constructorText(this.#declared({ tag, name, family })));
      return `type Sum${index + 1} = ${names.length === 1 ? "| " : ""}${texts.join(" | ")}`;
    });
  }

  #positionOf(name: string): number {
    const [first] = this.#fields.get(name)!;
    return first < MOST_FIELDS ? first : -1;
  }

  #exactType(names: readonly string[]): string {
    const fields = fieldsText(names);
    if (!this.#exactTypes.has(fields)) this.#exactTypes.set(fields, `StructOf${this.#exactTypes.size + 1}`);
    return this.#exactTypes.get(fields)!;
  }

  #fieldRows(): (string | undefined)[][] {
    return this.#rows ??= arranged(
      [...this.#fields.keys()].map((name) => [this.#positionOf(name), name] as const).filter(([at]) => at >= 0),
    );
  }

  #structTypes(): string[] {
    const guessed = this.#fieldRows().map((row, index) =>
      `type Struct${index + 1} = ${fieldsText(row.map((name) => name ?? this.#numbered("_unused")))}`
    );
    return [...guessed, ...[...this.#exactTypes].map(([fields, name]) => `type ${name} = ${fields}`)];
  }

  /** A type that converts values for the host as the shape does. */
  #typeText(shape: Shape | undefined, depth: number): string {
    if (shape === undefined || depth > DEEPEST_TYPE) return "Any";
    const of = (part: () => Shape | undefined): string => this.#typeText(part(), depth + 1);
    switch (shape.kind) {
      case "each":
        return `${shape.isList ? "List" : this.edition === 2 ? "Record" : "State"}<${of(shape.item)}>`;
      case "plain":
        return shape.name;
      case "optional":
        return `(${of(shape.item)})?`.replace(/^\((\w+)\)/, "$1");
      case "tuple":
        return `(${shape.items.map(of).join(", ")})`;
      case "struct":
        return `{ ${shape.names.map((name, index) => `${keyText(name)}: ${of(shape.items[index])}`).join(", ")} }`;
      case "function":
        return `(${of(shape.from)} -> ${of(shape.to)})`;
      case "sum":
        if (shape.variants[0] === SOME) return `Option<${of(shape.items[0])}>`;
        return shape.variants[0] === OK ? `Result<${shape.items.map(of).join(", ")}>` : this.#wholeSum(shape, depth);
      default:
        return shape.kind[0].toUpperCase() + shape.kind.slice(1);
    }
  }

  /** A value that comes from the host needs all the constructors of its type in one declaration. */
  #wholeSum({ variants }: Extract<Shape, { kind: "sum" }>, depth: number): string {
    const key = variants.map(({ name }) => name).join();
    if (!this.#sums.has(key) && depth >= PAYLOAD_DEPTH) return "Any";
    if (!this.#sums.has(key)) this.#sums.set(key, variants);
    for (const variant of variants) this.#declared(variant);
    return `Sum${[...this.#sums.keys()].indexOf(key) + 1}`;
  }
}
