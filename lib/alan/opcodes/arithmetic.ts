// Arithmetic at each width, and trigonometry.
import { IrisError } from "../../sandbox/errors.ts";
import { asInt32, fault, type Int, MAX_INT, MIN_INT, wrap } from "../values.ts";
import { F64, FLOATS, I64, NARROW_INTEGERS, type NarrowKind } from "./kinds.ts";
import { type Caller, type Family, family, type Opcode, opcode } from "./opcode.ts";

const MOST_SQUARINGS = 32;

function checkDivision(dividend: Int, divisor: Int, least: Int): void {
  if (divisor === 0) throw new IrisError("DivisionByZero", "division by zero");
  if (divisor === -1 && dividend === least) throw fault(`${least} divided by -1 overflows`);
}

function narrowPower(base: number, exponent: number): number {
  if (exponent < 0) return 0;
  let result = 1;
  for (let square = base, rest = exponent; rest > 0; rest >>= 1, square = Math.imul(square, square)) {
    if (rest & 1) result = Math.imul(result, square);
  }
  return result;
}

function narrowArithmetic({ bits }: NarrowKind): Family<number> {
  const least = -(2 ** (bits - 1));
  return {
    add: (a, b) => a + b,
    sub: (a, b) => a - b,
    mul: (a, b) => Math.imul(a, b),
    div(a, b) {
      checkDivision(a, b, least);
      return a / b;
    },
    mod(a, b) {
      checkDivision(a, b, least);
      return a % b;
    },
    pow: narrowPower,
    neg: (a) => -a,
    abs: (a) => Math.abs(a),
  };
}

/** Works in numbers while the result is a safe integer, and so exact. Adding 0 turns -0 into 0. */
function exact(small: (a: number, b: number) => number, big: (a: bigint, b: bigint) => bigint) {
  return (a: Int, b: Int): Int => {
    if (typeof a === "number" && typeof b === "number") {
      const result = small(a, b);
      if (Math.abs(result) <= Number.MAX_SAFE_INTEGER) return result + 0;
    }
    return wrap(big(BigInt(a), BigInt(b)));
  };
}

const subtract = exact((a, b) => a - b, (a, b) => a - b);
const multiply = exact((a, b) => a * b, (a, b) => a * b);
const quotient = exact((a, b) => (a - a % b) / b, (a, b) => a / b);
const remainder = exact((a, b) => a % b, (a, b) => a % b);

const WIDE_ARITHMETIC: Family<Int> = {
  add: exact((a, b) => a + b, (a, b) => a + b),
  sub: subtract,
  mul: multiply,
  div(a, b) {
    checkDivision(a, b, MIN_INT);
    return quotient(a, b);
  },
  mod(a, b) {
    checkDivision(a, b, MIN_INT);
    return remainder(a, b);
  },
  neg: (a) => subtract(0, a),
  abs: (a) => a < 0 ? subtract(0, a) : a,
};

const widePower = opcode("powi64", [I64, I64], I64, ({ call }, base, exponent) => {
  if (base === 0 || base === 1) return base;
  if (exponent > 0xffffffff) return MAX_INT;
  call.charge(MOST_SQUARINGS);
  let result: Int = 1;
  for (let square = base, rest = asInt32(exponent) >>> 0; rest > 0; rest >>>= 1, square = multiply(square, square)) {
    if (rest & 1) result = multiply(result, square);
  }
  return result;
});

const FLOAT_ARITHMETIC: Family<number> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  // JavaScript gives NaN for these, where IEEE 754 gives 1.
  pow: (a, b) => a === 1 || (a === -1 && Math.abs(b) === Infinity) ? 1 : a ** b,
  neg: (a) => 0 - a,
  abs: (a) => Math.abs(a),
  sqrt: (a) => Math.sqrt(a),
};

const { log: ln, log10: log, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh } = Math;

export const ARITHMETIC: readonly Opcode<Caller>[] = [
  ...NARROW_INTEGERS.flatMap((kind) => family(kind, kind, narrowArithmetic(kind))),
  ...family(I64, I64, WIDE_ARITHMETIC),
  widePower,
  ...FLOATS.flatMap((kind) => family(kind, kind, FLOAT_ARITHMETIC)),
  ...family(F64, F64, { ln, log, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh }),
];
