// Written by `iris types`. Run it again when the plugin changes.
import type { CallOptions, HostContext, Plugin, RunResult } from "iris-sandbox";

/** A bigint only beyond 2^53. */
export type Int = number | bigint;

export type Speed =
  | { readonly tag: "Standard"; readonly value?: null }
  | { readonly tag: "Express"; readonly value?: null };

export type Order = { readonly items: readonly Item[]; readonly speed: Speed };

export type Quote =
  | { readonly tag: "Price"; readonly value: Int }
  | { readonly tag: "Refused"; readonly value: string };

export type Item = { readonly sku: string; readonly quantity: Int };

export type Exports = {
  /**
   * The postage for a parcel, in cents.
   * `requires weight >= 0 && weight <= 30000`
   * `ensures result >= 400`
   */
  postage: (weight: Int, speed: Speed) => Int;
  /** What it costs to send an order, unless it is too heavy. */
  quote: (order: Order) => Quote;
};

/** What the runtime's `functions` must offer. */
export type HostFunctions = {
  /** The weight of one unit, in grams. */
  grams: (this: HostContext, arg1: string) => Int | Promise<Int>;
};

type Arguments<Name extends keyof Exports> = Readonly<Parameters<Exports[Name]>> extends infer Args
  ? readonly [] extends Args ? [args?: Args, options?: CallOptions] : [args: Args, options?: CallOptions]
  : never;

/** Use it as `await runtime.loadFile(path) as TypedPlugin`. */
export interface TypedPlugin extends Omit<Plugin, "call" | "callSync" | "run"> {
  call<Name extends keyof Exports>(name: Name, ...rest: Arguments<Name>): Promise<ReturnType<Exports[Name]>>;
  callSync<Name extends keyof Exports>(name: Name, ...rest: Arguments<Name>): ReturnType<Exports[Name]>;
  run(): Promise<RunResult>;
  run<Name extends keyof Exports>(
    name: Name,
    ...rest: Arguments<Name>
  ): Promise<RunResult & { readonly value: ReturnType<Exports[Name]> }>;
}
