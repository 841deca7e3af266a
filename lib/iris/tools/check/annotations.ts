// Turns written types into the checker's, and says what is wrong with how they are written.
import { clip } from "../../../sandbox/errors.ts";
import { SourceFile } from "../../../sandbox/source.ts";
import { parseType } from "../../syntax/parser.ts";
import type { Name, Refinement, Span, Type as Written, TypeItem } from "../../syntax/tree.ts";
import { counted, Findings, type Severity } from "./findings.ts";
import {
  ANY,
  arrow,
  basic,
  type BasicName,
  declared,
  FLOAT,
  FUNCTION,
  instantiate,
  list,
  noted,
  parameter,
  type ParameterType,
  quantified,
  shapeOf,
  size,
  state,
  tuple,
  type Type,
  type TypeDeclaration,
} from "./types.ts";

type Named = Extract<Written, { kind: "named" }>;

const LONGEST_CYCLE = 64;

function builtInSum(name: string, variables: readonly string[], constructors: readonly string[]): TypeDeclaration {
  const params = variables.map((variable) => parameter(variable, false));
  return { name, params, variants: constructors.map((name, tag) => ({ name, payload: params[tag] })) };
}

export const OPTION: TypeDeclaration = builtInSum("Option", ["a"], ["Some", "None"]);
export const RESULT: TypeDeclaration = builtInSum("Result", ["a", "e"], ["Ok", "Err"]);

/** The built-in sum that a declaration only spells out again, as the library's Option and Result do. */
export function restatedBuiltIn({ name, params, body }: TypeItem): TypeDeclaration | undefined {
  const sum = [OPTION, RESULT].find((each) => each.name === name.text && each.params.length === params.length);
  if (sum === undefined || body.kind !== "sum" || body.variants.length !== sum.variants!.length) return undefined;
  const isSame = body.variants.every(({ name, payload }, tag) =>
    name.text === sum.variants![tag].name &&
    (payload?.kind === "named" ? payload.name === params[tag]?.text : payload === undefined && tag >= params.length)
  );
  return isSame ? sum : undefined;
}

const BASIC_NAMES: readonly BasicName[] = [
  "Int",
  "Nat",
  "Float64",
  "Float32",
  "Number",
  "Bool",
  "String",
  "Bytes",
  "Unit",
  "Program",
  "Graph",
  "Thunk",
  "Future",
];

interface Form {
  /** How it is written in full. The arguments may be left out, which makes them dynamic. */
  readonly usage: string;
  readonly counts: readonly number[];
  make(args: readonly Type[]): Type;
}

const plain = (name: string, type: Type): [string, Form] => [name, { usage: name, counts: [], make: () => type }];
const listForm = (name: string): [string, Form] => [name, {
  usage: `${name}<Item>`,
  counts: [1],
  make: ([item = ANY]) => list(item),
}];
const stateForm = (name: string): [string, Form] => [name, {
  usage: `${name}<Value>`,
  counts: [1, 2],
  make: (args) => args.length > 0 ? state(args.at(-1)!) : basic("State"),
}];
const sumForm = (name: string, sum: TypeDeclaration, usage: string): [string, Form] => [name, {
  usage,
  counts: [sum.params.length],
  make: (args) => declared(sum, args),
}];

const FORMS: ReadonlyMap<string, Form> = new Map([
  ...BASIC_NAMES.map((name) => plain(name, basic(name))),
  plain("Float", FLOAT),
  plain("Any", ANY),
  plain("Value", ANY),
  plain("Function", FUNCTION),
  plain("Tuple", list(ANY)),
  plain("Range", list(basic("Int"))),
  listForm("List"),
  listForm("Array"),
  stateForm("State"),
  stateForm("Map"),
  sumForm("Option", OPTION, "Option<Item>"),
  sumForm("Maybe", OPTION, "Maybe<Item>"),
  sumForm("Result", RESULT, "Result<Item, Error>"),
  ["Vec", { usage: "Vec<Item, 3>", counts: [1, 2], make: ([item = ANY, length]) => list(item, length) }],
  ["NeuralGuard", {
    usage: "NeuralGuard<Input, Output>",
    counts: [2],
    make: ([input = ANY, output = ANY]) => noted(arrow([input], output), "NeuralGuard", ""),
  }],
  ["HWParam", { usage: "HWParam<Type, Profile>", counts: [2], make: ([base = ANY]) => base }],
]);

