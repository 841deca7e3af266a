// Values on their way to C and back.
import type { NativeArgument, NativeResult } from "../../../../ffi/marshal.ts";
import type { Call } from "../../../sandbox/call.ts";
import { HostFloat } from "../../../sandbox/host.ts";
import { asInt, expectString, wrongType } from "../../values/expect.ts";
import { intFromNative } from "../../values/int.ts";
import { asList, copyItems } from "../../values/list.ts";
import { chargeCharacters, chargeList } from "../../values/sizes.ts";
import { isStr } from "../../values/text.ts";
import { Float, Float32, isTuple, type Tuple, type Value } from "../../values/value.ts";
import { bytesValue, stringValue } from "../effects/site.ts";

/** `()` is no arguments, a list is several, and any other value is one. */
export function spread(call: Call, args: Value): Tuple {
  const list = asList(args);
  if (list === undefined) return [args];
  if (!isTuple(list)) return copyItems(call, list);
  chargeList(call, list.length);
  return list;
}

function toNative(call: Call, value: Value): NativeArgument {
  if (typeof value === "number" || value === null) return value;
  if (value instanceof Float) return new HostFloat(value.value);
  if (value instanceof Float32) return new HostFloat(value.single);
  if (isStr(value)) return expectString(call, "ffi_call", value);
  if (value instanceof Uint8Array) {
    chargeCharacters(call, value.length);
    return value;
  }
  const int = asInt(value);
  if (int === undefined) throw wrongType("ffi_call", "Ints, Floats, Strings or Bytes to pass to C", value);
  return int;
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
