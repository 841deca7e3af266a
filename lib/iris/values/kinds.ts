import { Chain } from "./chain.ts";
import { Decimal } from "./decimal.ts";
import { Slice } from "./list.ts";
import { Rows } from "./rows.ts";
import { RecordState } from "./state.ts";
import { Struct } from "./struct.ts";
import { Text } from "./text.ts";
import { Closure, Float, isTuple, PartialCall, Range, Tagged, type Value, type ValueTypes } from "./value.ts";

/** Representations, as bits, so that a set of them is a mask. The interpreter records them for the compiler. */
export const Kind = {
  /** An Int that fits 32 bits. */
  Small: 1,
  /** Any other Int held as a number. */
  Large: 2,
  Big: 4,
  Float: 8,
  Bool: 16,
  String: 32,
  /** A long concatenation. One with characters beyond U+FFFF is Other. */
  Text: 64,
  Unit: 128,
  Tuple: 256,
  Slice: 512,
  Range: 1024,
  Tagged: 2048,
  Closure: 4096,
  Partial: 8192,
  Record: 16384,
  Rows: 32768,
  Decimal: 65536,
  Struct: 131072,
  Chain: 262144,
  Other: 524288,
} as const;

export const NUMBER: number = Kind.Small | Kind.Large;
export const INT: number = NUMBER | Kind.Big;
export const LIST: number = Kind.Tuple | Kind.Struct | Kind.Slice | Kind.Range | Kind.Rows | Kind.Chain;
export const ANY: number = 2 * Kind.Other - 1;

/** Whether there is something in `mask`, and all of it is in `allowed`. */
export function within(mask: number, allowed: number): boolean {
  return mask !== 0 && (mask & ~allowed) === 0;
}

export function kindOf(value: Value): number {
  if (typeof value === "number") return (value | 0) === value ? Kind.Small : Kind.Large;
  if (typeof value === "string") return Kind.String;
  if (typeof value === "boolean") return Kind.Bool;
  if (typeof value === "bigint") return Kind.Big;
  if (value === null) return Kind.Unit;
  if (isTuple(value)) return Kind.Tuple;
  if (value instanceof RecordState) return Kind.Record;
  if (value instanceof Float) return Kind.Float;
  if (value instanceof Closure) return Kind.Closure;
  if (value instanceof Tagged) return Kind.Tagged;
  if (value instanceof Slice) return Kind.Slice;
  if (value instanceof Range) return Kind.Range;
  if (value instanceof Text) return value.length === value.raw.length ? Kind.Text : Kind.Other;
  if (value instanceof PartialCall) return Kind.Partial;
  if (value instanceof Struct) return Kind.Struct;
  if (value instanceof Rows) return Kind.Rows;
  if (value instanceof Decimal) return Kind.Decimal;
  if (value instanceof Chain) return Kind.Chain;
  value satisfies ValueTypes["Nat" | "Float32" | "Bytes" | "State" | "Thunk" | "Opaque"];
  return Kind.Other;
}
