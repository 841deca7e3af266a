// How an opcode sees each of its operands, and how its result goes back into a cell.
import {
  asArray,
  asFloat32,
  asFloat64,
  asInt,
  asInt32,
  asText,
  asVariable,
  asWord,
  Double,
  float32Word,
  type Int,
  type Value,
  type Word,
} from "../values.ts";

export interface Kind<T> {
  /** As opcode names spell it. */
  readonly name: string;
  /** What a global must be to stand here. Binary files leave it to uses to tell strings from words. */
  readonly holds: "fixed" | "variable" | "either";
  read(value: Value): T;
  write(result: T): Value;
}

/** An integer of up to 32 bits. Writing wraps, so an opcode's body need not. */
export interface NarrowKind extends Kind<number> {
  readonly bits: number;
}

/** Writing rounds to the width. */
export interface FloatKind extends Kind<number> {
  readonly bits: 32 | 64;
}

const same = <T extends Value>(value: T): T => value;

function narrow(bits: number): NarrowKind {
  const shift = 32 - bits;
  return {
    name: `i${bits}`,
    holds: "fixed",
    bits,
    read: (value) => asInt32(value) << shift >> shift,
    write: (result) => result << shift >> shift,
  };
}

export const I8: NarrowKind = narrow(8);
export const I16: NarrowKind = narrow(16);
export const I32: NarrowKind = narrow(32);
export const I64: Kind<Int> = { name: "i64", holds: "fixed", read: asInt, write: same };
export const F32: FloatKind = { name: "f32", holds: "fixed", bits: 32, read: asFloat32, write: float32Word };
export const F64: FloatKind = {
  name: "f64",
  holds: "fixed",
  bits: 64,
  read: asFloat64,
  write: (result) => new Double(result),
};
export const BOOL: Kind<boolean> = {
  name: "bool",
  holds: "fixed",
  read: (value) => asInt(value) !== 0,
  write: (result) => result ? 1 : 0,
};
export const STR: Kind<string> = { name: "str", holds: "variable", read: asText, write: same };
export const ARRAY: Kind<Value[]> = { name: "arr", holds: "variable", read: asArray, write: same };
export const FIXED: Kind<Word> = { name: "fixed", holds: "fixed", read: asWord, write: same };
export const VARIABLE: Kind<Value> = { name: "variable", holds: "variable", read: asVariable, write: same };
export const ANY: Kind<Value> = { name: "any", holds: "either", read: same, write: same };
/** A hint that no body needs, and that may be left out. After a value, 8 says that it is fixed and 0 variable. */
export const SIZE: Kind<Value> = { ...ANY, name: "size" };
/** The number of an event, not an address. */
export const EVENT: Kind<number> = { ...I32, name: "event" };

export const NARROW_INTEGERS: readonly NarrowKind[] = [I8, I16, I32];
export const FLOATS: readonly FloatKind[] = [F32, F64];
