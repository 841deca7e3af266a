// The database's process. Its main thread runs SQL; a second thread ends it if SQL takes too much memory, or if the
// host dies while a statement is running and so cannot end it.
import { Buffer } from "node:buffer";
import { rmSync, writeSync } from "node:fs";
import process from "node:process";
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { decodeRequest, encodeReply, encodeRows, lineSplitter, OUT_OF_MEMORY, type Settings } from "./protocol.ts";
import { Session } from "./session.ts";

const WATCH_MS = 25;
/** What a statement may use beyond twice its budget, for SQLite's cache and for garbage. */
const SPARE_MB = 64;
/** However many statements have run. */
const LARGEST_PROCESS_MB = 1024;

const residentMb = (): number => process.memoryUsage.rss() / 2 ** 20;

interface Watch {
  readonly settings: Settings;
  /** While a statement runs, how many MB the process may hold; otherwise 0. */
  readonly ceiling: Int32Array;
}

function pause(ms: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}

function removeScratch({ scratch }: Settings): void {
  if (scratch !== undefined) rmSync(scratch, { recursive: true, force: true });
}

/** Blocks while the pipe is full, so that rows do not pile up here. */
function send(text: string): void {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(1, bytes, done);
    } catch (error) {
      if ((error as { code?: string }).code !== "EAGAIN") throw error;
      pause(1);
    }
  }
}

function serve(settings: Settings): void {
  const ceiling = new Int32Array(new SharedArrayBuffer(4));
  const watch: Watch = { settings, ceiling };
  new Worker(new URL(import.meta.url), { workerData: watch }).unref();
  const session = new Session(settings, (rows) => send(encodeRows(rows)));
  const answer = (line: string): void => {
    const request = decodeRequest(line);
    Atomics.store(ceiling, 0, Math.min(residentMb() + SPARE_MB + 2 * request.budget / 2 ** 20, LARGEST_PROCESS_MB));
    Atomics.notify(ceiling, 0);
    const reply = session.answer(request);
    Atomics.store(ceiling, 0, 0);
    send(encodeReply(reply));
  };
  // Signals to the host's process group reach this process too. It stays to tidy up, and goes when the host does.
  const signals = process.platform === "win32" ? ["SIGINT"] : ["SIGINT", "SIGTERM", "SIGHUP"];
  for (const signal of signals) process.on(signal, () => {});
  process.stdin.setEncoding("utf8").on("data", lineSplitter(answer)).on("end", () => {
    session.close();
    removeScratch(settings);
    process.kill(process.pid, "SIGKILL");
  });
}

function hostIsGone({ hostPid }: Settings): boolean {
  try {
    process.kill(hostPid, 0);
    return process.ppid !== hostPid;
  } catch {
    return true;
  }
}

function guard({ settings, ceiling }: Watch): void {
  for (;;) {
    Atomics.wait(ceiling, 0, 0);
    pause(WATCH_MS);
    if (hostIsGone(settings)) return removeScratch(settings);
    if (residentMb() > (Atomics.load(ceiling, 0) || Infinity)) return void writeSync(2, OUT_OF_MEMORY);
  }
}

if (isMainThread) {
  serve(JSON.parse(process.argv.at(-1)!));
} else {
  try {
    guard(workerData);
  } finally {
    process.kill(process.pid, "SIGKILL");
  }
}
