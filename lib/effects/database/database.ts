// A plugin's one connection. Its calls take turns, and a transaction belongs to the call that began it.
import { process } from "../../platform/node.ts";
import type { Call } from "../../sandbox/call.ts";
import { IrisError } from "../../sandbox/errors.ts";
import { bytesLeft } from "../budget.ts";
import { attempt } from "../failure.ts";
import { Signal } from "../signal.ts";
import { Engine } from "./engine.ts";
import type { Reply, Request, Settings } from "./protocol.ts";

const fs = process.getBuiltinModule("node:fs");
const paths = process.getBuiltinModule("node:path");

const ROLLBACK: Request = { sql: "ROLLBACK", parameters: [], writes: true, budget: 0 };

/** A private database has to outlive its process, so it is a file: in memory where the system offers that. */
function makeScratchFolder(): string {
  try {
    return fs.mkdtempSync("/dev/shm/iris-db-");
  } catch {
    return fs.mkdtempSync(paths.join(process.getBuiltinModule("node:os").tmpdir(), "iris-db-"));
  }
}

const scratchFolders = new Set<string>();

function removeScratchFolder(folder: string): void {
  scratchFolders.delete(folder);
  fs.rmSync(folder, { recursive: true, force: true });
}

// For a host that exits without closing its runtime.
process.once("exit", () => scratchFolders.forEach(removeScratchFolder));

export class Database {
  readonly #turns = new Signal();
  #settings: Settings | undefined;
  #engine: Engine | undefined;
  #busy = false;
  #closed = false;
  /** The call whose transaction is open. */
  #owner: { readonly id: number; readonly forget: () => void } | undefined;

  /** `path` is undefined for the private database. */
  async ask(call: Call, path: string | undefined, request: Omit<Request, "budget">): Promise<Reply> {
    const { reply } = await this.#turns.until(call, "the database", () => {
      if (this.#closed) throw new IrisError("Aborted", "the plugin was closed during the call");
      if (this.#busy || (this.#owner !== undefined && this.#owner.id !== call.id)) return undefined;
      const reply = this.#takeTurn(() => this.#send(call, path, { ...request, budget: bytesLeft(call) }));
      reply.catch(() => {});
      return { reply };
    });
    return await call.wait(reply, "the database");
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#turns.notify();
    await this.#engine?.close();
    const scratch = this.#settings?.scratch;
    if (scratch !== undefined) removeScratchFolder(scratch);
  }

  async #takeTurn<T>(work: () => Promise<T>): Promise<T> {
    this.#busy = true;
    try {
      return await work();
    } finally {
      this.#busy = false;
      this.#turns.notify();
    }
  }

  async #send(call: Call, path: string | undefined, request: Request): Promise<Reply> {
    const engine = this.#runningEngine(path);
    const forget = call.onFinish(() => engine.kill());
    try {
      const reply = await engine.ask(request);
      if (!reply.inTransaction) this.#disown();
      else this.#owner ??= { id: call.id, forget: call.onFinish(() => this.#abandon(engine)) };
      return reply;
    } catch (error) {
      this.#disown();
      engine.kill();
      await engine.ended;
      throw error;
    } finally {
      forget();
    }
  }

  #disown(): void {
    this.#owner?.forget();
    this.#owner = undefined;
  }

  /** A transaction that is left open would lock the file and swallow later calls' writes. */
  #abandon(engine: Engine): void {
    this.#owner = undefined;
    if (this.#busy) return;
    if (engine.usable) this.#takeTurn(() => engine.ask(ROLLBACK)).catch(() => {});
    else this.#turns.notify();
  }

  #runningEngine(path: string | undefined): Engine {
    if (this.#engine?.usable) return this.#engine;
    return this.#engine = attempt("start the database's process", () => {
      if (path !== undefined) {
        this.#settings = { path, hostPid: process.pid };
      } else if (this.#settings === undefined) {
        const scratch = makeScratchFolder();
        scratchFolders.add(scratch);
        this.#settings = { path: paths.join(scratch, "private.db"), scratch, hostPid: process.pid };
      }
      return new Engine(this.#settings);
    });
  }
}
