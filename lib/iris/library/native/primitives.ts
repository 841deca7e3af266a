// C functions and machine code. Each of these gives away the process.
import { perform, whenReady } from "../../../effects/effect.ts";
import type { PrimitiveEntry } from "../../graph/primitive.ts";
import { expectIndex, expectInt } from "../../values/expect.ts";
import { expectData, usingModule } from "../effects/site.ts";
import { effect } from "../entries.ts";
import { ffiCallAt, loadFfi } from "./site.ts";
import { fromNative, spread } from "./values.ts";

const usingFfi = usingModule(loadFfi);

export const native: readonly PrimitiveEntry[] = [
  effect("ffi_call", 0x2b, "FfiCall", "String -> String -> Any -> Any", "linear", {
    doc: "Calls a C function by library and name, with `()`, one value or a tuple as its arguments.",
    prepare: async () => void await loadFfi(),
    bind: ffiCallAt,
  }),
  effect("mmap_exec", 0x29, "MmapExec", "Bytes -> Int", "linear", {
    doc: "Makes machine code executable, and gives its handle.",
    ...usingFfi(({ mmapExec }, call, scope, value) => {
      const code = expectData(call, "mmap_exec", value);
      return perform(call, scope, mmapExec, code);
    }),
  }),
  effect("call_native", 0x2a, "CallNative", "Int -> Any -> Int", "constant", {
    doc: "Calls code that `mmap_exec` mapped, with `()`, one Int or a tuple of up to six.",
    ...usingFfi(({ callNative }, call, scope, handle, values) => {
      const args = spread(call, values).map((value) => expectInt("call_native", value));
      const result = perform(call, scope, callNative, expectIndex("call_native", handle), args);
      return whenReady(result, (int) => fromNative(call, int));
    }),
  }),
];
