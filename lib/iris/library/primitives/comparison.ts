import type { Call } from "../../../sandbox/call.ts";
import { compare, equal } from "../../values/compare.ts";
import { truth } from "../../values/expect.ts";
import type { Value } from "../../values/value.ts";
import type { PrimitiveEntry } from "../../graph/primitive.ts";

function relation(
  name: string,
  opcode: number,
  doc: string,
  holds: (call: Call, a: Value, b: Value) => boolean,
): PrimitiveEntry {
  const run = (call: Call, a: Value, b: Value): Value => holds(call, a, b) ? 1 : 0;
  return { name, opcode, type: "Any -> Any -> Bool", cost: "linear", doc, run };
}

export const comparison: readonly PrimitiveEntry[] = [
  relation("eq", 0x20, "`a == b`, by structure, as the Int 1 or 0. `()` equals 0 and the empty list.", equal),
  relation("ne", 0x21, "`a != b`.", (call, a, b) => !equal(call, a, b)),
  relation(
    "lt",
    0x22,
    "`a < b`. Lists compare from the left; `()` is below the rest.",
    (call, a, b) => compare(call, a, b) < 0,
  ),
  relation("gt", 0x23, "`a > b`.", (call, a, b) => compare(call, a, b) > 0),
  relation("le", 0x24, "`a <= b`.", (call, a, b) => compare(call, a, b) <= 0),
  relation("ge", 0x25, "`a >= b`.", (call, a, b) => compare(call, a, b) >= 0),
  {
    name: "not",
    opcode: 0x26,
    type: "Bool -> Bool",
    cost: "constant",
    doc: "`!a`: true for `false` and 0.",
    run: (_call, a) => !truth(a),
  },
];
