// A persistent map from Ints. A change copies one path of small arrays, and shares the rest.
import type { Int } from "../values/value.ts";

const DIGIT_BITS = 4;
const WIDTH = 1 << DIGIT_BITS;
const DIGITS_PER_WORD = 32 / DIGIT_BITS;

interface Leaf<T> {
  readonly key: Int;
  readonly value: T | undefined;
}

/** `undefined` is the empty map. */
export type Trie<T> = Leaf<T> | Trie<T>[] | undefined;

/** Lowest first, so that both consecutive keys and hashes spread evenly. */
function digit(key: Int, level: number): number {
  if (typeof key === "number" && level < DIGITS_PER_WORD) return (key >>> (DIGIT_BITS * level)) % WIDTH;
  return Number(BigInt.asUintN(DIGIT_BITS, BigInt(key) >> BigInt(DIGIT_BITS * level)));
}

export function lookUp<T>(trie: Trie<T>, key: Int): T | undefined {
  for (let level = 0; Array.isArray(trie); level++) trie = trie[digit(key, level)];
  return trie?.key === key ? trie.value : undefined;
}

/** With no value, the key is absent afterwards. */
export function withEntry<T>(trie: Trie<T>, key: Int, value: T | undefined, level = 0): Trie<T> {
  let branch: Trie<T>[];
  if (Array.isArray(trie)) {
    branch = trie.slice();
  } else if (trie === undefined || trie.key === key) {
    return value === undefined ? undefined : { key, value };
  } else {
    branch = new Array<Trie<T>>(WIDTH).fill(undefined);
    branch[digit(trie.key, level)] = trie;
  }
  const slot = digit(key, level);
  branch[slot] = withEntry(branch[slot], key, value, level + 1);
  return branch;
}
