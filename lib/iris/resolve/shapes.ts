// Finds the Shape of an annotation.
import type { Field, Type } from "../syntax/tree.ts";
import { type Part, type Shape, Signature } from "../values/shape.ts";
import type { Variant } from "../values/value.ts";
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

function part(types: TypeScope, type: Type | undefined, given: Arguments): Part {
  if (type === undefined) return UNKNOWN;
  let shape: Shape | undefined | null = null;
  return () => {
    if (shape !== null) return shape;
    if (aliasesOpen >= LONGEST_ALIAS_CHAIN) return undefined;
    aliasesOpen++;
    try {
      return shape = shapeOf(types, type, given);
    } finally {
      aliasesOpen--;
    }
  };
}

function structShape(types: TypeScope, fields: readonly Field[], given: Arguments): Shape {
  const names = fields.map((field) => field.name.text);
  return { kind: "struct", names, items: fields.map((field) => part(types, field.type, given)) };
}

function builtInShape(name: string, args: readonly Part[]): Shape | undefined {
  const type = BUILT_IN_TYPES.get(name);
  const [first = UNKNOWN, second = UNKNOWN] = heldArguments(type, args);
  if (type?.form === "sum") return { kind: "sum", variants: type.variants, items: [first, second] };
  if (type?.form === "list") return { kind: "each", item: first, isList: true };
  if (type?.form === "state") return { kind: "each", item: first };
  return type?.form === "basic" ? SCALARS[type.name] : undefined;
}

/** Without this, a recursive type would grow a new shape for each level of a deep value, and keep them all. */
const declaredShapes = new WeakMap<TypeDeclaration, { args: readonly Part[]; shape: Shape | undefined }>();

function declaredShape(declaration: TypeDeclaration, args: readonly Part[]): Shape | undefined {
  const known = declaredShapes.get(declaration);
  if (known && args.every((arg, index) => arg === known.args[index]) && args.length === known.args.length) {
    return known.shape;
  }
  const { item: { params, body }, scope, struct, variants } = declaration;
  const given: Arguments = new Map(params.map((param, index) => [param.text, args[index] ?? UNKNOWN]));
  let shape: Shape | undefined;
  if (struct) shape = structShape(scope, struct.fields, given);
  else if (body.kind === "alias") shape = part(scope, body.type, given)();
  else if (body.kind === "sum") {
    shape = {
      kind: "sum",
      variants: variants!,
      items: body.variants.map(({ payload }) => part(scope, payload, given)),
    };
  }
  declaredShapes.set(declaration, { args, shape });
  return shape;
}

function shapeOf(types: TypeScope, type: Type, given: Arguments): Shape | undefined {
  switch (type.kind) {
    case "named": {
      const variable = given.get(type.name);
      if (variable) return variable();
      const args = type.args.map((arg) => (arg.kind === "named" && given.get(arg.name)) || part(types, arg, given));
      const declaration = types.lookUp(type);
      return declaration ? declaredShape(declaration, args) : builtInShape(type.name, args);
    }
    case "tuple":
      return { kind: "tuple", items: type.items.map((item) => part(types, item, given)) };
    case "struct":
      return structShape(types, type.fields, given);
    case "arrow":
      return { kind: "function", from: part(types, type.from, given), to: part(types, type.to, given) };
    case "refined":
      return shapeOf(types, type.base, given);
    case "size":
      return undefined;
    default:
      return shapeOf(types, type.body, given);
  }
}

/** A constructor knows its payload's shape, so a struct inside it converts even where nothing is annotated. */
export function variantOf(types: TypeScope, tag: number, name: string, payload: Type | undefined): Variant {
  return { tag, name, shape: part(types, payload, NO_ARGUMENTS) };
}

export const signatureOf = (types: TypeScope, type: Type): Signature => new Signature(part(types, type, NO_ARGUMENTS));
