// Bitwise and Boolean logic, and comparison, at each width.
import { type Int, wrap } from "../../sandbox/int64.ts";
import { compareStrings } from "../../sandbox/text-order.ts";
import { chargeCharacters } from "../memory.ts";
import { BOOL, FLOATS, I64, NARROW_INTEGERS, STR } from "./kinds.ts";
import { type Caller, type Family, family, type Opcode, opcode } from "./opcode.ts";

/** All seven gates, from the four that make them. */
function gates<T>(not: (a: T) => T, { and, or, xor }: Family<T>): Family<T> {
  return {
    not,
    and,
    or,
    xor,
    nand: (a, b) => not(and(a, b)),
    nor: (a, b) => not(or(a, b)),
    xnor: (a, b) => not(xor(a, b)),
  };
}

const isInt32 = (int: Int): int is number => typeof int === "number" && (int | 0) === int;

function wide(small: (a: number, b: number) => number, big: (a: bigint, b: bigint) => bigint): (a: Int, b: Int) => Int {
  return (a, b) => isInt32(a) && isInt32(b) ? small(a, b) : wrap(big(BigInt(a), BigInt(b)));
}

const NARROW_GATES = gates<number>((a) => ~a, { and: (a, b) => a & b, or: (a, b) => a | b, xor: (a, b) => a ^ b });
const WIDE_GATES = gates<Int>((a) => isInt32(a) ? ~a : wrap(~BigInt(a)), {
  and: wide(NARROW_GATES.and, (a, b) => a & b),
  or: wide(NARROW_GATES.or, (a, b) => a | b),
  xor: wide(NARROW_GATES.xor, (a, b) => a ^ b),
});
const BOOL_GATES = gates<boolean>((a) => !a, { and: (a, b) => a && b, or: (a, b) => a || b, xor: (a, b) => a !== b });

const EQUALITY: Family<unknown, boolean> = { eq: (a, b) => a === b, neq: (a, b) => a !== b };
const ORDER: Family<Int, boolean> = {
  lt: (a, b) => a < b,
  lte: (a, b) => a <= b,
  gt: (a, b) => a > b,
  gte: (a, b) => a >= b,
};

function textComparison(stem: string, holds: (a: string, b: string) => boolean): Opcode<Caller> {
  return opcode(`${stem}str`, [STR, STR], BOOL, ({ call }, a, b) => {
    chargeCharacters(call, Math.min(a.length, b.length));
    return holds(a, b);
  });
}

export const LOGIC: readonly Opcode<Caller>[] = [
  ...NARROW_INTEGERS.flatMap((kind) => family(kind, kind, NARROW_GATES)),
  ...family(I64, I64, WIDE_GATES),
  ...[...NARROW_INTEGERS, I64, ...FLOATS].flatMap((kind) =>
    family<Int, boolean>(kind, BOOL, { ...EQUALITY, ...ORDER })
  ),
  ...family<boolean, boolean>(BOOL, BOOL, { ...BOOL_GATES, ...EQUALITY }),
  ...Object.entries(EQUALITY).map(([stem, holds]) => textComparison(stem, holds)),
  ...Object.entries(ORDER).map(([stem, holds]) => textComparison(stem, (a, b) => holds(compareStrings(a, b), 0))),
];
