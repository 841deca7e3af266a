// The instruction set and its three 32-bit layouts. The opcode is always the low five bits.
//
//   I-type   immediate:27                      opcode:5
//   S-type   0:1  right:13  left:13            opcode:5    variants on each side of a sum
//   C-type   right:9  left:9  division:9       opcode:5    words in each half; variants on the left
import { IrisError } from "../sandbox/errors.ts";

/** The inverse of opcode n is 31 - n, so an instruction that undoes itself has a second code. */
export const Op = {
  ID: 0,
  ZEROI: 1,
  SWAPS: 2,
  ASSRS: 3,
  UNITI: 4,
  SWAPP: 5,
  ASSRP: 6,
  DIST: 7,
  FOLD: 8,
  EXPN: 9,
  EXPF: 10,
  CALL: 11,
  START: 12,
  READ: 13,
  SUMS: 14,
  PRODS: 15,
  PRODE: 16,
  SUME: 17,
  WRITE: 18,
  END: 19,
  UNCALL: 20,
  COLF: 21,
  COLN: 22,
  UFOLD: 23,
  FACT: 24,
  ASSLP: 25,
  SWAPP_INVERSE: 26,
  UNITE: 27,
  ASSLS: 28,
  SWAPS_INVERSE: 29,
  ZEROE: 30,
  ID_INVERSE: 31,
} as const;

export type Op = typeof Op;

const DELIMITERS: Readonly<Record<string, string>> = { SUMS: "+{", SUME: "}+", PRODS: "*{", PRODE: "}*" };

/** By opcode. */
export const MNEMONICS: readonly string[] = Object.keys(Op).map((name) =>
  DELIMITERS[name] ?? name.replace("_INVERSE", "").toLowerCase()
);

export const LARGEST_NAT = 2 ** 31 - 1;
/** The immediate of FOLD and UFOLD: a nat is a machine integer, and any other recursive value has a cell. */
export const FOLD_NAT = 0;
export const FOLD_CELL = 1;

export const inverse = (opcode: number): number => 31 - opcode;

/** The lower of an opcode and its inverse, which stands for both. */
export const familyOf = (opcode: number): number => Math.min(opcode, inverse(opcode));

export const opcodeOf = (word: number): number => word & 31;
export const immediateOf = (word: number): number => word >>> 5;
export const leftVariantsOf = (word: number): number => (word >>> 5) & 0x1fff;
export const rightVariantsOf = (word: number): number => (word >>> 18) & 0x1fff;
export const divisionOf = (word: number): number => (word >>> 5) & 0x1ff;
export const leftLengthOf = (word: number): number => (word >>> 14) & 0x1ff;
export const rightLengthOf = (word: number): number => word >>> 23;

function field(value: number, bits: number, what: string, remedy: string): number {
  if (value < 2 ** bits) return value;
  throw new IrisError("SyntaxError", `${what} is ${value}, and its field holds at most ${2 ** bits - 1}; ${remedy}`);
}

const FEWER_VARIANTS = "split the sum into a product of smaller ones";

export function encodeI(opcode: number, immediate = 0): number {
  return opcode | field(immediate, 27, "the operand", "use a smaller number") << 5;
}

export function encodeS(opcode: number, leftVariants: number, rightVariants: number): number {
  const left = field(leftVariants, 13, "the number of variants on the left", FEWER_VARIANTS);
  const right = field(rightVariants, 13, "the number of variants on the right", FEWER_VARIANTS);
  return opcode | left << 5 | right << 18;
}

export function encodeC(opcode: number, division: number, leftLength: number, rightLength: number): number {
  const remedy = "move some of them into a function";
  const variants = field(division, 9, "the number of variants on the left", FEWER_VARIANTS);
  const left = field(leftLength, 9, "the number of instructions in the left half", remedy);
  const right = field(rightLength, 9, "the number of instructions in the right half", remedy);
  return opcode | variants << 5 | left << 14 | right << 23;
}
