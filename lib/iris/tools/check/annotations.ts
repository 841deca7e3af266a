// Turns written types into the checker's, and says what is wrong with how they are written.
import { clip, counted } from "../../../sandbox/errors.ts";
import { SourceFile } from "../../../sandbox/source.ts";
import type { Binding } from "../../graph/binding.ts";
import { BUILT_IN_TYPES, type BuiltInType } from "../../resolve/built-in-types.ts";
import type { Constructor } from "../../resolve/meaning.ts";
import { type Declaration, LONGEST_ALIAS_CHAIN, TypeScope } from "../../resolve/type-scope.ts";
import { parseType } from "../../syntax/parser.ts";
import type {
  Definition,
  Edition,
  Field,
  Item,
  Name,
  NamedType,
  Refinement,
  Span,
  Type as Written,
} from "../../syntax/tree.ts";
import { forEachNode } from "../../syntax/walk.ts";
import { ERR, NONE, OK, SOME, type Variant } from "../../values/value.ts";
import { Findings, type Severity } from "./findings.ts";
import { applied, nameOf } from "./show.ts";
import type { Subject } from "./subject.ts";
import {
  ANY,
  arrow,
  asRecord,
  basic,
  type Declared,
  declared,
  FUNCTION,
  INT,
  list,
  noted,
  nullOf,
  orNull,
  parameter,
  type ParameterType,
  quantified,
  record,
  shapeOf,
  size,
  state,
  tuple,
  type Type,
} from "./types.ts";

function builtInSum(name: string, variables: readonly string[], variants: readonly Variant[]): Declared {
  const params = variables.map((variable) => parameter(variable, false));
  return { name, params, variants: variants.map(({ name, tag }) => ({ name, payload: params[tag] })) };
}

export const OPTION: Declared = builtInSum("Option", ["a"], [SOME, NONE]);
export const RESULT: Declared = builtInSum("Result", ["a", "e"], [OK, ERR]);
const builtInSumOf = (variant: Variant): Declared => variant === SOME || variant === NONE ? OPTION : RESULT;

/** The built-in sum that a declaration only spells out again, as the library's Option and Result do. */
function restatedBuiltIn(item: Declaration["item"]): Declared | undefined {
  if (item.kind !== "type") return undefined;
  const { name, params, body } = item;
  const sum = [OPTION, RESULT].find((each) => each.name === name.text && each.params.length === params.length);
  if (sum === undefined || body.kind !== "sum" || body.variants.length !== sum.variants!.length) return undefined;
  const isSame = body.variants.every(({ name, payload }, tag) =>
    name.text === sum.variants![tag].name &&
    (payload?.kind === "named" ? payload.name === params[tag]?.text : payload === undefined && tag >= params.length)
  );
  return isSame ? sum : undefined;
}

const MOST_TYPES_OF_A_FIELD = 16;

const isVariableName = (name: string): boolean => /^(?:[a-z]|[A-Z]\d?$)/.test(name);

/** The written types of all the modules of a plugin. */
export class Annotations {
  readonly types: Map<Definition | Item | Binding, Type> = new Map();
  /** The refinements in each annotation and declaration, with their base types. */
  readonly refinements: Map<Definition | Item, ReadonlyMap<Refinement, Type>> = new Map();
  readonly #declared = new Map<Declaration, Declared>();

  /** The types that annotations give to the fields of each name. */
  readonly #fields = new Map<string, Type[]>();

  constructor(readonly findings: Findings) {}

  noteField(name: string, type: Type): void {
    const types = this.#fields.get(name) ?? [];
    if (type.kind === "union") this.#fields.set(name, [type]);
    else if (type.kind === "declared" && types.length < MOST_TYPES_OF_A_FIELD) this.#fields.set(name, [...types, type]);
  }

  /** Whether some annotation lets a field of this name be absent. */
  mayLack(name: string): boolean {
    return this.#fields.get(name)?.some(nullOf) ?? false;
  }

  read({ source, roots, types, resolution, edition }: Subject): void {
    const readerFor = (owner: Definition | Item): Reader => {
      const reader = new Reader(this, types, source, edition);
      this.refinements.set(owner, reader.refinements);
      return reader;
    };
    forEachNode(roots, (node) => {
      if (node.kind === "type" || node.kind === "class") readerFor(node).define(resolution.declarations.get(node)!);
      for (const owner of node.kind === "val" ? [node] : "definitions" in node ? node.definitions : []) {
        if (owner.type) this.types.set(owner, readerFor(owner).read(owner.type));
      }
    });
  }

