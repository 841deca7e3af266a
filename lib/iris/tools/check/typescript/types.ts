// IRIS types as the TypeScript types of the values that cross the boundary.
import type { Edition } from "../../../syntax/tree.ts";
import { OPTION } from "../annotations.ts";
import { applied } from "../show.ts";
import {
  ANY,
  asRecord,
  type BasicName,
  type Declared,
  FUNCTION,
  type FunctionType,
  guessed,
  instantiate,
  INT,
  isBasic,
  membersOf,
  NEVER,
  nullOf,
  NUMBER,
  type ParameterType,
  shapeOf,
  type TupleType,
  type Type,
  UNIT,
} from "../types.ts";

export type Direction = "toGuest" | "toHost";

const RESERVED = new Set(
  (`any arguments await bigint boolean break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function if implements import in infer instanceof interface keyof let never new null
  number object package private protected public readonly return static string super switch symbol this throw true try
  typeof undefined unique unknown var void while with yield
  Arguments CallOptions Exports HostContext HostFunctions Int Omit Parameters Plugin Promise Readonly Record ReturnType RunResult
  TypedPlugin Uint8Array`).split(/\s+/),
);
const LONGEST_SPELLED_VECTOR = 16;
const MOST_PARTS_SEARCHED = 2000;

export const propertyName = (name: string): string => /^[A-Za-z_]\w*$/.test(name) ? name : JSON.stringify(name);

/** Hands out identifiers that differ from each other and from TypeScript's own. */
export class Identifiers {
  readonly #taken = new Set<string>();
  readonly #counts = new Map<string, number>();

  for(wanted: string): string {
    const stem = wanted.replace(/\W/g, "_");
    let name = RESERVED.has(stem) ? `${stem}_` : stem;
    while (this.#taken.has(name)) {
      this.#counts.set(stem, (this.#counts.get(stem) ?? 1) + 1);
      name = `${stem}${this.#counts.get(stem)}`;
    }
    this.#taken.add(name);
    return name;
  }
}

const alternatives = (texts: readonly string[]): string =>
  texts.includes("unknown") ? "unknown" : [...new Set(texts)].join(" | ");
const arrayOf = (item: string): string => `readonly ${/^[\w<>]+$/.test(item) ? item : `(${item})`}[]`;

const fieldText = (name: string, type: string, mayLack: boolean): string =>
  `readonly ${propertyName(name)}${mayLack ? "?" : ""}: ${type}`;
const objectOf = (fields: readonly string[]): string =>
  fields.length > 0 ? `{ ${fields.join("; ")} }` : "Record<never, never>";
const dictionaryOf = (value: string): string => `{ readonly [key: string]: ${value} }`;

const isOption = (shape: Type): boolean => shape.kind === "declared" && shape.declaration === OPTION;

/** The types of the values that cross one edition's boundary. */
export class TypeScriptTypes {
  readonly #names: Readonly<Record<Direction, Map<Declared, string>>> = { toHost: new Map(), toGuest: new Map() };
  /** Named, and not yet declared. */
  readonly #pending: { declaration: Declared; direction: Direction; name: string }[] = [];
  readonly #variables = new Map<ParameterType, string>();

  /** With `hasDecimals`, a number of unknown kind may be one, and go out as a string. */
  constructor(
    private readonly identifiers: Identifiers,
    private readonly edition: Edition,
    private readonly hasDecimals: boolean,
  ) {}

