import { expectInt, expectNumber, wrongType } from "../../values/expect.ts";
import { truncateToInt, wrap } from "../../values/int.ts";
import { Float, Float32, Nat, type Value } from "../../values/value.ts";
import type { PrimitiveEntry } from "../../graph/primitive.ts";

const scratch = new DataView(new ArrayBuffer(8));
/** Hosts differ in the NaN bits that they keep. */
const CANONICAL_NAN = 0x7ff8000000000000n;

function conversion(
  name: string,
  opcode: number,
  type: string,
  doc: string,
  convert: (value: Value) => Value,
): PrimitiveEntry {
  return { name, opcode, type, cost: "constant", doc, run: (_call, value) => convert(value) };
}

function expectFloat(user: string, value: Value): number {
  if (value instanceof Float || value instanceof Float32) return expectNumber(user, value);
  throw wrongType(user, "a Float64", value);
}

export const conversions: readonly PrimitiveEntry[] = [
  conversion("int_to_float", 0x40, "Int -> Float64", "The nearest Float64.", (value) => {
    return new Float(Number(value instanceof Nat ? value.unsigned : expectInt("int_to_float", value)));
  }),
  conversion("float_to_int", 0x41, "Float64 -> Int", "Rounds toward zero and saturates; NaN gives 0.", (value) => {
    return truncateToInt(expectFloat("float_to_int", value));
  }),
  conversion("float_to_bits", 0x42, "Float64 -> Int", "The IEEE 754 bits of a float.", (value) => {
    const number = expectFloat("float_to_bits", value);
    scratch.setFloat64(0, number);
    return wrap(Number.isNaN(number) ? CANONICAL_NAN : scratch.getBigInt64(0));
  }),
  conversion("bits_to_float", 0x43, "Int -> Float64", "The float with these IEEE 754 bits.", (value) => {
    scratch.setBigInt64(0, BigInt(expectInt("bits_to_float", value)));
    return new Float(scratch.getFloat64(0));
  }),
  conversion("bool_to_int", 0x44, "Bool -> Int", "1 or 0; an Int stays as it is.", (value) => {
    return expectInt("bool_to_int", value);
  }),
  conversion("int_to_nat", 0x45, "Int -> Nat", "The unsigned number with the same 64 bits.", (value) => {
    return new Nat(BigInt(expectInt("int_to_nat", value)));
  }),
  conversion("nat_to_int", 0x46, "Nat -> Int", "The signed number with the same 64 bits.", (value) => {
    return expectInt("nat_to_int", value);
  }),
  conversion("float_to_float32", 0x47, "Float64 -> Float32", "The nearest 32-bit float.", (value) => {
    return new Float32(expectNumber("float_to_float32", value));
  }),
  conversion("float32_to_float", 0x48, "Float32 -> Float64", "The same number as a Float64.", (value) => {
    return new Float(expectNumber("float32_to_float", value));
  }),
];
