// Numbers to and from text, exactly at each width.
import { nearestFloat32 } from "../sandbox/float32.ts";
import { type Int, wrap } from "../sandbox/int64.ts";

export type FloatBits = 32 | 64;

const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const SPECIAL = /^([+-]?)(?:(inf)|NaN)$/;
const MOST_INTEGER_DIGITS = 19;
const MOST_F32_DIGITS = 9;

/** Undefined unless the text is an integer that fits. */
export function parseInteger(text: string, bits: number): Int | undefined {
  if (!INTEGER.test(text)) return undefined;
  const digits = text.replace(/^[+-]?0*/, "");
  if (digits.length > MOST_INTEGER_DIGITS) return undefined;
  const value = text.startsWith("-") ? -BigInt(digits) : BigInt(digits);
  return BigInt.asIntN(bits, value) === value ? wrap(value) : undefined;
}

export function parseFloating(text: string, bits: FloatBits): number | undefined {
  if (DECIMAL.test(text)) return bits === 64 ? Number(text) : nearestFloat32(text);
  const special = SPECIAL.exec(text);
  if (special === null) return undefined;
  return special[2] === undefined ? NaN : special[1] === "-" ? -Infinity : Infinity;
}

/** The shortest digits that read back as the same value, with no exponent. */
export function formatFloat(value: number, bits: FloatBits): string {
  if (Number.isNaN(value)) return "NaN";
  if (value < 0) return `-${formatFloat(-value, bits)}`;
  if (value === Infinity) return "inf";
  if (value === 0) return "0";
  const [mantissa, exponent] = (bits === 64 ? value : shortestFloat32(value)).toExponential().split("e");
  const digits = mantissa.replace(".", "");
  const point = Number(exponent) + 1;
  if (point <= 0) return `0.${"0".repeat(-point)}${digits}`;
  return point >= digits.length ? digits.padEnd(point, "0") : `${digits.slice(0, point)}.${digits.slice(point)}`;
}

function shortestFloat32(value: number): number {
  for (let length = 1; length < MOST_F32_DIGITS; length++) {
    const [mantissa, exponent] = value.toExponential(length - 1).split("e");
    const nearest = Number(mantissa.replace(".", ""));
    // Above a power of two the gap is wider, so the next decimal up may fit where the nearest does not.
    for (const digits of [nearest, nearest + 1]) {
      const candidate = `${digits}e${Number(exponent) - length + 1}`;
      if (nearestFloat32(candidate) === value) return Number(candidate);
    }
  }
  return Number(value.toPrecision(MOST_F32_DIGITS));
}
