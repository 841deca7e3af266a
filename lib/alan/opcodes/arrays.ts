// Whatever goes into an existing array is a copy, so no array can come to contain itself.
import type { Meter } from "../../sandbox/meter.ts";
import { chargeArray, chargeItems, copy, equal, push } from "../memory.ts";
import { asInt, fault, type Int, isWord, type Value } from "../values.ts";
import { ANY, ARRAY, FIXED, I64, type Kind, SIZE, VARIABLE } from "./kinds.ts";
import { type Handler, type Opcode, opcode } from "./opcode.ts";
import { err, ok } from "./wrapped.ts";

const isInside = (array: Value[], index: Int): index is number => index >= 0 && index < array.length;

function checkedIndex(array: Value[], index: Int): number {
  if (isInside(array, index)) return index;
  throw fault(`index ${index} is outside an array of ${array.length}; \`resfrom\` gives a Result instead`);
}

function replacer(name: string, kind: Kind<Value>): Opcode {
  return opcode(name, [ARRAY, I64, kind], undefined, ({ call, undo }: Handler, array, index, value) => {
    const slot = checkedIndex(array, index);
    const item = copy(call, value);
    undo.remember(array, slot);
    array[slot] = item;
  }, { inPlace: true });
}

function found(meter: Meter, index: number): Value[] {
  return index < 0 ? err(meter, "element not found") : ok(meter, index);
}

/** An array of copies of what `itemAt` gives. */
function built(meter: Meter, length: number, itemAt: (index: number) => Value): Value[] {
  chargeArray(meter, length);
  const items = new Array<Value>(length);
  for (let index = 0; index < length; index++) items[index] = copy(meter, itemAt(index));
  return items;
}

export const ARRAYS: readonly Opcode[] = [
  // Its operand is only a guess at the final length.
  opcode("newarr", [SIZE], ARRAY, ({ call }, _size) => {
    chargeArray(call, 0);
    return [];
  }),
  opcode("lenarr", [ARRAY], I64, (_, array) => array.length),
  opcode("register", [ARRAY, I64], ANY, (_, array, index) => array[checkedIndex(array, index)]),
  opcode("copyfrom", [ARRAY, I64], ANY, ({ call }, array, index) => copy(call, array[checkedIndex(array, index)])),
  opcode("resfrom", [ARRAY, I64], ARRAY, ({ call }, array, index) => {
    return isInside(array, index) ? ok(call, array[index]) : err(call, "out-of-bounds access");
  }),
  replacer("copytof", FIXED),
  replacer("copytov", VARIABLE),
  opcode("pusharr", [ARRAY, ANY, SIZE], undefined, ({ call, undo }: Handler, array, value, _size) => {
    const item = copy(call, value);
    undo.remember(array, array.length);
    push(call, array, item);
  }, { inPlace: true }),
  opcode("poparr", [ARRAY], ARRAY, ({ call, undo }: Handler, array) => {
    if (array.length === 0) return err(call, "cannot pop empty array");
    undo.remember(array, array.length - 1);
    return ok(call, array.pop()!);
  }, { inPlace: true }),
  opcode("indarrf", [ARRAY, I64], ARRAY, ({ call }, array, wanted) => {
    chargeItems(call, array.length);
    return found(call, array.findIndex((item) => isWord(item) && asInt(item) === wanted));
  }),
  opcode("indarrv", [ARRAY, VARIABLE], ARRAY, ({ call }, array, wanted) => {
    return found(call, array.findIndex((item) => equal(call, item, wanted)));
  }),
  opcode("catarr", [ARRAY, ARRAY], ARRAY, ({ call }, first, second) => {
    const { length } = first;
    return built(call, length + second.length, (index) => index < length ? first[index] : second[index - length]);
  }),
  opcode("reparr", [ARRAY, I64], ARRAY, ({ call }, array, count) => {
    return built(call, array.length * Math.max(Number(count), 0), (index) => array[index % array.length]);
  }),
];
