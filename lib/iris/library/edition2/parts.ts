// What the lowering emits for fields, indexes, records and patterns. All are safe on any value.
import type { Call } from "../../../sandbox/call.ts";
import { clip, counted, IrisError } from "../../../sandbox/errors.ts";
import { didYouMean } from "../../../sandbox/suggest.ts";
import { children } from "../../graph/graph.ts";
import type { Body, Primitive } from "../../graph/primitive.ts";
import { listedFields, PAYLOAD_HAS_LENGTH } from "../../graph/structure.ts";
import { dropItems, itemAt, type List } from "../../values/list.ts";
import { OBJECT_BYTES } from "../../values/sizes.ts";
import { RecordState, State } from "../../values/state.ts";
import { listOf, mismatch, needCount, needIndex, needKey, needList } from "../../values/strict/need.ts";
import { layoutOfLiteral, withField } from "../../values/strict/records.ts";
import { descriptionOf, sketch } from "../../values/strict/show.ts";
import { Struct } from "../../values/struct.ts";
import { isStr } from "../../values/text.ts";
import { isCallable, isTuple, SOME, Tagged, type Value } from "../../values/value.ts";
import { helper, namingFields } from "./entry.ts";
import { replacementOfMethod } from "./habits.ts";

/** Looking for a near name takes a pass over all keys. */
const MOST_FIELDS_SEARCHED = 256;

/** Edition 1's structs have fields too. */
function asRecord(value: Value): State | undefined {
  if (value instanceof Struct) return new RecordState(value.layout, value.values);
  return value instanceof State ? value : undefined;
}

/** A struct is a record to a name, and a list to a position. */
const recordFor = (target: Value, key: Value): State | undefined =>
  target instanceof Struct && !isStr(key) ? undefined : asRecord(target);

/** Undefined if the target can have such a part, but lacks this one. `name` is the target as it was written. */
function lookUp(call: Call, target: Value, key: Value, name: string | undefined): Value | undefined {
  const record = target instanceof State ? target : recordFor(target, key);
  if (record) return record.get(call, needKey(call, "a field", key));
  const items = target instanceof Uint8Array ? target : listOf(target);
  if (items === undefined || isStr(key)) throw hasNoParts(target, key, name);
  const index = needIndex("an index", key);
  if (index < 0 || index >= items.length) return undefined;
  return items instanceof Uint8Array ? items[index] : itemAt(items, index);
}

const keyText = (key: Value): string =>
  isStr(key) ? `field \`${clip(sketch(key).slice(1, -1))}\`` : `item ${sketch(key)}`;
const methodFor = (target: Value, key: Value): string | undefined =>
  typeof key === "string" ? replacementOfMethod(target, key) : undefined;

function hasNoParts(target: Value, key: Value, name: string | undefined): IrisError {
  const subject = name === undefined ? descriptionOf(target) : `\`${name}\` is ${descriptionOf(target)}, which`;
  return new IrisError("TypeError", `${subject} has no ${keyText(key)}${remedyForTarget(target, key)}`);
}

function remedyForTarget(target: Value, key: Value): string {
  const method = methodFor(target, key);
  if (method !== undefined) return `; write \`${method}\``;
  if (target === null) return "; to allow for null, write `?.`";
  if (target instanceof Tagged) return "; take it apart with `match`";
  if (isStr(target) && !isStr(key)) return "; for a character, write `String.slice i (i + 1) s`";
  return listOf(target) ? "; for that of each item, use `List.map`" : "";
}

