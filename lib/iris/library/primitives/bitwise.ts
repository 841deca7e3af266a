import type { Call } from "../../../sandbox/call.ts";
import { expectInt } from "../../values/expect.ts";
import { wrap } from "../../values/int.ts";
import { Nat, type Value } from "../../values/value.ts";
import type { PrimitiveEntry } from "../../graph/primitive.ts";

const isSmall = (value: Value): value is number => typeof value === "number" && (value | 0) === value;

/** The result is a Nat when the first operand is. */
function bitwise(
  name: string,
  opcode: number,
  doc: string,
  wide: (a: bigint, b: bigint) => bigint,
  small: (a: number, b: number) => number | undefined,
): PrimitiveEntry {
  const run = (_call: Call, a: Value, b: Value): Value => {
    const quick = isSmall(a) && isSmall(b) ? small(a, b) : undefined;
    if (quick !== undefined) return quick;
    const result = wide(a instanceof Nat ? a.unsigned : BigInt(expectInt(name, a)), BigInt(expectInt(name, b)));
    return a instanceof Nat ? new Nat(result) : wrap(result);
  };
  return { name, opcode, type: "Int -> Int -> Int", cost: "constant", doc, run };
}

export const bitwiseOperations: readonly PrimitiveEntry[] = [
  bitwise("bitand", 0x10, "The bits set in both.", (a, b) => a & b, (a, b) => a & b),
  bitwise("bitor", 0x11, "The bits set in either.", (a, b) => a | b, (a, b) => a | b),
  bitwise("bitxor", 0x12, "The bits set in exactly one.", (a, b) => a ^ b, (a, b) => a ^ b),
  {
    name: "bitnot",
    opcode: 0x13,
    type: "Int -> Int",
    cost: "constant",
    doc: "Flips all 64 bits.",
    run(_call, a) {
      if (a instanceof Nat) return new Nat(~a.unsigned);
      return isSmall(a) ? ~a : wrap(~BigInt(expectInt("bitnot", a)));
    },
  },
  bitwise(
    "shl",
    0x14,
    "Shifts left by the low six bits of the count.",
    (a, b) => a << (b & 63n),
    (a, b) => (b & 63) <= 21 ? a * (1 << (b & 63)) : undefined,
  ),
  bitwise(
    "shr",
    0x15,
    "Shifts right by the low six bits of the count, keeping the sign.",
    (a, b) => a >> (b & 63n),
    (a, b) => a >> Math.min(b & 63, 31),
  ),
];