const isVariableName = (name: string): boolean => /^(?:[a-z]|[A-Z]\d?$)/.test(name);

/** The type names that a module sees. */
export class TypeNames {
  readonly declarations = new Map<string, TypeDeclaration>();
  readonly modules = new Map<string, TypeNames>();

  include(other: TypeNames): void {
    for (const [name, declaration] of other.declarations) this.declarations.set(name, declaration);
    for (const [alias, names] of other.modules) if (!this.modules.has(alias)) this.modules.set(alias, names);
  }
}

export function newDeclaration(name: Name, params: readonly Name[], item?: TypeItem): TypeDeclaration {
  return { name: name.text, item, params: params.map(({ text }) => parameter(text, false)) };
}

/** Reads one annotation or one declaration, within which a variable's name means the same throughout. */
export class AnnotationReader {
  /** Those met so far, with their base types. */
  readonly refinements: Map<Refinement, Type> = new Map();
  readonly #variables: Map<string, ParameterType>;

  constructor(
    private readonly names: TypeNames,
    private readonly source: SourceFile,
    private readonly findings: Findings,
    variables: readonly ParameterType[] = [],
  ) {
    this.#variables = new Map(variables.map((variable) => [variable.name, variable]));
  }

  read(written: Written): Type {
    switch (written.kind) {
      case "named":
        return this.#named(written);
      case "tuple":
        return tuple(written.items.map((item) => this.read(item)));
      case "struct":
        return tuple(written.fields.map(({ type }) => this.read(type)), written.fields.map(({ name }) => name.text));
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
      case "size":
        this.#say("warning", "a number is not a type; it can only be the length in `Vec<Item, 3>`", written);
        return ANY;
      default:
        return this.#quantified(written.kind, written.name.text, written.body);
    }
  }

  /** Fills in a declaration that was made ahead, so that it can refer to itself. */
  define(declaration: TypeDeclaration, { body }: TypeItem): void {
    if (body.kind === "alias") {
      declaration.meaning = this.read(body.type);
    } else if (body.kind === "sum") {
      declaration.variants = body.variants.map(({ name, payload }) => ({
        name: name.text,
        payload: payload && this.read(payload),
      }));
    } else {
      const parts = body.parts.map((part) => shapeOf(this.read(part)));
      const structs = parts.filter((part) => part.kind === "tuple").filter(({ fields }) => fields);
      declaration.meaning = structs.length < parts.length
        ? ANY
        : tuple(structs.flatMap(({ items }) => items), structs.flatMap(({ fields }) => fields!));
    }
    if (leadsToItself(declaration)) {
      const message = `\`${clip(declaration.name)}\` is defined as itself, so it says nothing; give it constructors`;
      this.#say("warning", message, declaration.item!.name);
    }
  }

