// Records or rows as CSV that `csv-read.ts` reads back the same, and that a spreadsheet does not run.
import { clip, counted, IrisError } from "../../../sandbox/errors.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import { keepSpecimens } from "../../../sandbox/specimens.ts";
import { KeyMap } from "../../values/key-map.ts";
import { copyItems, itemAt, type List } from "../../values/list.ts";
import { asNumeric, numberText } from "../../values/numbers.ts";
import {
  chargeCharacters,
  chargeItems,
  chargeList,
  chargeString,
  ENTRY_BYTES,
  SLOT_BYTES,
} from "../../values/sizes.ts";
import { Layout, RecordState, State } from "../../values/state.ts";
import { intText, listOf, mismatch } from "../../values/strict/need.ts";
import { quoteText } from "../../values/strict/show.ts";
import { isStr, readStr } from "../../values/text.ts";
import { Float, type Value } from "../../values/value.ts";
import { CR, LF, QUOTE } from "./csv-read.ts";
import { TextBuffer } from "./text-buffer.ts";

export interface CsvWriting {
  readonly user: string;
  readonly separator: string;
  readonly lineEnd: string;
  readonly columns?: readonly string[];
  readonly hasHeader: boolean;
  readonly guardsFormulas: boolean;
  readonly hasMark: boolean;
  readonly allowsRagged: boolean;
}

