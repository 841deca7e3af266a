// All that generated code can name, apart from its table of constants.
import type { Call } from "../../../sandbox/call.ts";
import { Chain } from "../../values/chain.ts";
import { Decimal } from "../../values/decimal.ts";
import { intFromNative, remainderOfInts } from "../../values/int.ts";
import { boxBytes, itemAt, Slice } from "../../values/list.ts";
import { Rows } from "../../values/rows.ts";
import { RecordState } from "../../values/state.ts";
import { Struct } from "../../values/struct.ts";
import { Text } from "../../values/text.ts";
import { Closure, Float, type Int, PartialCall, Range, Tagged, TaggedStruct, type Value } from "../../values/value.ts";
import { codeOf } from "../code/code.ts";
import { applyInInterpreter, driveInInterpreter } from "../interpreter/bridge.ts";
import { recentConstant } from "../interpreter/constants.ts";
import { Suspension } from "../interpreter/frame.ts";

const TWO_32 = 2 ** 32;
/** Below this, a remainder can be taken 16 bits at a time without leaving the safe integers. */
const LARGEST_QUICK_DIVISOR = 2 ** 36;

/** Holds numbers while the meter is refilled, during which no other generated code runs. */
export const ASIDE: Float64Array = new Float64Array(16);

export function highHalf(int: Int): number {
  return typeof int === "number" ? Math.floor(int / TWO_32) | 0 : Number(int >> 32n);
}

export function lowHalf(int: Int): number {
  return typeof int === "number" ? int | 0 : Number(BigInt.asIntN(32, int));
}

export function joinHalves(high: number, low: number): Int {
  const near = high * TWO_32 + (low >>> 0);
  return Math.abs(near) <= Number.MAX_SAFE_INTEGER ? near : (BigInt(high) << 32n) | BigInt(low >>> 0);
}

const reduced = (dividend: number, divisor: number): number => dividend - Math.trunc(dividend / divisor) * divisor;

/** `divisor` is a safe integer other than 0, so the result is one too. */
function remainderOfHalves(high: number, low: number, divisor: number): number {
  const modulus = Math.abs(divisor);
  if (modulus > LARGEST_QUICK_DIVISOR) return remainderOfInts(joinHalves(high, low), divisor) as number;
  const upper = reduced(reduced(high, modulus) * 65536 + (low >>> 16), modulus);
  const rest = reduced(upper * 65536 + (low & 65535), modulus);
  // The result takes the sign of the dividend.
  return high < 0 && rest > 0 ? rest - modulus : rest;
}

/** Gives the meter what a loop has left of its slices. */
function withSlices(call: Call, fuel: number, allowance: number): Call {
  call.fuel = fuel | 0;
  call.allowance = allowance | 0;
  return call;
}

/** Whether the arguments complete a call, with none left over. */
function completes(callee: Value, count: number): boolean {
  if (callee instanceof Closure) return callee.code.arity === count;
  return callee instanceof PartialCall && callee.closure.code.arity === callee.given.length + count;
}

/** The units of native stack that `applyAny` takes. */
const APPLY_STACK = 2;

function applyAny(call: Call, stack: number, callee: Value, args: Value[]): Value {
  if (!(callee instanceof PartialCall && completes(callee, args.length))) {
    return applyInInterpreter(call, stack, callee, args);
  }
  const { closure, given } = callee;
  return codeOf(closure).entry(call, stack - APPLY_STACK, closure, ...given, ...args);
}

/** A function, because these modules and the compiler import each other. */
export function support(): Record<string, unknown> {
  return {
    ASIDE,
    Chain,
    Closure,
    Decimal,
    Float,
    PartialCall,
    Range,
    RecordState,
    Rows,
    Slice,
    Struct,
    Suspension,
    Tagged,
    TaggedStruct,
    Text,
    applyAny,
    applyInInterpreter,
    boxBytes,
    completes,
    driveInInterpreter,
    highHalf,
    intFromNative,
    itemAt,
    joinHalves,
    recentConstant,
    lowHalf,
    remainderOfHalves,
    withSlices,
  };
}
