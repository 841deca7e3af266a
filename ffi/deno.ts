// Adapter: the FFI of Deno, which needs `--allow-ffi`.
import { denoApi } from "../lib/platform/process.ts";
import type { Adapter, MachineSignature, NativeFunction } from "./adapter.ts";
import { directCaller } from "./direct-caller.ts";

/** The little that is used, so that the package's types do not depend on Deno's. */
interface DenoFfi {
  dlopen(path: string, symbols: Record<string, MachineSignature & { name: string }>): {
    symbols: Record<string, NativeFunction["invoke"]>;
    close(): void;
  };
  UnsafePointer: { create(address: bigint): unknown };
  UnsafeFnPointer: new (pointer: unknown, signature: MachineSignature) => { call: NativeFunction["invoke"] };
}

const deno = denoApi<DenoFfi>()!;

export const adapter: Adapter = {
  openSymbol(path, name, signature) {
    const library = deno.dlopen(path, { bound: { name, ...signature } });
    // V8 takes its slow path for a 64-bit parameter that is given a number.
    return { invoke: directCaller(library.symbols.bound, signature, true), close: () => library.close() };
  },

  functionAt(address, signature) {
    const pointer = new deno.UnsafeFnPointer(deno.UnsafePointer.create(address), signature);
    return { invoke: (...args) => pointer.call(...args), close() {} };
  },
};
