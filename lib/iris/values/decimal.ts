// Decimal numbers of 34 digits, as IEEE 754's decimal128 has them: what they are, and how they are read and written.
import { IrisError } from "../../sandbox/errors.ts";

export const DECIMAL_DIGITS = 34;
/** Of the first digit. */
const LARGEST_MAGNITUDE = 6144;
/** Of the last digit. */
export const SMALLEST_EXPONENT = -6176;
/** Beyond this many zeros, text has an exponent. */
const MOST_ZEROS_WRITTEN = 40;
const MAX = Number.MAX_SAFE_INTEGER;
const BIG_MAX = BigInt(MAX);

export const BEYOND_DECIMAL = "does not fit in a Decimal, which has 34 digits and ends near 1e6144";

/** The powers of ten that are exact as floats. */
export const POWERS_OF_TEN: readonly number[] = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const BIG_POWERS = Array.from({ length: 4 * DECIMAL_DIGITS }, (_, power) => 10n ** BigInt(power));

export const bigPowerOfTen = (power: number): bigint => BIG_POWERS[power] ?? 10n ** BigInt(power);

/** `coefficient` times ten to the `exponent`. Each number has one form: no trailing zeros, and 0 with an exponent of 0. */
export class Decimal {
  declare private readonly brand: never;
  /** A number when it is a safe integer. */
  declare readonly coefficient: number | bigint;
  declare readonly exponent: number;

  /** They must be in that form; `smallDecimal` and `roundedDecimal` see to it. */
  constructor(coefficient: number | bigint, exponent: number) {
    this.coefficient = coefficient;
    this.exponent = exponent;
  }
}

export const ZERO_DECIMAL: Decimal = new Decimal(0, 0);

export function digitCount(coefficient: number | bigint): number {
  const magnitude = Math.abs(Number(coefficient));
  if (magnitude <= MAX) {
    let digits = 1;
    while (magnitude >= POWERS_OF_TEN[digits]) digits++;
    return digits;
  }
  const big = coefficient < 0 ? -coefficient : coefficient;
  if (magnitude === Infinity) return String(big).length;
  // Rounding can matter only beside a power of ten.
  const nearest = Math.round(Math.log10(magnitude));
  return big < bigPowerOfTen(nearest) ? nearest : nearest + 1;
}

/** `coefficient` is a safe integer. */
export function smallDecimal(coefficient: number, exponent: number): Decimal {
  if (coefficient === 0) return ZERO_DECIMAL;
  if (Math.abs(exponent) > LARGEST_MAGNITUDE - DECIMAL_DIGITS) return roundedDecimal(BigInt(coefficient), exponent);
  // Hosts call a slow library function for `%` beyond 32 bits.
  for (let tenth = coefficient / 10; Math.trunc(tenth) * 10 === coefficient; tenth = coefficient / 10) {
    coefficient = tenth;
    exponent++;
  }
  return new Decimal(coefficient, exponent);
}

/** Rounds half to even. `isInexact` says that the true magnitude is a little greater, by less than the last digit. */
export function roundedDecimal(coefficient: bigint, exponent: number, isInexact = false): Decimal {
  let magnitude = coefficient < 0n ? -coefficient : coefficient;
  const digits = digitCount(magnitude);
  const excess = Math.max(digits - DECIMAL_DIGITS, SMALLEST_EXPONENT - exponent);
  if (excess > digits) return ZERO_DECIMAL;
  if (excess > 0) {
    const unit = bigPowerOfTen(excess);
    const twiceRest = 2n * (magnitude % unit);
    magnitude /= unit;
    if (twiceRest > unit || (twiceRest === unit && (isInexact || magnitude % 2n === 1n))) magnitude++;
    exponent += excess;
  }
  if (magnitude === 0n) return ZERO_DECIMAL;
  for (; magnitude % 10n === 0n; exponent++) magnitude /= 10n;
  if (exponent > LARGEST_MAGNITUDE - DECIMAL_DIGITS && exponent + digitCount(magnitude) - 1 > LARGEST_MAGNITUDE) {
    throw new IrisError("Overflow", `the result ${BEYOND_DECIMAL}`);
  }
  const signed = coefficient < 0n ? -magnitude : magnitude;
  return new Decimal(magnitude <= BIG_MAX ? Number(signed) : signed, exponent);
}

const DECIMAL_TEXT = /^([-+]?)(\d*)(?:\.(\d*))?(?:e([-+]?\d+))?$/i;

/** Undefined unless the text is a number that a Decimal holds exactly. It takes linear time. */
export function parseDecimal(text: string): Decimal | undefined {
  const [, sign, whole = "", fraction = "", power = "0"] = DECIMAL_TEXT.exec(text) ?? [];
  const written = whole + fraction;
  if (written === "") return undefined;
  const first = written.search(/[^0]/);
  if (first < 0) return ZERO_DECIMAL;
  let end = written.length;
  while (written[end - 1] === "0") end--;
  const exponent = Number(power) + whole.length - end;
  const digits = end - first;
  if (digits > DECIMAL_DIGITS || exponent < SMALLEST_EXPONENT || exponent + digits - 1 > LARGEST_MAGNITUDE) {
    return undefined;
  }
  const coefficient = sign + written.slice(first, end);
  const small = Number(coefficient);
  return new Decimal(Math.abs(small) <= MAX ? small : BigInt(coefficient), exponent);
}

export function decimalOfInt(int: number | bigint): Decimal {
  return typeof int === "number" ? smallDecimal(int, 0) : roundedDecimal(int, 0);
}

/** No two numbers of this many digits are the same float. */
const UNAMBIGUOUS_BELOW = 1e15;
const MOST_PLACES_TRIED = 6;

/** A finite float, as its shortest digits. */
export function decimalOfFloat(float: number): Decimal {
  for (let places = 0; places <= MOST_PLACES_TRIED; places++) {
    const scaled = Math.round(float * POWERS_OF_TEN[places]);
    if (Math.abs(scaled) >= UNAMBIGUOUS_BELOW) break;
    if (scaled / POWERS_OF_TEN[places] === float) return smallDecimal(scaled, 0 - places);
  }
  return parseDecimal(String(float))!;
}

/** The nearest float, which may be infinite. */
export function decimalToFloat({ coefficient, exponent }: Decimal): number {
  const power = POWERS_OF_TEN[Math.abs(exponent)];
  if (typeof coefficient === "bigint" || power === undefined) return Number(`${coefficient}e${exponent}`);
  return exponent < 0 ? coefficient / power : coefficient * power;
}

/** Every digit, as JSON writes a number. */
export function decimalText({ coefficient, exponent }: Decimal): string {
  const sign = coefficient < 0 ? "-" : "";
  const digits = String(coefficient).slice(sign.length);
  const point = digits.length + exponent;
  if (exponent > MOST_ZEROS_WRITTEN || -point > MOST_ZEROS_WRITTEN) {
    return `${sign}${digits[0]}${digits.length > 1 ? "." : ""}${digits.slice(1)}e${point - 1}`;
  }
  if (exponent >= 0) return sign + digits + "0".repeat(exponent);
  return point > 0
    ? `${sign}${digits.slice(0, point)}.${digits.slice(point)}`
    : `${sign}0.${"0".repeat(-point)}${digits}`;
}
