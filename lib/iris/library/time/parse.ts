// Reads what a text says of a time: by RFC 3339, or by a pattern of `%` codes.
import { IrisError } from "../../../sandbox/errors.ts";
import { unexpectedAt, unreadable } from "../namespaces/text-arguments.ts";
import { DAY_NAMES, HOUR, MINUTE, MONTH_NAMES, type Parts } from "./calendar.ts";
import { codesText, type Piece } from "./format.ts";

/** The parts may name no real date. */
export interface Written extends Parts {
  hasClock: boolean;
  offset: number | undefined;
  weekday: number | undefined;
}

const ZERO = 0x30;

class Reader {
  readonly written: Written = {
    year: 0,
    month: 1,
    day: 1,
    hour: 0,
    minute: 0,
    second: 0,
    millisecond: 0,
    hasClock: false,
    offset: undefined,
    weekday: undefined,
  };
  private at: number;
  private readonly end: number;

  /** `hint` ends a message about the text's form. */
  constructor(private readonly user: string, private readonly text: string, private readonly hint = "") {
    this.at = text.length - text.trimStart().length;
    this.end = text.trimEnd().length;
  }

  get isAtEnd(): boolean {
    return this.at >= this.end;
  }

  /** Passes one of these characters, if it is next. */
  accept(characters: string): boolean {
    if (this.isAtEnd || !characters.includes(this.text[this.at])) return false;
    this.at++;
    return true;
  }

  expect(characters: string): void {
    if (!this.accept(characters)) throw this.unexpected();
  }

  /** A space stands for any number of them. */
  literal(text: string): void {
    for (const unit of text.split("")) {
      if (unit !== " ") this.expect(unit);
      else while (this.accept(" \u00A0\u202F"));
    }
  }

  number(fewest: number, most = fewest): number {
    const start = this.at;
    let number = 0;
    while (this.at - start < most && this.hasDigit) number = 10 * number + this.text.charCodeAt(this.at++) - ZERO;
    if (this.at - start < fewest) throw this.unexpected();
    return number;
  }

  /** The whole milliseconds of the digits after a point. */
  fraction(): number {
    const start = this.at;
    const milliseconds = this.number(1, 3) * 10 ** (3 - this.at + start);
    while (this.hasDigit) this.at++;
    return milliseconds;
  }

  offset(): number {
    if (this.accept("Zz")) return 0;
    const sign = this.text[this.at] === "-" ? -1 : 1;
    this.expect("+-");
    const hours = this.number(2);
    const minutes = this.accept(":") || this.hasDigit ? this.number(2) : 0;
    if (hours > 23 || minutes > 59) throw this.refusal("an offset is at most 23:59");
    return sign * (hours * HOUR + minutes * MINUTE);
  }

  /** Which of the names comes next, whole or as its first three letters, counted from 1. */
  name(names: readonly string[]): number {
    for (const [index, name] of names.entries()) {
      for (const form of [name, name.slice(0, 3)]) {
        if (this.text.slice(this.at, this.at + form.length).toLowerCase() !== form.toLowerCase()) continue;
        this.at += form.length;
        return index + 1;
      }
    }
    throw this.unexpected();
  }

  finish(): Written {
    if (!this.isAtEnd) throw this.unexpected();
    return this.written;
  }

  refusal(why: string): IrisError {
    return unreadable(this.user, this.text, why);
  }

  private get hasDigit(): boolean {
    const digit = this.text.charCodeAt(this.at) - ZERO;
    return digit >= 0 && digit <= 9;
  }

  private unexpected(): IrisError {
    const error = unexpectedAt(this.user, this.text, this.at);
    error.message += this.hint;
    return error;
  }
}

const STANDARD_HINT = '; it reads "2024-03-31" and "2024-03-31T14:30:00Z", and `Time.parse_with` other forms';

