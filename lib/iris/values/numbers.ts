// Numbers as edition 2 has them: a Bool is none, an Int never wraps, and a whole number of any kind serves as an Int.

import { IrisError } from "../../sandbox/errors.ts";
import { compareDecimals } from "./decimal-arithmetic.ts";
import { bigPowerOfTen, Decimal, decimalOfFloat, decimalOfInt, decimalText, decimalToFloat } from "./decimal.ts";
import { isInt, MAX_INT, MIN_INT, wrap } from "./int.ts";
import { Float, Float32, type Int, Nat, type Value } from "./value.ts";

export type Numeric = Int | Float | Decimal;

/** A Nat counts as the Int, and a Float32 as the float, of the same value. */
export function asNumeric(value: Value): Numeric | undefined {
  if (typeof value === "number" || typeof value === "bigint") return value;
  if (value instanceof Float || value instanceof Decimal) return value;
  if (value instanceof Float32) return new Float(value.single);
  if (!(value instanceof Nat)) return undefined;
  return value.unsigned <= MAX_INT ? wrap(value.unsigned) : decimalOfInt(value.unsigned);
}

/** The nearest float. */
export function floatOf(number: Numeric): number {
  if (number instanceof Float) return number.value;
  return number instanceof Decimal ? decimalToFloat(number) : Number(number);
}

export function decimalOf(number: Numeric): Decimal {
  if (number instanceof Decimal) return number;
  if (!(number instanceof Float)) return decimalOfInt(number);
  if (Number.isFinite(number.value)) return decimalOfFloat(number.value);
  throw new IrisError("TypeError", `${number.value} has no Decimal form`);
}

export function isWhole(number: Numeric): boolean {
  if (number instanceof Float) return Number.isInteger(number.value);
  return !(number instanceof Decimal) || number.exponent >= 0;
}

/** No Int has more digits. */
const INT_DIGITS = 19;

/** The Int of the same value, if there is one. */
export function asWhole(value: Value): Int | undefined {
  if (typeof value === "number") return value;
  const number = asNumeric(value);
  if (number === undefined || !isWhole(number)) return undefined;
  if (isInt(number)) return number;
  if (number instanceof Float && Number.isSafeInteger(number.value)) return number.value + 0;
  const big = asBigWhole(number);
  return big !== undefined && big >= MIN_INT && big <= MAX_INT ? wrap(big) : undefined;
}

/** As `asWhole`, but it also reaches the upper half of the unsigned 64-bit numbers, and may reach further. */
export function asBigWhole(value: Value): bigint | undefined {
  const number = asNumeric(value);
  if (number === undefined || !isWhole(number)) return undefined;
  if (isInt(number)) return BigInt(number);
  const { coefficient, exponent } = decimalOf(number);
  return exponent > INT_DIGITS ? undefined : BigInt(coefficient) * bigPowerOfTen(exponent);
}

/** By value. Negative, zero or positive; NaN if one is a NaN. */
export function compareByValue(a: Numeric, b: Numeric): number {
  if (!(a instanceof Decimal || b instanceof Decimal)) {
    const x = a instanceof Float ? a.value : a;
    const y = b instanceof Float ? b.value : b;
    // Beside an Int beyond 2^53, as beside a Decimal, a float counts as its shortest digits.
    if (typeof x === typeof y) return x < y ? -1 : x > y ? 1 : x <= y ? 0 : NaN;
  }
  if (a instanceof Float && !Number.isFinite(a.value)) return a.value;
  if (b instanceof Float && !Number.isFinite(b.value)) return -b.value;
  return compareDecimals(decimalOf(a), decimalOf(b));
}

/** As interpolation writes it: a whole float looks like an Int. */
export function numberText(number: Numeric): string {
  if (number instanceof Decimal) return decimalText(number);
  return number instanceof Float ? String(number.value).replace("e+", "e") : String(number);
}
