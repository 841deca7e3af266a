// Cutting, joining and recasing Strings, for both editions. Each pays for what it makes.
import type { Meter } from "../../sandbox/meter.ts";
import { changeInPieces, CHARACTERS_PER_PIECE, forEachPiece, mapPaced } from "../../sandbox/pace.ts";
import { finderFor } from "../../sandbox/search.ts";
import { Cutter, SHORTEST_SHARING_TEXT } from "./pieces.ts";
import {
  chargeItems,
  chargeList,
  chargeString,
  checkLength,
  MAX_LIST_LENGTH,
  SLOT_BYTES,
  STRING_BYTES,
} from "./sizes.ts";
import { countCodePoints, hasSurrogate, makeStr } from "./text.ts";
import type { Str, Value } from "./value.ts";

/** Hosts copy a substring only when it is short; a longer one points into its parent. */
export const SUBSTRING_BYTES: number = 2 * STRING_BYTES;

export function sliceStr(meter: Meter, text: Str, from: number, to: number): Str {
  const start = Math.max(from, 0);
  const end = Math.min(to < 0 ? text.length + to : to, text.length);
  meter.allocate(SUBSTRING_BYTES);
  if (start >= end) return "";
  if (typeof text === "string") return text.slice(start, end);
  if (text.length === text.raw.length) return text.read(meter).slice(start, end);
  chargeString(meter, end - start);
  return makeStr(text.read(meter).slice(text.offsetOf(meter, start), text.offsetOf(meter, end)));
}

export function characters(meter: Meter, text: string): string[] {
  chargeList(meter, text.length, STRING_BYTES);
  if (text.length <= CHARACTERS_PER_PIECE) return hasSurrogate(text) ? Array.from(text) : text.split("");
  const all: string[] = [];
  forEachPiece(meter, text, (piece) => {
    for (const character of piece) all.push(character);
  });
  return all;
}

export function splitText(meter: Meter, text: string, separator: string): string[] {
  if (separator === "") return ["", ...characters(meter, text), ""];
  const find = finderFor(meter, separator);
  const cutter = text.length < SHORTEST_SHARING_TEXT ? text : new Cutter(text);
  const parts: string[] = [];
  let start = 0;
  for (let at = find(text, 0); at >= 0; at = find(text, start)) {
    meter.allocate(SLOT_BYTES + SUBSTRING_BYTES);
    checkLength(parts.length + 2, MAX_LIST_LENGTH, "list");
    parts.push(cutter.slice(start, at));
    start = at + separator.length;
  }
  chargeList(meter, 1, SUBSTRING_BYTES);
  chargeItems(meter, parts.length);
  parts.push(text.slice(start));
  return parts;
}

/** Pieces of a string without surrogates have none either, which saves looking at each. */
export function piecesOf(meter: Meter, whole: string, pieces: string[]): Value[] {
  return countCodePoints(whole) === whole.length ? pieces : mapPaced(meter, pieces, makeStr);
}

/** `isPlain` says that none of them has a surrogate. */
export function joinTexts(meter: Meter, parts: readonly string[], separator: string, isPlain = false): Str {
  let length = separator.length * Math.max(parts.length - 1, 0);
  for (const part of parts) length += part.length;
  chargeString(meter, length);
  const joined = parts.join(separator);
  return isPlain ? joined : makeStr(joined);
}

/** A locale's rules can look at a character's neighbours. Those of all languages do so only to lower a sigma. */
export function recased(meter: Meter, text: string, change: (text: string) => string, hasLocale = false): Str {
  // One character can become as many as three.
  meter.allocate(4 * text.length);
  chargeString(meter, text.length);
  return makeStr(hasLocale || text.includes("Σ") ? change(text) : changeInPieces(meter, text, change));
}

/** Pays for one more piece, of a list that has `count`. */
export function chargePiece(meter: Meter, count: number): void {
  meter.charge(1);
  meter.allocate(SLOT_BYTES + SUBSTRING_BYTES);
  checkLength(count + 1, MAX_LIST_LENGTH, "list");
}
