// Values as IRIS literals.
import { clip } from "../../sandbox/errors.ts";
import type { Meter } from "../../sandbox/meter.ts";
import { changeInPieces } from "../../sandbox/pace.ts";
import { decimalText } from "./decimal.ts";
import { type Cases, dispatch, typeName } from "./dispatch.ts";
import { itemAt, type List } from "./list.ts";
import { chargeString, OBJECT_BYTES } from "./sizes.ts";
import { isStr, rawText, readStr } from "./text.ts";
import { Closure, isCallable, type Value } from "./value.ts";
import { type Notation, Writer } from "./writer.ts";

const ESCAPES: Readonly<Record<string, string>> = {
  "\n": "\\n",
  "\t": "\\t",
  "\r": "\\r",
  "\0": "\\0",
  "\\": "\\\\",
  '"': '\\"',
};

function escaped(text: string): string {
  return text.replace(/[\p{Cc}"\\]/gu, (special) => ESCAPES[special] ?? `\\u{${special.charCodeAt(0).toString(16)}}`);
}

export const quote = (text: string): string => `"${escaped(text)}"`;

export function showFloat(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  const digits = Object.is(value, -0) ? "-0" : String(value).replace("e+", "e");
  return /[.e]/.test(digits) ? digits : `${digits}.0`;
}

/** The shortest decimal that reads back as the same 32-bit float. */
export function showFloat32(value: number): string {
  for (let digits = 1; digits < 9 && value !== 0; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return showFloat(rounded);
  }
  return showFloat(value);
}

/** The types whose text is always short. */
const ATOMS = {
  Int: (int) => String(int),
  Nat: ({ unsigned }) => String(unsigned),
  Float64: ({ value }) => showFloat(value),
  Float32: ({ single }) => showFloat32(single),
  Decimal: (decimal) => `${decimalText(decimal)}d`,
  Bool: (bool) => String(bool),
  Unit: () => "()",
  Function: (callable) => `<function ${clip((callable instanceof Closure ? callable : callable.closure).code.name)}>`,
  Thunk: () => "<thunk>",
  Opaque: (opaque) => opaque.show(),
} satisfies Partial<Cases<string>>;

const tupleCloser = (length: number): string => length === 1 ? ",)" : ")";

function writeList(list: List, writer: Writer): void {
  writer.meter.allocate(4 * OBJECT_BYTES);
  writer.enter("(", list, tupleCloser(list.length));
}

export const LITERALS: Notation = {
  separator: ", ",
  afterKey: " = ",
  stepsPerValue: 0,
  stepsPerPiece: 1,
  ...ATOMS,
  String(text, { meter }) {
    chargeString(meter, 6 * text.length);
    return `"${changeInPieces(meter, readStr(meter, text), escaped)}"`;
  },
  Bytes(bytes, writer) {
    writer.write("bytes_from_ints (");
    bytes.forEach((byte, index) => writer.write(index > 0 ? `, ${byte}` : String(byte)));
    return tupleCloser(bytes.length);
  },
  Tuple: writeList,
  Range: writeList,
  Tagged({ variant, second, payload }, writer) {
    writer.meter.allocate(4 * OBJECT_BYTES);
    writer.write(variant.name);
    if (payload !== null) writer.enter("(", second === undefined ? [payload] : payload as List, ")");
  },
  State: (state, writer) =>
    state.size === 0 ? "{}" : writer.enterEntries("{ ", state.sortedEntries(writer.meter), " }"),
};

export function show(meter: Meter, value: Value): string {
  return new Writer(meter, LITERALS).textOf(value);
}

/** As `show`, but a String is itself. This is what `print` writes. */
export function display(meter: Meter, value: Value): string {
  return isStr(value) ? readStr(meter, value) : show(meter, value);
}

export const PREVIEW_ITEMS = 4;
const PREVIEW_CHARACTERS = 40;
const LONGEST_PREVIEWED_TEXT = 4096;

function previewList(list: List, depth: number): string {
  const shown = depth > 0 ? Math.min(list.length, PREVIEW_ITEMS) : 0;
  const items = Array.from({ length: shown }, (_, index) => preview(itemAt(list, index), depth - 1));
  if (shown < list.length) items.push("…");
  return `(${items.join(", ")}${tupleCloser(list.length)}`;
}

export const PREVIEWS: Cases<string, [depth: number]> = {
  ...ATOMS,
  String(text) {
    const isCostly = typeof text !== "string" && text.length > LONGEST_PREVIEWED_TEXT;
    return isCostly ? '"…"' : quote(clip(rawText(text), PREVIEW_CHARACTERS));
  },
  Bytes: () => "<bytes>",
  Tuple: previewList,
  Range: previewList,
  Tagged({ variant, payload }, depth) {
    if (payload === null) return clip(variant.name);
    const text = depth > 0 ? preview(payload, depth - 1) : "…";
    return clip(variant.name) + (text.startsWith("(") ? text : `(${text})`);
  },
  State: () => "<state>",
};

/** A short text for a message, made in bounded time. */
export function preview(value: Value, depth = 2): string {
  return dispatch(PREVIEWS, value, depth);
}

/** Such as: the String "abc". */
export function describe(value: Value): string {
  if (value === null) return "()";
  const text = preview(value);
  if (isCallable(value)) return `the ${text.slice(1, -1)}`;
  return text.startsWith("<") ? `a ${typeName(value)} value` : `the ${typeName(value)} ${text}`;
}
