// A runtime's worker threads. Each runs any number of calls, which take turns as they do on the host's thread.
import { DECLARATIONS } from "../../../ffi/signatures.ts";
import { IrisError, messageOf } from "../../sandbox/errors.ts";
import type { GuestProgram } from "../../sandbox/guest.ts";
import type { Host, Sandbox } from "../../sandbox/sandbox.ts";
import type { Unit } from "../link/sources.ts";
import { TOOLS, USUAL_EDITION } from "../options.ts";
import { callOff, chunkCount, type Claims } from "./claims.ts";
import { prepareEffects } from "./effects.ts";
import { type PoolListener, type PoolNotice, PoolWorker } from "./pool-worker.ts";
import { PooledProgram } from "./pooled-program.ts";
import type { PoolSetup } from "./protocol.ts";
import { wireLayer } from "./scopes.ts";

/** How many more threads than its size a pool may have, while some are stuck. */
const MOST_STAND_INS = 4;

/** An offer of work that some workers have taken up. */
interface Help {
  readonly owner: PoolWorker;
  readonly offer: number;
  readonly claims: Claims;
  readonly helpers: Set<PoolWorker>;
}

/** Takes a plugin off the workers when it is closed. */
class Tenancy {
  close: () => void = () => {};
}

export class WorkerPool implements PoolListener {
  readonly #setup: PoolSetup;
  readonly #workers = new Set<PoolWorker>();
  readonly #plugins = new Map<number, WeakRef<PooledProgram>>();
  /** A plugin that the host drops without closing it must not stay on the workers for good. */
  readonly #dropped = new FinalizationRegistry<number>((plugin) => this.#evict(plugin));
  /** By ticket. */
  readonly #helps = new Map<number, Help>();
  #lastNumber = 0;
  #closed = false;

  private constructor(private readonly size: number, host: Host) {
    this.#setup = {
      engine: host.engine,
      memoryBytes: host.ledger.limit / size,
      ffi: DECLARATIONS.get(host),
      hasHook: host.onEffect !== undefined,
      hasHelpers: size > 1,
    };
  }

  static async start(size: number, host: Host): Promise<WorkerPool> {
    const pool = new WorkerPool(size, host);
    try {
      pool.#fill();
      await Promise.all([prepareEffects(), ...[...pool.#workers].map(({ started }) => started)]);
      return pool;
    } catch (error) {
      pool.close();
      const cause = error instanceof IrisError ? error.cause : error;
      const remedy = "on Deno, workers need --allow-read for this package's files";
      throw new IrisError("HostError", `a worker could not start: ${messageOf(cause)}; ${remedy}`, { cause });
    }
  }

  adopt(program: GuestProgram, sandbox: Sandbox, unit: Unit, imports: Map<string, Unit>): PooledProgram {
    const plugin = ++this.#lastNumber;
    const { scope, folder } = sandbox.gate;
    const { limits, functions } = sandbox;
    const blueprint = {
      limits,
      functionNames: [...functions.keys()],
      tools: TOOLS.get(sandbox)?.types,
      unit,
      imports,
      grant: scope.layers.map(wireLayer),
      folder,
      edition: USUAL_EDITION.get(sandbox),
    };
    const pooled = new PooledProgram(plugin, this, program, sandbox, blueprint);
    this.#plugins.set(plugin, new WeakRef(pooled));
    this.#dropped.register(pooled, plugin);
    sandbox.resource(Tenancy).close = this.#evict.bind(this, plugin);
    return pooled;
  }

  leastLoaded(): PoolWorker {
    if (this.#closed) throw new IrisError("Aborted", "the runtime was closed during the call");
    // Dead workers are replaced here and not at once, so that one which cannot start is not tried without end.
    this.#fill();
    const workers = [...this.#workers];
    const choices = [workers.filter(({ isStalled }) => !isStalled), workers.filter(({ isStuck }) => !isStuck), workers];
    return choices.find(({ length }) => length > 0)!.reduce((least, other) => other.load < least.load ? other : least);
  }

  /** A worker is ended only when that fails no call. Until then, one that is stuck has another to stand in for it. */
  review(worker: PoolWorker): void {
    const { isStuck } = worker;
    if ((isStuck || this.#soundCount > this.size) && worker.isDispensable) return worker.retire();
    if (!worker.isStalled) return;
    const hasRoom = isStuck && this.#lacksWorker;
    if (hasRoom || this.#workers.values().some(({ isStalled }) => !isStalled)) worker.sendBack();
  }

  hear(worker: PoolWorker, notice: PoolNotice): void {
    if (notice.kind === "constants") return this.#plugins.get(notice.plugin)?.deref()?.addConstants(notice.constants);
    if (notice.kind === "offer") return this.#recruit(worker, notice);
    if (notice.kind === "helped") return this.#dismiss(worker, notice.ticket);
    const help = this.#helps.get(notice.ticket);
    help?.owner.post({ kind: "chunk", offer: help.offer, chunk: notice.chunk });
  }

  lose(worker: PoolWorker): void {
    this.#workers.delete(worker);
    for (const [ticket, { owner, claims, helpers }] of this.#helps) {
      if (owner === worker || helpers.has(worker)) callOff(claims);
      this.#dismiss(worker, ticket);
    }
  }

  close(): void {
    this.#closed = true;
    for (const worker of this.#workers) worker.end(new IrisError("Aborted", "the runtime was closed during the call"));
  }

  get #soundCount(): number {
    return this.#workers.values().reduce((count, { isStuck }) => isStuck ? count : count + 1, 0);
  }

  get #lacksWorker(): boolean {
    return this.#soundCount < this.size && this.#workers.size < this.size + MOST_STAND_INS;
  }

  #fill(): void {
    while (this.#lacksWorker) this.#workers.add(new PoolWorker(this.#setup, this));
  }

  #evict(plugin: number): void {
    this.#plugins.delete(plugin);
    for (const worker of this.#workers) worker.evict(plugin);
  }

  #recruit(owner: PoolWorker, { plugin, offer, job }: Extract<PoolNotice, { kind: "offer" }>): void {
    const program = this.#plugins.get(plugin)?.deref();
    const idle = [...this.#workers].filter((worker) => worker !== owner && worker.load < 0.5 && !worker.isStalled);
    if (program === undefined || idle.length === 0) return owner.post({ kind: "helpOver", offer });
    const ticket = ++this.#lastNumber;
    const helpers = new Set(idle.slice(0, chunkCount(job.claims)));
    this.#helps.set(ticket, { owner, offer, claims: job.claims, helpers });
    for (const helper of helpers) {
      helper.helping++;
      program.equip(helper);
      helper.post({ kind: "help", plugin, ticket, job });
    }
  }

  #dismiss(helper: PoolWorker, ticket: number): void {
    const help = this.#helps.get(ticket);
    if (!help?.helpers.delete(helper)) return;
    helper.helping--;
    if (help.helpers.size > 0) return;
    this.#helps.delete(ticket);
    help.owner.post({ kind: "helpOver", offer: help.offer });
  }
}
