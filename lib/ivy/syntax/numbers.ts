// Number literals. Each reader gives undefined for text that is not one.

const N32 = /^(?:0x[\da-fA-F_]*|0o[0-7_]*|0b[01_]*|\d[\d_]*)$/;
const F32 = /^[+-](\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const BEYOND_F32 = 2 ** 128;
/** Every F32, and every midpoint between two, is a whole multiple of 2 to the minus this. */
const FINEST_BIT = 150;

/** The value may be too large for an N32. */
export function readNatural(text: string): number | undefined {
  if (!N32.test(text)) return undefined;
  const digits = text.replaceAll("_", "");
  return /^0[xob]$/.test(digits) ? 0 : Number(digits);
}

export function readFloat(text: string): number | undefined {
  const sign = text[0] === "-" ? -1 : 1;
  if (/^.nan$/i.test(text)) return NaN;
  if (/^.inf(?:inity)?$/i.test(text)) return sign * Infinity;
  const mantissa = F32.exec(text)?.[1];
  return mantissa === undefined ? undefined : sign * roundOnce(Math.abs(Number(text)), mantissa);
}

/** Rounding through a double goes wrong only when the double lies midway between two F32s. Then the digits decide. */
function roundOnce(double: number, mantissa: string): number {
  const rounded = Math.fround(double);
  if (rounded === double || double >= BEYOND_F32) return rounded;
  const near = Math.min(rounded, BEYOND_F32);
  const far = 2 * double - near;
  if (Math.fround(far) !== far) return rounded;
  const written = significantDigits(mantissa.replace(".", ""));
  const midpoint = significantDigits(String(BigInt(double * 2 ** FINEST_BIT) * 5n ** BigInt(FINEST_BIT)));
  if (written === midpoint) return rounded;
  return Math.fround(written > midpoint ? Math.max(near, far) : Math.min(near, far));
}

function significantDigits(digits: string): string {
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return digits.slice(digits.search(/[1-9]/), end);
}
