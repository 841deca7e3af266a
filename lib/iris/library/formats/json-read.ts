// JSON text to edition 2's values, with keys in order and every digit. It keeps its own stack, so any depth is safe.
import { clip, type IrisError } from "../../../sandbox/errors.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import { keepSpecimens } from "../../../sandbox/specimens.ts";
import { BEYOND_DECIMAL, decimalOfFloat, parseDecimal, POWERS_OF_TEN } from "../../values/decimal.ts";
import { KeyMap } from "../../values/key-map.ts";
import { asWhole } from "../../values/numbers.ts";
import {
  checkLength,
  ENTRY_BYTES,
  MAX_LIST_LENGTH,
  MAX_STATE_SIZE,
  OBJECT_BYTES,
  SLOT_BYTES,
} from "../../values/sizes.ts";
import { EMPTY_STATE, RecordState, TableState } from "../../values/state.ts";
import { makeStr, rawText } from "../../values/text.ts";
import { Float, type Str, type Value } from "../../values/value.ts";
import { failure } from "../edition2/entry.ts";
import { placeOf } from "../json/decode.ts";
import { JsonScanner } from "../json/scanner.ts";
import { encoded, WORD_BYTES, wordsOf } from "./json-bytes.ts";
import { type KeyPath, KeyTree } from "./json-keys.ts";

const SPACE = 0x20;
const QUOTE = 0x22;
const COMMA = 0x2c;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const NINE = 0x39;
const OPEN_LIST = 0x5b;
const BACKSLASH = 0x5c;
const CLOSE_LIST = 0x5d;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;
const LOWER_E = 0x65;
const LOWER_U = 0x75;
const CASE_BIT = 0x20;
const FIRST_BEYOND_ASCII = 0x80;
const FIRST_LEADING = 0xc0;
const FIRST_OF_FOUR = 0xf0;
/** Around a key: two quotes and a colon. */
const KEY_MARKS = 3;
/** Joining this many is quicker than asking the host. */
const MOST_ESCAPES_JOINED = 4;
const ESCAPED: Readonly<Record<string, string>> = {
  '"': '"',
  "\\": "\\",
  "/": "/",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
};
const ESCAPED_BY_UNIT = Array.from(
  { length: FIRST_BEYOND_ASCII },
  (_, unit): string | undefined => ESCAPED[String.fromCharCode(unit)],
);

/** A float holds any number of this many digits. */
const SURE_DIGITS = 15;
const LONG_NUMBER_STEPS = 8;
/** Its place in a container and on the stack, and a box or a string's header. */
const VALUE_BYTES = 2 * SLOT_BYTES + OBJECT_BYTES;
const CONTAINER_BYTES = OBJECT_BYTES;
const LEVEL_BYTES = 3 * OBJECT_BYTES;
const TABLE_BYTES = 8 * OBJECT_BYTES;

const [TRUE, FALS, NULL] = wordsOf("truefalsnull");

const tree = new KeyTree();

/** A container that is being read. The next at the same depth uses it again. */
class Level {
  inner: Level | undefined = undefined;
  closer = 0;
  /** Where its members start on the stack. */
  start = 0;
  /** An object's keys so far. A list has those of the object around it, which guess at what its items hold. */
  path: KeyPath = tree.root;
  /** Takes the place of `path` and the stack for an object that fits no layout. `key` is then the one just read. */
  table: KeyMap<Value> | undefined = undefined;
  key = "";

  constructor(readonly outer: Level | undefined) {}
}

class Reader extends JsonScanner {
  /** The members of all open containers. */
  private readonly stack: Value[] = [null];
  private top = 0;
  private readonly bytes: Uint8Array;
  private readonly words: DataView;
  /** How much further on `at` is in the bytes than in the text. */
  private skew = 0;

  constructor(private readonly meter: Meter, text: string) {
    super(text);
    ({ bytes: this.bytes, words: this.words } = encoded(meter, text));
  }

  document(): Value {
    const { meter } = this;
    let level = new Level(undefined);
    for (;;) {
      meter.charge(1);
      meter.allocate(VALUE_BYTES);
      let value: Value;
      const first = this.next();
      if (first === QUOTE) value = this.string();
      else if (first <= NINE) value = this.shortNumber(first);
      else if (first !== OPEN_OBJECT && first !== OPEN_LIST) value = this.keyword();
      else {
        const closer = first === OPEN_LIST ? CLOSE_LIST : CLOSE_OBJECT;
        this.at++;
        if (this.next() !== closer) {
          level = this.open(level, closer);
          continue;
        }
        this.at++;
        value = closer === CLOSE_LIST ? [] : EMPTY_STATE;
      }

      for (;;) {
        if (level.outer === undefined) return this.last(value);
        if (level.table === undefined) this.stack[this.top++] = value;
        else this.put(level.table, level.key, value);
        const after = this.next();
        if (after !== COMMA && after !== level.closer) {
          throw this.unexpected(`"," or "${String.fromCharCode(level.closer)}"`);
        }
        this.at++;
        if (after === COMMA) break;
        value = this.close(level);
        level = level.outer;
      }
      if (level.closer === CLOSE_OBJECT) this.key(level, level.path.likelyNext);
      else checkLength(this.top, MAX_LIST_LENGTH - 1, "list");
    }
  }

