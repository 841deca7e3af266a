// Values as IRIS literals.
import { clip } from "../../sandbox/errors.ts";
import type { Meter } from "../../sandbox/meter.ts";
import { typeName } from "./kinds.ts";
import { asList, itemAt, type List } from "./list.ts";
import { chargeString, checkLength, MAX_STRING_LENGTH, OBJECT_BYTES } from "./sizes.ts";
import { State } from "./state.ts";
import { isStr, readStr, Text } from "./text.ts";
import { Closure, Float, Float32, Nat, Opaque, PartialCall, Tagged, type Value } from "./value.ts";

const ESCAPES: Readonly<Record<string, string>> = {
  "\n": "\\n",
  "\t": "\\t",
  "\r": "\\r",
  "\0": "\\0",
  "\\": "\\\\",
  '"': '\\"',
};

export function quote(text: string): string {
  return `"${
    text.replace(/[\p{Cc}"\\]/gu, (special) => ESCAPES[special] ?? `\\u{${special.charCodeAt(0).toString(16)}}`)
  }"`;
}

export function showFloat(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  const digits = Object.is(value, -0) ? "-0" : String(value).replace("e+", "e");
  return /[.e]/.test(digits) ? digits : `${digits}.0`;
}

/** The shortest decimal that reads back as the same 32-bit float. */
function showFloat32(value: number): string {
  for (let digits = 1; digits < 9 && value !== 0; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return showFloat(rounded);
  }
  return showFloat(value);
}

/** The text of a value that holds no others and whose text is short. */
function showAtom(value: Value): string {
  if (value === null) return "()";
  if (typeof value !== "object") return String(value);
  if (value instanceof Float) return showFloat(value.value);
  if (value instanceof Float32) return showFloat32(value.single);
  if (value instanceof Nat) return String(value.unsigned);
  if (value instanceof Opaque) return value.show();
  if (value instanceof Closure) return `<function ${clip(value.code.name)}>`;
  if (value instanceof PartialCall) return showAtom(value.closure);
  return `<${typeName(value).toLowerCase()}>`;
}

/** The pieces of a container's text: strings to write, and values still to show. */
type Pieces = Iterator<string | { readonly value: Value }>;

function* listPieces(list: List, inConstructor: boolean): Pieces {
  yield "(";
  for (let index = 0; index < list.length; index++) {
    if (index > 0) yield ", ";
    yield { value: itemAt(list, index) };
  }
  yield list.length === 1 && !inConstructor ? ",)" : ")";
}

function* statePieces(meter: Meter, state: State): Pieces {
  let separator = "{ ";
  for (const [key, value] of state.sortedEntries(meter)) {
    yield separator;
    yield { value: key };
    yield " = ";
    yield { value };
    separator = ", ";
  }
  yield state.size === 0 ? "{}" : " }";
}

function* bytesPieces(bytes: Uint8Array): Pieces {
  yield "bytes_from_ints (";
  for (const [index, byte] of bytes.entries()) yield index > 0 ? `, ${byte}` : String(byte);
  yield bytes.length === 1 ? ",)" : ")";
}

/** Iterative, so that data of any depth prints; metered as it goes, so that shared data cannot run away. */
export function show(meter: Meter, root: Value): string {
  const open: Pieces[] = [];
  let text = "";
  const write = (piece: string): void => {
    meter.charge(1);
    chargeString(meter, piece.length);
    checkLength(text.length + piece.length, MAX_STRING_LENGTH, "string");
    text += piece;
  };
  const begin = (value: Value): void => {
    const list = value === null ? undefined : asList(value);
    if (list || value instanceof Tagged) meter.allocate(4 * OBJECT_BYTES);
    if (list) open.push(listPieces(list, false));
    else if (value instanceof State) open.push(statePieces(meter, value));
    else if (value instanceof Uint8Array) open.push(bytesPieces(value));
    else if (value instanceof Tagged) {
      write(value.variant.name);
      const items = value.second === undefined ? [value.first] : value.payload as List;
      if (value.payload !== null) open.push(listPieces(items, true));
    } else if (isStr(value)) {
      chargeString(meter, 6 * value.length);
      write(quote(readStr(meter, value)));
    } else write(showAtom(value));
  };

  begin(root);
  while (open.length > 0) {
    const piece = open[open.length - 1].next();
    if (piece.done) open.pop();
    else if (typeof piece.value === "string") write(piece.value);
    else begin(piece.value.value);
  }
  return text;
}

/** As `show`, but a String is itself. This is what `print` writes. */
export function display(meter: Meter, value: Value): string {
  return isStr(value) ? readStr(meter, value) : show(meter, value);
}

const PREVIEW_ITEMS = 4;
const PREVIEW_CHARACTERS = 40;
const LONGEST_PREVIEWED_TEXT = 4096;

/** A short text for a message, made in bounded time. */
export function preview(value: Value, depth = 2): string {
  if (typeof value === "string") return quote(clip(value, PREVIEW_CHARACTERS));
  if (value instanceof Text) return value.length > LONGEST_PREVIEWED_TEXT ? '"…"' : preview(value.raw);
  if (value instanceof Tagged) {
    if (value.payload === null) return clip(value.variant.name);
    const payload = depth > 0 ? preview(value.payload, depth - 1) : "…";
    return clip(value.variant.name) + (payload.startsWith("(") ? payload : `(${payload})`);
  }
  const list = asList(value);
  if (list === undefined) return showAtom(value);
  const shown = depth > 0 ? Math.min(list.length, PREVIEW_ITEMS) : 0;
  const items = Array.from({ length: shown }, (_, index) => preview(itemAt(list, index), depth - 1));
  if (shown < list.length) items.push("…");
  return `(${items.join(", ")}${list.length === 1 ? "," : ""})`;
}

/** Such as: the String "abc". */
export function describe(value: Value): string {
  if (value === null) return "()";
  const text = preview(value);
  if (value instanceof Closure || value instanceof PartialCall) return `the ${text.slice(1, -1)}`;
  return text.startsWith("<") ? `a ${typeName(value)} value` : `the ${typeName(value)} ${text}`;
}
