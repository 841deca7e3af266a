// One reader for all the plugins of a runtime. It asks for a chunk only while a guest is waiting.
import { onNextTurn } from "../platform/event-loop.ts";
import { hostProcess, isBun } from "../platform/process.ts";
import type { Call } from "../sandbox/call.ts";
import { IrisError } from "../sandbox/errors.ts";
import type { Host } from "../sandbox/sandbox.ts";
import { ByteQueue } from "./byte-queue.ts";
import { ioError } from "./failure.ts";
import { Signal } from "./signal.ts";
import { IO, type Io } from "./options.ts";

interface Source {
  /** Undefined at the end. */
  next(): Promise<unknown>;
  /** Lets go of the input without closing it: it is the host's. */
  release(): void;
}

function streamSource(stream: ReadableStream<Uint8Array>): Source {
  const reader = stream.getReader();
  return { next: async () => (await reader.read()).value, release: () => reader.releaseLock() };
}

function iterableSource(iterable: AsyncIterable<Uint8Array>): Source {
  const iterator = iterable[Symbol.asyncIterator]();
  return { next: async () => (await iterator.next()).value, release() {} };
}

/** Deno reads ahead on a paused stream, and that read would keep the host alive. */
function letHostExit(stdin: NodeJS.ReadStream): void {
  const handle = (stdin as { _handle?: { ref?(): void; unref?(): void } })._handle;
  if (isBun() || !stdin.isPaused() || stdin.listenerCount("resume") > 0) return;
  handle?.unref?.();
  stdin.once("resume", () => handle?.ref?.());
}

/** Pauses between chunks, so that an open terminal or pipe does not keep the host from exiting. */
function processSource(): Source {
  const { stdin } = hostProcess();
  let release = (): void => {};
  const next = (): Promise<unknown> =>
    new Promise((resolve, reject) => {
      if (stdin.readableEnded || stdin.destroyed) return resolve(undefined);
      const settle = (outcome?: unknown): void => {
        release();
        if (outcome instanceof Error) reject(outcome);
        else resolve(outcome);
      };
      release = () => {
        release = () => {};
        stdin.off("data", settle).off("end", settle).off("error", settle).pause();
        onNextTurn(() => letHostExit(stdin));
      };
      stdin.on("data", settle).on("end", settle).on("error", settle).resume();
    });
  return { next, release: () => release() };
}

export class StandardInput {
  readonly queue: ByteQueue = new ByteQueue();
  ended = false;
  /** How many reads have finished, in an error too. */
  reads = 0;
  readonly #given: Io["stdin"];
  #source: Source | undefined;
  readonly #readers = new Signal();
  #isFetching = false;
  /** Set while the readers that wait are told of it. */
  #failure: IrisError | undefined;

  constructor(host: Host) {
    this.#given = IO.get(host)?.stdin;
    if (this.#given instanceof Uint8Array) {
      this.queue.push(this.#given);
      this.ended = true;
    }
  }

  /** Tries `take` until it gives something, and waits for more input in between. */
  read<T>(call: Call, take: () => T | undefined): T | Promise<T> {
    const taken = this.#counted(take);
    if (taken !== undefined) return taken;
    return this.#readers.until(call, "reading standard input", () => {
      if (this.#failure !== undefined) throw this.#failure;
      const taken = this.#counted(take);
      if (taken === undefined && !this.#isFetching) this.#fetchForReaders();
      return taken;
    });
  }

  close(): void {
    this.#source?.release();
  }

  #counted<T>(take: () => T | undefined): T | undefined {
    const { length } = this.queue;
    let taken: T | undefined;
    try {
      return taken = take();
    } finally {
      if (taken !== undefined || this.queue.length < length) this.reads++;
    }
  }

  async #fetchForReaders(): Promise<void> {
    this.#isFetching = true;
    this.#failure = await this.#fetch().then(() => undefined, (thrown) => ioError("read standard input", thrown));
    this.#isFetching = false;
    this.#readers.notify();
    this.#failure = undefined;
  }

  async #fetch(): Promise<void> {
    const chunk = await (this.#source ??= this.#open()).next();
    if (chunk === undefined) this.ended = true;
    else if (typeof chunk === "string") this.queue.push(new TextEncoder().encode(chunk));
    // A source may fill the same buffer again.
    else if (chunk instanceof Uint8Array) this.queue.push(new Uint8Array(chunk));
    else throw new IrisError("HostError", "io.stdin must give Uint8Array chunks");
  }

  #open(): Source {
    const given = this.#given;
    if (given === undefined) return processSource();
    if (given instanceof ReadableStream) return streamSource(given);
    if (Symbol.asyncIterator in Object(given)) return iterableSource(given as AsyncIterable<Uint8Array>);
    throw new IrisError("HostError", "io.stdin must be a Uint8Array, a ReadableStream or an async iterable of bytes");
  }
}
