// The FFI's entry, loaded when a guest first mentions native code. Await `prepareSystem` before using the rest.
export { callNative, mmapExec } from "./machine-code.ts";
export { ffiCall, findSymbol } from "./symbols.ts";
export { prepareSystem } from "./system.ts";
