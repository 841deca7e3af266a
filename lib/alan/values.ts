// What a cell holds. A fixed value is an untyped 64-bit word, kept in the form that the opcode which made it found
// cheapest; an opcode of another type reads the same bits.
import { IrisError } from "../sandbox/errors.ts";
import { type Int, MAX_INT, MIN_INT, wrap } from "../sandbox/int64.ts";

export { type Int, MAX_INT, MIN_INT, wrap };

/** A word that was made as an f64. Its bits are worked out only if something asks for them. */
export class Double {
  declare readonly value: number;

  constructor(value: number) {
    this.value = value;
  }
}

export type Word = Int | Double;
export type Value = Word | string | Value[];

// Hosts differ in the bits of the NaNs that they make.
const NAN_BITS_64 = 0x7ff8000000000000n;
const NAN_BITS_32 = 0x7fc00000;

const scratch = new DataView(new ArrayBuffer(8));

export const isWord = (value: Value): value is Word => typeof value !== "string" && !Array.isArray(value);

export function fault(message: string): IrisError {
  return new IrisError("TypeError", message);
}

function mismatch(wanted: string, value: Value): IrisError {
  const found = isWord(value) ? "a fixed value" : typeof value === "string" ? "a string" : "an array";
  return fault(`expected ${wanted} but found ${found}`);
}

export function asWord(value: Value): Word {
  if (isWord(value)) return value;
  throw mismatch("a fixed value", value);
}

export function asInt(value: Value): Int {
  if (typeof value === "number") return value;
  const word = asWord(value);
  if (!(word instanceof Double)) return word;
  if (Number.isNaN(word.value)) return NAN_BITS_64;
  scratch.setFloat64(0, word.value);
  return wrap(scratch.getBigInt64(0));
}

export function asInt32(value: Value): number {
  return typeof value === "number" ? value | 0 : Number(BigInt.asIntN(32, BigInt(asInt(value))));
}

export function asFloat64(value: Value): number {
  if (value instanceof Double) return value.value;
  scratch.setBigInt64(0, BigInt(asInt(value)));
  return scratch.getFloat64(0);
}

export function asFloat32(value: Value): number {
  scratch.setInt32(0, asInt32(value));
  return scratch.getFloat32(0);
}

export function float32Word(number: number): number {
  if (Number.isNaN(number)) return NAN_BITS_32;
  scratch.setFloat32(0, number);
  return scratch.getUint32(0);
}

// A cell that is unwritten or `zeroed` stands for the empty value of any type.

export function asText(value: Value): string {
  if (typeof value === "string") return value;
  if (value === 0) return "";
  throw mismatch("a string", value);
}

export function asArray(value: Value): Value[] {
  if (Array.isArray(value)) return value;
  if (value === 0) return [];
  throw mismatch("an array", value);
}

export function asVariable(value: Value): Value {
  if (value === 0 || !isWord(value)) return value;
  throw mismatch("a string or an array", value);
}
