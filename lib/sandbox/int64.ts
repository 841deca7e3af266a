/** A number when it is a safe integer (never -0), else a bigint within 64 bits, so that `===` compares two of them. */
export type Int = number | bigint;

const BIG_MAX = BigInt(Number.MAX_SAFE_INTEGER);
const BIG_MIN = -BIG_MAX;

export const MAX_INT = 2n ** 63n - 1n;
export const MIN_INT = -(2n ** 63n);

/** Wraps to 64 bits and picks the representation. */
export function wrap(value: bigint): Int {
  const wrapped = BigInt.asIntN(64, value);
  return wrapped >= BIG_MIN && wrapped <= BIG_MAX ? Number(wrapped) : wrapped;
}
