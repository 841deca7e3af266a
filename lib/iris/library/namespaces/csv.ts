import type { Meter } from "../../../sandbox/meter.ts";
import type { Primitive } from "../../graph/primitive.ts";
import { KeyMap } from "../../values/key-map.ts";
import { copyItems } from "../../values/list.ts";
import { ENTRY_BYTES } from "../../values/sizes.ts";
import { EMPTY_STATE } from "../../values/state.ts";
import { mismatch, needBool, needCount, needList, needString } from "../../values/strict/need.ts";
import { makeStr } from "../../values/text.ts";
import type { Value } from "../../values/value.ts";
import { failure, namespace } from "../edition2/entry.ts";
import { type CsvReading, readRecords, readRows } from "../formats/csv-read.ts";
import { writeCsv } from "../formats/csv-write.ts";
import { needDocument } from "../formats/input.ts";
import { type KnownFields, needKnownFields } from "./known-fields.ts";

function needSeparator(user: string, value: Value, meter: Meter): string {
  const separator = needString(meter, user, value);
  if (separator.length === 1 && !'"\r\n'.includes(separator)) return separator;
  throw mismatch(user, "one character below U+10000 that is no quote or line end", value);
}

function needColumns(user: string, value: Value, meter: Meter): string[] {
  const names = copyItems(meter, needList(user, value)).map((name) => needString(meter, user, name));
  meter.charge(names.length);
  meter.allocate(2 * ENTRY_BYTES * names.length);
  if (names.length > 0 && KeyMap.from(names.map((name) => [name, true])).size === names.length) return names;
  throw mismatch(user, "one or more names, none of them twice", value);
}

function needLineEnd(user: string, value: Value, meter: Meter): string {
  const lineEnd = needString(meter, user, value);
  if (lineEnd === "\n" || lineEnd === "\r\n") return lineEnd;
  throw mismatch(user, '"\\n" or "\\r\\n"', value);
}

const READING_OPTIONS = { separator: needSeparator, skip_lines: needCount, skip_empty_rows: needBool };
const RECORD_OPTIONS = { ...READING_OPTIONS, columns: needColumns };
const ROW_OPTIONS = { ...READING_OPTIONS, ragged: needBool };
const WRITING_OPTIONS = {
  separator: needSeparator,
  line_end: needLineEnd,
  columns: needColumns,
  header: needBool,
  guard_formulas: needBool,
  byte_order_mark: needBool,
  ragged: needBool,
};

function readingOf(user: string, options: KnownFields<typeof RECORD_OPTIONS & typeof ROW_OPTIONS>): CsvReading {
  return {
    user,
    separator: options.separator,
    columns: options.columns,
    skipLines: options.skip_lines ?? 0,
    skipsEmptyRows: options.skip_empty_rows ?? false,
    allowsRagged: options.ragged ?? false,
  };
}

/** Any bytes can pass for UTF-16, and many for UTF-8, but no saved table has a NUL. */
function needTable(meter: Meter, user: string, value: Value): string {
  const text = needDocument(meter, user, value);
  if (!(value instanceof Uint8Array && text.includes("\0"))) return text;
  throw failure(`${user}: the text has a NUL, so it is binary or unmarked UTF-16; save it as UTF-8 CSV`);
}

function parse(meter: Meter, user: string, options: Value, text: Value): Value {
  const given = needKnownFields(meter, user, "option", RECORD_OPTIONS, options);
  const reading = readingOf(user, { skip_empty_rows: true, ...given });
  return readRecords(meter, needTable(meter, user, text), reading);
}

function parseRows(meter: Meter, user: string, options: Value, text: Value): Value {
  const reading = readingOf(user, needKnownFields(meter, user, "option", ROW_OPTIONS, options));
  return readRows(meter, needTable(meter, user, text), reading);
}

function stringify(meter: Meter, user: string, given: Value, items: Value): Value {
  const options = needKnownFields(meter, user, "option", WRITING_OPTIONS, given);
  return makeStr(writeCsv(meter, needList(user, items), {
    user,
    separator: options.separator ?? ",",
    lineEnd: options.line_end ?? "\r\n",
    columns: options.columns,
    hasHeader: options.header ?? true,
    guardsFormulas: options.guard_formulas ?? true,
    hasMark: options.byte_order_mark ?? false,
    allowsRagged: options.ragged ?? false,
  }));
}

export const CSV_FUNCTIONS: readonly Primitive[] = namespace("Csv", {
  parse: {
    type: "Any -> List<Record<String>>",
    cost: "linear",
    doc: "A record for each row of `text`, a String or Bytes, by its header. It skips empty rows and unused columns.",
    example: ['Csv.parse "sku;qty\\n007;2"', '[{ sku = "007", qty = "2" }]'],
    run: (call, text) => parse(call, "Csv.parse", EMPTY_STATE, text),
  },
  parse_with: {
    type: "Any -> Any -> List<Record<String>>",
    cost: "linear",
    doc: "With `options`: `separator`, `skip_lines`, `skip_empty_rows = false`, and `columns` if `text` has no header.",
    example: ['Csv.parse_with { separator = ";", columns = ["a", "b"] } "1,5;2"', '[{ a = "1,5", b = "2" }]'],
    run: (call, options, text) => parse(call, "Csv.parse_with", options, text),
  },
  parse_rows: {
    type: "Any -> List<List<String>>",
    cost: "linear",
    doc: "The fields of each row of `text`. Like `Csv.parse`, it finds `,`, `;`, a tab or `|` between them.",
    example: ['Csv.parse_rows "a,b\\n1,2"', '[["a", "b"], ["1", "2"]]'],
    run: (call, text) => parseRows(call, "Csv.parse_rows", EMPTY_STATE, text),
  },
  parse_rows_with: {
    type: "Any -> Any -> List<List<String>>",
    cost: "linear",
    doc:
      "With `options` for `text`: `separator`, `skip_lines`, `skip_empty_rows`, and `ragged` for rows of any length.",
    example: ['Csv.parse_rows_with { ragged = true } "a,b\\n1"', '[["a", "b"], ["1"]]'],
    run: (call, options, text) => parseRows(call, "Csv.parse_rows_with", options, text),
  },
  stringify: {
    type: "List<Any> -> String",
    cost: "linear",
    doc: "`items`, records or rows, as CSV. Null is an empty field, and text like a formula gets a `'` before it.",
    example: ['Csv.stringify [{ a = "=1" }, { b = -2 }]', '"a,b\\r\\n\'=1,\\r\\n,-2\\r\\n"'],
    run: (call, items) => stringify(call, "Csv.stringify", EMPTY_STATE, items),
  },
  stringify_with: {
    type: "Any -> List<Any> -> String",
    cost: "linear",
    doc: "With `options`: `separator`, `line_end`, `columns`, `header`, `guard_formulas`, `byte_order_mark`, `ragged`.",
    example: ['Csv.stringify_with { separator = ";", guard_formulas = false } [["=1", 2]]', '"=1;2\\r\\n"'],
    run: (call, options, items) => stringify(call, "Csv.stringify_with", options, items),
  },
});
