// Finds the Shape of an annotation.
import type { Edition, Field, Name, Type } from "../syntax/tree.ts";
import { type Part, type PlainType, type Shape, Signature } from "../values/shape.ts";
import { familyOf, type Variant } from "../values/value.ts";
import { type BasicTypeName, BUILT_IN_TYPES, heldArguments } from "./built-in-types.ts";
import { LONGEST_ALIAS_CHAIN, type TypeDeclaration, type TypeScope } from "./type-scope.ts";

/** The type arguments in force. */
type Arguments = ReadonlyMap<string, Part>;

const NO_ARGUMENTS: Arguments = new Map();
const UNKNOWN: Part = () => undefined;
let aliasesOpen = 0;

const SCALARS: Partial<Record<BasicTypeName, Shape>> = {
  Float64: { kind: "float64" },
  Float32: { kind: "float32" },
  Nat: { kind: "nat" },
  Bool: { kind: "bool" },
};

const PLAIN_TYPES: readonly PlainType[] = ["Int", "Number", "Decimal", "String", "Bytes", "Unit", "Program", "Graph"];

/** Finds shapes as one edition has them, whichever edition declared the type. */
class ShapeFinder {
  /** Without this, a recursive type would grow a new shape for each level of a deep value, and keep them all. */
  readonly #declared = new WeakMap<TypeDeclaration, { args: readonly Part[]; shape: Shape | undefined }>();

  constructor(private readonly scalars: typeof SCALARS, private readonly bareList: Shape | undefined) {}

  part(types: TypeScope, type: Type | undefined, given: Arguments): Part {
    if (type === undefined) return UNKNOWN;
    let shape: Shape | undefined | null = null;
    return () => {
      if (shape !== null) return shape;
      if (aliasesOpen >= LONGEST_ALIAS_CHAIN) return undefined;
      aliasesOpen++;
      try {
        return shape = this.#shapeOf(types, type, given);
      } finally {
        aliasesOpen--;
      }
    };
  }

  #struct(types: TypeScope, fields: readonly Field[], given: Arguments): Shape {
    const names = fields.map((field) => field.name.text);
    return { kind: "struct", names, items: fields.map((field) => this.part(types, field.type, given)) };
  }

  #builtIn(name: string, args: readonly Part[]): Shape | undefined {
    const type = BUILT_IN_TYPES.get(name);
    const [first = UNKNOWN, second = UNKNOWN] = heldArguments(type, args);
    if (type?.form === "sum") return { kind: "sum", variants: type.variants, items: [first, second] };
    if (type?.form === "list") return { kind: "each", item: first, isList: true };
    if (type?.form === "state") return { kind: "each", item: first };
    if (type?.form === "tuple" || type?.form === "range") return this.bareList;
    return type?.form === "basic" ? this.scalars[type.name] : undefined;
  }

  #ofDeclaration(declaration: TypeDeclaration, args: readonly Part[]): Shape | undefined {
    const known = this.#declared.get(declaration);
    if (known && args.every((arg, index) => arg === known.args[index]) && args.length === known.args.length) {
      return known.shape;
    }
    const { item: { params, body }, scope, struct, variants } = declaration;
    const given: Arguments = new Map(params.map((param, index) => [param.text, args[index] ?? UNKNOWN]));
    let shape: Shape | undefined;
    if (struct) shape = this.#struct(scope, struct.fields, given);
    else if (body.kind === "alias") shape = this.part(scope, body.type, given)();
    else if (body.kind === "sum") {
      const items = body.variants.map(({ payload }) => this.part(scope, payload, given));
      shape = { kind: "sum", variants: variants!, items };
    }
    this.#declared.set(declaration, { args, shape });
    return shape;
  }

  #shapeOf(types: TypeScope, type: Type, given: Arguments): Shape | undefined {
    const part = (inner: Type): Part => this.part(types, inner, given);
    switch (type.kind) {
      case "named": {
        const variable = given.get(type.name);
        if (variable) return variable();
        const args = type.args.map((arg) => (arg.kind === "named" && given.get(arg.name)) || part(arg));
        const declaration = types.lookUp(type);
        return declaration ? this.#ofDeclaration(declaration, args) : this.#builtIn(type.name, args);
      }
      case "tuple":
        return { kind: "tuple", items: type.items.map(part) };
      case "struct":
        return this.#struct(types, type.fields, given);
      case "arrow":
        return { kind: "function", from: part(type.from), to: part(type.to) };
      case "optional":
        return { kind: "optional", item: part(type.base) };
      case "refined":
        return this.#shapeOf(types, type.base, given);
      case "size":
        return undefined;
      default:
        return this.#shapeOf(types, type.body, given);
    }
  }
}

const FINDERS: Readonly<Record<Edition, ShapeFinder>> = {
  1: new ShapeFinder(SCALARS, undefined),
  2: new ShapeFinder(
    { ...SCALARS, ...Object.fromEntries(PLAIN_TYPES.map((name) => [name, { kind: "plain", name }])) },
    { kind: "each", item: UNKNOWN, isList: true },
  ),
};

/** A constructor knows its payload's shape, so a struct inside it converts even where nothing is annotated. */
export function variantsOf(
  types: TypeScope,
  written: readonly { name: Name; payload?: Type }[],
  edition: Edition,
): Variant[] {
  const family = familyOf(written.map(({ name }) => name.text));
  return written.map(({ name, payload }, tag) => {
    const shape = FINDERS[edition].part(types, payload, NO_ARGUMENTS);
    return { tag, name: name.text, family, hasPayload: payload !== undefined, shape };
  });
}

export function signatureOf(types: TypeScope, type: Type, edition: Edition): Signature {
  return new Signature(FINDERS[edition].part(types, type, NO_ARGUMENTS));
}
