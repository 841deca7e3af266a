// Looking at values of any type.
import type { Call } from "../../../sandbox/call.ts";
import { equal } from "../../values/compare.ts";
import { typeOf, type ValueType } from "../../values/dispatch.ts";
import { expectIndex, expectKey, expectList, truth, wrongType } from "../../values/expect.ts";
import { asList, itemAt } from "../../values/list.ts";
import { recordBytes } from "../../values/sizes.ts";
import { State } from "../../values/state.ts";
import { isStr } from "../../values/text.ts";
import { numberedVariant, type Opaque, Tagged, type Value } from "../../values/value.ts";
import type { PrimitiveEntry } from "../../graph/primitive.ts";

const TYPE_TAGS: Readonly<Record<Exclude<ValueType, "Opaque">, number>> = {
  Int: 0,
  Float64: 1,
  Bool: 2,
  String: 3,
  Tuple: 4,
  Unit: 5,
  State: 6,
  Thunk: 9,
  Bytes: 10,
  Range: 11,
  Tagged: 12,
  Nat: 13,
  Float32: 14,
  Function: 16,
  Decimal: 17,
};

const LARGEST_TAG = 0xffff;

function tupleGet(call: Call, tuple: Value, key: Value): Value {
  if (tuple instanceof State) return tuple.get(call, expectKey(call, "tuple_get", key)) ?? null;
  const list = expectList("tuple_get", tuple);
  if (!isStr(key)) {
    const index = expectIndex("tuple_get", key);
    return index >= 0 && index < list.length ? itemAt(list, index) : 0;
  }
  for (let index = 0; index < list.length; index++) {
    call.charge(1);
    const entry = asList(itemAt(list, index));
    if (entry?.length === 2 && equal(call, itemAt(entry, 0), key)) return itemAt(entry, 1);
  }
  return null;
}

export const data: readonly PrimitiveEntry[] = [
  {
    name: "tuple_get",
    opcode: 0xd2,
    type: "Any -> Any -> Any",
    cost: "linear",
    doc: "By Int, the item there, or 0. By String, the value of the first `(key, value)` pair with that key, or `()`.",
    run: tupleGet,
  },
  {
    name: "is_unit",
    opcode: 0xd4,
    type: "Any -> Bool",
    cost: "constant",
    doc: "Whether a value is `()` itself; unlike `== ()`, false for 0.",
    run: (_call, value) => value === null,
  },
  {
    name: "type_of",
    opcode: 0xd5,
    type: "Any -> Int",
    cost: "constant",
    doc: "0 Int, 1 Float64, 2 Bool, 3 String, 4 Tuple, 5 Unit, 6 State, 7 Graph, 8 Program, 9 Thunk, 10 Bytes, " +
      "11 Range, 12 Tagged, 13 Nat, 14 Float32, 15 Future, 16 a function, 17 Decimal.",
    run(_call, value) {
      const type = typeOf(value);
      return type === "Opaque" ? (value as Opaque).typeTag : TYPE_TAGS[type];
    },
  },
  {
    name: "value_make_tagged",
    opcode: 0xab,
    type: "Int -> Any -> Any",
    cost: "constant",
    doc: "A constructor value, by the constructor's position in its type.",
    run(call, tag, payload) {
      if (typeof tag !== "number" || tag < 0 || tag > LARGEST_TAG) {
        throw wrongType("value_make_tagged", `a tag from 0 to ${LARGEST_TAG}`, tag);
      }
      call.allocate(recordBytes(4));
      return Tagged.of(numberedVariant(tag), payload);
    },
  },
  {
    name: "guard",
    opcode: 0xac,
    type: "Bool -> a -> a -> a",
    cost: "constant",
    doc: "`guard c a b` is `if c then a else b`.",
    run: (_call, condition, a, b) => truth(condition) ? a : b,
  },
];