  /** An annotation also guides conversion: a struct is an object, and a Bool a boolean. */
  annotated(type: Type, direction: Direction): string {
    const each = (part: Type): string => this.annotated(part, direction);
    const isStrict = this.edition === 2;
    switch (type.kind) {
      case "basic":
        if (type.name !== "State") return type.name === "Bool" ? "boolean" : this.#scalar(type.name, direction);
        if (direction === "toGuest" && !type.entries) return "object";
        return dictionaryOf(type.entries ? each(type.entries) : "unknown");
      case "tuple":
      case "record": {
        const fields = asRecord(type)?.fields;
        if (!fields) return `readonly [${(type as TupleType).items.map(each).join(", ")}]`;
        const mayLack = (field: Type): boolean =>
          isStrict && (nullOf(field) !== undefined || (direction === "toGuest" && isOption(shapeOf(field))));
        return objectOf([...fields].map(([name, field]) => fieldText(name, each(field), mayLack(field))));
      }
      case "union":
        return alternatives(type.members.map(each));
      case "list": {
        const length = type.length?.kind === "size" ? type.length.value : Infinity;
        if (length > LONGEST_SPELLED_VECTOR || type.item.kind === "list") return arrayOf(each(type.item));
        return `readonly [${new Array(length).fill(each(type.item)).join(", ")}]`;
      }
      case "declared":
        if (isStrict && isOption(type)) return alternatives([each(type.args[0] ?? ANY), each(UNIT)]);
        return applied(this.#reference(type.declaration, direction), type.args.map(each));
      case "function":
        return direction === "toGuest" ? "never" : this.#callback(type);
      case "noted":
        return each(type.base);
      case "forall":
      case "exists":
        return each(type.body);
      case "parameter":
        return this.#variables.get(type) ?? "unknown";
      default:
        return "unknown";
    }
  }

  /** With no annotation, values cross as they are: in edition 1 a struct is an array, and a comparison's result a number. */
  inferred(type: Type, direction: Direction): string {
    const each = (part: Type): string => this.inferred(part, direction);
    const shape = shapeOf(type);
    const isStrict = this.edition === 2;
    switch (shape.kind) {
      case "basic":
        if (shape.name === "State") {
          if (direction === "toGuest") return "object";
          return dictionaryOf(isStrict && shape.entries ? each(shape.entries) : "unknown");
        }
        // With no annotation to say so, text does not come in as a Decimal.
        return this.#scalar(shape.name === "Decimal" && direction === "toGuest" ? "Number" : shape.name, direction);
      case "record": {
        if (direction === "toGuest") return "object";
        const fields = [...shape.fields].map(([name, field]) =>
          fieldText(name, each(field), shape.partial?.has(name) === true)
        );
        return shape.others === "none" ? objectOf(fields) : objectOf([...fields, "readonly [key: string]: unknown"]);
      }
      case "tuple":
        if (shape.fields && direction === "toGuest") return "object";
        if (shape.fields && isStrict) return each({ ...asRecord(shape)!, others: "none" });
        return `readonly [${shape.items.map(each).join(", ")}]`;
      case "list":
        if (shape.item === NEVER && isStrict) return "readonly []";
        return direction === "toGuest" || isStrict ? arrayOf(each(shape.item)) : `${arrayOf(each(shape.item))} | null`;
      case "tagged": {
        const tags = [...shape.cases?.keys() ?? []].map((tag) => JSON.stringify(shape.sum.variants![tag].name));
        return `{ readonly tag: ${tags.join(" | ") || "string"}; readonly value: unknown }`;
      }
      case "union":
        return alternatives(shape.members.map(each));
      case "unknown":
        if (direction === "toGuest") return each(guessed(shape));
        return each(isStrict && shape.need?.type === INT ? NUMBER : shape.need?.type ?? ANY);
      default:
        return "unknown";
    }
  }

  /** The declarations of the types named so far, and of those that they name. */
  declarations(): string[] {
    const texts: string[] = [];
    // The list grows while it is read.
    for (const { declaration, direction, name } of this.#pending) {
      const { params } = declaration;
      params.forEach((param, index) => this.#variables.set(param, `$${index + 1}`));
      const head = applied(name, params.map((param) => this.#variables.get(param)!));
      texts.push(`export type ${head} =${this.#body(declaration, direction)};`);
    }
    return texts;
  }

  #body(declaration: Declared, direction: Direction): string {
    const { variants, meaning, params } = declaration;
    if (variants === undefined) {
      const isEmpty = meaning === undefined ||
        membersOf(instantiate(meaning, declaration, params)).some(({ kind }) => kind === "any");
      return ` ${isEmpty ? "unknown" : this.annotated(meaning, direction)}`;
    }
    return variants.map(({ name, payload }) => {
      const value = payload ? `value: ${this.annotated(payload, direction)}` : "value?: null";
      return `\n  | { readonly tag: ${JSON.stringify(name)}; readonly ${value} }`;
    }).join("");
  }

  /** A type that takes more than it gives, as one with a Decimal does, has a second name: `OrderInput`. */
  #reference(declaration: Declared, wanted: Direction): string {
    const direction = wanted === "toGuest" && this.edition === 2 && this.#takesMore(declaration) ? wanted : "toHost";
    let name = this.#names[direction].get(declaration);
    if (name === undefined) {
      name = this.identifiers.for(direction === "toGuest" ? `${declaration.name}Input` : declaration.name);
      this.#names[direction].set(declaration, name);
      this.#pending.push({ declaration, direction, name });
    }
    return name;
  }

  #takesMore(root: Declared): boolean {
    const partsOf = ({ meaning, variants = [] }: Declared): Type[] =>
      [meaning, ...variants.map(({ payload }) => payload)].filter((part) => part !== undefined);
    const reached = new Set(partsOf(root));
    for (const type of reached) {
      const isWider = isBasic(type, "Decimal") || isOption(type) || (this.hasDecimals && isBasic(type, "Number"));
      if (isWider || reached.size > MOST_PARTS_SEARCHED) return true;
      for (const part of innerTypes(type)) reached.add(part);
      if (type.kind === "declared") { for (const part of partsOf(type.declaration)) reached.add(part); }
    }
    return false;
  }

  #scalar(name: BasicName, direction: Direction): string {
    const mayBeText = name === "Number" && direction === "toHost" && this.hasDecimals;
    if (mayBeText) return "Int | string";
    if (this.edition === 2 && (name === "Bool" || name === "Flag")) return name === "Bool" ? "boolean" : "number";
    return scalar(name, direction);
  }

  /** A guest function that a host function is given. It gives a promise if the guest waits. */
  #callback(type: FunctionType): string {
    if (type === FUNCTION) return "((...args: unknown[]) => unknown)";
    const list = type.params.map((param, index) => `arg${index + 1}: ${this.annotated(param, "toGuest")}`);
    const value = this.annotated(type.result, "toHost");
    return `((${list.join(", ")}) => ${value} | Promise<${value}>)`;
  }
}

function innerTypes(type: Type): readonly Type[] {
  if (type.kind === "record") return [...type.fields.values()];
  if (type.kind === "basic") return type.entries ? [type.entries] : [];
  if ("items" in type) return type.items;
  if ("members" in type) return type.members;
  if ("args" in type) return type.args;
  return "item" in type ? [type.item] : "base" in type ? [type.base] : "body" in type ? [type.body] : [];
}

function scalar(name: BasicName, direction: Direction): string {
  if (name === "Int" || name === "Nat" || name === "Number") return "Int";
  if (name === "Float64" || name === "Float32") return "number";
  if (name === "Bool" || name === "Flag") return "boolean | number";
  if (name === "Decimal") return direction === "toGuest" ? "string | number | bigint" : "string";
  if (name === "String") return "string";
  if (name === "Bytes") return "Uint8Array";
  if (name === "Unit") return direction === "toGuest" ? "null | undefined" : "null";
  name satisfies "State" | "Program" | "Graph" | "Thunk" | "Future";
  return "unknown";
}