  /** As `peek`, but a byte; 0 at the end. */
  private next(): number {
    const { bytes, skew } = this;
    const unit = bytes[this.at + skew];
    return unit > SPACE ? unit : this.afterSpace();
  }

  private afterSpace(): number {
    const { bytes, skew } = this;
    let { at } = this;
    let unit = bytes[at + skew];
    while (unit === SPACE || unit === 0x0a || unit === 0x0d || unit === 0x09) unit = bytes[++at + skew];
    this.at = at;
    return unit;
  }

  private last(value: Value): Value {
    if (this.at < this.text.length && this.peek() !== undefined) throw this.unexpected("the end of the text");
    return value;
  }

  private open(outer: Level, closer: number): Level {
    this.meter.allocate(outer.inner === undefined ? LEVEL_BYTES + CONTAINER_BYTES : CONTAINER_BYTES);
    const level = outer.inner ??= new Level(outer);
    level.closer = closer;
    level.start = this.top;
    if (closer === CLOSE_LIST) {
      level.path = outer.path;
    } else {
      level.path = tree.root;
      this.key(level, outer.path.likelyInner);
      if (level.table === undefined && outer.path.likelyInner !== level.path) outer.path.likelyInner = level.path;
    }
    return level;
  }

  private close(level: Level): Value {
    const { table } = level;
    if (table !== undefined) {
      level.table = undefined;
      return TableState.of(this.meter, table);
    }
    const members = this.takeMembers(level);
    return level.closer === CLOSE_LIST ? members : new RecordState(tree.layoutOf(this.meter, level.path), members);
  }

  private takeMembers({ start }: Level): Value[] {
    const { stack } = this;
    const count = this.top - start;
    this.top = start;
    // Hosts make a literal in place, and call out for an array of any other length.
    if (count === 2) return [stack[start], stack[start + 1]];
    if (count === 3) return [stack[start], stack[start + 1], stack[start + 2]];
    if (count === 4) return [stack[start], stack[start + 1], stack[start + 2], stack[start + 3]];
    const members = new Array<Value>(count);
    for (let index = 0; index < count; index++) members[index] = stack[start + index];
    return members;
  }

  private put(table: KeyMap<Value>, key: string, value: Value): void {
    this.meter.allocate(ENTRY_BYTES);
    table.exchange(key, value);
    checkLength(table.size, MAX_STATE_SIZE, "record");
  }

  /** Reads a key and its colon. */
  private key(level: Level, guess: KeyPath | undefined): void {
    this.meter.charge(1);
    if (guess !== undefined && level.table === undefined && this.passes(guess)) {
      return tree.payFor(this.meter, level.path = guess);
    }
    this.spacedKey(level, guess);
  }

  private spacedKey(level: Level, guess: KeyPath | undefined): void {
    if (this.next() !== QUOTE) throw this.unexpected("a key in double quotes");
    if (guess === undefined || level.table !== undefined || !this.passes(guess)) return this.unforeseenKey(level);
    tree.payFor(this.meter, level.path = guess);
  }

  private passes({ spelling, key }: KeyPath): boolean {
    if (spelling === undefined) return false;
    const { words } = this;
    const start = this.at + this.skew;
    const length = key.length + KEY_MARKS;
    const last = spelling.length - 1;
    for (let index = 0; index < last; index++) {
      if (words.getInt32(start + WORD_BYTES * index, true) !== spelling[index]) return false;
    }
    if (words.getInt32(start + length - WORD_BYTES, true) !== spelling[last]) return false;
    this.at += length;
    return true;
  }

  private unforeseenKey(level: Level): void {
    level.key = rawText(this.string());
    if (!this.accept(":")) throw this.unexpected('":"');
    if (level.table !== undefined) return;
    const longer = tree.extended(level.path, level.key);
    if (longer !== undefined) return tree.payFor(this.meter, level.path = level.path.likelyNext = longer);
    this.meter.allocate(TABLE_BYTES);
    const table = level.table = new KeyMap();
    const keys = level.path.keys();
    this.takeMembers(level).forEach((member, index) => this.put(table, keys[index], member));
  }

  private string(): Str {
    const { bytes, skew } = this;
    const start = this.at + 1;
    for (let end = start + skew;; end++) {
      const unit = bytes[end];
      if (unit === QUOTE) {
        this.at = end - skew + 1;
        return this.text.slice(start, end - skew);
      }
      if (unit < SPACE || unit === BACKSLASH || unit >= FIRST_BEYOND_ASCII) return this.unusualString(end);
    }
  }

