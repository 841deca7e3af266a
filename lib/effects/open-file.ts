// A regular file. A small transfer is done at once, which keeps it fast, in order and usable under `callSync`;
// a large one goes in pieces, with a turn for the event loop between them.
import { process } from "../platform/node.ts";
import type { Call } from "../sandbox/call.ts";
import { getOrCreate } from "../sandbox/get-or-create.ts";
import { chargeArrival } from "./budget.ts";
import { ByteQueue } from "./byte-queue.ts";
import { attempt, quoted } from "./failure.ts";
import type { Handle } from "./handles.ts";
import type { PathTarget } from "./paths.ts";
import { PIECE_BYTES, requireRegularFile } from "./replacement.ts";

const fs = process.getBuiltinModule("node:fs");
const { O_APPEND, O_CREAT, O_NOFOLLOW, O_NONBLOCK, O_RDONLY, O_TRUNC, O_WRONLY } = fs.constants;

export type OpenMode = "read" | "write" | "append";

const FLAGS = { read: O_RDONLY, write: O_WRONLY | O_CREAT | O_TRUNC, append: O_WRONLY | O_CREAT | O_APPEND };
/** For files that do not know their size, such as those under /proc. */
const PROBE_BYTES = 4096;

/** Runs work that yields between its pieces. */
export function inPieces<T>(call: Call, work: Generator<void, T>): T | Promise<T> {
  let step = work.next();
  while (!step.done && !call.canWait) {
    call.checkTime();
    step = work.next();
  }
  if (step.done) return step.value;
  const finish = async (): Promise<T> => {
    while (!step.done) {
      await call.breathe();
      step = work.next();
    }
    return step.value;
  };
  return call.wait(finish(), "a large file");
}

export class OpenFile implements Handle {
  #descriptor: number | undefined;
  #position = 0;

  constructor(readonly target: PathTarget, readonly mode: OpenMode) {
    const path = target.usablePath();
    try {
      attempt(`open ${quoted(path)}`, () => {
        // The path has no links, so one at its end was put there after the check. Opening a pipe must not hang.
        this.#descriptor = fs.openSync(path, FLAGS[mode] | O_NOFOLLOW | O_NONBLOCK);
        requireRegularFile(fs.fstatSync(this.#descriptor));
      });
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get description(): string {
    return `the open file ${quoted(this.target.text)}`;
  }

  *read(call: Call, most: number): Generator<void, Uint8Array> {
    const queue = new ByteQueue();
    const size = this.#use("read", (descriptor) => fs.fstatSync(descriptor).size);
    let paid = Math.min(Math.max(size - this.#position, 0), most);
    chargeArrival(call, paid, 0, "the file");
    while (queue.length < most) {
      const piece = new Uint8Array(Math.min(paid - queue.length || PROBE_BYTES, most - queue.length, PIECE_BYTES));
      const count = this.#use("read", (descriptor) => fs.readSync(descriptor, piece, 0, piece.length, null));
      if (count === 0) break;
      this.#position += count;
      queue.push(piece.subarray(0, count));
      if (queue.length > paid) {
        chargeArrival(call, queue.length - paid, paid, "the file");
        paid = queue.length;
      }
      call.poll();
      if (count === PIECE_BYTES && queue.length < most) yield;
    }
    return queue.take();
  }

  *write(bytes: Uint8Array): Generator<void, void> {
    for (let done = 0; done < bytes.length;) {
      if (done > 0) yield;
      const piece = bytes.subarray(done, done + PIECE_BYTES);
      done += this.#use("write", (descriptor) => fs.writeSync(descriptor, piece));
    }
  }

  close(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    try {
      if (descriptor !== undefined) fs.closeSync(descriptor);
    } catch {
      // The descriptor is gone either way.
    }
  }

  #use<T>(verb: string, work: (descriptor: number) => T): T {
    return attempt(`${verb} ${quoted(this.target.text)}`, () => {
      if (this.#descriptor === undefined) throw new Error("it has been closed");
      return work(this.#descriptor);
    });
  }
}

/** By path, of every plugin. */
const keptFiles = new Map<string, Set<KeptFile>>();

export const isKeptOpen = (path: string): boolean => keptFiles.has(path);

/** One that a guest has a handle to. */
export class KeptFile extends OpenFile {
  constructor(target: PathTarget, mode: OpenMode) {
    super(target, mode);
    getOrCreate(keptFiles, target.text, () => new Set()).add(this);
  }

  override close(): void {
    super.close();
    const files = keptFiles.get(this.target.text);
    if (files?.delete(this) && files.size === 0) keptFiles.delete(this.target.text);
  }
}