  /** Another guest's export has its type as text. */
  ofBinding(binding: Binding): Type | undefined {
    const { declaration, graph } = binding;
    if (declaration) return this.types.get(declaration);
    const root = graph.node(graph.root);
    const text = root?.kind === "Extern" ? root.primitive?.type : undefined;
    if (text && !this.types.has(binding)) this.types.set(binding, readTypeText(text));
    return this.types.get(binding);
  }

  /** It has no parts until its item is read, since an annotation may name a type that is declared further down. */
  declared(declaration: Declaration): Declared {
    if (!this.#declared.has(declaration)) {
      const { item } = declaration;
      const params = item.params.map(({ text }) => parameter(text, false));
      this.#declared.set(declaration, restatedBuiltIn(item) ?? { name: item.name.text, params });
    }
    return this.#declared.get(declaration)!;
  }

  sumOf({ declaration, variant }: Constructor): Declared {
    return declaration ? this.declared(declaration) : builtInSumOf(variant);
  }
}

/** Reads one annotation or one declaration. */
class Reader {
  /** Those met so far, with their base types. */
  readonly refinements = new Map<Refinement, Type>();
  /** By where each is defined or, for one that nothing defines, by its name. */
  readonly #variables = new Map<Name | string, ParameterType>();

  constructor(
    private readonly annotations: Annotations,
    private readonly types: TypeScope,
    private readonly source: SourceFile,
    private readonly edition: Edition,
  ) {}

  read(written: Written): Type {
    switch (written.kind) {
      case "named":
        return this.#named(written);
      case "tuple":
        return tuple(written.items.map((item) => this.read(item)));
      case "struct":
        return this.#struct(written.fields);
      case "arrow": {
        const params: Type[] = [];
        let rest: Written = written;
        for (; rest.kind === "arrow"; rest = rest.to) params.push(this.read(rest.from));
        return arrow(params, this.read(rest));
      }
      case "refined": {
        const base = this.read(written.base);
        this.refinements.set(written, base);
        return noted(base, written.name.text, this.#text(written.predicate));
      }
      case "optional":
        return orNull(this.read(written.base));
      case "size":
        this.#say("warning", "a number is not a type; it can only be the length in `Vec<Item, 3>`", written);
        return ANY;
      case "forall":
      case "exists": {
        const variable = parameter(written.name.text, true);
        this.#variables.set(written.name, variable);
        return quantified(written.kind, variable, this.read(written.body));
      }
      default:
        return written satisfies never;
    }
  }

  define(resolved: Declaration): void {
    const { item } = resolved;
    if (restatedBuiltIn(item)) return;
    const declaration = this.annotations.declared(resolved);
    item.params.forEach((param, index) => this.#variables.set(param, declaration.params[index]));
    if (item.kind === "class") return void (declaration.meaning = this.#struct(item.methods));
    const { body } = item;
    if (body.kind === "alias") {
      declaration.meaning = this.read(body.type);
    } else if (body.kind === "sum") {
      declaration.variants = body.variants.map(({ name, payload }) => ({
        name: name.text,
        payload: payload && this.read(payload),
      }));
    } else {
      const parts = body.parts.flatMap((part) => asRecord(shapeOf(this.read(part))) ?? []);
      const fields = parts.flatMap((part) => [...part.fields]);
      declaration.meaning = parts.length < body.parts.length ? ANY : this.#withFields(fields);
    }
    if (leadsToItself(declaration)) {
      const message = `${nameOf(declaration.name)} is defined as itself, so it says nothing; give it constructors`;
      this.#say("warning", message, item.name);
    }
  }

  #struct(fields: readonly Field[]): Type {
    return this.#withFields(fields.map(({ name, type }) => [name.text, this.read(type)]));
  }

  #withFields(fields: readonly (readonly [string, Type])[]): Type {
    for (const [name, type] of fields) this.annotations.noteField(name, type);
    if (this.edition === 2) return record(fields, "unnamed");
    return tuple(fields.map(([, type]) => type), fields.map(([name]) => name));
  }

  #named(written: NamedType): Type {
    const meaning = this.types.meaningOf(written);
    if (meaning === undefined) return this.#undefined(written);
    if (meaning.kind === "variable") return this.#variables.get(meaning.definedAt) ?? ANY;
    const { args } = written;
    if (meaning.kind === "builtIn") {
      const { builtIn } = meaning;
      if (this.#checkCount(written, builtIn.counts, builtIn.usage)) return this.#builtIn(builtIn, args);
      // Refinements in there are enforced all the same.
      for (const arg of args) if (arg.kind !== "size") this.read(arg);
      return this.#builtIn(builtIn, []);
    }
    const declaration = this.annotations.declared(meaning.declaration);
    const { params } = declaration;
    this.#checkCount(written, [params.length], applied("", params.map(({ name }) => name)));
    return declared(declaration, params.map((_, index) => args[index] ? this.read(args[index]) : ANY));
  }

  #builtIn(builtIn: BuiltInType, args: readonly Written[]): Type {
    const argument = (index: number): Type => args[index] ? this.read(args[index]) : ANY;
    switch (builtIn.form) {
      case "basic":
        return basic(builtIn.name);
      case "any":
        return ANY;
      case "function":
        return FUNCTION;
      case "range":
        return list(INT);
      case "tuple":
      case "list":
        return list(argument(0), args[1] && this.#length(args[1]));
      case "state":
        return args.length > 0 ? state(args.map((arg) => this.read(arg)).at(-1)!) : basic("State");
      case "sum":
        return declared(builtInSumOf(builtIn.variants[0]), args.map((arg) => this.read(arg)));
      case "neuralGuard":
        return noted(arrow([argument(0)], argument(1)), "NeuralGuard", "");
      case "hardware":
        if (args.length === 0) return ANY;
        if (args[1].kind !== "named") this.#say("warning", "a hardware profile is a name, such as `Avx2`", args[1]);
        return noted(argument(0), "HWParam", this.#text(args[1]));
    }
  }

  #length(written: Written): Type | undefined {
    if (written.kind === "size") return size(written.value);
    const type = this.read(written);
    if (type.kind === "parameter") return type;
    this.#say("warning", "the length of a Vec is a number or a variable, as in `Vec<Int, 3>`", written);
    return undefined;
  }

  #checkCount(written: NamedType, counts: readonly number[] = [], usage = ""): boolean {
    const { name, args: { length } } = written;
    if (length === 0 || counts.includes(length)) return true;
    const found = `${nameOf(name)} has ${counted(length, "argument")} here`;
    this.#say("warning", `${found}, but is written ${nameOf(name + usage)}`, written);
    return false;
  }

