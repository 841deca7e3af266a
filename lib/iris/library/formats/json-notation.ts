// JSON as a notation for `Writer`: slow, but it takes any depth and can say where a value has no JSON form.
import { clip } from "../../../sandbox/errors.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import { dispatch } from "../../values/dispatch.ts";
import { asNumeric, numberText } from "../../values/numbers.ts";
import { OBJECT_BYTES } from "../../values/sizes.ts";
import { mismatch } from "../../values/strict/need.ts";
import { isPlainKey, quoteText } from "../../values/strict/show.ts";
import { Float, NONE, SOME, Tagged, type Value } from "../../values/value.ts";
import { type Notation, Writer } from "../../values/writer.ts";
import { ONE_LINE } from "../json/encode.ts";

const MOST_STEPS_NAMED = 12;
/** As a constructor reaches the host. */
export const TAGGED_KEYS: readonly string[] = ["tag", "value"];

export const isOption = (value: Value): boolean => value instanceof Tagged && value.variant.family === SOME.family;

/** What is written for an Option. Undefined if that could be taken for another. */
export function heldBy({ variant, payload }: Tagged): Value | undefined {
  if (variant.tag === NONE.tag) return null;
  return payload === null || isOption(payload) ? undefined : payload;
}

function stepText(step: string | number): string {
  if (typeof step === "number") return `[${step}]`;
  return isPlainKey(step) ? `.${clip(step, 40)}` : `[${quoteText(clip(step, 40))}]`;
}

function notationFor(user: string, indent: number): Notation {
  function refuse(value: Value, writer: Writer, remedy?: string): never {
    const steps = writer.path();
    const named = steps.slice(-MOST_STEPS_NAMED).map(stepText).join("").replace(/^\./, "");
    const place = named && ` at \`${steps.length > MOST_STEPS_NAMED ? "…" : ""}${named}\``;
    throw mismatch(user, `what JSON can hold${place}`, value, remedy);
  }

  function writeFloat(value: Value, writer: Writer): string {
    const float = asNumeric(value) as Float;
    return Number.isFinite(float.value) ? numberText(float) : refuse(value, writer, "JSON has only finite numbers");
  }

  const notation: Notation = {
    ...ONE_LINE,
    afterKey: indent > 0 ? ": " : ":",
    Float64: writeFloat,
    Float32: writeFloat,
    Tagged(tagged, writer) {
      if (!isOption(tagged)) return ONE_LINE.Tagged(tagged, writer);
      const held = heldBy(tagged);
      if (held === undefined) refuse(tagged, writer, "JSON has one null, which stands for None");
      return dispatch(notation, held, writer);
    },
    State(state, writer) {
      writer.meter.allocate(2 * OBJECT_BYTES);
      writer.enterEntries("{", state.orderedEntries(writer.meter), "}");
    },
    Bytes: (bytes, writer) =>
      refuse(bytes, writer, "write it with `Base64.encode`, `Bytes.to_text` or `Bytes.to_list`"),
    Function: refuse,
    Thunk: refuse,
    Opaque: refuse,
  };
  return notation;
}

export function writeAnyJson(meter: Meter, user: string, value: Value, indent: number): string {
  return new Writer(meter, notationFor(user, indent), indent).textOf(value);
}
