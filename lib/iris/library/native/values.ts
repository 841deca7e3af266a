// Values on their way to C and back.
import { DecimalArgument } from "../../../../ffi/decimal-argument.ts";
import type { NativeArgument, NativeResult } from "../../../../ffi/marshal.ts";
import type { Call } from "../../../sandbox/call.ts";
import { HostFloat } from "../../../sandbox/host.ts";
import { decimalToFloat } from "../../values/decimal.ts";
import { dispatchScalar, type ScalarCases } from "../../values/dispatch.ts";
import { expectString, wrongType } from "../../values/expect.ts";
import { intFromNative, wrap } from "../../values/int.ts";
import { asList, copyItems } from "../../values/list.ts";
import { asBigWhole } from "../../values/numbers.ts";
import { chargeCharacters, chargeList } from "../../values/sizes.ts";
import { stringValue } from "../../values/text.ts";
import { Float, isTuple, type Tuple, type Value } from "../../values/value.ts";
import { bytesValue } from "../effects/site.ts";

/** `()` is no arguments, a list is several, and any other value is one. */
export function spread(call: Call, args: Value): Tuple {
  const list = asList(args);
  if (list === undefined) return [args];
  if (!isTuple(list)) return copyItems(call, list);
  chargeList(call, list.length);
  return list;
}

const ARGUMENTS: ScalarCases<NativeArgument, [call: Call]> = {
  Int: (int) => int,
  Nat: ({ unsigned }) => wrap(unsigned),
  Float64: ({ value }) => new HostFloat(value),
  Float32: ({ single }) => new HostFloat(single),
  Decimal: (decimal) => new DecimalArgument(decimalToFloat(decimal), asBigWhole(decimal)),
  Bool: Number,
  String: (text, call) => expectString(call, "ffi_call", text),
  Bytes(bytes, call) {
    chargeCharacters(call, bytes.length);
    return bytes;
  },
  Unit: () => null,
};

function toNative(call: Call, value: Value): NativeArgument {
  const argument = typeof value === "number" ? value : dispatchScalar(ARGUMENTS, value, call);
  if (argument === undefined) throw wrongType("ffi_call", "Ints, Floats, Strings or Bytes to pass to C", value);
  return argument;
}

export function nativeArguments(call: Call, args: Value): NativeArgument[] {
  if (typeof args === "number" || typeof args === "string" || args instanceof Float) return [toNative(call, args)];
  return spread(call, args).map((value) => toNative(call, value));
}

export function fromNative(call: Call, result: NativeResult): Value {
  if (typeof result === "number" || typeof result === "bigint") return intFromNative(result);
  if (result instanceof HostFloat) return new Float(result.value);
  if (typeof result === "string") return stringValue(call, result);
  if (result instanceof Uint8Array) return bytesValue(call, result);
  if (!Array.isArray(result)) return result;
  chargeList(call, result.length);
  return result.map((item) => fromNative(call, item));
}
