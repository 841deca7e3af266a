import { hostProcess } from "../platform/process.ts";
import type { Call } from "../sandbox/call.ts";
import { IrisError, messageOf } from "../sandbox/errors.ts";
import { authorize } from "../sandbox/gate.ts";
import { utf8Text, withoutMark } from "../sandbox/utf8.ts";
import { checkResultSize } from "./budget.ts";
import type { Effect } from "./effect.ts";
import { ioError } from "./failure.ts";
import { IO } from "./options.ts";
import { StandardInput } from "./standard-input.ts";

type StreamName = "stdout" | "stderr";
type Writer = Effect<[data: Uint8Array | string], void>;

const NEWLINE = 10;
const encoder = new TextEncoder();

/** A failure that no guest was waiting to hear of, or that has left the stream unusable. */
const failures = new Map<StreamName, { readonly cause: unknown; readonly isLasting: boolean }>();

function writeToProcess(call: Call, name: StreamName, bytes: Uint8Array): Promise<void> | undefined {
  const stream = hostProcess()[name];
  const errorOf = (cause: unknown): IrisError => ioError(`write to ${name}`, cause);
  const earlier = failures.get(name);
  if (earlier?.isLasting === false) failures.delete(name);
  if (earlier !== undefined) throw errorOf(earlier.cause);
  if (stream.destroyed || stream.errored) throw errorOf(stream.errored ?? "it is closed");
  let written: PromiseWithResolvers<void> | undefined;
  let isReported = false;
  let hasRoom: boolean;
  try {
    hasRoom = stream.write(bytes, (cause) => {
      if (!cause) return written?.resolve();
      // The stream is about to raise this as an event, which would end the host if nobody listened.
      if (stream.listenerCount("error") === 0) stream.once("error", () => {});
      if (written !== undefined) written.reject(errorOf(cause));
      else if (!isReported) failures.set(name, { cause, isLasting: false });
    });
  } catch (cause) {
    // Deno's stream takes later writes without complaint, and never makes them.
    failures.set(name, { cause, isLasting: true });
    throw errorOf(cause);
  }
  isReported = Boolean(stream.errored);
  if (isReported) throw errorOf(stream.errored);
  // Bun says no more at first of a write that has failed than of one that has to wait.
  if (hasRoom || !call.canWait) return undefined;
  return (written = Promise.withResolvers()).promise;
}

function write(call: Call, name: StreamName, bytes: Uint8Array): void | Promise<void> {
  const io = IO.get(call.sandbox.host);
  const fail = (cause: unknown): never => {
    if (cause instanceof IrisError) throw cause;
    throw new IrisError("HostError", `the host's ${name} failed: ${messageOf(cause)}`, { cause });
  };
  let pending: unknown;
  try {
    pending = io?.[name] ? io[name](bytes) : writeToProcess(call, name, bytes);
  } catch (cause) {
    fail(cause);
  }
  if (!(pending instanceof Promise)) return;
  if (call.canWait) return call.wait(pending.then(() => {}, fail), `writing to ${name}`);
  pending.catch(() => {});
}

function writer(name: string, stream: StreamName): Writer {
  return {
    name,
    run(call, scope, data) {
      authorize(call, scope, name);
      // The host gets its own copy and may keep it, so the budget also bounds a call's output.
      call.allocate(data.length);
      return write(call, stream, typeof data === "string" ? encoder.encode(data) : new Uint8Array(data));
    },
  };
}

export const print: Writer = writer("Print", "stdout");
export const printError: Writer = writer("Log", "stderr");

const inputOf = (call: Call): StandardInput => call.sandbox.host.resources.get(StandardInput);

/** Gives -1 at the end of the input. */
export const readByte: Effect<[], number> = {
  name: "ReadByte",
  run(call, scope) {
    authorize(call, scope, "ReadLine");
    const input = inputOf(call);
    return input.read(call, () => input.queue.length > 0 || input.ended ? input.queue.takeByte() : undefined);
  },
};

/**
 * Keeps the line's end, so the empty string means the end of the input. `isStrict` refuses a line that is not UTF-8,
 * and skips a byte-order mark at the start of the input.
 */
export const readLine: Effect<[isStrict?: boolean], string> = {
  name: "ReadLine",
  run(call, scope, isStrict) {
    authorize(call, scope, "ReadLine");
    const input = inputOf(call);
    const { queue } = input;
    let searched = 0;
    let reads = input.reads;
    let paid = 0;
    return input.read(call, () => {
      // Another reader may have taken the start of the queue meanwhile.
      if (reads !== input.reads) [searched, reads] = [0, input.reads];
      const newline = queue.indexOf(NEWLINE, searched);
      const length = searched = newline < 0 ? queue.length : newline + 1;
      call.allocate(Math.max(length - paid, 0));
      paid = Math.max(length, paid);
      checkResultSize(length, "the line");
      if (newline < 0 && !input.ended) return undefined;
      const bytes = queue.take(length);
      if (!isStrict) return new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
      const line = utf8Text(bytes, "the line of input", "send the input as UTF-8");
      return input.reads === 0 ? withoutMark(line) : line;
    });
  },
};
