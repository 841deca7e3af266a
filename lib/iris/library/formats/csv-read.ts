// CSV as RFC 4180 has it, and as spreadsheets save it. It finds the separator only where the text leaves no choice.
import { describeCharacter } from "../../../sandbox/decode.ts";
import { clip, counted } from "../../../sandbox/errors.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import { endOfStretch } from "../../../sandbox/pace.ts";
import { keepSpecimens } from "../../../sandbox/specimens.ts";
import { KeyMap } from "../../values/key-map.ts";
import { layoutFor } from "../../values/layouts.ts";
import {
  chargeCharacters,
  checkLength,
  ENTRY_BYTES,
  MAX_LIST_LENGTH,
  MAX_STATE_SIZE,
  OBJECT_BYTES,
  SLOT_BYTES,
} from "../../values/sizes.ts";
import { Layout, RecordState } from "../../values/state.ts";
import { quoteText } from "../../values/strict/show.ts";
import { hasSurrogate, makeStr, rawText } from "../../values/text.ts";
import type { Str } from "../../values/value.ts";
import { failure } from "../edition2/entry.ts";

export interface CsvReading {
  readonly user: string;
  readonly separator?: string;
  /** Lines above the table. */
  readonly skipLines: number;
  /** Those of separators alone, as a spreadsheet saves a blank line. */
  readonly skipsEmptyRows: boolean;
  readonly allowsRagged: boolean;
  /** The names of the fields, for a text with no header. */
  readonly columns?: readonly string[];
}