  /** The bytes before `from` are plain. */
  private unusualString(from: number): Str {
    const { text, bytes, meter, at: start } = this;
    let { skew } = this;
    let end = from;
    let mayHaveSurrogates = false;
    let escapes = 0;
    // What stands before `rest`, until an escape comes that is left to the host.
    let joined: string | undefined = "";
    let rest = start + 1;
    for (let unit = bytes[end]; unit !== QUOTE; unit = bytes[++end]) {
      if (unit === BACKSLASH) {
        meter.charge(1);
        const next = bytes[++end];
        if (next < SPACE || next >= FIRST_BEYOND_ASCII) throw this.faultOfString();
        if (next === LOWER_U) mayHaveSurrogates = true;
        const character = ESCAPED_BY_UNIT[next];
        if (joined === undefined || character === undefined || ++escapes > MOST_ESCAPES_JOINED) joined = undefined;
        else {
          meter.allocate(2 * OBJECT_BYTES);
          joined += text.slice(rest, end - skew - 1) + character;
          rest = end - skew + 1;
        }
      } else if (unit >= FIRST_OF_FOUR) {
        // It is two units of the text.
        mayHaveSurrogates = true;
        skew--;
      } else if (unit >= FIRST_BEYOND_ASCII && unit < FIRST_LEADING) skew++;
      else if (unit < SPACE) throw this.faultOfString();
    }
    end -= skew;
    const read = joined === undefined ? this.unescaped(text.slice(start, end + 1)) : joined + text.slice(rest, end);
    this.at = end + 1;
    this.skew = skew;
    if (!mayHaveSurrogates) return read;
    if (read.isWellFormed()) return makeStr(read);
    throw this.mistake("this string has half of a surrogate pair, which is no character", start);
  }

  private unescaped(quoted: string): string {
    try {
      return JSON.parse(quoted);
    } catch {
      throw this.faultOfString();
    }
  }

  private faultOfString(): unknown {
    const start = this.at;
    this.passCharacters(this.meter);
    return this.brokenString(start, this.at);
  }

  private keyword(): Value {
    const start = this.at + this.skew;
    const word = this.words.getInt32(start, true);
    const isFalse = word === FALS && this.bytes[start + WORD_BYTES] === LOWER_E;
    if (!isFalse && word !== TRUE && word !== NULL) throw this.unexpected("a value");
    this.at += isFalse ? WORD_BYTES + 1 : WORD_BYTES;
    return word === NULL ? null : word === TRUE;
  }

  /** Any but a few digits with no exponent are left to `anyNumber`. */
  private shortNumber(first: number): Value {
    const { bytes, skew } = this;
    const start = (first === MINUS ? this.at + 1 : this.at) + skew;
    let end = start;
    let digits = 0;
    let unit = bytes[end];
    for (; unit >= ZERO && unit <= NINE; unit = bytes[++end]) digits = 10 * digits + (unit - ZERO);
    const whole = end - start;
    let places = 0;
    if (unit === POINT) {
      for (unit = bytes[++end]; unit >= ZERO && unit <= NINE; unit = bytes[++end], places++) {
        digits = 10 * digits + (unit - ZERO);
      }
      if (places === 0) return this.anyNumber();
    }
    const isWellFormed = whole === 1 || (whole > 1 && bytes[start] !== ZERO);
    if (!isWellFormed || whole + places > SURE_DIGITS || (unit | CASE_BIT) === LOWER_E) return this.anyNumber();
    this.at = end - skew;
    if (places === 0 && first !== MINUS) return digits;
    const magnitude = digits / POWERS_OF_TEN[places];
    return numberValue(first === MINUS ? -magnitude : magnitude);
  }

  private anyNumber(): Value {
    const start = this.at;
    const [written, fraction, exponent] = this.number() ?? [];
    if (written === undefined) throw this.unexpected("a value");
    this.meter.charge(LONG_NUMBER_STEPS);
    this.meter.allocate(OBJECT_BYTES);
    const float = Number(written);
    const isInteger = fraction === undefined && exponent === undefined;
    if (isInteger ? Number.isSafeInteger(float) : String(float) === written) return numberValue(float);
    const exact = parseDecimal(written);
    if (exact === undefined) throw this.mistake(`the number ${clip(written)} ${BEYOND_DECIMAL}`, start);
    const int = asWhole(exact);
    if (isInteger && int !== undefined) return int;
    const shortest = Number.isFinite(float) ? decimalOfFloat(float) : undefined;
    const isFloat = shortest?.coefficient === exact.coefficient && shortest.exponent === exact.exponent;
    return isFloat ? numberValue(float) : int ?? exact;
  }

  protected mistake(message: string, at: number): IrisError {
    return failure(`Json.parse: ${placeOf(this.text, at)}: ${message}`);
  }
}

/** As a host's number arrives: `25.0` is the Int 25. */
function numberValue(number: number): Value {
  return Number.isSafeInteger(number) && !Object.is(number, -0) ? number : new Float(number);
}

/** The caller has paid for one pass over the text, and for the characters of its strings. */
export function readJson(meter: Meter, text: string): Value {
  try {
    return new Reader(meter, text).document();
  } finally {
    tree.endReading();
  }
}

keepSpecimens((call) => [new Reader(call, ""), new Level(undefined)]);
