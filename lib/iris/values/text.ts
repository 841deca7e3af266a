// Strings are indexed by code point. Most are plain JavaScript strings; Text covers the two kinds that need care.
import { isSurelyAscii } from "../../platform/process.ts";
import type { Meter } from "../../sandbox/meter.ts";
import { pace } from "../../sandbox/pace.ts";
import { chargeString, checkLength, MAX_STRING_LENGTH, OBJECT_BYTES, STRING_BYTES } from "./sizes.ts";
import type { Str } from "./value.ts";

const SURROGATE = /[\uD800-\uDFFF]/;
/** Up to this length, a loop is quicker than starting the regular expression. */
export const LONGEST_SCANNED = 16;
const LONGEST_SEARCHED_AT_ONCE = 1 << 12;
/** A concatenation up to this long is paid for in full at once. */
export const LONGEST_EAGER_CONCAT = 64;

/**
 * A string with characters beyond U+FFFF, or a long concatenation. The host joins a concatenation only when it is
 * read, so appending is paid for by the piece and the first read pays for the whole.
 */
export class Text {
  /** Read it through `read`, which pays for joining. */
  declare readonly raw: string;
  /** In code points. */
  declare readonly length: number;
  declare joined: boolean;
  declare private offsets: Uint32Array | undefined;

  constructor(raw: string, length: number, joined: boolean) {
    this.raw = raw;
    this.length = length;
    this.joined = joined;
    this.offsets = undefined;
  }

  read(meter: Meter): string {
    if (!this.joined) {
      meter.allocate(2 * this.raw.length);
      this.joined = true;
    }
    return this.raw;
  }

  /** Where a code point starts in `raw`; `index` may equal the length. */
  offsetOf(meter: Meter, index: number): number {
    if (this.length === this.raw.length) return index;
    if (this.offsets === undefined) {
      meter.allocate(4 * (OBJECT_BYTES + this.length));
      const raw = this.read(meter);
      const offsets = new Uint32Array(this.length + 1);
      for (let at = 0; at < this.length; at++) {
        pace(meter, at);
        offsets[at + 1] = offsets[at] + (raw.codePointAt(offsets[at])! > 0xffff ? 2 : 1);
      }
      this.offsets = offsets;
    }
    return this.offsets[index];
  }
}

export function isStr(value: unknown): value is Str {
  return typeof value === "string" || value instanceof Text;
}

function longHasSurrogate(text: string): boolean {
  return !(text.length > LONGEST_SEARCHED_AT_ONCE && isSurelyAscii(text)) && SURROGATE.test(text);
}

export function hasSurrogate(text: string): boolean {
  if (text.length > LONGEST_SCANNED) return longHasSurrogate(text);
  for (let at = 0; at < text.length; at++) {
    if ((text.charCodeAt(at) & 0xf800) === 0xd800) return true;
  }
  return false;
}

/** Whether a String can hold it, which it cannot a surrogate. */
export const isCodePoint = (code: number): boolean => code >= 0 && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);

export function countCodePoints(text: string): number {
  if (!hasSurrogate(text)) return text.length;
  let count = 0;
  for (let at = 0; at < text.length; at++) {
    if ((text.charCodeAt(at) & 0xfc00) !== 0xdc00) count++;
  }
  return count;
}

/** Makes a guest string of any JavaScript string that has been paid for. Lone surrogates become U+FFFD. */
export function makeStr(text: string): Str {
  if (!hasSurrogate(text)) return text;
  const wellFormed = text.toWellFormed();
  const length = countCodePoints(wellFormed);
  return length === wellFormed.length ? wellFormed : new Text(wellFormed, length, true);
}

/** As `makeStr`, for one that has not been paid for. */
export function stringValue(meter: Meter, text: string): Str {
  chargeString(meter, text.length);
  return makeStr(text);
}

/** Pays nothing for joining: for a string that is short, or that has been read before. */
export const rawText = (text: Str): string => typeof text === "string" ? text : text.raw;

export function readStr(meter: Meter, text: Str): string {
  return typeof text === "string" ? text : text.read(meter);
}

export function concatStrs(meter: Meter, left: Str, right: Str): Str {
  if (typeof left === "string" && typeof right === "string" && left.length + right.length <= LONGEST_EAGER_CONCAT) {
    meter.allocate(STRING_BYTES + 2 * (left.length + right.length));
    return left + right;
  }
  const rawLeft = rawText(left);
  const rawRight = rawText(right);
  meter.allocate(STRING_BYTES + OBJECT_BYTES + 2 * Math.min(rawLeft.length, rawRight.length));
  checkLength(rawLeft.length + rawRight.length, MAX_STRING_LENGTH, "string");
  return new Text(rawLeft + rawRight, left.length + right.length, false);
}
