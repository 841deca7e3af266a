const BEYOND_F32 = 2 ** 128;
/** Every F32, and every midpoint between two, is a whole multiple of 2 to the minus this. */
const FINEST_BIT = 150;

/** The 32-bit float that is nearest to a decimal number, which may have a sign and an exponent. */
export function nearestFloat32(text: string): number {
  const double = Number(text);
  return Math.sign(double) * roundOnce(Math.abs(double), text);
}

/** Rounding through a double goes wrong only when the double lies midway between two F32s. Then the digits decide. */
function roundOnce(double: number, text: string): number {
  const rounded = Math.fround(double);
  if (rounded === double || double >= BEYOND_F32) return rounded;
  const near = Math.min(rounded, BEYOND_F32);
  const far = 2 * double - near;
  if (Math.fround(far) !== far) return rounded;
  const written = significantDigits(text.replace(/e.*|\./gi, ""));
  const midpoint = significantDigits(String(BigInt(double * 2 ** FINEST_BIT) * 5n ** BigInt(FINEST_BIT)));
  if (written === midpoint) return rounded;
  return Math.fround(written > midpoint ? Math.max(near, far) : Math.min(near, far));
}

function significantDigits(digits: string): string {
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return digits.slice(digits.search(/[1-9]/), end);
}
