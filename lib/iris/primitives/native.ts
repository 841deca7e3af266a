// C functions and machine code. Each of these gives away the process.
import type { NativeArgument, NativeResult } from "../../../ffi/marshal.ts";
import type { NumericParameter } from "../../../ffi/numeric.ts";
import type { BoundSymbol } from "../../../ffi/symbols.ts";
import { perform } from "../../effects/effect.ts";
import type { Call } from "../../sandbox/call.ts";
import type { Scope } from "../../sandbox/gate.ts";
import { HostFloat } from "../../sandbox/host.ts";
import { machineOf } from "../interpreter/machine.ts";
import { asInt, expectBytes, expectIndex, expectInt, expectString, wrongType } from "../values/expect.ts";
import { wrap } from "../values/int.ts";
import { asList, copyItems } from "../values/list.ts";
import { chargeCharacters, chargeList } from "../values/sizes.ts";
import { isStr } from "../values/text.ts";
import { Float, Float32, isTuple, type Tuple, type Value } from "../values/value.ts";
import { bytesValue, converted, stringValue, usingModule } from "./effects-site.ts";
import type { NativeBody, Primitive, Site } from "./primitive.ts";

type Ffi = typeof import("../../../ffi/mod.ts");

let ffi: Ffi | undefined;

async function loadFfi(): Promise<Ffi> {
  const module = await import("../../../ffi/mod.ts");
  await module.prepareSystem();
  return ffi = module;
}

const usingFfi = usingModule(loadFfi);

/** `()` is no arguments, a list is several, and any other value is one. */
function spread(call: Call, args: Value): Tuple {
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

function nativeArguments(call: Call, args: Value): NativeArgument[] {
  if (typeof args === "number" || args instanceof Float) return [toNative(call, args)];
  return spread(call, args).map((value) => toNative(call, value));
}

function fromNative(call: Call, result: NativeResult): Value {
  if (typeof result === "number") return Number.isSafeInteger(result) ? result : wrap(BigInt(result));
  if (result instanceof HostFloat) return new Float(result.value);
  if (typeof result === "bigint") return wrap(result);
  if (typeof result === "string") return stringValue(call, result);
  if (result instanceof Uint8Array) return bytesValue(call, result);
  if (!Array.isArray(result)) return result;
  chargeList(call, result.length);
  return result.map((item) => fromNative(call, item));
}

function fits(value: Value, { least, most, takesFloat }: NumericParameter): boolean {
  return typeof value === "number" ? value >= least && value <= most : takesFloat && value instanceof Float;
}

const unboxed = (value: Value): number => typeof value === "number" ? value : (value as Float).value;
const unboxedAt = (values: Tuple, index: number): number => index < values.length ? unboxed(values[index]) : 0;

/** The short way, which charges as the long one does. Undefined unless the arguments are numbers that fit as they are. */
function callWithNumbers(call: Call, bound: BoundSymbol, values: Value): Value | undefined {
  if (bound.numeric === undefined) return undefined;
  const { parameters, givesFloat } = bound.numeric;
  let result: number | bigint;
  if (isTuple(values)) {
    if (values.length !== parameters.length) return undefined;
    for (let index = 0; index < values.length; index++) {
      if (!fits(values[index], parameters[index])) return undefined;
    }
    chargeList(call, values.length);
    result = bound.invokeWithNumbers(
      call,
      unboxedAt(values, 0),
      unboxedAt(values, 1),
      unboxedAt(values, 2),
      unboxedAt(values, 3),
    );
  } else {
    if (parameters.length !== 1 || !fits(values, parameters[0])) return undefined;
    result = bound.invokeWithNumbers(call, unboxed(values), 0, 0, 0);
  }
  if (givesFloat) return new Float(result as number);
  const int = Number(result);
  return Number.isSafeInteger(int) ? int : wrap(BigInt(result));
}

/** What one use of `ffi_call` called last. Code is shared between plugins, so it counts for one call only. */
interface Recent {
  readonly callId: number;
  readonly confinement: Scope;
  readonly library: string;
  readonly symbol: string;
  readonly bound: BoundSymbol;
}

function ffiCallAt({ origin }: Site): NativeBody {
  let recent: Recent | undefined;

  function callAfresh(call: Call, library: string, symbol: string, args: NativeArgument[]): Value | Promise<Value> {
    const { confinement } = machineOf(call);
    const scope = origin.scope.intersected(confinement);
    const through = ({ ffiCall }: Ffi): Value | Promise<Value> =>
      converted(perform(call, scope, ffiCall, library, symbol, args), (result) => fromNative(call, result));
    // Only a graph that was built at run time finds the FFI unloaded.
    if (ffi === undefined) return call.wait(loadFfi(), "loading the FFI").then(through);
    if (call.journal !== undefined) return through(ffi);
    call.poll();
    const bound = ffi.findSymbol(call, scope, library, symbol, args);
    recent = { callId: call.id, confinement, library, symbol, bound };
    return fromNative(call, bound.invoke(call, args));
  }

  return {
    waits: true,
    run(call, libraryValue, symbolValue, values) {
      const library = expectString(call, "ffi_call", libraryValue);
      const symbol = expectString(call, "ffi_call", symbolValue);
      if (
        recent === undefined || recent.callId !== call.id || recent.symbol !== symbol || recent.library !== library ||
        recent.confinement !== machineOf(call).confinement
      ) return callAfresh(call, library, symbol, nativeArguments(call, values));
      const { bound } = recent;
      call.poll();
      const result = callWithNumbers(call, bound, values);
      if (result !== undefined) return result;
      const args = nativeArguments(call, values);
      return bound.suits(args)
        ? fromNative(call, bound.invokeAgain(call, args))
        : callAfresh(call, library, symbol, args);
    },
  };
}

export const native: readonly Primitive[] = [
  {
    name: "ffi_call",
    effectTag: 0x2b,
    arity: 3,
    type: "String -> String -> Any -> Any",
    cost: "linear",
    capability: "FfiCall",
    doc: "Calls a C function by library and name, with `()`, one value or a tuple as its arguments.",
    prepare: async () => void await loadFfi(),
    bind: ffiCallAt,
  },
  {
    name: "mmap_exec",
    effectTag: 0x29,
    arity: 1,
    type: "Bytes -> Int",
    cost: "linear",
    capability: "MmapExec",
    doc: "Makes machine code executable, and gives its handle.",
    ...usingFfi(({ mmapExec }, call, scope, value) => {
      const code = expectBytes(call, "mmap_exec", value);
      chargeCharacters(call, code.length);
      return perform(call, scope, mmapExec, code);
    }),
  },
  {
    name: "call_native",
    effectTag: 0x2a,
    arity: 2,
    type: "Int -> Any -> Int",
    cost: "constant",
    capability: "CallNative",
    doc: "Calls code that `mmap_exec` mapped, with `()`, one Int or a tuple of up to six.",
    ...usingFfi(({ callNative }, call, scope, handle, values) => {
      const args = spread(call, values).map((value) => expectInt("call_native", value));
      const result = perform(call, scope, callNative, expectIndex("call_native", handle), args);
      return converted(result, (int) => fromNative(call, int));
    }),
  },
];
