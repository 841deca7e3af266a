// A plugin's one connection. Its calls take turns, and a transaction belongs to the call that began it.
import { process } from "../../platform/node.ts";
import type { Call } from "../../sandbox/call.ts";
import { IrisError } from "../../sandbox/errors.ts";
import { tie } from "../../sandbox/ties.ts";
import { bytesLeft } from "../budget.ts";
import { attempt } from "../failure.ts";
import { Signal } from "../signal.ts";
import { Engine } from "./engine.ts";
import type { Reply, Request, Settings } from "./protocol.ts";

const fs = process.getBuiltinModule("node:fs");
const paths = process.getBuiltinModule("node:path");

const ROLLBACK: Request = { sql: "ROLLBACK", parameters: [], writes: true, budget: 0 };
const RECOVERY: Request = { ...ROLLBACK, sql: "", recovers: true };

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
  /** Settles when the database is free for the next request. */
  #turn: Promise<void> | undefined;
  /** Set while killing the process would leave a write half done. */
  #isMidWrite = false;
  #isRecovering = false;
  /** Set when a transaction's call has ended, until it is rolled back. */
  #isAbandoned = false;
  #closed = false;
  /** The call whose transaction is open. */
  #owner: { readonly id: number; readonly forget: () => void } | undefined;

  /** `path` is undefined for the private database. */
  async ask(call: Call, path: string | undefined, request: Omit<Request, "budget">): Promise<Reply> {
    const { reply } = await this.#turns.until(call, "the database", () => {
      if (this.#closed) throw new IrisError("Aborted", "the plugin was closed during the call");
      if (this.#turn !== undefined || (this.#owner !== undefined && this.#owner.id !== call.id)) return undefined;
      return { reply: this.#takeTurn(() => this.#send(call, path, { ...request, budget: bytesLeft(call) })) };
    });
    return await call.wait(reply, "the database");
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#turns.notify();
    if (!this.#isRecovering) await this.#engine?.close();
    await this.#turn;
    await this.#recover();
    await this.#engine?.close();
    const scratch = this.#settings?.scratch;
    if (scratch !== undefined) removeScratchFolder(scratch);
  }

  /** The work's own call does not wait for the recovery after it; the next one does. */
  #takeTurn<T>(work: () => Promise<T>): Promise<T> {
    const outcome = work();
    const end = async (): Promise<void> => {
      await this.#recover();
      // An owner may have gone at any time during this turn.
      while (this.#isAbandoned) await this.#rollBack();
      this.#turn = undefined;
      if (this.#owner === undefined || this.#closed) this.#turns.notify();
      else this.#turns.notifyCall(this.#owner.id);
    };
    this.#turn = outcome.then(end, end);
    return outcome;
  }

  async #askEngine(engine: Engine, request: Request): Promise<Reply> {
    this.#isMidWrite ||= request.writes;
    const reply = await engine.ask(request);
    this.#isMidWrite = reply.inTransaction;
    return reply;
  }

  /** A process that ends in the middle of a write leaves a journal, and whoever can only read the file is shut out. */
  async #recover(): Promise<void> {
    const engine = this.#engine;
    if (!this.#isMidWrite || engine === undefined || engine.usable) return;
    this.#isMidWrite = false;
    this.#isRecovering = true;
    try {
      await engine.ended;
      const { path, scratch } = this.#settings!;
      const hasJournal = ["-journal", "-wal"].some((ending) => fs.existsSync(path + ending));
      // The private database has no other user, and recovers when it is next opened.
      if (hasJournal && scratch === undefined) await this.#runningEngine(path).ask(RECOVERY);
    } catch {
      // The next request tries again, and reports what is wrong.
    } finally {
      this.#isRecovering = false;
    }
  }

  async #send(call: Call, path: string | undefined, request: Request): Promise<Reply> {
    const engine = this.#runningEngine(path);
    const forget = call.onFinish(() => engine.kill());
    try {
      const reply = await this.#askEngine(engine, request);
      if (!reply.inTransaction) this.#disown();
      else this.#owner ??= { id: call.id, forget: call.onFinish(() => this.#abandon()) };
      tie(call, this, () => this.#owner?.id === call.id ? "a transaction of the database" : undefined);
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
  #abandon(): void {
    this.#owner = undefined;
    this.#isAbandoned = true;
    if (this.#turn === undefined) this.#takeTurn(async () => {});
  }

  async #rollBack(): Promise<void> {
    this.#isAbandoned = false;
    const engine = this.#engine;
    if (engine?.usable && this.#isMidWrite) await this.#askEngine(engine, ROLLBACK).catch(() => {});
    await this.#recover();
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
