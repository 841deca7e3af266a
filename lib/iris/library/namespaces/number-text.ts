// Numbers read from text, and written with a fixed number of places.
import type { Meter } from "../../../sandbox/meter.ts";
import { magnitudeOf, roundDecimal } from "../../values/decimal-arithmetic.ts";
import { Decimal, POWERS_OF_TEN, smallDecimal } from "../../values/decimal.ts";
import { decimalOf } from "../../values/numbers.ts";
import { chargeString } from "../../values/sizes.ts";
import { mismatch, needCount, needNumeric } from "../../values/strict/need.ts";
import { makeStr } from "../../values/text.ts";
import { Float, type Str, type Value } from "../../values/value.ts";
import { unexpectedAt } from "./text-arguments.ts";

/** How numbers of some kind are written. */
export interface NumberSyntax {
  readonly whole: RegExp;
  /** Matches as much of a text as could start one. */
  readonly start: RegExp;
}

export const FRACTION_SYNTAX: NumberSyntax = {
  whole: /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i,
  start: /^[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d*)?|\.)?/i,
};

/** The number in `text`, without the spaces around it. */
export function numberIn(user: string, text: string, { whole, start }: NumberSyntax): string {
  const number = text.trim();
  if (whole.test(number)) return number;
  throw unexpectedAt(user, text, text.length - text.trimStart().length + start.exec(number)![0].length);
}

/** A float counts as its shortest digits. */
export function needDecimal(user: string, value: Value): Decimal {
  const number = needNumeric(user, value);
  if (number instanceof Float && !Number.isFinite(number.value)) throw mismatch(user, "a finite number", value);
  return decimalOf(number);
}

/** A float's shortest digits and its product with a power of ten are both nearer to the truth than this, in proportion. */
const FLOAT_ERROR = 2 ** -50;

/** Halves go away from zero. A float's digits are slow to find, and matter only when it is close to a half. */
export function roundedToPlaces(user: string, value: Value, places: number): Decimal {
  if (value instanceof Float) {
    const scaled = value.value * (POWERS_OF_TEN[places] ?? NaN);
    const nearest = Math.round(scaled);
    if (0.5 - Math.abs(scaled - nearest) > Math.abs(scaled) * FLOAT_ERROR) return smallDecimal(nearest, 0 - places);
  }
  return roundDecimal(needDecimal(user, value), places, "half_up");
}

const GROUP_DIGITS = 3;
/** A float holds any number of this many digits. */
const SURE_DIGITS = 15;

/** Rounds halves away from zero, and never writes an exponent or a negative zero. */
export function fixedText(meter: Meter, user: string, count: Value, value: Value, thousands = "", point = "."): Str {
  const places = needCount(user, count);
  const rounded = roundedToPlaces(user, value, places);
  const wholeDigits = Math.max(magnitudeOf(rounded), 1);
  const separators = thousands === "" ? 0 : Math.floor((wholeDigits - 1) / GROUP_DIGITS);
  chargeString(meter, 1 + wholeDigits + separators * thousands.length + point.length + places);
  meter.charge(separators);
  const sign = rounded.coefficient < 0 ? "-" : "";
  if (separators === 0 && point === "." && places > 0 && wholeDigits + places <= SURE_DIGITS) {
    const unit = POWERS_OF_TEN[places];
    const units = Math.abs(Number(rounded.coefficient)) * POWERS_OF_TEN[rounded.exponent + places];
    const whole = Math.trunc(units / unit);
    return `${sign}${whole}.${String(units - whole * unit).padStart(places, "0")}`;
  }
  const digits = (String(rounded.coefficient).slice(sign.length) + "0".repeat(rounded.exponent + places))
    .padStart(places + 1, "0");
  let text = sign + digits.slice(0, wholeDigits - GROUP_DIGITS * separators);
  for (let start = text.length - sign.length; start < wholeDigits; start += GROUP_DIGITS) {
    text += thousands + digits.slice(start, start + GROUP_DIGITS);
  }
  return makeStr(places === 0 ? text : text + point + digits.slice(wholeDigits));
}

/** The value of a few digits, passing over the character at `point`. -1 for any other text, which needs the syntax. */
export function shortDigits(text: string, point = -1): number {
  if (text.length > SURE_DIGITS || text.length <= (point < 0 ? 0 : 1)) return -1;
  let value = 0;
  for (let at = 0; at < text.length; at++) {
    if (at === point) continue;
    const digit = text.charCodeAt(at) - 0x30;
    if (digit < 0 || digit > 9) return -1;
    value = 10 * value + digit;
  }
  return value;
}