/** Seconds, the offset or the whole time of day may be left out. */
export function readStandard(user: string, text: string): Written {
  const reader = new Reader(user, text, STANDARD_HINT);
  const { written } = reader;
  written.year = reader.number(4);
  reader.expect("-");
  written.month = reader.number(2);
  reader.expect("-");
  written.day = reader.number(2);
  if (!reader.accept("Tt ")) return reader.finish();
  written.hasClock = true;
  written.hour = reader.number(2);
  reader.expect(":");
  written.minute = reader.number(2);
  if (reader.accept(":")) {
    written.second = reader.number(2);
    if (reader.accept(".,")) written.millisecond = reader.fraction();
  }
  reader.accept(" ");
  if (!reader.isAtEnd) written.offset = reader.offset();
  return reader.finish();
}

/** What a code gives, and how. `fewest` is how many digits a field of two may have. */
type Code = readonly [keyof Written, (reader: Reader, fewest: number) => number];

const twoDigits: Code[1] = (reader, fewest) => reader.number(fewest, 2);
const MONTH_NAME: Code = ["month", (reader) => reader.name(MONTH_NAMES)];
const DAY_NAME: Code = ["weekday", (reader) => reader.name(DAY_NAMES)];
const OFFSET: Code = ["offset", (reader) => reader.offset()];

function hourOfTwelve(reader: Reader, fewest: number): number {
  const hour = twoDigits(reader, fewest);
  if (hour < 1 || hour > 12) throw reader.refusal(`the hour is ${hour}, not from 1 to 12`);
  return hour % 12;
}

/** `%y` is not among them, since its century would be a guess. */
const CODES: ReadonlyMap<string, Code> = new Map(Object.entries<Code>({
  Y: ["year", (reader) => reader.number(4)],
  m: ["month", twoDigits],
  B: MONTH_NAME,
  b: MONTH_NAME,
  d: ["day", twoDigits],
  e: ["day", twoDigits],
  A: DAY_NAME,
  a: DAY_NAME,
  H: ["hour", twoDigits],
  I: ["hour", hourOfTwelve],
  M: ["minute", twoDigits],
  S: ["second", twoDigits],
  f: ["millisecond", (reader) => reader.fraction()],
  z: OFFSET,
  ":z": OFFSET,
}));

/** Gives the fields that the pattern sets. */
function checkPattern(user: string, pieces: readonly Piece[]): Set<keyof Written> {
  const refusal = (why: string): IrisError => new IrisError("TypeError", `${user} ${why}`);
  const names = pieces.flatMap((piece) => typeof piece === "string" || piece.name === "%" ? [] : piece.name);
  const fields = new Set<keyof Written>();
  for (const name of names.filter((name) => name !== "p")) {
    const [field] = CODES.get(name) ?? [];
    if (field === undefined) throw refusal(`cannot read %${name}; it reads ${codesText([...CODES.keys(), "p"])}`);
    if (fields.has(field)) throw refusal(`has two codes for the ${field} in its pattern`);
    fields.add(field);
  }
  if (names.includes("I") !== names.includes("p")) throw refusal("needs %I and %p together, or else %H");
  const order = ["year", "month", "day", "hour", "minute", "second", "millisecond"] as const;
  const lacking = order.find((field, index) => !fields.has(field) && (index === 0 || fields.has(order[index + 1])));
  if (lacking !== undefined) throw refusal(`needs a code for the ${lacking} in its pattern`);
  return fields;
}

export function readByPattern(user: string, pieces: readonly Piece[], text: string): Written {
  const reader = new Reader(user, text);
  const written = reader.written as Record<keyof Written, unknown>;
  written.hasClock = checkPattern(user, pieces).has("hour");
  let afternoon = 0;
  for (const [index, piece] of pieces.entries()) {
    if (typeof piece === "string") reader.literal(piece);
    else if (piece.name === "%") reader.expect("%");
    else if (piece.name === "p") afternoon = 12 * (reader.name(["AM", "PM"]) - 1);
    else {
      const [field, read] = CODES.get(piece.name)!;
      // Between other digits, a short field would be a guess.
      const touchesNumber = [pieces[index - 1], pieces[index + 1]].some(isNumberCode);
      written[field] = read(reader, touchesNumber ? 2 : 1);
    }
  }
  reader.written.hour += afternoon;
  return reader.finish();
}

const isNumberCode = (piece: Piece | undefined): boolean =>
  typeof piece === "object" && "YmdeHIMSf".includes(piece.name);
