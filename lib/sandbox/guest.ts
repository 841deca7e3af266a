// The contract between the runtime and a guest language.
import type { Call } from "./call.ts";
import type { Scope } from "./gate.ts";
import type { Sandbox } from "./sandbox.ts";

export interface GuestSource {
  readonly name: string;
  /** As the host gave it or the file held it. Text formats pass it through `decodeSource`. */
  readonly content: string | Uint8Array;
}

/** A function that an IRIS module gets by importing another guest. Arguments and result are JavaScript values. */
export interface GuestExport {
  /** An IRIS identifier. */
  readonly name: string;
  /** At least 1. */
  readonly arity: number;
  /** What it may use, in manifest syntax. */
  readonly requires: readonly string[];
  /** Its IRIS type and one line of documentation, where the guest knows them. */
  readonly type?: string;
  readonly doc?: string;
  /** Floats reach it marked as `float` marks them, so that it can tell 2.0 from 2. */
  readonly marksFloats?: boolean;
  /** Spends the importer's budget, within the importer's scope. May return a promise if `call.canWait`. */
  invoke(call: Call, scope: Scope, args: unknown[]): unknown;
}

/** A loaded plugin, in any language. */
export interface GuestProgram {
  /** The capabilities and host functions that it may use, in manifest syntax. */
  readonly requires: readonly string[];
  /**
   * Runs `name`, or the entry point, on JavaScript values. May return a promise if `call.canWait`.
   * `options` is the host's options object for this call; each guest reads the part that it declares.
   */
  invoke(call: Call, name: string | undefined, args: readonly unknown[], options: object): unknown;
  /** What an IRIS importer sees. */
  exports?(): readonly GuestExport[];
}

/** Parses and checks a source. It runs no guest code. */
export type GuestLoader = (source: GuestSource, sandbox: Sandbox) => GuestProgram | Promise<GuestProgram>;
