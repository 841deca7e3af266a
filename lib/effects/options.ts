import type { GateOptions } from "../sandbox/gate.ts";
import { Slot } from "../sandbox/slot.ts";

/** The guests' console. A writer may return a promise, to slow down a guest that is able to wait. */
export interface Io {
  readonly stdout?: (bytes: Uint8Array) => unknown;
  readonly stderr?: (bytes: Uint8Array) => unknown;
  readonly stdin?: Uint8Array | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;
}

export interface EffectOptions extends GateOptions {
  /** The guests' console. By default, the process's own. */
  readonly io?: Io;
}

/** On the host. */
export const IO: Slot<Io> = new Slot();
