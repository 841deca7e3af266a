// Adapter: SQLite in a process of its own. `node:sqlite` cannot interrupt a statement, and ending a worker thread
// does not stop native code, so only a process can be held to a time limit.
import type { ChildProcessWithoutNullStreams } from "node:child_process";
import type { Socket } from "node:net";
import { process } from "../../platform/node.ts";
import { denoApi, isBun } from "../../platform/process.ts";
import { clip, IrisError } from "../../sandbox/errors.ts";
import { ioError } from "../failure.ts";
import {
  decodeRowsOrReply,
  encodeRequest,
  lineSplitter,
  OUT_OF_MEMORY,
  type Reply,
  type Request,
  type Settings,
  type SqlValue,
} from "./protocol.ts";

/** What the process needs in order to start. It gets no other variable. */
const PASSED_VARIABLES = ["HOME", "DENO_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA", "SystemRoot", "TZ"];
const MS_TO_CLOSE = 2000;

function launch(settings: Settings): ChildProcessWithoutNullStreams {
  // Such an executable would start the application again, not the script.
  if (denoApi<{ build: { standalone?: boolean } }>()?.build.standalone) {
    throw new Error("a program made by `deno compile` cannot start it; run the host with `deno run`");
  }
  const url = new URL("./database.worker.ts", import.meta.url);
  const entry = url.protocol === "file:" ? process.getBuiltinModule("node:url").fileURLToPath(url) : url.href;
  const flags = isBun() ? ["--no-install"] : ["--allow-all", "--no-config", "--no-lock", "--quiet"];
  const passed = PASSED_VARIABLES.flatMap((name) => process.env[name] ? [[name, process.env[name]]] : []);
  const args = ["run", ...flags, entry, JSON.stringify(settings)];
  return process.getBuiltinModule("node:child_process").spawn(process.execPath, args, {
    // Bun obeys a bunfig.toml in the working folder, where a guest may be able to write.
    cwd: process.getBuiltinModule("node:path").dirname(process.execPath),
    env: { ...Object.fromEntries(passed), BUN_BE_BUN: "1", DENO_NO_UPDATE_CHECK: "1", NO_COLOR: "1" },
  });
}

function crashError(complaints: string): IrisError {
  if (complaints.includes(OUT_OF_MEMORY)) {
    const message = "the SQL needs more memory than the call has left; ask for less, or raise limits.allocBytes";
    return new IrisError("MemoryLimit", message);
  }
  const reason = complaints === "" ? "" : `: ${clip(complaints.trim(), 300)}`;
  return new IrisError("IoError", `the database's process has ended${reason}`);
}

export class Engine {
  /** Settles when the process has gone, and its locks with it. */
  readonly ended: Promise<void>;
  usable = true;
  readonly #child: ChildProcessWithoutNullStreams;
  #keepsHostAlive = true;
  #pending: { rows: SqlValue[][]; resolve(reply: Reply): void; reject(error: unknown): void } | undefined;

  constructor(settings: Settings) {
    const child = this.#child = launch(settings);
    let complaints = "";
    child.stdin.on("error", () => {});
    child.stderr.setEncoding("utf8").on("data", (text: string) => complaints = (complaints + text).slice(0, 4096));
    child.stdout.setEncoding("utf8").on("data", lineSplitter((line) => this.#receive(line)));
    this.ended = new Promise((resolve) => {
      const end = (error: IrisError): void => {
        this.usable = false;
        this.#pending?.reject(error);
        resolve();
      };
      child.on("error", (error) => end(ioError("start the database's process", error)));
      child.on("close", () => end(crashError(complaints)));
    });
  }

  /** One request at a time. */
  ask(request: Request): Promise<Reply> {
    const line = encodeRequest(request);
    this.#keepHostAlive(true);
    return new Promise((resolve, reject) => {
      this.#pending = { rows: [], resolve, reject };
      this.#child.stdin.write(line);
    });
  }

  /** Unfinished work stays in the file until a connection that may write finds its journal. */
  kill(): void {
    this.usable = false;
    this.#keepHostAlive(true);
    this.#child.kill("SIGKILL");
  }

  async close(): Promise<void> {
    if (this.#pending !== undefined) this.kill();
    this.usable = false;
    this.#keepHostAlive(true);
    this.#child.stdin.end();
    const timer = setTimeout(() => this.kill(), MS_TO_CLOSE);
    await this.ended;
    clearTimeout(timer);
  }

  #receive(line: string): void {
    const pending = this.#pending;
    if (pending === undefined || !this.usable) return;
    try {
      const message = decodeRowsOrReply(line);
      if (Array.isArray(message)) return void pending.rows.push(...message);
      this.#pending = undefined;
      this.#keepHostAlive(false);
      pending.resolve({ ...message, rows: pending.rows });
    } catch (error) {
      pending.reject(ioError("read the database's answer", error));
      this.kill();
    }
  }

  /** Bun counts each `ref`, so only a change is passed on. */
  #keepHostAlive(keep: boolean): void {
    if (keep === this.#keepsHostAlive) return;
    this.#keepsHostAlive = keep;
    const { stdin, stdout, stderr } = this.#child;
    for (const part of [this.#child, stdin, stdout, stderr] as Partial<Pick<Socket, "ref" | "unref">>[]) {
      if (keep) part.ref?.();
      else part.unref?.();
    }
  }
}