function remedyForField(call: Call, record: State, key: Value): string {
  const keys = record.size <= MOST_FIELDS_SEARCHED ? record.orderedEntries(call).map(([each]) => each) : [];
  call.charge(keys.length);
  const near = typeof key === "string" ? didYouMean(key, keys) : "";
  if (near !== "") return near;
  const method = methodFor(record, key);
  const known = listedFields(keys);
  return `${known}; ${method === undefined ? "if it may be absent, add a default with `??`" : `write \`${method}\``}`;
}

function absent(call: Call, target: Value, key: Value, name: string | undefined): IrisError {
  const record = recordFor(target, key);
  const lack = `${name === undefined ? `the ${record ? "record" : "list"}` : `\`${name}\``} has no ${keyText(key)}`;
  if (record) return new IrisError("TypeError", lack + remedyForField(call, record, key));
  const { length } = target as List | Uint8Array;
  const remedy = needIndex("an index", key) < 0
    ? "indexes count from 0; for the end, use `List.last`"
    : `it has ${counted(length, "item")}`;
  return new IrisError("TypeError", `${lack}; ${remedy}`);
}

/** For `?.`, before which any value may stand. A method of another language is still a mistake. */
function lookUpIfAny(call: Call, target: Value, key: Value, name: string | undefined): Value | undefined {
  const hasItems = target instanceof Uint8Array || isStr(target) || listOf(target) !== undefined;
  const isMeant = asRecord(target) !== undefined || (hasItems && !isStr(key)) || target instanceof Tagged ||
    isCallable(target);
  return isMeant || methodFor(target, key) !== undefined ? lookUp(call, target, key, name) : undefined;
}

type Reading = (call: Call, target: Value, key: Value, name: string | undefined) => Value;

/** The node's note is the target as it was written. */
const reading = (read: Reading): Body => ({
  bind: ({ node: { note } }) => ({ run: (call, target, key) => read(call, target, key, note) }),
});

function part(call: Call, target: Value, key: Value, name: string | undefined): Value {
  const value = lookUp(call, target, key, name);
  if (value === undefined) throw absent(call, target, key, name);
  return value;
}

// These two are written out, so that the host can inline what they call.
const PART: Body = { bind: ({ node: { note } }) => ({ run: (call, target, key) => part(call, target, key, note) }) };
const PART_OR_NULL: Body = {
  bind: ({ node: { note } }) => ({ run: (call, target, key) => lookUp(call, target, key, note) ?? null }),
};

/** The first child is a literal that holds the keys. */
const RECORD: Body = {
  bind({ graph, node }) {
    const keys = graph.node(children(node)[0] ?? -1);
    const layout = keys?.kind === "Lit" && keys.input === undefined ? layoutOfLiteral(keys.value) : undefined;
    return {
      run(call, _keys, values) {
        if (!isTuple(values) || values.length !== layout?.keys.length) {
          throw new IrisError("TypeError", "a record node needs a literal of distinct keys, and a value for each");
        }
        call.allocate(OBJECT_BYTES);
        return new RecordState(layout, values);
      },
    };
  },
};

const SET_FIELD: Body = {
  bind: ({ node: { note } }) => ({
    run(call, target, key, value) {
      const record = asRecord(target);
      if (record) return withField(call, record, needKey(call, "a field", key), value, true);
      throw mismatch(`setting the ${keyText(key)}${note === undefined ? "" : ` of \`${note}\``}`, "a record", target);
    },
  }),
};

function isVariant(_call: Call, value: Value, model: Value): boolean {
  if (!(model instanceof Tagged)) throw mismatch("a constructor pattern", "a constructor", model);
  const { family, name, tag } = model.variant;
  if (value instanceof Tagged && value.variant.family === family) return value.variant.tag === tag;
  const remedy = family === SOME.family
    ? "data that may be absent is null, so match it with `| null -> … | x -> …`"
    : undefined;
  throw mismatch(
    `the pattern \`${clip(name)}\``,
    `one of ${clip(family ?? name)}`,
    value,
    value instanceof Tagged ? undefined : remedy,
  );
}

function itemsFrom(call: Call, value: Value, count: Value): Value {
  const list = needList("a list pattern", value);
  return dropItems(call, list, needCount("a list pattern", count));
}

/** The node's note is the pattern, if there is only one. */
const NO_ARM: Body = {
  bind: ({ node: { note } }) => ({
    run(_call, value) {
      const message = note === undefined
        ? `no pattern matches ${descriptionOf(value)}; add an arm for it, or one for _`
        : `the pattern \`${note}\` does not match ${descriptionOf(value)}`;
      throw new IrisError("MatchError", message);
    },
  }),
};

export const parts: readonly Primitive[] = [
  helper("part", 2, PART),
  helper("part_or_null", 2, PART_OR_NULL),
  helper("optional_part", 2, reading((...args) => lookUpIfAny(...args) ?? null)),
  helper("has_part", 2, reading((...args) => lookUpIfAny(...args) !== undefined)),
  helper("record", 2, RECORD),
  helper("set_field", 3, SET_FIELD),
  helper("spread", 1, namingFields((_call, value) => needList("`...`", value))),
  helper("is_record", 1, (_call, value) => asRecord(value) !== undefined),
  helper(
    "has_field",
    2,
    (call, value, key) => asRecord(value)?.get(call, needKey(call, "a field", key)) !== undefined,
  ),
  helper("has_exactly", 2, (_call, value, length) => listOf(value)?.length === length),
  helper(
    "has_at_least",
    2,
    (_call, value, length) => (listOf(value)?.length ?? -1) >= needCount("a list pattern", length),
  ),
  helper("items_from", 2, itemsFrom),
  helper("is_variant", 2, isVariant),
  helper("no_arm", 1, NO_ARM),
  PAYLOAD_HAS_LENGTH,
];
