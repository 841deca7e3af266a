// Arithmetic on Decimals. It stays in plain numbers for as long as they are exact, and goes through bigint beyond.

import {
  bigPowerOfTen,
  Decimal,
  DECIMAL_DIGITS,
  digitCount,
  POWERS_OF_TEN,
  roundedDecimal,
  smallDecimal,
} from "./decimal.ts";
import { divideBigDown } from "./int.ts";

const MAX = Number.MAX_SAFE_INTEGER;

/** A coefficient as it would be at a lower exponent. It is exact if it is a safe integer. */
function scaled({ coefficient, exponent }: Decimal, lower: number): number {
  return typeof coefficient === "number" ? coefficient * (POWERS_OF_TEN[exponent - lower] ?? NaN) : NaN;
}

export function bigScaled({ coefficient, exponent }: Decimal, lower: number): bigint {
  return BigInt(coefficient) * bigPowerOfTen(exponent - lower);
}

/** The power of ten just above its first digit. */
export const magnitudeOf = ({ coefficient, exponent }: Decimal): number => digitCount(coefficient) + exponent;
const signOf = ({ coefficient }: Decimal): number => Math.sign(Number(coefficient));

export function negateDecimal(decimal: Decimal): Decimal {
  return decimal.coefficient === 0 ? decimal : new Decimal(-decimal.coefficient, decimal.exponent);
}

export function addDecimals(a: Decimal, b: Decimal): Decimal {
  const exponent = Math.min(a.exponent, b.exponent);
  const x = scaled(a, exponent);
  const y = scaled(b, exponent);
  if (Math.abs(x) <= MAX && Math.abs(y) <= MAX && Math.abs(x + y) <= MAX) return smallDecimal(x + y, exponent);
  if (a.coefficient === 0 || b.coefficient === 0) return a.coefficient === 0 ? b : a;
  // One that is this much smaller cannot move the other by half of its last digit.
  const gap = magnitudeOf(a) - magnitudeOf(b);
  if (Math.abs(gap) > DECIMAL_DIGITS + 2) return gap > 0 ? a : b;
  return roundedDecimal(bigScaled(a, exponent) + bigScaled(b, exponent), exponent);
}

export const subtractDecimals = (a: Decimal, b: Decimal): Decimal => addDecimals(a, negateDecimal(b));

export function multiplyDecimals(a: Decimal, b: Decimal): Decimal {
  const x = a.coefficient;
  const y = b.coefficient;
  const exponent = a.exponent + b.exponent;
  if (typeof x === "number" && typeof y === "number" && Math.abs(x * y) <= MAX) return smallDecimal(x * y, exponent);
  return roundedDecimal(BigInt(x) * BigInt(y), exponent);
}

/** `b` is not zero. */
export function divideDecimals(a: Decimal, b: Decimal): Decimal {
  const x = a.coefficient;
  const y = b.coefficient;
  if (typeof x === "number" && typeof y === "number") {
    for (let dividend = x, places = 0; Math.abs(dividend) <= MAX; dividend *= 10, places++) {
      const quotient = Math.trunc(dividend / y);
      if (quotient * y === dividend) return smallDecimal(quotient, a.exponent - b.exponent - places);
    }
  }
  // One digit more than is kept, so that the remainder has only to break a tie.
  const places = DECIMAL_DIGITS + 1 + digitCount(y) - digitCount(x);
  const dividend = BigInt(x) * bigPowerOfTen(places);
  const divisor = BigInt(y);
  const quotient = dividend / divisor;
  return roundedDecimal(quotient, a.exponent - b.exponent - places, quotient * divisor !== dividend);
}

/** The exact quotient, rounded down, and the remainder. The work grows with the gap between the exponents. */
export function divideDecimalsDown(a: Decimal, b: Decimal): { quotient: bigint; remainder: Decimal } {
  const exponent = Math.min(a.exponent, b.exponent);
  const dividend = bigScaled(a, exponent);
  const divisor = bigScaled(b, exponent);
  const quotient = divideBigDown(dividend, divisor);
  return { quotient, remainder: roundedDecimal(dividend - quotient * divisor, exponent) };
}

/** Negative, zero or positive. */
export function compareDecimals(a: Decimal, b: Decimal): number {
  const exponent = Math.min(a.exponent, b.exponent);
  const x = scaled(a, exponent);
  const y = scaled(b, exponent);
  if (Math.abs(x) <= MAX && Math.abs(y) <= MAX) return x - y;
  if (signOf(a) !== signOf(b)) return signOf(a) - signOf(b);
  return signOf(a) * (magnitudeOf(a) - magnitudeOf(b)) || Number(bigScaled(a, exponent) - bigScaled(b, exponent));
}

/** Whether to go away from zero. `half` compares what is dropped, which is not zero, with half a unit. */
const GOES_AWAY = {
  half_up: (half) => half >= 0,
  half_even: (half, _isNegative, isOdd) => half > 0 || (half === 0 && isOdd),
  half_down: (half) => half > 0,
  up: () => true,
  down: () => false,
  floor: (_half, isNegative) => isNegative,
  ceil: (_half, isNegative) => !isNegative,
} satisfies Record<string, (half: number, isNegative: boolean, isOdd: boolean) => boolean>;

/** As in other decimal libraries, `up` is away from zero and `down` toward it. */
export type RoundingMode = keyof typeof GOES_AWAY;
export const ROUNDING_MODES = Object.keys(GOES_AWAY) as readonly RoundingMode[];

/** To `places` digits after the point, or before it if that is negative. */
export function roundDecimal(decimal: Decimal, places: number, mode: RoundingMode): Decimal {
  const { coefficient, exponent } = decimal;
  const dropped = -exponent - places;
  if (dropped <= 0 || coefficient === 0) return decimal;
  const isNegative = coefficient < 0;
  if (typeof coefficient === "number" && dropped < POWERS_OF_TEN.length) {
    const unit = POWERS_OF_TEN[dropped];
    const kept = Math.trunc(coefficient / unit);
    const isAway = GOES_AWAY[mode](2 * Math.abs(coefficient - kept * unit) - unit, isNegative, (kept & 1) === 1);
    return smallDecimal(isAway ? kept + Math.sign(coefficient) : kept, 0 - places);
  }
  // Further places cannot change the outcome, and would only take time.
  const unit = bigPowerOfTen(Math.min(dropped, DECIMAL_DIGITS + 1));
  const sign = isNegative ? -1n : 1n;
  const magnitude = sign * BigInt(coefficient);
  const kept = magnitude / unit;
  const isAway = GOES_AWAY[mode](Number(2n * (magnitude % unit) - unit), isNegative, kept % 2n === 1n);
  return roundedDecimal(sign * (isAway ? kept + 1n : kept), 0 - places);
}
