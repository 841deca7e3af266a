// Wrapping 64-bit arithmetic. Safe integers stay numbers; only results beyond them go through bigint.
import { IrisError } from "../../sandbox/errors.ts";
import { type Int, MAX_INT, MIN_INT, wrap } from "../../sandbox/int64.ts";

const MAX = Number.MAX_SAFE_INTEGER;

export { MAX_INT, MIN_INT, wrap };

export function isInt(value: unknown): value is Int {
  return typeof value === "number" || typeof value === "bigint";
}

export function addInts(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number" && Math.abs(a + b) <= MAX) return a + b;
  return wrap(BigInt(a) + BigInt(b));
}

export function subtractInts(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number" && Math.abs(a - b) <= MAX) return a - b;
  return wrap(BigInt(a) - BigInt(b));
}

// Here and below, adding 0 turns -0 into 0.
export function multiplyInts(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number" && Math.abs(a * b) <= MAX) return a * b + 0;
  return wrap(BigInt(a) * BigInt(b));
}

export function divideInts(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number") return Math.trunc(a / b) + 0;
  return wrap(BigInt(a) / BigInt(b));
}

export function remainderOfInts(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number") return (a % b) + 0;
  return wrap(BigInt(a) % BigInt(b));
}

export function powerOfInts(base: Int, exponent: Int): Int {
  if (exponent < 0) return 0;
  let result: Int = 1;
  for (let rest = exponent; rest > 0; rest = divideInts(rest, 2)) {
    if (remainderOfInts(rest, 2) === 1) result = multiplyInts(result, base);
    base = multiplyInts(base, base);
  }
  return result;
}

/** Rounds toward zero and saturates; NaN gives 0. */
export function truncateToInt(value: number): Int {
  if (Math.abs(value) <= MAX) return Math.trunc(value) + 0;
  if (Number.isNaN(value)) return 0;
  if (Math.abs(value) >= 2 ** 63) return value > 0 ? MAX_INT : MIN_INT;
  return BigInt(value);
}

/** Of a C result. */
export function intFromNative(result: number | bigint): Int {
  const int = Number(result);
  return Number.isSafeInteger(int) ? int : wrap(BigInt(result));
}

export function divideBigDown(a: bigint, b: bigint): bigint {
  const quotient = a / b;
  return quotient * b !== a && a < 0n !== b < 0n ? quotient - 1n : quotient;
}

/** As `wrap`, but a value beyond 64 bits is an error. `what` is for the message. */
export function exactInt(value: bigint, what: string): Int {
  if (value >= MIN_INT && value <= MAX_INT) return wrap(value);
  throw new IrisError(
    "Overflow",
    `${what} does not fit in a 64-bit Int; use a Decimal such as 1d, or Int.wrapping_add and its kin`,
  );
}

export function divisionByZero(): IrisError {
  return new IrisError("DivisionByZero", "division by zero; test the divisor first");
}