/** Some spreadsheets pass over spaces first, and some take the full-width signs too. */
const FORMULA = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
const SIGNED_NUMBER = /^[-+][.,]?\d[\d.,]*(?:e[-+]?\d+)?$/i;
const NEEDS_QUOTES = /["\r\n]/;
const SPACES = /^ *$/;
/** Up to this length, a loop is quicker than starting a regular expression. */
const LONGEST_SCANNED = 32;
/** In the row that the separator is found from, or in a field that is alone on its line. */
const MISLEADS_READER = /[,;\t|]|^\uFEFF|^sep=/i;

class CsvWriter {
  private readonly text = new TextBuffer();
  private isFirstLine = true;
  private width: number | undefined;
  /** The item being written, and the names of its fields, for messages. */
  private item = 0;
  private names: readonly string[] | undefined;
  /** One whose keys are those names. */
  private layoutInOrder: Layout | undefined;

  constructor(private readonly meter: Meter, private readonly writing: CsvWriting) {}

  textOf(items: List): string {
    const { meter, writing } = this;
    const hasRecords = items.length > 0 && itemAt(items, 0) instanceof State;
    const columns = hasRecords ? this.columnsOf(items) : undefined;
    this.names = columns ? columns.entries(this.meter).map(([name]) => name) : writing.columns;
    this.width = this.names?.length;
    if (this.names !== undefined && writing.hasHeader) this.line(this.names);
    for (this.item = 0; this.item < items.length; this.item++) {
      const item = itemAt(items, this.item);
      this.line(columns ? this.cellsOfRecord(item as State, columns) : this.cellsOfRow(item));
    }
    meter.allocate(2 * this.text.length);
    return (writing.hasMark ? "\uFEFF" : "") + this.text.finish();
  }

  /** Where each field goes: every one that any record has, in the order met. */
  private columnsOf(records: List): KeyMap<number> {
    const { meter, writing: { user, columns: given } } = this;
    const columns = KeyMap.from((given ?? []).map((name, index) => [name, index]));
    let last: { readonly layout: Layout; readonly steps: number } | undefined;
    for (let index = 0; index < records.length; index++) {
      const record = itemAt(records, index);
      if (!(record instanceof State)) throw mismatch(user, `a record as item ${index}, like the first`, record);
      // It has no new names, and costs what the last did, since steps must not tell a table from a record.
      if (record instanceof RecordState && record.layout === last?.layout) {
        meter.charge(last.steps);
        continue;
      }
      const before = meter.steps;
      meter.charge(1 + record.size);
      for (const [name] of record.orderedEntries(meter)) {
        chargeCharacters(meter, name.length);
        if (columns.get(name) !== undefined) continue;
        if (given !== undefined) {
          const cause = `item ${index} has the field ${quoteText(clip(name))}, which \`columns\` lacks`;
          throw new IrisError("TypeError", `${user}: ${cause}; add it, or drop it with \`Record.pick\``);
        }
        meter.allocate(2 * ENTRY_BYTES);
        columns.exchange(name, columns.size);
      }
      if (record instanceof RecordState) last = { layout: record.layout, steps: meter.steps - before };
    }
    return columns;
  }

  private cellsOfRecord(record: State, columns: KeyMap<number>): readonly Value[] {
    chargeList(this.meter, columns.size);
    if (record instanceof RecordState && this.isInOrder(record.layout)) {
      chargeItems(this.meter, record.size);
      return record.values;
    }
    const cells = new Array<Value>(columns.size).fill(null);
    for (const [name, value] of record.orderedEntries(this.meter)) cells[columns.get(name)!] = value;
    return cells;
  }

  private isInOrder(layout: Layout): boolean {
    if (layout === this.layoutInOrder) return true;
    const { keys } = layout;
    if (keys.length !== this.width || keys.some((key, index) => key !== this.names![index])) return false;
    this.layoutInOrder = layout;
    return true;
  }

  private cellsOfRow(item: Value): Value[] {
    const { user, allowsRagged } = this.writing;
    const row = listOf(item);
    if (row === undefined) throw mismatch(user, `all records or all lists, and so a list as item ${this.item}`, item);
    this.width ??= row.length;
    if (row.length === this.width || allowsRagged) return copyItems(this.meter, row);
    throw mismatch(user, `${counted(this.width, "field")} in item ${this.item}`, item, "or give the option `ragged`");
  }

  private line(cells: readonly Value[]): void {
    const { meter, writing: { user, separator, lineEnd } } = this;
    if (cells.length === 0) throw new IrisError("TypeError", `${user} cannot write a row that has no fields`);
    meter.charge(cells.length);
    meter.allocate(2 * SLOT_BYTES * (cells.length + 1));
    const { text } = this;
    const mayBePlain = cells.length > 1 && !this.isFirstLine;
    // Separators alone could be taken for a blank line.
    const isBlank = this.isBlank(cells[0]) && cells.every((cell) => this.isBlank(cell));
    for (let column = 0; column < cells.length; column++) {
      const cell = cells[column];
      let field = typeof cell === "number" ? String(cell) : cell;
      if (mayBePlain && typeof field === "string" && this.isPlain(field)) chargeString(meter, field.length);
      else field = this.field(this.cellText(cell, column), cells.length === 1);
      text.add(isBlank && column === 0 ? `"${field}"` : field);
      text.add(column + 1 < cells.length ? separator : lineEnd);
    }
    this.isFirstLine = false;
  }

  private isBlank(cell: Value): boolean {
    if (!isStr(cell)) return cell === null;
    const text = readStr(this.meter, cell);
    return text === "" || (text[0] === " " && this.writing.separator !== " " && SPACES.test(text));
  }

  /** A short text that starts with a letter or a digit, and needs no quotes. */
  private isPlain(text: string): boolean {
    if (text === "" || text.length > LONGEST_SCANNED) return false;
    const first = text.charCodeAt(0);
    if (!((first >= 0x30 && first <= 0x39) || (first >= 0x41 && first <= 0x7a))) return false;
    return !this.needsQuotes(text);
  }

  private needsQuotes(text: string): boolean {
    const { separator } = this.writing;
    if (text.length > LONGEST_SCANNED) return NEEDS_QUOTES.test(text) || text.includes(separator);
    const separatorUnit = separator.charCodeAt(0);
    for (let at = 0; at < text.length; at++) {
      const unit = text.charCodeAt(at);
      if (unit === separatorUnit || unit === QUOTE || unit === LF || unit === CR) return true;
    }
    return false;
  }

  private cellText(cell: Value, column: number): string {
    if (cell === null || typeof cell === "boolean") return String(cell ?? "");
    if (isStr(cell)) {
      const text = readStr(this.meter, cell);
      chargeString(this.meter, text.length);
      return this.writing.guardsFormulas && FORMULA.test(text) && !SIGNED_NUMBER.test(text) ? `'${text}` : text;
    }
    if (typeof cell === "number") return intText(this.meter, cell);
    const number = asNumeric(cell);
    if (number !== undefined && !(number instanceof Float && !Number.isFinite(number.value))) {
      const text = numberText(number);
      chargeString(this.meter, text.length);
      return text;
    }
    const name = this.names?.[column];
    const place = `item ${this.item}, field ${name === undefined ? column : quoteText(clip(name))}`;
    throw mismatch(this.writing.user, `a String, a finite number, a Bool or null in ${place}`, cell);
  }

  private field(text: string, isAlone: boolean): string {
    const mayMislead = (isAlone || this.isFirstLine) && MISLEADS_READER.test(text);
    if (!mayMislead && !this.needsQuotes(text)) return text;
    for (let at = text.indexOf('"'); at >= 0; at = text.indexOf('"', at + 1)) {
      this.meter.charge(1);
      this.meter.allocate(4 * SLOT_BYTES);
    }
    return `"${text.replaceAll('"', '""')}"`;
  }
}

export const writeCsv = (meter: Meter, items: List, writing: CsvWriting): string =>
  new CsvWriter(meter, writing).textOf(items);

keepSpecimens((call) => {
  const flags = { hasHeader: true, guardsFormulas: true, hasMark: false, allowsRagged: false };
  return [new CsvWriter(call, { user: "", separator: ",", lineEnd: "", ...flags })];
});
