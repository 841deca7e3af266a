import type { Call } from "../../../sandbox/call.ts";
import { mapPaced, pace } from "../../../sandbox/pace.ts";
import { children } from "../../graph/graph.ts";
import type { Body, IrisBody, Primitive } from "../../graph/primitive.ts";
import { itemAt, type List } from "../../values/list.ts";
import { chargeList, recordBytes, SLOT_BYTES, STRING_BYTES } from "../../values/sizes.ts";
import { Layout, RecordState, State } from "../../values/state.ts";
import { listOf, mismatch, needBool, needKey, needList, needRecord } from "../../values/strict/need.ts";
import { fieldsOf, makeRecord, MOST_FIELDS_COPIED, RecordBuilder, withField } from "../../values/strict/records.ts";
import { makeStr } from "../../values/text.ts";
import type { Tuple, Value } from "../../values/value.ts";
import { helper, namespace } from "../edition2/entry.ts";
import { mapSource } from "../edition2/loops.ts";
import { forEachItem, repeatedKey } from "./list/keyed.ts";

type Entry = readonly [key: string, value: Value];

function entriesOf(call: Call, user: string, record: Value): Entry[] {
  const { keys, values } = fieldsOf(call, needRecord(user, record));
  call.allocate(4 * SLOT_BYTES * keys.length);
  return mapPaced(call, keys, (key, index) => [key, values[index]]);
}

const keysOf = (call: Call, user: string, record: Value): Tuple =>
  mapPaced(call, fieldsOf(call, needRecord(user, record)).keys, makeStr);

const valuesOf = (call: Call, user: string, record: Value): Tuple => fieldsOf(call, needRecord(user, record)).values;

/** A later value for a key wins, and takes the place of the earlier. */
function recordOf(call: Call, entries: readonly Entry[]): State {
  call.charge(entries.length);
  const record = new RecordBuilder(call);
  entries.forEach(([key, value], index) => {
    pace(call, index);
    record.set(key, value);
  });
  return record.finish();
}

/** `entryOf` is given each item of `list`. */
function distinctFields(call: Call, user: string, list: List, entryOf: (item: Value, index: number) => List): State {
  const record = new RecordBuilder(call);
  forEachItem(call, list, (item, index) => {
    const entry = entryOf(item, index);
    const key = needKey(call, user, itemAt(entry, 0));
    if (record.set(key, itemAt(entry, 1)) === undefined) return;
    throw repeatedKey(user, key, "to let the last win, fold with `Record.put`");
  });
  return record.finish();
}

function needPair(item: Value): List {
  const pair = listOf(item);
  if (pair?.length !== 2) throw mismatch("Record.from_entries", "pairs of a key and a value", item);
  return pair;
}

function lookUp(call: Call, user: string, key: Value, record: Value): Value | undefined {
  return needRecord(user, record).get(call, needKey(call, user, key));
}

function needKeys(call: Call, user: string, keys: Value): string[] {
  const list = needList(user, keys);
  chargeList(call, list.length, STRING_BYTES);
  const names: string[] = [];
  forEachItem(call, list, (key) => names.push(needKey(call, user, key)));
  return names;
}

function pick(call: Call, keys: Value, source: Value): State {
  const record = needRecord("Record.pick", source);
  const entries = mapPaced(call, needKeys(call, "Record.pick", keys), (key) => [key, record.get(call, key)] as const);
  return recordOf(call, entries.filter((entry): entry is Entry => entry[1] !== undefined));
}

/** Takes time by the number of keys, unless the record is small. */
function without(call: Call, record: State, keys: readonly string[]): State {
  const present = keys.filter((key, index) => {
    pace(call, index);
    return record.get(call, key) !== undefined;
  });
  if (present.length === 0) return record;
  if (record.size > MOST_FIELDS_COPIED) return present.reduce((rest, key) => rest.with(call, key, undefined), record);
  const fields = fieldsOf(call, record);
  const isKept = fields.keys.map((key) => !present.includes(key));
  return makeRecord(call, fields.keys.filter((_, at) => isKept[at]), fields.values.filter((_, at) => isKept[at]));
}

