// Sorts many places by the digits of their ranks. It compares nothing, so the processor has no branch to guess.
import { type Clocked, endOfStretch } from "../../../sandbox/pace.ts";

const DIGIT_BITS = 11;
const DIGITS = 1 << DIGIT_BITS;
const WORD_BITS = 32;

/** For each rank, 32-bit words that are in the same order, the least significant first. */
function wordsOf(ranks: readonly number[], sign: 1 | -1): Uint32Array[] {
  const { length } = ranks;
  let least = Infinity;
  let most = -Infinity;
  let areWhole = true;
  for (let at = 0; at < length; at++) {
    const rank = sign * ranks[at];
    if (rank < least) least = rank;
    if (rank > most) most = rank;
    if (Math.trunc(rank) !== rank) areWhole = false;
  }
  const low = new Uint32Array(length);
  if (areWhole && most - least < 2 ** WORD_BITS) {
    for (let at = 0; at < length; at++) low[at] = sign * ranks[at] - least;
    return [low];
  }
  const high = new Uint32Array(length);
  const bits = new DataView(new ArrayBuffer(8));
  for (let at = 0; at < length; at++) {
    // Adding 0 turns -0 into 0. The bits of a negative float grow as it falls.
    bits.setFloat64(0, sign * ranks[at] + 0);
    const flip = bits.getInt32(0) >> 31;
    high[at] = bits.getInt32(0) ^ (flip | 1 << 31);
    low[at] = bits.getInt32(4) ^ flip;
  }
  return [low, high];
}

/** Where each digit's run starts. False if there is only one run. */
function findStarts(words: Uint32Array, shift: number, starts: Uint32Array): boolean {
  starts.fill(0);
  for (let at = 0; at < words.length; at++) starts[(words[at] >>> shift) & (DIGITS - 1)]++;
  for (let digit = 0, start = 0; digit < DIGITS; digit++) {
    const count = starts[digit];
    if (count === words.length) return false;
    starts[digit] = start;
    start += count;
  }
  return true;
}

function scatter(
  meter: Clocked,
  from: number[],
  to: number[],
  words: Uint32Array,
  shift: number,
  starts: Uint32Array,
): void {
  for (let at = 0; at < from.length;) {
    for (const stop = endOfStretch(meter, at, from.length); at < stop; at++) {
      const place = from[at];
      to[starts[(words[place] >>> shift) & (DIGITS - 1)]++] = place;
    }
  }
}

/** As `sortedByRank`, where `places` has each index of `ranks` once. */
export function sortedByDigits(meter: Clocked, places: number[], ranks: readonly number[], sign: 1 | -1): number[] {
  const starts = new Uint32Array(DIGITS);
  let spare = places.slice();
  for (const words of wordsOf(ranks, sign)) {
    for (let shift = 0; shift < WORD_BITS; shift += DIGIT_BITS) {
      if (!findStarts(words, shift, starts)) continue;
      scatter(meter, places, spare, words, shift, starts);
      [places, spare] = [spare, places];
    }
  }
  return places;
}
