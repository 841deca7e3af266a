export interface Io {
  readonly stdout?: (bytes: Uint8Array) => unknown;
  readonly stderr?: (bytes: Uint8Array) => unknown;
  readonly stdin?: Uint8Array | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;
}

export interface EffectOptions {
  /** The guests' console. By default, the process's own. */
  readonly io?: Io;
}
