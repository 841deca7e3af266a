// The C library of this platform, and the few of its functions that the FFI itself needs.
import { process } from "../lib/platform/node.ts";
import { type Adapter, loadAdapter, type MachineSignature, type NativeFunction } from "./adapter.ts";

const SYSTEM_LIBRARIES: Readonly<Record<string, Readonly<Record<string, readonly string[]>>>> = {
  // musl has one library for both, which answers to `libc.so`.
  linux: { libc: ["libc.so.6", "libc.so"], libm: ["libm.so.6", "libc.so"] },
  darwin: { libc: ["/usr/lib/libSystem.B.dylib"], libm: ["/usr/lib/libSystem.B.dylib"] },
  freebsd: { libc: ["libc.so.7"], libm: ["libm.so.5"] },
  win32: { libc: ["ucrtbase.dll"], libm: ["ucrtbase.dll"] },
};

const SYSTEM_FUNCTIONS = {
  strlen: { parameters: ["u64"], result: "u64" },
  memcpy: { parameters: ["buffer", "u64", "u64"], result: "void" },
  memmove: { parameters: ["u64", "buffer", "u64"], result: "void" },
  mmap: { parameters: ["u64", "u64", "i32", "i32", "i32", "i64"], result: "i64" },
  mprotect: { parameters: ["u64", "u64", "i32"], result: "i32" },
  munmap: { parameters: ["u64", "u64"], result: "i32" },
} as const satisfies Record<string, MachineSignature>;

let adapter: Adapter;
const systemFunctions = new Map<string, NativeFunction>();

/** Must be awaited before anything else here is used. */
export async function prepareSystem(): Promise<void> {
  adapter ??= await loadAdapter();
}

/** `libc` and `libm` stand for this platform's; any other name or path goes to the system as it is. */
export function pathsOf(library: string): readonly string[] {
  const isSystem = library === "libc" || library === "libm";
  return (isSystem && SYSTEM_LIBRARIES[process.platform]?.[library]) || [library];
}

export function openSymbol(library: string, symbol: string, signature: MachineSignature): NativeFunction {
  const failures: unknown[] = [];
  for (const path of pathsOf(library)) {
    try {
      return adapter.openSymbol(path, symbol, signature);
    } catch (failure) {
      failures.push(failure);
    }
  }
  throw failures[0];
}

export const functionAt: Adapter["functionAt"] = (address, signature) => adapter.functionAt(address, signature);

/** Bound once, for the life of the process. */
export function systemFunction(name: keyof typeof SYSTEM_FUNCTIONS): NativeFunction["invoke"] {
  let bound = systemFunctions.get(name);
  if (bound === undefined) systemFunctions.set(name, bound = openSymbol("libc", name, SYSTEM_FUNCTIONS[name]));
  return bound.invoke;
}
