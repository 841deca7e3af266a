// The one way to act on the type of a value. Code that has to know every type keeps a table with a case for each, so
// a new entry in ValueTypes is a compile error there. An edition spreads a table and replaces the cases that differ.
import { Chain } from "./chain.ts";
import { Decimal } from "./decimal.ts";
import { Slice } from "./list.ts";
import { Rows } from "./rows.ts";
import { State } from "./state.ts";
import { Struct } from "./struct.ts";
import { Text } from "./text.ts";
import {
  Float,
  Float32,
  isCallable,
  isTuple,
  Nat,
  Opaque,
  Range,
  type ScalarTypes,
  Tagged,
  Thunk,
  type Value,
  type ValueTypes,
} from "./value.ts";

export type ValueType = keyof ValueTypes;
export type ScalarType = keyof ScalarTypes;

export type Cases<Result, Args extends unknown[] = []> = {
  readonly [Type in ValueType]: (value: ValueTypes[Type], ...args: Args) => Result;
};
export type ScalarCases<Result, Args extends unknown[] = []> = Pick<Cases<Result, Args>, ScalarType>;

type Case<Result, Args extends unknown[]> = (value: Value, ...args: Args) => Result;

/** A subclass that is a type of its own has to be tested before its parent. */
export function typeOf(value: Value): ValueType {
  if (typeof value === "number" || typeof value === "bigint") return "Int";
  if (typeof value === "string") return "String";
  if (typeof value === "boolean") return "Bool";
  if (value === null) return "Unit";
  if (isTuple(value)) return "Tuple";
  if (value instanceof Float) return "Float64";
  if (value instanceof State) return "State";
  if (value instanceof Tagged) return "Tagged";
  if (value instanceof Slice || value instanceof Struct || value instanceof Rows) return "Tuple";
  if (value instanceof Text) return "String";
  if (value instanceof Decimal) return "Decimal";
  if (value instanceof Range) return "Range";
  if (value instanceof Chain) return "Tuple";
  if (value instanceof Uint8Array) return "Bytes";
  if (isCallable(value)) return "Function";
  if (value instanceof Nat) return "Nat";
  if (value instanceof Float32) return "Float32";
  if (value instanceof Thunk) return "Thunk";
  value satisfies Opaque;
  return "Opaque";
}

/** As the guest knows it. */
export const typeName = (value: Value): string => value instanceof Opaque ? value.typeName : typeOf(value);

export function dispatch<Result, Args extends unknown[]>(
  cases: Cases<Result, Args>,
  value: Value,
  ...args: Args
): Result {
  return (cases[typeOf(value)] as Case<Result, Args>)(value, ...args);
}

/** Undefined for a value that is no scalar. */
export function dispatchScalar<Result, Args extends unknown[]>(
  cases: ScalarCases<Result, Args>,
  value: Value,
  ...args: Args
): Result | undefined {
  return (cases[typeOf(value) as ScalarType] as Case<Result, Args> | undefined)?.(value, ...args);
}
