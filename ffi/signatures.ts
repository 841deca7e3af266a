// The C signatures that a host declares. Checked when the runtime is made, so this file loads with the package.
import { clip, IrisError } from "../lib/sandbox/errors.ts";
import { Slot } from "../lib/sandbox/slot.ts";
import { didYouMean } from "../lib/sandbox/suggest.ts";

export type IntegerType = "i8" | "u8" | "i16" | "u16" | "i32" | "u32" | "i64" | "u64";
export type ExactType = IntegerType | "f32" | "f64" | "bool" | "pointer" | "string" | "buffer" | "out" | "void";

/**
 * A C type. `string` is a NUL-terminated `char *`, `buffer` is memory that C reads, `out` is memory that C fills and
 * the guest gets back, and `pointer` is an address that the guest holds as an Int.
 */
export type NativeType = ExactType | "int" | "unsigned" | "size_t" | "float" | "double";

export interface NativeSignature {
  readonly parameters: readonly NativeType[];
  readonly result: NativeType;
}

export interface ExactSignature {
  readonly parameters: readonly ExactType[];
  readonly result: ExactType;
}

export interface FfiOptions {
  /** The signatures of C functions, by library and then by symbol. Declaring one grants nothing. */
  readonly ffi?: Readonly<Record<string, Readonly<Record<string, NativeSignature>>>>;
}

export type Declarations = Readonly<Record<string, Readonly<Record<string, ExactSignature>>>>;

/** On the host. */
export const DECLARATIONS: Slot<Declarations | undefined> = new Slot();

export const MOST_PARAMETERS = 16;

const EXACT_TYPES = "i8 u8 i16 u16 i32 u32 i64 u64 f32 f64 bool pointer string buffer out void";
const C_NAMES = { int: "i32", unsigned: "u32", size_t: "u64", float: "f32", double: "f64" };

function exactType(type: unknown, place: string, misfits: readonly ExactType[]): ExactType {
  const known = [...EXACT_TYPES.split(" "), ...Object.keys(C_NAMES)];
  if (typeof type !== "string" || !known.includes(type)) {
    const remedy = didYouMean(String(type), known) || `; choose from ${known.join(", ")}`;
    throw new IrisError("TypeError", `${place}: there is no C type \`${clip(String(type))}\`${remedy}`);
  }
  const exact = (C_NAMES[type as keyof typeof C_NAMES] ?? type) as ExactType;
  if (!misfits.includes(exact)) return exact;
  const remedy = exact === "void" ? "leave it out" : "memory of unknown length can only be a `pointer` or a `string`";
  throw new IrisError("TypeError", `${place} cannot be \`${type}\`; ${remedy}`);
}

function exactSignature(signature: NativeSignature | undefined, place: string): ExactSignature {
  const parameters = signature?.parameters;
  if (!Array.isArray(parameters) || signature?.result === undefined) {
    throw new IrisError("TypeError", `${place} must look like { parameters: ["string", "int"], result: "int" }`);
  }
  if (parameters.length > MOST_PARAMETERS) {
    throw new IrisError("TypeError", `${place} can have at most ${MOST_PARAMETERS} parameters`);
  }
  return {
    parameters: Array.from(parameters, (type, index) => exactType(type, `${place}.parameters[${index}]`, ["void"])),
    result: exactType(signature.result, `${place}.result`, ["buffer", "out"]),
  };
}

function mapFields<From, To>(
  object: Readonly<Record<string, From>>,
  place: string,
  convert: (field: From, place: string) => To,
): Record<string, To> {
  if (typeof object !== "object" || object === null || Symbol.iterator in object) {
    throw new IrisError("TypeError", `${place} must be a plain object, as in ffi: { libm: { cos: signature } }`);
  }
  return Object.fromEntries(Object.entries(object).map(([key, field]) => [key, convert(field, `${place}.${key}`)]));
}

/** A copy, with C's names for types replaced by the exact ones. */
export function checkedDeclarations(ffi: NonNullable<FfiOptions["ffi"]>): Declarations {
  return mapFields(ffi, "ffi", (symbols, place) => mapFields(symbols, place, exactSignature));
}
