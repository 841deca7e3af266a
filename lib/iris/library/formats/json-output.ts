// JSON's tokens as UTF-8 in a small buffer, which becomes text each time that it fills. Joining a string for each token
// takes several times as long.
import type { Meter } from "../../../sandbox/meter.ts";
import { CHARACTERS_PER_STEP, checkLength, MAX_STRING_LENGTH, STRING_BYTES } from "../../values/sizes.ts";

const CAPACITY = 2 ** 15;
/** The host quotes a longer string faster, in pieces that bound what escapes can add before it is paid for. */
const LONGEST_COPIED = 256;
const LONGEST_PIECE = 2 ** 16;
/** Past `CAPACITY`, for any one token: a character takes at most six bytes, as in `\u001f`. */
const SPARE = 8 * LONGEST_COPIED;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const SPACE = 0x20;
const ZERO = 0x30;
const LARGEST_INT32 = 2 ** 31 - 1;

// No guest code runs while a value is written, so one buffer serves all.
const buffer = new Uint8Array(CAPACITY + SPARE);
const view = new DataView(buffer.buffer);
const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const ESCAPES = Array.from({ length: 0x80 }, (_, unit) => JSON.stringify(String.fromCharCode(unit)).slice(1, -1));

/** Text that is written often, four bytes to a word. */
export interface Phrase {
  readonly words: readonly number[];
  readonly length: number;
}

/** Undefined for a long text. */
export function phraseOf(text: string): Phrase | undefined {
  if (text.length > LONGEST_COPIED) return undefined;
  const bytes = encoder.encode(text);
  const words: number[] = [];
  for (let at = 0; at < bytes.length; at += 4) {
    words.push(bytes[at] | bytes[at + 1] << 8 | bytes[at + 2] << 16 | bytes[at + 3] << 24);
  }
  return { words, length: bytes.length };
}

export class JsonOutput {
  private at = 0;
  private text = "";

  constructor(private readonly meter: Meter) {}

  finish(): string {
    this.meter.allocate(STRING_BYTES);
    this.flush();
    return this.text;
  }

  /** Call it before each token. Punctuation needs none. */
  makeRoom(): void {
    if (this.at >= CAPACITY) this.flush();
  }

  byte(unit: number): void {
    buffer[this.at++] = unit;
  }

  /** For a short text. */
  ascii(text: string): void {
    const { at } = this;
    for (let index = 0; index < text.length; index++) buffer[at + index] = text.charCodeAt(index);
    this.at = at + text.length;
  }

  phrase({ words, length }: Phrase): void {
    const { at } = this;
    for (let index = 0; index < words.length; index++) view.setInt32(at + 4 * index, words[index], true);
    this.at = at + length;
  }

  newLine(indent: number): void {
    this.byte(0x0a);
    for (let left = indent; left > 0; left--) {
      this.makeRoom();
      this.byte(SPACE);
    }
  }

  /** Of a safe integer, or of a float that has a few places. False, with nothing written, for any other number. */
  shortNumber(number: number): boolean {
    const magnitude = Math.abs(number);
    const isWhole = Math.trunc(magnitude) === magnitude;
    const scaled = isWhole ? magnitude : Math.round(magnitude * 1e4);
    if (!(scaled <= LARGEST_INT32) || (!isWhole && scaled / 1e4 !== magnitude)) return false;
    if (number < 0) this.byte(0x2d);
    this.digits(magnitude | 0);
    if (isWhole) return true;
    this.byte(0x2e);
    for (let rest = (scaled | 0) % 1e4; rest !== 0; rest = rest % 1000 * 10) this.byte(ZERO + (rest / 1000 | 0));
    return true;
  }

  string(text: string): void {
    if (text.length > LONGEST_COPIED) return this.longString(text);
    let { at } = this;
    buffer[at++] = QUOTE;
    for (let index = 0; index < text.length; index++) {
      const unit = text.charCodeAt(index);
      if (unit >= SPACE && unit < 0x80 && unit !== QUOTE && unit !== BACKSLASH) {
        buffer[at++] = unit;
      } else {
        const point = text.codePointAt(index)!;
        if (point > 0xffff) index++;
        at = writeUnusual(point, at);
      }
    }
    buffer[at++] = QUOTE;
    this.at = at;
  }

  private digits(whole: number): void {
    let end = this.at + 1;
    for (let rest = whole; rest >= 10; rest = rest / 10 | 0) end++;
    for (let at = end - 1, rest = whole; at >= this.at; at--) {
      const tenth = rest / 10 | 0;
      buffer[at] = ZERO + rest - 10 * tenth;
      rest = tenth;
    }
    this.at = end;
  }

  private longString(text: string): void {
    this.byte(QUOTE);
    this.flush();
    for (let start = 0, end; start < text.length; start = end) {
      end = Math.min(start + LONGEST_PIECE, text.length);
      if (text.codePointAt(end - 1)! > 0xffff) end++;
      this.append(JSON.stringify(text.slice(start, end)).slice(1, -1));
    }
    this.byte(QUOTE);
  }

  private flush(): void {
    this.append(decoder.decode(buffer.subarray(0, this.at)));
    this.at = 0;
  }

  /** The charges add up to the same wherever the pieces end. */
  private append(piece: string): void {
    const before = this.text.length;
    this.meter.allocate(2 * piece.length);
    checkLength(before + piece.length, MAX_STRING_LENGTH, "string");
    this.meter.charge(Math.floor((before % CHARACTERS_PER_STEP + piece.length) / CHARACTERS_PER_STEP));
    this.text += piece;
  }
}

/** Writes an escape or a character beyond ASCII, and gives where it ends. */
function writeUnusual(point: number, at: number): number {
  if (point < 0x80) {
    const escape = ESCAPES[point];
    for (let index = 0; index < escape.length; index++) buffer[at++] = escape.charCodeAt(index);
    return at;
  }
  const following = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  buffer[at++] = 0xff80 >> following | point >> 6 * following;
  for (let shift = 6 * following - 6; shift >= 0; shift -= 6) buffer[at++] = 0x80 | point >> shift & 0x3f;
  return at;
}