  #quantified(kind: "forall" | "exists", name: string, body: Written): Type {
    const outer = this.#variables.get(name);
    const variable = parameter(name, true);
    this.#variables.set(name, variable);
    const type = quantified(kind, variable, this.read(body));
    if (outer) this.#variables.set(name, outer);
    else this.#variables.delete(name);
    return type;
  }

  #named(written: Named): Type {
    const { name, module, args } = written;
    const variable = module === undefined ? this.#variables.get(name) : undefined;
    if (variable) return variable;
    const names = module === undefined ? this.names : this.names.modules.get(module);
    const declaration = names?.declarations.get(name);
    if (declaration) {
      const { params } = declaration;
      const usage = params.length > 0 ? `${name}<${params.map((param) => param.name).join(", ")}>` : name;
      this.#checkCount(written, [params.length], usage);
      return declared(declaration, params.map((_, index) => args[index] ? this.read(args[index]) : ANY));
    }
    const form = module === undefined ? FORMS.get(name) : undefined;
    if (form) return this.#builtIn(written, form);
    return this.#unknown(written, names);
  }

  #builtIn(written: Named, form: Form): Type {
    const { name, args } = written;
    if (!this.#checkCount(written, form.counts, form.usage)) {
      // Refinements in there are enforced all the same.
      for (const arg of args) if (arg.kind !== "size") this.read(arg);
      return form.make([]);
    }
    if (args.length === 2 && name === "Vec") return form.make([this.read(args[0]), ...this.#length(args[1])]);
    if (args.length === 2 && name === "HWParam") {
      if (args[1].kind !== "named") this.#say("warning", "a hardware profile is a name, such as `Avx2`", args[1]);
      return noted(this.read(args[0]), name, this.#text(args[1]));
    }
    return form.make(args.map((arg) => this.read(arg)));
  }

  #length(written: Written): Type[] {
    if (written.kind === "size") return [size(written.value)];
    const type = this.read(written);
    if (type.kind === "parameter") return [type];
    this.#say("warning", "the length of a Vec is a number or a variable, as in `Vec<Int, 3>`", written);
    return [];
  }

  #checkCount(written: Named, counts: readonly number[], usage: string): boolean {
    const { length } = written.args;
    if (length === 0 || counts.includes(length)) return true;
    const message = `\`${clip(written.name)}\` has ${counted(length, "argument")} here, but is written \`${
      clip(usage)
    }\``;
    this.#say("warning", message, written);
    return false;
  }

  #unknown(written: Named, names: TypeNames | undefined): Type {
    const { name, module } = written;
    const known = (): string[] => [...names?.declarations.keys() ?? [], ...FORMS.keys()];
    const hint = name.length > 2 ? this.findings.suggest(name, known) : "";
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
    this.findings.add({ severity, code: "Annotation", message, source: this.source, span });
  }
}

function leadsToItself(declaration: TypeDeclaration): boolean {
  const seen = new Set<TypeDeclaration>();
  let type = declaration.meaning;
  for (; type?.kind === "declared" && !seen.has(type.declaration); type = type.declaration.meaning) {
    if (seen.add(type.declaration).size > LONGEST_CYCLE) return false;
  }
  return seen.has(declaration);
}

/** The type of a primitive or of another guest's export, which names only built-in types. */
export function readTypeText(text: string): Type {
  const source = new SourceFile("<type>", text);
  return new AnnotationReader(new TypeNames(), source, new Findings()).read(parseType(source));
}

/** The types that an annotation gives the first `count` parameters, as far as it goes, and what remains after them. */
export function splitAnnotation(annotation: Type, count: number): { params: Type[]; rest: Type } {
  const params: Type[] = [];
  let rest = annotation;
  for (let hops = 0; params.length < count && hops < LONGEST_CYCLE; hops++) {
    let inner = rest;
    // Inside the function its `forall` variables stay opaque, so `shapeOf` will not do.
    for (let depth = 0; depth < LONGEST_CYCLE && inner.kind !== "function"; depth++) {
      if (inner.kind === "forall") inner = inner.body;
      else if (inner.kind === "noted") inner = inner.base;
      else if (inner.kind !== "declared" || !inner.declaration.meaning) break;
      else inner = instantiate(inner.declaration.meaning, inner.declaration, inner.args);
    }
    if (inner.kind !== "function" || inner === FUNCTION) break;
    const taken = inner.params.slice(0, count - params.length);
    params.push(...taken);
    rest = taken.length < inner.params.length ? arrow(inner.params.slice(taken.length), inner.result) : inner.result;
  }
  return { params, rest };
}
