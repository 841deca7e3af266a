// Maybe, Result and Either are arrays whose first item is the tag. An Error is its message.
import type { Meter } from "../../sandbox/meter.ts";
import { chargeArray, copy } from "../memory.ts";
import { asInt, asText, fault, type Value } from "../values.ts";
import { clip } from "../../sandbox/errors.ts";
import { ANY, ARRAY, BOOL, type Kind, SIZE, STR, VARIABLE } from "./kinds.ts";
import { type Caller, type Opcode, opcode } from "./opcode.ts";

type Tag = 0 | 1;

function wrap(meter: Meter, tag: Tag, value: Value): Value[] {
  chargeArray(meter, 2);
  return [tag, value];
}

export const ok = (meter: Meter, value: Value): Value[] => wrap(meter, 1, value);
export const err = (meter: Meter, message: string): Value[] => wrap(meter, 0, message);

/** A placeholder is an empty array here, and counts as tag 0. */
const tagOf = (wrapped: Value[]): Tag => wrapped.length > 0 && asInt(wrapped[0]) !== 0 ? 1 : 0;

function contentOf(wrapped: Value[]): Value {
  if (wrapped.length < 2) throw fault("expected a tag and a value, as `okR` or `mainE` makes, but found no value");
  return wrapped[1];
}

const wrapper = (name: string, tag: Tag): Opcode<Caller> =>
  opcode(name, [ANY, SIZE], ARRAY, ({ call }, value, _size) => wrap(call, tag, copy(call, value)));

const tagTest = (name: string, tag: Tag): Opcode<Caller> =>
  opcode(name, [ARRAY], BOOL, (_, wrapped) => tagOf(wrapped) === tag);

const unwrapper = (name: string, tag: Tag, fallbackKind: Kind<Value> = ANY): Opcode<Caller> =>
  opcode(name, [ARRAY, fallbackKind], ANY, (_, wrapped, fallback) => {
    return wrapped.length > 0 && tagOf(wrapped) === tag ? contentOf(wrapped) : fallback;
  });

export const WRAPPED: readonly Opcode<Caller>[] = [
  opcode("error", [STR], STR, (_, message) => message),
  opcode("errorstr", [STR], STR, (_, message) => message),
  opcode("noerr", [], STR, () => ""),

  wrapper("someM", 1),
  opcode("noneM", [], ARRAY, ({ call }) => {
    chargeArray(call, 1);
    return [0];
  }),
  tagTest("isSome", 1),
  tagTest("isNone", 0),
  unwrapper("getOrM", 1),

  wrapper("okR", 1),
  opcode("err", [STR], ARRAY, ({ call }, message) => err(call, message)),
  tagTest("isOk", 1),
  tagTest("isErr", 0),
  unwrapper("getOrR", 1),
  unwrapper("getOrRS", 1, VARIABLE),
  unwrapper("getErr", 0, VARIABLE),
  opcode("getR", [ARRAY], ANY, (_, result) => {
    if (tagOf(result) === 1) return contentOf(result);
    throw fault(`the Result is an error: ${clip(asText(contentOf(result)), 200)}`);
  }),

  wrapper("mainE", 1),
  wrapper("altE", 0),
  tagTest("isMain", 1),
  tagTest("isAlt", 0),
  unwrapper("mainOr", 1),
  unwrapper("altOr", 0),
];
