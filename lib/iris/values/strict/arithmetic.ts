// The arithmetic of edition 2. A Decimal wins over a float, and a float over an Int. Nothing wraps.
import type { Meter } from "../../../sandbox/meter.ts";
import {
  addDecimals,
  divideDecimals,
  divideDecimalsDown,
  multiplyDecimals,
  negateDecimal,
  roundDecimal,
  subtractDecimals,
} from "../decimal-arithmetic.ts";
import {
  bigPowerOfTen,
  Decimal,
  DECIMAL_DIGITS,
  decimalOfFloat,
  decimalOfInt,
  decimalToFloat,
  digitCount,
  roundedDecimal,
} from "../decimal.ts";
import { roundHalfAway } from "../float.ts";
import { divideBigDown, divisionByZero, exactInt, isInt } from "../int.ts";
import { asWhole, compareByValue, decimalOf, floatOf, isWhole, numberText, type Numeric } from "../numbers.ts";
import { OBJECT_BYTES } from "../sizes.ts";
import { Float, type Int } from "../value.ts";
import { mismatch } from "./need.ts";

/** What arithmetic in bigint costs beyond an ordinary operation. */
export const WIDE_DECIMAL_STEPS = 4;
export const DIGITS_PER_STEP = 8;

export function paidDecimal(meter: Meter, decimal: Decimal): Decimal {
  if (typeof decimal.coefficient === "bigint") {
    meter.charge(WIDE_DECIMAL_STEPS);
    meter.allocate(OBJECT_BYTES);
  }
  return decimal;
}

interface Operation {
  readonly ints: (a: Int, b: Int) => Numeric;
  readonly floats: (a: number, b: number) => Numeric;
  readonly decimals: (a: Decimal, b: Decimal, meter: Meter) => Numeric;
  readonly divides?: boolean;
}

export type Operator = (meter: Meter, a: Numeric, b: Numeric) => Numeric;

const isZero = (number: Numeric): boolean =>
  number instanceof Decimal ? number.coefficient === 0 : floatOf(number) === 0;

/** Beside an Int that a float cannot hold, a whole float counts as an Int, so that no digit is lost. */
function asIntBeside(number: Int | Float, other: Numeric): Int | undefined {
  if (!(number instanceof Float)) return number;
  return typeof other === "bigint" && Number.isSafeInteger(number.value) ? number.value + 0 : undefined;
}

function operator({ ints, floats, decimals, divides }: Operation): Operator {
  return (meter, a, b) => {
    if (divides && isZero(b)) throw divisionByZero();
    if (a instanceof Decimal || b instanceof Decimal) {
      const result = decimals(decimalOf(a), decimalOf(b), meter);
      return result instanceof Decimal ? paidDecimal(meter, result) : result;
    }
    const x = asIntBeside(a, b);
    const y = asIntBeside(b, a);
    return x === undefined || y === undefined ? floats(floatOf(a), floatOf(b)) : ints(x, y);
  };
}

function exact(symbol: string, small: (a: number, b: number) => number, big: (a: bigint, b: bigint) => bigint) {
  return (a: Int, b: Int): Int => {
    const near = typeof a === "number" && typeof b === "number" ? small(a, b) : NaN;
    return Number.isSafeInteger(near) ? near + 0 : exactInt(big(BigInt(a), BigInt(b)), `${a} ${symbol} ${b}`);
  };
}

export const addNumbers: Operator = operator({
  ints: exact("+", (a, b) => a + b, (a, b) => a + b),
  floats: (a, b) => new Float(a + b),
  decimals: addDecimals,
});

export const subtractNumbers: Operator = operator({
  ints: exact("-", (a, b) => a - b, (a, b) => a - b),
  floats: (a, b) => new Float(a - b),
  decimals: subtractDecimals,
});

export const multiplyNumbers: Operator = operator({
  ints: exact("*", (a, b) => a * b, (a, b) => a * b),
  floats: (a, b) => new Float(a * b),
  decimals: multiplyDecimals,
});

// As the three above, where one operand is known to be a Decimal. Compiled code calls these.
export const addAsDecimals: Operator = (meter, a, b) => paidDecimal(meter, addDecimals(decimalOf(a), decimalOf(b)));
export const subtractAsDecimals: Operator = (meter, a, b) =>
  paidDecimal(meter, subtractDecimals(decimalOf(a), decimalOf(b)));
export const multiplyAsDecimals: Operator = (meter, a, b) =>
  paidDecimal(meter, multiplyDecimals(decimalOf(a), decimalOf(b)));

const divideIntsDown = exact("//", (a, b) => Math.floor(a / b), divideBigDown);

export const divideNumbers: Operator = operator({
  divides: true,
  ints(a, b) {
    if (typeof a === "number" && typeof b === "number") return new Float(a / b);
    if (BigInt(a) % BigInt(b) === 0n) return divideIntsDown(a, b);
    return new Float(decimalToFloat(divideDecimals(decimalOfInt(a), decimalOfInt(b))));
  },
  floats: (a, b) => new Float(a / b),
  decimals: divideDecimals,
});

function divideDown(a: Decimal, b: Decimal, meter: Meter): { quotient: bigint; remainder: Decimal } {
  meter.charge(WIDE_DECIMAL_STEPS + Math.floor(Math.abs(a.exponent - b.exponent) / DIGITS_PER_STEP));
  return divideDecimalsDown(a, b);
}