/** Takes time by the size of `other`, unless both are small. */
function merge(call: Call, other: Value, base: Value): State {
  const record = needRecord("Record.merge", base);
  const added = fieldsOf(call, needRecord("Record.merge", other));
  call.charge(added.keys.length);
  if (record.size + added.keys.length > MOST_FIELDS_COPIED) {
    return added.keys.reduce((merged, key, at) => merged.with(call, key, added.values[at]), record);
  }
  call.charge(record.size);
  const fields = fieldsOf(call, record);
  const { indexes } = record instanceof RecordState ? record.layout : new Layout(fields.keys);
  const keys = fields.keys.slice();
  const values = fields.values.slice();
  added.keys.forEach((key, at) => values[indexes.get(key) ?? keys.push(key) - 1] = added.values[at]);
  return makeRecord(call, keys, values);
}

/** A key that is written in the program is a field's name, and no data. */
const PUT: Body = {
  bind({ graph, node }) {
    const first = graph.node(children(node)[0] ?? -1);
    const isName = first?.kind === "Lit" && first.input === undefined;
    return {
      run: (call, key, value, record) =>
        withField(call, needRecord("Record.put", record), needKey(call, "Record.put", key), value, isName),
    };
  },
};

/** Asks the guest's function about each of a record's `parts`, and makes a record of its entries and the answers. */
function rebuilding(
  user: string,
  parts: typeof keysOf,
  finish: (call: Call, entries: readonly Entry[], answers: Tuple) => State,
): IrisBody {
  return {
    iris: `${mapSource(user)}
let rebuild f record [cost: Zero] = finish record (map f (parts record))`,
    helpers: [
      helper("parts", 1, (call, record) => parts(call, user, record)),
      helper("finish", 2, (call, record, answers) => finish(call, entriesOf(call, user, record), answers as Tuple)),
    ],
  };
}

