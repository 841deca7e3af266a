// IRIS types as the TypeScript types of the values that cross the boundary.
import { applied } from "../show.ts";
import {
  ANY,
  type BasicName,
  type Declared,
  FUNCTION,
  type FunctionType,
  guessed,
  instantiate,
  type ParameterType,
  shapeOf,
  type Type,
} from "../types.ts";

export type Direction = "toGuest" | "toHost";

const RESERVED = new Set(
  (`any arguments await bigint boolean break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function if implements import in infer instanceof interface keyof let never new null
  number object package private protected public readonly return static string super switch symbol this throw true try
  typeof undefined unique unknown var void while with yield
  Arguments CallOptions Exports HostContext HostFunctions Int Omit Parameters Plugin Promise ReturnType RunResult
  TypedPlugin Uint8Array`).split(/\s+/),
);
const LONGEST_SPELLED_VECTOR = 16;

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

export class TypeScriptTypes {
  readonly #identifiers = new Identifiers();
  readonly #names = new Map<Declared, string>();
  readonly #variables = new Map<ParameterType, string>();

  /** An annotation also guides conversion: a struct is an object, and a Bool a boolean. */
  annotated(type: Type, direction: Direction): string {
    const each = (part: Type): string => this.annotated(part, direction);
    switch (type.kind) {
      case "basic":
        if (type.name !== "State") return type.name === "Bool" ? "boolean" : scalar(type.name, direction);
        if (direction === "toGuest" && !type.entries) return "object";
        return `{ readonly [key: string]: ${type.entries ? each(type.entries) : "unknown"} }`;
      case "tuple": {
        const { fields, items } = type;
        if (!fields) return `readonly [${items.map(each).join(", ")}]`;
        return `{ ${fields.map((name, index) => `readonly ${propertyName(name)}: ${each(items[index])}`).join("; ")} }`;
      }
      case "list": {
        const length = type.length?.kind === "size" ? type.length.value : Infinity;
        if (length > LONGEST_SPELLED_VECTOR || type.item.kind === "list") return arrayOf(each(type.item));
        return `readonly [${new Array(length).fill(each(type.item)).join(", ")}]`;
      }
      case "declared":
        return applied(this.#reference(type.declaration), type.args.map(each));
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

  /** With no annotation, values cross as they are: a struct is an array, and a comparison's result a number. */
  inferred(type: Type, direction: Direction): string {
    const each = (part: Type): string => this.inferred(part, direction);
    const shape = shapeOf(type);
    switch (shape.kind) {
      case "basic":
        if (shape.name === "State") return this.annotated({ ...shape, entries: undefined }, direction);
        return scalar(shape.name, direction);
      case "tuple":
        return shape.fields && direction === "toGuest" ? "object" : `readonly [${shape.items.map(each).join(", ")}]`;
      case "list":
        return direction === "toGuest" ? arrayOf(each(shape.item)) : `${arrayOf(each(shape.item))} | null`;
      case "tagged": {
        const tags = [...shape.cases?.keys() ?? []].map((tag) => JSON.stringify(shape.sum.variants![tag].name));
        return `{ readonly tag: ${tags.join(" | ") || "string"}; readonly value: unknown }`;
      }
      case "union":
        return alternatives(shape.members.map(each));
      case "unknown":
        return each(direction === "toGuest" ? guessed(shape) : shape.need?.type ?? ANY);
      default:
        return "unknown";
    }
  }

  /** The declarations of the types named so far, and of those that they name. */
  declarations(): string[] {
    const texts: string[] = [];
    // The map grows while it is read.
    for (const [declaration, name] of this.#names) {
      const { params } = declaration;
      params.forEach((param, index) => this.#variables.set(param, `$${index + 1}`));
      const head = applied(name, params.map((param) => this.#variables.get(param)!));
      texts.push(`export type ${head} =${this.#body(declaration)};`);
    }
    return texts;
  }

  #body(declaration: Declared): string {
    const { variants, meaning, params } = declaration;
    if (variants === undefined) {
      const isEmpty = meaning === undefined || shapeOf(instantiate(meaning, declaration, params)).kind === "any";
      return ` ${isEmpty ? "unknown" : this.annotated(meaning, "toHost")}`;
    }
    return variants.map(({ name, payload }) => {
      const value = payload ? `value: ${this.annotated(payload, "toHost")}` : "value?: null";
      return `\n  | { readonly tag: ${JSON.stringify(name)}; readonly ${value} }`;
    }).join("");
  }

  #reference(declaration: Declared): string {
    let name = this.#names.get(declaration);
    if (name === undefined) this.#names.set(declaration, name = this.#identifiers.for(declaration.name));
    return name;
  }

  /** A guest function that a host function is given. It gives a promise if the guest waits. */
  #callback(type: FunctionType): string {
    if (type === FUNCTION) return "((...args: unknown[]) => unknown)";
    const list = type.params.map((param, index) => `arg${index + 1}: ${this.annotated(param, "toGuest")}`);
    const value = this.annotated(type.result, "toHost");
    return `((${list.join(", ")}) => ${value} | Promise<${value}>)`;
  }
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
