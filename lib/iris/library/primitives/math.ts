import type { Call } from "../../../sandbox/call.ts";
import { SeededRandom } from "../../../sandbox/random.ts";
import { machineOf } from "../../engine/interpreter/machine.ts";
import type { PrimitiveEntry } from "../../graph/primitive.ts";
import { asInt, expectInt, expectNumber } from "../../values/expect.ts";
import { roundHalfAway } from "../../values/float.ts";
import { truncateToInt, wrap } from "../../values/int.ts";
import { Float, type Int, type Value } from "../../values/value.ts";

function real(name: string, opcode: number, doc: string, apply: (x: number) => number): PrimitiveEntry {
  const run = (_call: Call, x: Value): Value => new Float(apply(expectNumber(name, x)));
  return { name, opcode, type: "Number -> Float64", cost: "constant", doc, run };
}

function rounding(name: string, opcode: number, doc: string, round: (x: number) => number): PrimitiveEntry {
  const run = (_call: Call, x: Value): Value => asInt(x) ?? truncateToInt(round(expectNumber(name, x)));
  return { name, opcode, type: "Number -> Int", cost: "constant", doc, run };
}

function constant(name: string, opcode: number, doc: string, number: number): PrimitiveEntry {
  const value = new Float(number);
  return { name, opcode, type: "Float64", cost: "constant", doc, run: () => value };
}

/** Seeded by the steps spent before its first use, so a call repeats exactly and needs no capability. */
class CallRandom extends SeededRandom {
  constructor(call: Call) {
    super(call.steps);
  }
}

function randomInt(call: Call, low: Int, high: Int): Int {
  if (low >= high) return low;
  const random = machineOf(call).local(CallRandom);
  if (typeof low === "number" && typeof high === "number" && high - low < 2 ** 32) {
    return low + random.below(high - low + 1);
  }
  let bits = 0n;
  for (let word = 0; word < 4; word++) bits = (bits << 32n) | BigInt(random.uint32());
  return wrap(BigInt(low) + bits % (BigInt(high) - BigInt(low) + 1n));
}

export const math: readonly PrimitiveEntry[] = [
  real("math_sqrt", 0xd8, "The square root.", Math.sqrt),
  real("math_log", 0xd9, "The natural logarithm.", Math.log),
  real("math_exp", 0xda, "e to the power `x`.", Math.exp),
  real("math_sin", 0xdb, "The sine of an angle in radians.", Math.sin),
  real("math_cos", 0xdc, "The cosine of an angle in radians.", Math.cos),
  rounding("math_floor", 0xdd, "Rounds down to an Int.", Math.floor),
  rounding("math_ceil", 0xde, "Rounds up to an Int.", Math.ceil),
  rounding("math_round", 0xdf, "Rounds to the nearest Int, halves away from zero.", roundHalfAway),
  constant("math_pi", 0xe0, "π.", Math.PI),
  constant("math_e", 0xe1, "e.", Math.E),
  {
    name: "random_int",
    opcode: 0xe2,
    type: "Int -> Int -> Int",
    cost: "constant",
    doc: "A pseudo-random Int from `low` to `high` inclusive. The same on every run; `random` is the real thing.",
    run: (call, low, high) => randomInt(call, expectInt("random_int", low), expectInt("random_int", high)),
  },
  {
    name: "random_float",
    opcode: 0xe3,
    type: "Float64",
    cost: "constant",
    doc: "A pseudo-random float from 0 up to 1, the same on every run.",
    run: (call) => new Float(machineOf(call).local(CallRandom).fraction()),
  },
];
