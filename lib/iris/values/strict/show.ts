// Values as edition 2 writes them.
import { clip } from "../../../sandbox/errors.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import { Decimal } from "../decimal.ts";
import { type Cases, dispatch, typeName } from "../dispatch.ts";
import { asList, itemAt, type List } from "../list.ts";
import { numberText } from "../numbers.ts";
import { LITERALS, PREVIEW_ITEMS, PREVIEWS, quote } from "../show.ts";
import { OBJECT_BYTES } from "../sizes.ts";
import { RecordState, State } from "../state.ts";
import { isStr, readStr } from "../text.ts";
import { Float, isCallable, isTuple, PartialCall, type Str, Tagged, type Value } from "../value.ts";
import { type Notation, Writer } from "../writer.ts";

export const isPlainKey = (key: string): boolean => /^[A-Za-z_]\w*$/.test(key);

export const escapeDollars = (quoted: string): string => quoted.replaceAll("${", () => "\\${");

/** As a literal, in which `${` would start an interpolation. */
export const quoteText = (text: string): string => escapeDollars(quote(text));

function writeString(text: Str, writer: Writer): string {
  return escapeDollars(LITERALS.String(text, writer) as string);
}

function writeList(list: List | Uint8Array, writer: Writer): void {
  writer.meter.allocate(4 * OBJECT_BYTES);
  writer.enter(list instanceof Uint8Array ? "Bytes.from_list [" : "[", list, "]");
}

const NOTATION: Notation = {
  ...LITERALS,
  key: (key, writer) => isPlainKey(key) ? key : writeString(key, writer),
  Float64: numberText,
  Unit: () => "null",
  String: writeString,
  Bytes: writeList,
  Tuple: writeList,
  Range: writeList,
  Tagged(tagged, writer) {
    const holdsNull = tagged.payload === null && tagged.variant.hasPayload === true;
    return holdsNull ? `${tagged.variant.name}(null)` : LITERALS.Tagged(tagged, writer);
  },
  State: (state, writer) =>
    state.size === 0 ? "{}" : writer.enterEntries("{ ", state.orderedEntries(writer.meter), " }"),
};

export function showData(meter: Meter, value: Value): string {
  return new Writer(meter, NOTATION).textOf(value);
}

/** What `print` writes: a String is itself, and a Decimal has no suffix. */
export function displayData(meter: Meter, value: Value): string {
  if (value instanceof Decimal) return numberText(value);
  return isStr(value) ? readStr(meter, value) : showData(meter, value);
}

function sketchAll(count: number, depth: number, sketchAt: (index: number) => string): string {
  const shown = depth > 0 ? Math.min(count, PREVIEW_ITEMS) : 0;
  const items = Array.from({ length: shown }, (_, index) => sketchAt(index));
  return (shown < count ? [...items, "…"] : items).join(", ");
}

function sketchList(list: List, depth: number): string {
  return `[${sketchAll(list.length, depth, (index) => sketch(itemAt(list, index), depth - 1))}]`;
}

const SKETCHES: Cases<string, [depth: number]> = {
  ...PREVIEWS,
  Float64: numberText,
  Unit: () => "null",
  Tuple: sketchList,
  Range: sketchList,
  Tagged({ variant, payload }, depth) {
    if (payload === null && variant.hasPayload !== true) return clip(variant.name);
    return `${clip(variant.name)}(${depth > 0 ? sketch(payload, depth - 1) : "…"})`;
  },
  State(state, depth) {
    if (state.size === 0) return "{}";
    // Reading a table has a price.
    if (!(state instanceof RecordState)) return "{ … }";
    const field = (index: number): string => {
      const key = clip(state.layout.keys[index], 40);
      return `${isPlainKey(key) ? key : quote(key)} = ${sketch(state.values[index], depth - 1)}`;
    };
    return `{ ${sketchAll(state.size, depth, field)} }`;
  },
};

/** A short text for a message, made in bounded time. */
export function sketch(value: Value, depth = 2): string {
  return dispatch(SKETCHES, value, depth);
}

/** `f (a, b)` gives a function of two parameters only its first. */
function tookArgumentsAsTuple({ closure, given }: PartialCall): boolean {
  return given.length === 1 && isTuple(given[0]) && given[0].length === closure.code.arity;
}

/** Such as: the list [1, 2]. */
export function descriptionOf(value: Value): string {
  const text = sketch(value);
  if (value === null) return text;
  if (value instanceof PartialCall && tookArgumentsAsTuple(value)) {
    return `the ${text.slice(1, -1)}, which still lacks an argument (write \`f a b\`, not \`f(a, b)\`)`;
  }
  if (isCallable(value)) return `the ${text.slice(1, -1)}`;
  if (value instanceof State) return `the record ${text}`;
  if (asList(value)) return `the list ${text}`;
  if (value instanceof Tagged) return `the value ${text}`;
  if (value instanceof Float) return `the number ${text}`;
  return text.startsWith("<") ? `a ${typeName(value)} value` : `the ${typeName(value)} ${text}`;
}
