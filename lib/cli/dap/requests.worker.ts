// Reads standard input for a main thread that may be running a program, or blocked at a breakpoint.
import { readSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import { Mailbox } from "./mailbox.ts";

const EMPTY_PIPE_PAUSE_MS = 2;

const mailbox = new Mailbox(workerData);
const buffer = new Uint8Array(mailbox.capacity);
const timer = new Int32Array(new SharedArrayBuffer(4));

/** Empty once the input has ended or broken. */
function read(): Uint8Array {
  while (true) {
    try {
      return buffer.subarray(0, readSync(0, buffer));
    } catch (error) {
      if ((error as { code?: string }).code !== "EAGAIN") return buffer.subarray(0, 0);
      Atomics.wait(timer, 0, 0, EMPTY_PIPE_PAUSE_MS);
    }
  }
}

let chunk: Uint8Array;
do {
  mailbox.put(chunk = read());
  // Wakes the event loop, if that is idle.
  parentPort!.postMessage(null);
} while (chunk.length > 0);