  /** A variable with no `forall`, which means the same throughout, or else a mistake. */
  #undefined(written: NamedType): Type {
    const { name, module } = written;
    if (module === undefined && this.#variables.has(name)) return this.#variables.get(name)!;
    const { declarations = [], classes = [] } = this.types.scopeOf(written) ?? {};
    // Unlike a type, a class cannot be named ahead of its declaration.
    const isUsable = ([, { item, scope }]: [string, Declaration]): boolean =>
      scope !== this.types || item.end <= written.start;
    const known = (): string[] =>
      [...declarations, ...[...classes].filter(isUsable), ...BUILT_IN_TYPES].map(([name]) => name);
    const hint = name.length > 2 ? this.annotations.findings.suggest(name, known) : "";
    if (module === undefined && hint === "" && isVariableName(name)) {
      this.#variables.set(name, parameter(name, false));
      return this.#variables.get(name)!;
    }
    const message = `the type \`${this.#text(written)}\` is not declared, so any value passes for it${hint}`;
    this.#say(hint === "" ? "note" : "warning", message, written);
    return ANY;
  }

  #text({ start, end }: Span): string {
    return clip(this.source.text.slice(start, Math.min(end, start + 200)).replace(/\s+/g, " "));
  }

  #say(severity: Severity, message: string, span: Span): void {
    this.annotations.findings.add({ severity, code: "Annotation", message, source: this.source, span });
  }
}

function leadsToItself(declaration: Declared): boolean {
  const seen = new Set<Declared>();
  let type = declaration.meaning;
  for (; type?.kind === "declared" && !seen.has(type.declaration); type = type.declaration.meaning) {
    if (seen.add(type.declaration).size > LONGEST_ALIAS_CHAIN) return false;
  }
  return seen.has(declaration);
}

/** The type of a primitive or of another guest's export, which names only built-in types. */
export function readTypeText(text: string, edition: Edition = 1): Type {
  const source = new SourceFile("<type>", text);
  return new Reader(new Annotations(new Findings()), new TypeScope(), source, edition).read(parseType(source, edition));
}
