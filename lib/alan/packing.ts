// Values as flat bytes, for the datastore: a tag, then a word, or a length and that many bytes or values.
import { checkResultSize } from "../effects/budget.ts";
import { Buffer } from "../platform/node.ts";
import { IrisError } from "../sandbox/errors.ts";
import type { Meter } from "../sandbox/meter.ts";
import { chargeArray, chargeCharacters, chargeString, OBJECT_BYTES, SPARE_BYTES } from "./memory.ts";
import { Double, isWord, type Value, wrap } from "./values.ts";

const [INTEGER, FLOAT, TEXT, ARRAY] = [0, 1, 2, 3];
const WORD_BYTES = 9;
const HEADER_BYTES = 5;
const STEPS_PER_VALUE = 4;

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
    size += isWord(value) ? WORD_BYTES : HEADER_BYTES + (typeof value === "string" ? Buffer.byteLength(value) : 0);
  });
  meter.allocate(SPARE_BYTES + size);
  checkResultSize(size, "the value to store");
  const bytes = new Uint8Array(size);
  const buffer = Buffer.from(bytes.buffer);
  let at = 0;
  walk(root, (value) => {
    if (isWord(value)) {
      buffer[at++] = value instanceof Double ? FLOAT : INTEGER;
      at = value instanceof Double ? buffer.writeDoubleLE(value.value, at) : buffer.writeBigInt64LE(BigInt(value), at);
    } else {
      const isText = typeof value === "string";
      const length = isText ? buffer.write(value, at + HEADER_BYTES) : value.length;
      buffer[at] = isText ? TEXT : ARRAY;
      at = buffer.writeUInt32LE(length, at + 1) + (isText ? length : 0);
    }
  });
  return bytes;
}

export function unpack(meter: Meter, bytes: Uint8Array): Value {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  const take = (count: number): number => {
    // Only a log that was edited can give bytes which `pack` did not make.
    if (at + count > buffer.length) throw new IrisError("ReplayError", "the log holds a damaged datastore value");
    return (at += count) - count;
  };
  const root: Value[] = [0];
  const unfilled = [{ items: root, next: 0 }];
  for (let top = unfilled.at(-1); top !== undefined; top = unfilled.at(-1)) {
    const index = top.next++;
    if (top.next === top.items.length) unfilled.pop();
    meter.charge(STEPS_PER_VALUE);
    const tag = buffer[take(1)];
    if (tag === INTEGER || tag === FLOAT) {
      meter.allocate(OBJECT_BYTES);
      const start = take(8);
      top.items[index] = tag === FLOAT ? new Double(buffer.readDoubleLE(start)) : wrap(buffer.readBigInt64LE(start));
      continue;
    }
    const length = buffer.readUInt32LE(take(4));
    if (tag === TEXT) {
      chargeString(meter, length);
      top.items[index] = buffer.toString("utf8", take(length), at);
    } else {
      chargeArray(meter, length);
      const items = top.items[index] = new Array<Value>(length);
      if (length > 0) unfilled.push({ items, next: 0 });
    }
  }
  return root[0];
}
