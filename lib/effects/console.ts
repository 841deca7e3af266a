import { hostProcess } from "../platform/process.ts";
import type { Call } from "../sandbox/call.ts";
import { IrisError, messageOf } from "../sandbox/errors.ts";
import { authorize } from "../sandbox/gate.ts";
import { utf8Text, withoutMark } from "../sandbox/utf8.ts";
import { checkResultSize } from "./budget.ts";
import type { Effect } from "./effect.ts";
import { IO } from "./options.ts";
import { StandardInput } from "./standard-input.ts";

type StreamName = "stdout" | "stderr";
type Writer = Effect<[data: Uint8Array | string], void>;

const NEWLINE = 10;
const encoder = new TextEncoder();

function writeToProcess(call: Call, name: StreamName, bytes: Uint8Array): Promise<void> | undefined {
  const stream = hostProcess()[name];
  if (stream.destroyed || stream.errored) throw new IrisError("IoError", `cannot write to ${name}: it is closed`);
  let written: (() => void) | undefined;
  const hasRoom = stream.write(bytes, (error) => {
    // The stream is about to raise this as an event, which would end the host if nobody listened.
    if (error && stream.listenerCount("error") === 0) stream.once("error", () => {});
    written?.();
  });
  if (hasRoom || !call.canWait || stream.writableLength === 0) return undefined;
  return new Promise((resolve) => written = resolve);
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
