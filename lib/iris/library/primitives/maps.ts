import type { Call } from "../../../sandbox/call.ts";
import { mapPaced } from "../../../sandbox/pace.ts";
import type { PrimitiveEntry } from "../../graph/primitive.ts";
import { expectKey } from "../../values/expect.ts";
import { asList } from "../../values/list.ts";
import { chargeList } from "../../values/sizes.ts";
import { EMPTY_STATE, State } from "../../values/state.ts";
import { makeStr } from "../../values/text.ts";
import type { Value } from "../../values/value.ts";
import { primitive } from "../entries.ts";

/** Anything that is not a State counts as an empty one. */
const asState = (value: Value): State => value instanceof State ? value : EMPTY_STATE;

function getter(name: string, opcode: number, doc: string): PrimitiveEntry {
  const run = (call: Call, map: Value, key: Value): Value => asState(map).get(call, expectKey(call, name, key)) ?? null;
  return { name, opcode, type: "State -> Any -> Any", cost: "constant", doc, run };
}

function setter(name: string, opcode: number, doc: string): PrimitiveEntry {
  const run = (call: Call, map: Value, key: Value, value: Value): Value =>
    asState(map).with(call, expectKey(call, name, key), value);
  return { name, opcode, type: "State -> Any -> Any -> State", cost: "constant", doc, run };
}

function listing(
  name: string,
  opcode: number,
  type: string,
  doc: string,
  pick: (entry: [string, Value]) => Value,
): PrimitiveEntry {
  const run = (call: Call, map: Value): Value => {
    chargeList(call, asState(map).size);
    return mapPaced(call, asState(map).sortedEntries(call), pick);
  };
  return { name, opcode, type, cost: "sorting", doc, run };
}

export const maps: readonly PrimitiveEntry[] = [
  getter("state_get", 0x50, "The same as `map_get`."),
  setter("state_set", 0x51, "The same as `map_insert`."),
  primitive("state_empty", 0x55, "State", "constant", {
    doc: "The State with no entries.",
    run: () => EMPTY_STATE,
  }),
  setter("map_insert", 0xc8, "The State with `key` set to `value`. An Int key becomes its decimal string."),
  getter("map_get", 0xc9, "The value under `key`, or `()` if there is none."),
  primitive("map_remove", 0xca, "State -> Any -> State", "constant", {
    doc: "The State without `key`.",
    run: (call, map, key) => asState(map).with(call, expectKey(call, "map_remove", key), undefined),
  }),
  listing("map_keys", 0xcb, "State -> List<String>", "The keys, sorted.", ([key]) => makeStr(key)),
  listing("map_values", 0xcc, "State -> List<Any>", "The values, in the order of their keys.", ([, value]) => value),
  primitive("map_size", 0xcd, "Any -> Int", "constant", {
    doc: "The number of entries; for a list, its length.",
    run: (_call, map) => asList(map)?.length ?? asState(map).size,
  }),
  primitive("map_contains_key", 0xd1, "State -> Any -> Bool", "constant", {
    doc: "Whether there is an entry for `key`.",
    run: (call, map, key) => asState(map).get(call, expectKey(call, "map_contains_key", key)) !== undefined,
  }),
];
