// Values as flat bytes, for the datastore: a tag, then a word, or a length and that many bytes or values.
import { checkResultSize } from "../effects/budget.ts";
import { quickUtf8Length, viewOf } from "../platform/bytes.ts";
import { IrisError } from "../sandbox/errors.ts";
import type { Meter } from "../sandbox/meter.ts";
import { chargeArray, chargeCharacters, chargeString, OBJECT_BYTES, SPARE_BYTES } from "./memory.ts";
import { Double, isWord, type Value, wrap } from "./values.ts";

const [INTEGER, FLOAT, TEXT, ARRAY] = [0, 1, 2, 3];
const WORD_BYTES = 9;
const HEADER_BYTES = 5;
const STEPS_PER_VALUE = 4;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Visits each array before its items. */
function walk(root: Value, visit: (value: Value) => void): void {
  const stack = [root];
  for (let value = stack.pop(); value !== undefined; value = stack.pop()) {
    visit(value);
    if (Array.isArray(value)) { for (let index = value.length - 1; index >= 0; index--) stack.push(value[index]); }
  }
}

export function pack(meter: Meter, root: Value): Uint8Array {
  let size = 0;
  walk(root, (value) => {
    meter.charge(STEPS_PER_VALUE);
    if (typeof value === "string") chargeCharacters(meter, value.length);
    size += isWord(value) ? WORD_BYTES : HEADER_BYTES + (typeof value === "string" ? quickUtf8Length(value) : 0);
  });
  meter.allocate(SPARE_BYTES + size);
  checkResultSize(size, "the value to store");
  const bytes = new Uint8Array(size);
  const view = viewOf(bytes);
  let at = 0;
  walk(root, (value) => {
    if (isWord(value)) {
      bytes[at] = value instanceof Double ? FLOAT : INTEGER;
      if (value instanceof Double) view.setFloat64(at + 1, value.value, true);
      else view.setBigInt64(at + 1, BigInt(value), true);
      at += WORD_BYTES;
    } else {
      const isText = typeof value === "string";
      const length = isText ? encoder.encodeInto(value, bytes.subarray(at + HEADER_BYTES)).written : value.length;
      bytes[at] = isText ? TEXT : ARRAY;
      view.setUint32(at + 1, length, true);
      at += HEADER_BYTES + (isText ? length : 0);
    }
  });
  return bytes;
}

export function unpack(meter: Meter, bytes: Uint8Array): Value {
  const view = viewOf(bytes);
  let at = 0;
  const take = (count: number): number => {
    // Only a log that was edited can give bytes which `pack` did not make.
    if (at + count > bytes.length) throw new IrisError("ReplayError", "the log holds a damaged datastore value");
    return (at += count) - count;
  };
  const root: Value[] = [0];
  const unfilled = [{ items: root, next: 0 }];
  for (let top = unfilled.at(-1); top !== undefined; top = unfilled.at(-1)) {
    const index = top.next++;
    if (top.next === top.items.length) unfilled.pop();
    meter.charge(STEPS_PER_VALUE);
    const tag = bytes[take(1)];
    if (tag === INTEGER || tag === FLOAT) {
      meter.allocate(OBJECT_BYTES);
      const start = take(8);
      top.items[index] = tag === FLOAT ? new Double(view.getFloat64(start, true)) : wrap(view.getBigInt64(start, true));
      continue;
    }
    const length = view.getUint32(take(4), true);
    if (tag === TEXT) {
      chargeString(meter, length);
      top.items[index] = decoder.decode(bytes.subarray(take(length), at));
    } else {
      chargeArray(meter, length);
      const items = top.items[index] = new Array<Value>(length);
      if (length > 0) unfilled.push({ items, next: 0 });
    }
  }
  return root[0];
}
