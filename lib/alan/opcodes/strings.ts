// Strings are JavaScript's, but their lengths and indexes count UTF-8 bytes.
import { quickUtf8Length } from "../../platform/bytes.ts";
import type { Meter } from "../../sandbox/meter.ts";
import { finderFor } from "../../sandbox/search.ts";
import { chargeArray, chargeCharacters, chargeItems, chargeString, OBJECT_BYTES, push } from "../memory.ts";
import { asText, type Value } from "../values.ts";
import { ARRAY, I64, STR } from "./kinds.ts";
import { type Caller, type Opcode, opcode } from "./opcode.ts";
import { err, ok } from "./wrapped.ts";

const WHITE_SPACE = /\p{White_Space}/u;

function split(meter: Meter, text: string, separator: string): Value[] {
  chargeArray(meter, 0);
  chargeString(meter, text.length);
  chargeCharacters(meter, separator.length);
  const parts: Value[] = [];
  const add = (part: string): void => {
    meter.charge(1);
    meter.allocate(OBJECT_BYTES);
    push(meter, parts, part);
  };
  if (separator === "") {
    add("");
    for (const character of text) add(character);
    add("");
    return parts;
  }
  const find = finderFor(meter, separator);
  let start = 0;
  for (let end = find(text, 0); end >= 0; end = find(text, start)) {
    add(text.slice(start, end));
    start = end + separator.length;
  }
  add(text.slice(start));
  return parts;
}

/** Unicode's white space, which is not quite what JavaScript's `trim` removes. */
function trim(meter: Meter, text: string): string {
  chargeString(meter, text.length);
  const isSpaceAt = (index: number): boolean => {
    meter.charge(1);
    return WHITE_SPACE.test(text[index]);
  };
  let start = 0;
  let end = text.length;
  while (start < end && isSpaceAt(start)) start++;
  while (start < end && isSpaceAt(end - 1)) end--;
  return text.slice(start, end);
}

export const STRINGS: readonly Opcode<Caller>[] = [
  opcode("catstr", [STR, STR], STR, ({ call }, first, second) => {
    chargeString(call, first.length + second.length);
    return first + second;
  }),
  opcode("repstr", [STR, I64], STR, ({ call }, text, count) => {
    const times = text === "" ? 0 : Math.max(Number(count), 0);
    chargeString(call, text.length * times);
    return text.repeat(times);
  }),
  opcode("split", [STR, STR], ARRAY, ({ call }, text, separator) => split(call, text, separator)),
  opcode("join", [ARRAY, STR], STR, ({ call }, items, separator) => {
    chargeItems(call, items.length);
    const parts = items.map(asText);
    const separators = separator.length * Math.max(parts.length - 1, 0);
    chargeString(call, parts.reduce((length, part) => length + part.length, separators));
    return parts.join(separator);
  }),
  opcode("indstr", [STR, STR], ARRAY, ({ call }, text, wanted) => {
    chargeCharacters(call, 2 * (text.length + wanted.length));
    const index = finderFor(call, wanted)(text, 0);
    return index < 0 ? err(call, "substring not found") : ok(call, quickUtf8Length(text.slice(0, index)));
  }),
  opcode("lenstr", [STR], I64, ({ call }, text) => {
    chargeCharacters(call, text.length);
    return quickUtf8Length(text);
  }),
  opcode("trim", [STR], STR, ({ call }, text) => trim(call, text)),
];