export const RECORD_FUNCTIONS: readonly Primitive[] = namespace("Record", {
  keys: {
    type: "Record<a> -> List<String>",
    cost: "linear",
    doc: "The keys of `r`, in its order.",
    example: ["Record.keys { b = 1, a = 2 }", '["b", "a"]'],
    run: (call, record) => keysOf(call, "Record.keys", record),
  },
  values: {
    type: "Record<a> -> List<a>",
    cost: "linear",
    doc: "The values of `r`, in its order.",
    example: ["Record.values { b = 1, a = 2 }", "[1, 2]"],
    run: (call, record) => valuesOf(call, "Record.values", record),
  },
  entries: {
    type: "Record<a> -> List<(String, a)>",
    cost: "linear",
    doc: "A pair `(key, value)` for each field of `r`, in its order.",
    example: ["Record.entries { b = 1, a = 2 }", '[["b", 1], ["a", 2]]'],
    run(call, record) {
      const { keys, values } = fieldsOf(call, needRecord("Record.entries", record));
      call.allocate(recordBytes(2) * keys.length);
      return mapPaced(call, keys, (key, index) => [makeStr(key), values[index]]);
    },
  },
  from_entries: {
    type: "List<(Any, a)> -> Record<a>",
    cost: "linear",
    doc: "The record of `pairs`, each a key and a value. A repeated key is an error.",
    example: ['Record.from_entries [("b", 1), (7, 2)]', '{ b = 1, "7" = 2 }'],
    run: (call, pairs) => distinctFields(call, "Record.from_entries", needList("Record.from_entries", pairs), needPair),
  },
  size: {
    type: "Record<a> -> Int",
    cost: "constant",
    doc: "The number of fields in `r`.",
    example: ["Record.size { a = 1 }", "1"],
    run: (_call, record) => needRecord("Record.size", record).size,
  },
  has: {
    type: "Any -> Record<a> -> Bool",
    cost: "constant",
    doc: "Whether `key` is a field of `r`, even one that holds null.",
    example: ['Record.has "a" { a = null }', "true"],
    run: (call, key, record) => lookUp(call, "Record.has", key, record) !== undefined,
  },
  get: {
    type: "Any -> Record<a> -> a?",
    cost: "constant",
    doc: "The value under `key` in `r`, or null.",
    example: ['Record.get "b" { a = 1 }', "null"],
    run: (call, key, record) => lookUp(call, "Record.get", key, record) ?? null,
  },
  put: {
    type: "Any -> a -> Record<a> -> Record<a>",
    cost: "constant",
    doc: "A copy in which `key` holds `value`, of `r`. A new key comes last.",
    example: ['Record.put "b" 2 { a = 1 }', "{ a = 1, b = 2 }"],
    ...PUT,
  },
  remove: {
    type: "Any -> Record<a> -> Record<a>",
    cost: "constant",
    doc: "A copy without `key`, of `r`, which need not have it.",
    example: ['Record.remove "a" { a = 1, b = 2 }', "{ b = 2 }"],
    run: (call, key, record) =>
      without(call, needRecord("Record.remove", record), [needKey(call, "Record.remove", key)]),
  },
  pick: {
    type: "List<Any> -> Record<a> -> Record<a>",
    cost: "linear",
    doc: "Those of `keys` that `r` has, in the order of `keys`, with their values.",
    example: ['Record.pick ["c", "a"] { a = 1, b = 2, c = 3 }', "{ c = 3, a = 1 }"],
    run: pick,
  },
  omit: {
    type: "List<Any> -> Record<a> -> Record<a>",
    cost: "linear",
    doc: "A copy without `keys`, of `r`.",
    example: ['Record.omit ["c", "a"] { a = 1, b = 2, c = 3 }', "{ b = 2 }"],
    run: (call, keys, record) => without(call, needRecord("Record.omit", record), needKeys(call, "Record.omit", keys)),
  },
  merge: {
    type: "Record<a> -> Record<a> -> Record<a>",
    cost: "linear",
    doc: "Sets each field of `other` in a copy of `r`, so `other` wins. It goes one level deep.",
    example: ["{ a = 1, b = 2 } |> Record.merge { a = 9, c = 3 }", "{ a = 9, b = 2, c = 3 }"],
    run: merge,
  },
  map: {
    type: "(a -> b) -> Record<a> -> Record<b>",
    cost: "callbacks",
    doc: "The same keys, with what `f` gives for each value of `r`.",
    example: ["Record.map (\\n -> n * 2) { a = 1, b = 2 }", "{ a = 2, b = 4 }"],
    ...rebuilding(
      "Record.map",
      valuesOf,
      (call, entries, values) => makeRecord(call, entries.map(([key]) => key), values),
    ),
  },
  map_keys: {
    type: "(String -> Any) -> Record<a> -> Record<a>",
    cost: "callbacks",
    doc: "The same values, under what `f` gives for each key of `r`. A repeated key is an error.",
    example: ['Record.map_keys (\\key -> "x_" ++ key) { a = 1 }', "{ x_a = 1 }"],
    ...rebuilding(
      "Record.map_keys",
      keysOf,
      (call, entries, keys) => distinctFields(call, "Record.map_keys", keys, (key, index) => [key, entries[index][1]]),
    ),
  },
  filter: {
    type: "(a -> Bool) -> Record<a> -> Record<a>",
    cost: "callbacks",
    doc: "Keeps the fields for whose value `f` holds, of `r`.",
    example: ["Record.filter (\\n -> n != null) { a = null, b = 2 }", "{ b = 2 }"],
    ...rebuilding(
      "Record.filter",
      valuesOf,
      (call, entries, answers) =>
        recordOf(call, entries.filter((_, index) => needBool("the function of Record.filter", answers[index]))),
    ),
  },
});
