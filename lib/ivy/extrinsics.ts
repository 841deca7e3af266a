// The built-in extrinsic functions. The switches spell out their numbers so that the host makes jump tables of them.

/** By number. The host's functions are numbered after them. */
export const BUILT_IN = [
  "add",
  "sub",
  "mul",
  "div",
  "rem",
  "eq",
  "ne",
  "lt",
  "le",
  "n32_shl",
  "n32_shr",
  "n32_rotl",
  "n32_rotr",
  "n32_and",
  "n32_or",
  "n32_xor",
  "n32_add_high",
  "n32_mul_high",
  "seq",
  "io_print_char",
  "io_print_byte",
  "io_flush",
  "io_read_byte",
] as const;

export type BuiltIn = typeof BUILT_IN[number];

const numberOf = (name: BuiltIn): number => BUILT_IN.indexOf(name);

export const ADD = numberOf("add");
export const SUB = numberOf("sub");
export const MUL = numberOf("mul");
export const DIV = numberOf("div");
export const REM = numberOf("rem");
export const FIRST_COMPARISON = numberOf("eq");
export const FIRST_N32_ONLY = numberOf("n32_shl");
/** Everything before it takes two numbers. */
export const SEQ = numberOf("seq");

/** The capability that an extrinsic needs, if any. */
export function capabilityOf(name: BuiltIn): string | undefined {
  if (name === "io_read_byte") return "ReadLine";
  return name.startsWith("io_") ? "Print" : undefined;
}

/** Operands and result are N32s in the bits of signed integers. A divisor is not zero. */
export function computeNatural(extrinsic: number, a: number, b: number): number {
  switch (extrinsic) {
    case 0: // add
      return (a + b) | 0;
    case 1: // sub
      return (a - b) | 0;
    case 2: // mul
      return Math.imul(a, b);
    case 3: // div
      return ((a >>> 0) / (b >>> 0)) | 0;
    case 4: // rem
      return ((a >>> 0) % (b >>> 0)) | 0;
    case 5: // eq
      return a === b ? 1 : 0;
    case 6: // ne
      return a !== b ? 1 : 0;
    case 7: // lt
      return a >>> 0 < b >>> 0 ? 1 : 0;
    case 8: // le
      return a >>> 0 <= b >>> 0 ? 1 : 0;
    case 9: // n32_shl
      return a << b;
    case 10: // n32_shr
      return (a >>> b) | 0;
    case 11: // n32_rotl
      return (a << b) | (a >>> (32 - (b & 31)));
    case 12: // n32_rotr
      return (a >>> b) | (a << (32 - (b & 31)));
    case 13: // n32_and
      return a & b;
    case 14: // n32_or
      return a | b;
    case 15: // n32_xor
      return a ^ b;
    case 16: // n32_add_high
      return (a + b) >>> 0 < a >>> 0 ? 1 : 0;
    default: // n32_mul_high
      return multiplyHigh(a >>> 0, b >>> 0);
  }
}

/** Splits one factor, because the whole product does not fit in a double. */
function multiplyHigh(a: number, b: number): number {
  const upper = (a >>> 16) * b + Math.floor((a & 0xffff) * b / 2 ** 16);
  return (upper / 2 ** 16) | 0;
}

/** Operands are F32s. The result is to be rounded to one; a comparison gives 1 or 0. */
export function computeFloat(extrinsic: number, a: number, b: number): number {
  switch (extrinsic) {
    case 0: // add
      return a + b;
    case 1: // sub
      return a - b;
    case 2: // mul
      return a * b;
    case 3: // div
      return a / b;
    case 4: // rem
      return euclideanRemainder(a, b);
    case 5: // eq
      return a === b ? 1 : 0;
    case 6: // ne
      return a !== b ? 1 : 0;
    case 7: // lt
      return a < b ? 1 : 0;
    default: // le
      return a <= b ? 1 : 0;
  }
}

function euclideanRemainder(a: number, b: number): number {
  const remainder = a % b;
  return remainder < 0 ? remainder + Math.abs(b) : remainder;
}
