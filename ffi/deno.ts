// Adapter: the FFI of Deno, which needs `--allow-ffi`.
import { canGenerateCode, generate } from "../lib/sandbox/codegen.ts";
import type { Adapter, MachineSignature, NativeFunction } from "./adapter.ts";

/** The little that is used, so that the package's types do not depend on Deno's. */
interface DenoFfi {
  dlopen(path: string, symbols: Record<string, MachineSignature & { name: string }>): {
    symbols: Record<string, NativeFunction["invoke"]>;
    close(): void;
  };
  UnsafePointer: { create(address: bigint): unknown };
  UnsafeFnPointer: new (pointer: unknown, signature: MachineSignature) => { call: NativeFunction["invoke"] };
}

const deno = (globalThis as unknown as { Deno: DenoFfi }).Deno;

let callersMade = 0;

/**
 * V8 calls C directly only from a place that always calls the same function, with a bigint for each 64-bit parameter.
 * That is several times as fast, so each function gets such a place. The number keeps V8 from sharing them.
 */
function directCaller(invoke: NativeFunction["invoke"], { parameters }: MachineSignature): NativeFunction["invoke"] {
  if (!canGenerateCode()) return (...args) => invoke(...args.slice(0, parameters.length));
  const names = parameters.map((_, index) => `a${index}`);
  const args = parameters.map((type, index) => type === "i64" || type === "u64" ? `BigInt(a${index})` : `a${index}`);
  return generate(`return function caller${++callersMade}(${names}) { return invoke(${args}); };`, { invoke });
}

export const adapter: Adapter = {
  openSymbol(path, name, signature) {
    const library = deno.dlopen(path, { bound: { name, ...signature } });
    return { invoke: directCaller(library.symbols.bound, signature), close: () => library.close() };
  },

  functionAt(address, signature) {
    const pointer = new deno.UnsafeFnPointer(deno.UnsafePointer.create(address), signature);
    return { invoke: (...args) => pointer.call(...args), close() {} };
  },
};
