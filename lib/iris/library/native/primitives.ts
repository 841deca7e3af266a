// C functions and machine code. Each of these gives away the process.
import { perform, whenReady } from "../../../effects/effect.ts";
import type { PrimitiveEntry } from "../../graph/primitive.ts";
import { expectIndex, expectInt } from "../../values/expect.ts";
import { expectData, usingModule } from "../effects/site.ts";
import { ffiCallAt, loadFfi } from "./site.ts";
import { fromNative, spread } from "./values.ts";

const usingFfi = usingModule(loadFfi);

export const native: readonly PrimitiveEntry[] = [
  {
    name: "ffi_call",
    effectTag: 0x2b,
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
    type: "Bytes -> Int",
    cost: "linear",
    capability: "MmapExec",
    doc: "Makes machine code executable, and gives its handle.",
    ...usingFfi(({ mmapExec }, call, scope, value) => {
      const code = expectData(call, "mmap_exec", value);
      return perform(call, scope, mmapExec, code);
    }),
  },
  {
    name: "call_native",
    effectTag: 0x2a,
    type: "Int -> Any -> Int",
    cost: "constant",
    capability: "CallNative",
    doc: "Calls code that `mmap_exec` mapped, with `()`, one Int or a tuple of up to six.",
    ...usingFfi(({ callNative }, call, scope, handle, values) => {
      const args = spread(call, values).map((value) => expectInt("call_native", value));
      const result = perform(call, scope, callNative, expectIndex("call_native", handle), args);
      return whenReady(result, (int) => fromNative(call, int));
    }),
  },
];
