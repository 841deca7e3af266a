// Guest values as JSON text.
import type { Meter } from "../../../sandbox/meter.ts";
import { changeInPieces } from "../../../sandbox/pace.ts";
import { decimalText } from "../../values/decimal.ts";
import { wrongType } from "../../values/expect.ts";
import type { List } from "../../values/list.ts";
import { showFloat } from "../../values/show.ts";
import { OBJECT_BYTES } from "../../values/sizes.ts";
import { readStr } from "../../values/text.ts";
import type { Value } from "../../values/value.ts";
import { type Notation, Writer } from "../../values/writer.ts";

export const NEEDS_ESCAPE = /["\\\p{Cc}]/u;
/** As in `\u001f`. */
export const LONGEST_ESCAPE = 6;

const escaped = (text: string): string => JSON.stringify(text).slice(1, -1);

function refuse(value: Value): never {
  throw wrongType("JSON", "data with finite numbers", value);
}

const floatText = (value: Value, number: number): string => Number.isFinite(number) ? showFloat(number) : refuse(value);

function writeArray(items: List | Uint8Array, writer: Writer): void {
  writer.meter.allocate(2 * OBJECT_BYTES);
  writer.enter("[", items, "]");
}

function writeObject(entries: readonly [string, Value][], writer: Writer): void {
  writer.meter.allocate(2 * OBJECT_BYTES);
  writer.enterEntries("{", entries, "}");
}

export const ONE_LINE: Notation = {
  separator: ",",
  afterKey: ":",
  stepsPerValue: 1,
  stepsPerPiece: 0,
  Int: (int) => String(int),
  Nat: ({ unsigned }) => String(unsigned),
  Float64: (float) => floatText(float, float.value),
  Float32: (float) => floatText(float, float.single),
  Decimal: decimalText,
  Bool: (bool) => String(bool),
  Unit: () => "null",
  String(value, writer) {
    const text = readStr(writer.meter, value);
    if (!NEEDS_ESCAPE.test(text)) return `"${text}"`;
    writer.writeAtMost(LONGEST_ESCAPE * text.length + 2, () => `"${changeInPieces(writer.meter, text, escaped)}"`);
  },
  Bytes: writeArray,
  Tuple: writeArray,
  Range: writeArray,
  Tagged: ({ variant, payload }, writer) => writeObject([["tag", variant.name], ["value", payload]], writer),
  State: (state, writer) => writeObject(state.sortedEntries(writer.meter), writer),
  Function: refuse,
  Thunk: refuse,
  Opaque: refuse,
};

const INDENTED: Notation = { ...ONE_LINE, afterKey: ": " };

/** With an `indent` of 0, the text is one line. */
export function encodeJson(meter: Meter, value: Value, indent: number): string {
  return new Writer(meter, indent > 0 ? INDENTED : ONE_LINE, indent).textOf(value);
}