export const divideNumbersDown: Operator = operator({
  divides: true,
  ints: divideIntsDown,
  floats(a, b) {
    if (!Number.isInteger(a) || !Number.isInteger(b)) return new Float(Math.floor(a / b));
    if (Number.isSafeInteger(a) && Number.isSafeInteger(b)) return divideIntsDown(a, b);
    return exactInt(divideDecimalsDown(decimalOfFloat(a), decimalOfFloat(b)).quotient, `${a} // ${b}`);
  },
  decimals(a, b, meter) {
    const { quotient } = divideDown(a, b, meter);
    return isWhole(a) && isWhole(b) ? exactInt(quotient, "the quotient") : roundedDecimal(quotient, 0);
  },
});

function remainderDown(a: number, b: number): number {
  const rest = a % b;
  return rest !== 0 && rest < 0 !== b < 0 ? rest + b : rest + 0;
}

export const remainderOfNumbers: Operator = operator({
  divides: true,
  ints: exact("%", remainderDown, (a, b) => a - divideBigDown(a, b) * b),
  floats: (a, b) => new Float(remainderDown(a, b)),
  decimals: (a, b, meter) => divideDown(a, b, meter).remainder,
});

export function negateNumber(number: Numeric): Numeric {
  if (number instanceof Decimal) return negateDecimal(number);
  if (number instanceof Float) return new Float(-number.value);
  return typeof number === "number" ? 0 - number : exactInt(-number, `-(${number})`);
}

export function magnitudeOfNumber(number: Numeric): Numeric {
  if (number instanceof Float) return new Float(Math.abs(number.value));
  return compareByValue(number, 0) < 0 ? negateNumber(number) : number;
}

function extreme(sign: number): Operator {
  return (_meter, a, b) => {
    const order = compareByValue(b, a);
    if (Number.isNaN(order)) return new Float(NaN);
    const chosen = Math.sign(order) === sign ? b : a;
    // So that an amount does not change its kind, and with that its form for the host, when it meets a bound.
    return a instanceof Decimal || b instanceof Decimal ? decimalOf(chosen) : chosen;
  };
}

export const lesserNumber: Operator = extreme(-1);
export const greaterNumber: Operator = extreme(1);

/** `exponent` is 0 or more. */
function repeatedProduct(meter: Meter, base: Numeric, exponent: Int): Numeric {
  let result: Numeric = 1;
  let square = base;
  for (let rest = BigInt(exponent); rest > 0n; rest >>= 1n) {
    if (rest & 1n) result = multiplyNumbers(meter, result, square);
    if (rest > 1n) square = multiplyNumbers(meter, square, square);
  }
  return result;
}

export const powerOfNumbers: Operator = (meter, base, exponent) => {
  const whole = asWhole(exponent);
  if (isZero(base) && compareByValue(exponent, 0) < 0) throw divisionByZero();
  if (whole !== undefined && base instanceof Decimal) return paidDecimal(meter, powerOfDecimal(meter, base, whole));
  if (whole !== undefined && whole >= 0 && isInt(base)) {
    const result = repeatedProduct(meter, base, whole);
    return exponent instanceof Decimal ? decimalOf(result) : result;
  }
  const result = new Float(floatOf(base) ** floatOf(exponent));
  return base instanceof Decimal || exponent instanceof Decimal ? decimalOf(result) : result;
};

/** With this many digits in the products, the error of all their roundings stays far below the 34th. */
const WORKING_DIGITS = DECIMAL_DIGITS + 30;
/** No power of ten beyond this is a Decimal, or the inverse of one. */
const LARGEST_WORKING_EXPONENT = 7000;

type Scaled = readonly [coefficient: bigint, exponent: number];

function workingProduct(meter: Meter, a: Scaled, b: Scaled): Scaled {
  meter.charge(WIDE_DECIMAL_STEPS);
  const product = a[0] * b[0];
  const excess = Math.max(digitCount(product) - WORKING_DIGITS, 0);
  const exponent = a[1] + b[1] + excess;
  return [
    product / bigPowerOfTen(excess),
    Math.max(Math.min(exponent, LARGEST_WORKING_EXPONENT), -LARGEST_WORKING_EXPONENT),
  ];
}

/** Rounds once, at the end. */
function powerOfDecimal(meter: Meter, base: Decimal, power: Int): Decimal {
  let result: Scaled = [1n, 0];
  let square: Scaled = [BigInt(base.coefficient), base.exponent];
  for (let rest = BigInt(power < 0 ? -power : power); rest > 0n; rest >>= 1n) {
    if (rest & 1n) result = workingProduct(meter, result, square);
    if (rest > 1n) square = workingProduct(meter, square, square);
  }
  if (power >= 0) return roundedDecimal(...result);
  const places = 2 * WORKING_DIGITS;
  const one = bigPowerOfTen(places);
  return roundedDecimal(one / result[0], -result[1] - places, one % result[0] !== 0n);
}

export type Rounding = "floor" | "ceil" | "trunc" | "round";

const MODE_OF_ROUNDING = { floor: "floor", ceil: "ceil", trunc: "down", round: "half_up" } as const;

/** `round` takes halves away from zero. */
export function roundToInt(user: string, number: Numeric, how: Rounding): Int {
  if (isInt(number)) return number;
  if (number instanceof Float && Math.abs(number.value) <= Number.MAX_SAFE_INTEGER) {
    return (how === "round" ? roundHalfAway(number.value) : Math[how](number.value)) + 0;
  }
  if (number instanceof Float && !Number.isFinite(number.value)) throw mismatch(user, "a finite number", number);
  const { coefficient, exponent } = roundDecimal(decimalOf(number), 0, MODE_OF_ROUNDING[how]);
  // With this many zeros it overflows already, and more would only take time.
  return exactInt(BigInt(coefficient) * bigPowerOfTen(Math.min(exponent, DECIMAL_DIGITS)), numberText(number));
}
