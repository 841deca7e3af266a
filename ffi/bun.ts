// Adapter: the FFI of Bun.
import { process } from "../lib/platform/node.ts";
import { type Adapter, isWide, type MachineSignature, type NativeFunction } from "./adapter.ts";
import { directCaller } from "./direct-caller.ts";

interface Definition {
  readonly args: readonly string[];
  readonly returns: string;
}

/** The little that is used, so that the package's types do not depend on Bun's. */
export interface BunFfi {
  dlopen(path: string, symbols: Record<string, Definition>): {
    symbols: Record<string, NativeFunction["invoke"]>;
    close(): void;
  };
  CFunction(definition: Definition & { ptr: number }): NativeFunction["invoke"] & { close(): void };
}

const bun = process.getBuiltinModule("bun:ffi") as BunFfi;

/** The `_fast` results are numbers where a number is exact. */
function definitionOf({ parameters, result }: MachineSignature): Definition {
  return {
    args: parameters.map((type) => type === "buffer" ? "ptr" : type),
    returns: isWide(result) ? `${result}_fast` : result,
  };
}

export const adapter: Adapter = {
  openSymbol(path, symbol, signature) {
    const library = bun.dlopen(path, { [symbol]: definitionOf(signature) });
    return { invoke: directCaller(library.symbols[symbol], signature, false), close: () => library.close() };
  },

  functionAt(address, signature) {
    const invoke = bun.CFunction({ ptr: Number(address), ...definitionOf(signature) });
    return { invoke, close: () => invoke.close() };
  },
};
