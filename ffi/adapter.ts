// What the FFI needs of a host.
import { isBun } from "../lib/platform/process.ts";
import type { IntegerType } from "./signatures.ts";

/** Types as both hosts name them. An address travels as a `u64`, and a 64-bit result may be a number or a bigint. */
export type MachineType = IntegerType | "f32" | "f64" | "buffer" | "void";
export type MachineValue = number | bigint | Uint8Array | null;

export const isWide = (type: MachineType): boolean => type === "i64" || type === "u64";

export interface MachineSignature {
  readonly parameters: readonly MachineType[];
  readonly result: MachineType;
}

export interface NativeFunction {
  readonly invoke: (...args: MachineValue[]) => number | bigint | undefined;
  /** It must not be invoked afterwards. */
  close(): void;
}

export interface Adapter {
  openSymbol(path: string, symbol: string, signature: MachineSignature): NativeFunction;
  functionAt(address: bigint, signature: MachineSignature): NativeFunction;
}

export async function loadAdapter(): Promise<Adapter> {
  return (isBun() ? await import("./bun.ts") : await import("./deno.ts")).adapter;
}