export const QUOTE = 0x22;
export const LF = 0x0a;
export const CR = 0x0d;
const NO_SEPARATOR = -1;
const USUAL_SEPARATORS = [",", ";", "\t"];
/** Common inside text, so it separates only if the first row has none of the others. */
const RARE_SEPARATOR = "|";
const USUAL_SEPARATOR = /[,;\t]/;
const SEPARATOR_LINE = /sep=([^"\r\n\uD800-\uDFFF])(?:\r\n?|\n|$)/iy;
const BLANK = /^[ \t]*$/;
const FIELD_BYTES = SLOT_BYTES + OBJECT_BYTES;
const ROW_BYTES = 5 * OBJECT_BYTES;
const MOST_FIELDS_FORESEEN = 64;

/** Ends one try at reading. Not an Error, since another separator may do better. */
class Mistake {
  constructor(readonly message: string, readonly at: number) {}
}

const endsLine = (unit: number): boolean => unit === LF || unit === CR;

/** Where the line after the one that holds `at` starts. */
function nextLine(text: string, at: number): number {
  while (at < text.length && !endsLine(text.charCodeAt(at))) at++;
  return at + (text.startsWith("\r\n", at) ? 2 : 1);
}

function lineAt(text: string, at: number): number {
  let line = 0;
  for (let start = 0; start <= at; start = nextLine(text, start)) line++;
  return line;
}

/** Reads the rows with one separator, or as one column. */
class Scanner {
  readonly rows: Str[][] = [];
  firstRowAt = 0;
  private hasQuotes = false;
  private readonly separator: number;
  private readonly hasWideCharacters: boolean;

  constructor(
    private readonly meter: Meter,
    private readonly text: string,
    private at: number,
    private readonly reading: CsvReading,
    separator: string | undefined,
  ) {
    chargeCharacters(meter, text.length);
    this.separator = separator?.charCodeAt(0) ?? NO_SEPARATOR;
    this.hasWideCharacters = hasSurrogate(text);
  }

  readAll(): this {
    const { rows, reading } = this;
    while (this.at < this.text.length) {
      const start = this.at;
      const row = this.row();
      if (this.isBlank(row)) continue;
      if (rows.length === 0) this.firstRowAt = start;
      if (this.separator === NO_SEPARATOR && !this.hasQuotes) this.checkAlone(rawText(row[0]), start);
      const width = reading.columns?.length ?? (rows[0] ?? row).length;
      if (row.length !== width && !reading.allowsRagged) throw this.ragged(row, width, start);
      checkLength(rows.push(row), MAX_LIST_LENGTH, "list");
    }
    return this;
  }

  private isBlank(row: readonly Str[]): boolean {
    if (this.hasQuotes) return false;
    if (row.length === 1) return BLANK.test(rawText(row[0]));
    return this.reading.skipsEmptyRows && row.every((field) => field === "");
  }

  private checkAlone(field: string, at: number): void {
    const [found] = USUAL_SEPARATOR.exec(field) ?? [];
    if (found === undefined) return;
    const remedy = "give the option `separator`, or `skip_lines` if a title stands above the table";
    throw new Mistake(`this row has ${quoteText(found)}, but the first row has one field; ${remedy}`, at);
  }

  private ragged(row: readonly Str[], width: number, at: number): Mistake {
    const other = this.reading.columns ? "`columns`" : `line ${lineAt(this.text, this.firstRowAt)}`;
    return new Mistake(`this row has ${counted(row.length, "field")}, but ${other} has ${width}`, at);
  }

  private row(): Str[] {
    const { text, meter, separator } = this;
    meter.allocate(ROW_BYTES);
    // Most rows are as wide as the first, and an array that grows takes more room.
    const usual = this.rows.length === 0 ? 0 : Math.min(this.rows[0].length, MOST_FIELDS_FORESEEN);
    const fields = new Array<Str>(usual);
    let count = 0;
    this.hasQuotes = false;
    do {
      meter.charge(1);
      meter.allocate(FIELD_BYTES);
      checkLength(count + 1, MAX_STATE_SIZE, "row");
      const field = this.unitAt(this.at) === QUOTE ? this.quoted() : this.plain();
      fields[count++] = this.hasWideCharacters ? makeStr(field) : field;
    } while (this.unitAt(this.at++) === separator);
    if (this.at < text.length && text.charCodeAt(this.at - 1) === CR && text.charCodeAt(this.at) === LF) this.at++;
    return count < usual ? fields.slice(0, count) : fields;
  }

  /** A read beyond the end would slow all the others. */
  private unitAt(at: number): number {
    return at < this.text.length ? this.text.charCodeAt(at) : LF;
  }

  /** A quote inside it is an ordinary character, as in `5" nail`. */
  private plain(): string {
    const { text, separator, at: start } = this;
    let end = start;
    while (end < text.length) {
      const stop = start + endOfStretch(this.meter, end - start, text.length - start);
      for (; end < stop; end++) {
        const unit = text.charCodeAt(end);
        if (unit === separator || (unit <= CR && endsLine(unit))) return text.slice(start, this.at = end);
      }
    }
    return text.slice(start, this.at = end);
  }

  private quoted(): string {
    const { text, at: start } = this;
    this.hasQuotes = true;
    const end = closingQuote(this.meter, text, start);
    if (end < 0) throw new Mistake("a quote opens here and is never closed", start);
    this.at = end + 1;
    const after = text.codePointAt(this.at);
    if (after !== undefined && after !== this.separator && !endsLine(after)) {
      const cause = `the field in quotes that opens here is followed by ${describeCharacter(after)}`;
      throw new Mistake(`${cause}; close its quote, or write a quote inside it twice`, start);
    }
    const field = text.slice(start + 1, end);
    return text.indexOf('"', start + 1) === end ? field : field.split('""').join('"');
  }
}

/** Of the field that opens at `start`; -1 if it has none. */
function closingQuote(meter: Meter, text: string, start: number): number {
  let end = text.indexOf('"', start + 1);
  for (; end >= 0 && text.charCodeAt(end + 1) === QUOTE; end = text.indexOf('"', end + 2)) {
    meter.charge(1);
    meter.allocate(FIELD_BYTES);
  }
  return end;
}

/** Those outside quotes in the first row that is not blank. */
function possibleSeparators(meter: Meter, text: string, start: number): string[] {
  const found = new Set<string>();
  let isBlank = true;
  let startsField = true;
  for (let at = start; at >= 0 && at < text.length; at++) {
    meter.charge(1);
    const character = text[at];
    if (endsLine(text.charCodeAt(at))) {
      if (!isBlank) break;
      found.clear();
      startsField = true;
      continue;
    }
    if (startsField && character === '"' && (at = closingQuote(meter, text, at)) < 0) break;
    isBlank &&= BLANK.test(character);
    startsField = character === RARE_SEPARATOR || USUAL_SEPARATORS.includes(character);
    if (startsField) found.add(character);
  }
  const usual = USUAL_SEPARATORS.filter((separator) => found.has(separator));
  return usual.length > 0 ? usual : [...found];
}

function scanWithAny(meter: Meter, text: string, start: number, reading: CsvReading): Scanner {
  const separators = possibleSeparators(meter, text, start);
  if (separators.length < 2) return new Scanner(meter, text, start, reading, separators[0]).readAll();
  const fitting = new Map<string, Scanner>();
  let furthest: Mistake | undefined;
  for (const separator of separators) {
    try {
      fitting.set(separator, new Scanner(meter, text, start, reading, separator).readAll());
    } catch (thrown) {
      if (!(thrown instanceof Mistake)) throw thrown;
      if (furthest !== undefined && furthest.at >= thrown.at) continue;
      furthest = new Mistake(`with ${quoteText(separator)} as the separator, ${thrown.message}`, thrown.at);
    }
  }
  const [scanner] = fitting.values();
  if (scanner === undefined) throw furthest;
  if (fitting.size === 1) return scanner;
  const choices = [...fitting.keys()].map(quoteText).join(" or ");
  throw new Mistake(
    `the separator is ambiguous: it could be ${choices}; give the option \`separator\``,
    scanner.firstRowAt,
  );
}

function scan(meter: Meter, text: string, reading: CsvReading): Scanner {
  SEPARATOR_LINE.lastIndex = 0;
  const [line = "", stated] = SEPARATOR_LINE.exec(text) ?? [];
  const separator = reading.separator ?? stated;
  if (stated !== undefined && stated !== separator) {
    throw new Mistake(`the text names ${quoteText(stated)} as its separator, not ${quoteText(separator)}`, 0);
  }
  let start = line.length;
  for (let left = reading.skipLines; left > 0 && start < text.length; left--) start = nextLine(text, start);
  if (separator === undefined) return scanWithAny(meter, text, start, reading);
  return new Scanner(meter, text, start, reading, separator).readAll();
}

function layoutOf(meter: Meter, names: readonly string[], at: number): Layout {
  meter.allocate(2 * ENTRY_BYTES * names.length);
  const seen = new KeyMap<number>();
  for (const [index, name] of names.entries()) {
    const earlier = seen.exchange(name, index);
    if (earlier === undefined) continue;
    const columns = `columns ${earlier + 1} and ${index + 1}`;
    const cause = name === "" ? `leaves ${columns} with no name` : `repeats ${quoteText(clip(name))}, in ${columns}`;
    throw new Mistake(`the header ${cause}; use \`Csv.parse_rows\`, or \`skip_lines\` if this is a title`, at);
  }
  return layoutFor(names) ?? new Layout(names);
}

/** A spreadsheet saves columns that were once used, with no name and nothing in them. */
function dropUnusedColumns(rows: readonly Str[][]): void {
  const usedIn = (row: readonly Str[]): number => row.findLastIndex((field) => field !== "") + 1;
  if (rows[0]?.at(-1) !== "") return;
  const width = rows.reduce((most, row) => Math.max(most, usedIn(row)), 1);
  for (const row of rows) row.length = width;
}

function located(text: string, { user }: CsvReading, thrown: unknown): unknown {
  return thrown instanceof Mistake ? failure(`${user}: line ${lineAt(text, thrown.at)}: ${thrown.message}`) : thrown;
}

/** The caller has paid for one pass over the text, and for the characters of its fields. */
export function readRows(meter: Meter, text: string, reading: CsvReading): Str[][] {
  try {
    return scan(meter, text, reading).rows;
  } catch (thrown) {
    throw located(text, reading, thrown);
  }
}

/** As `readRows`. */
export function readRecords(meter: Meter, text: string, reading: CsvReading): RecordState[] {
  try {
    const { rows, firstRowAt } = scan(meter, text, reading);
    if (reading.columns === undefined) dropUnusedColumns(rows);
    const layout = layoutOf(meter, reading.columns ?? rows.shift()?.map(rawText) ?? [], firstRowAt);
    return rows.map((row) => new RecordState(layout, row));
  } catch (thrown) {
    throw located(text, reading, thrown);
  }
}

keepSpecimens((call) => [
  new Scanner(call, "", 0, { user: "", skipLines: 0, skipsEmptyRows: true, allowsRagged: false }, ","),
]);
