import type { Call } from "../../../sandbox/call.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import type { PrimitiveEntry } from "../../graph/primitive.ts";
import { asFloat, asInt, expectNumber, wrongType } from "../../values/expect.ts";
import { floatMax, floatMin } from "../../values/float.ts";
import {
  addInts,
  divideInts,
  divisionByZero,
  multiplyInts,
  powerOfInts,
  remainderOfInts,
  subtractInts,
} from "../../values/int.ts";
import { isStr } from "../../values/text.ts";
import { Float, Float32, type Int, Nat, type Value } from "../../values/value.ts";

interface Operation {
  readonly ints: (a: Int, b: Int) => Int;
  readonly floats: (a: number, b: number) => number;
  /** Where unsigned operands give another result than signed ones. */
  readonly nats?: (a: bigint, b: bigint) => bigint;
  readonly divides?: boolean;
}

function notANumber(symbol: string, value: Value): IrisError {
  const error = wrongType(symbol, "a number", value);
  if (symbol === "+" && isStr(value)) error.message += "; join strings with str_concat";
  return error;
}

/** Float64 wins over Float32, which wins over the integers. Nat arithmetic needs two Nats. */
function mixed(symbol: string, operation: Operation, a: Value, b: Value): Value {
  const x = asFloat(a);
  const y = asFloat(b);
  if (x === undefined || y === undefined) throw notANumber(symbol, x === undefined ? a : b);
  if (operation.divides && y === 0) throw divisionByZero();
  if (a instanceof Float || b instanceof Float) return new Float(operation.floats(x, y));
  if (a instanceof Float32 || b instanceof Float32) {
    return new Float32(operation.floats(Math.fround(x), Math.fround(y)));
  }
  if (a instanceof Nat && b instanceof Nat) {
    return new Nat(operation.nats?.(a.unsigned, b.unsigned) ?? BigInt(operation.ints(asInt(a)!, asInt(b)!)));
  }
  return operation.ints(asInt(a)!, asInt(b)!);
}

function binary(name: string, opcode: number, symbol: string, doc: string, operation: Operation): PrimitiveEntry {
  const run = (_call: Call, a: Value, b: Value): Value =>
    typeof a === "number" && typeof b === "number" && b !== 0 ? operation.ints(a, b) : mixed(symbol, operation, a, b);
  return { name, opcode, type: "Number -> Number -> Number", cost: "constant", doc, run };
}

/** As IEEE 754 has it; `**` alone gives NaN for a base of 1 or -1 and an exponent that is not finite. */
const floatPower = (a: number, b: number): number => a === 1 || (a === -1 && Math.abs(b) === Infinity) ? 1 : a ** b;

function unary(
  name: string,
  opcode: number,
  doc: string,
  ints: (a: Int) => Int,
  floats: (a: number) => number,
): PrimitiveEntry {
  const run = (_call: Call, a: Value): Value => {
    const number = expectNumber(name, a);
    if (a instanceof Float) return new Float(floats(number));
    if (a instanceof Float32) return new Float32(floats(number));
    return a instanceof Nat && name === "abs" ? a : ints(asInt(a)!);
  };
  return { name, opcode, type: "Number -> Number", cost: "constant", doc, run };
}

export const arithmetic: readonly PrimitiveEntry[] = [
  binary("add", 0x00, "+", "`a + b`. Ints wrap at 64 bits; with a float, the result is a float.", {
    ints: addInts,
    floats: (a, b) => a + b,
  }),
  binary("sub", 0x01, "-", "`a - b`.", { ints: subtractInts, floats: (a, b) => a - b }),
  binary("mul", 0x02, "*", "`a * b`.", { ints: multiplyInts, floats: (a, b) => a * b }),
  binary("div", 0x03, "/", "`a / b`, rounded toward zero for Ints. A zero divisor is an error, for floats too.", {
    ints: divideInts,
    floats: (a, b) => a / b,
    nats: (a, b) => a / b,
    divides: true,
  }),
  binary("mod", 0x04, "%", "`a % b`, with the sign of `a`.", {
    ints: remainderOfInts,
    floats: (a, b) => a % b,
    nats: (a, b) => a % b,
    divides: true,
  }),
  unary("neg", 0x05, "`-a`.", (a) => subtractInts(0, a), (a) => -a),
  unary("abs", 0x06, "The magnitude of a number.", (a) => a < 0 ? subtractInts(0, a) : a, Math.abs),
  binary("min", 0x07, "min", "The lesser of two numbers.", {
    ints: (a, b) => b < a ? b : a,
    floats: floatMin,
    nats: (a, b) => b < a ? b : a,
  }),
  binary("max", 0x08, "max", "The greater of two numbers.", {
    ints: (a, b) => b > a ? b : a,
    floats: floatMax,
    nats: (a, b) => b > a ? b : a,
  }),
  binary("pow", 0x09, "pow", "`a` to the power `b`; for Ints, 0 when `b` is negative.", {
    ints: powerOfInts,
    floats: floatPower,
    nats: (a, b) => BigInt(powerOfInts(a, b)),
  }),
];
