// One worker thread, as the host's thread sees it.
import { MessageChannel, type MessagePort, Worker } from "../../platform/threads.ts";
import { IrisError, messageOf } from "../../sandbox/errors.ts";
import { CALL_HAS_ENDED } from "./exchange.ts";
import type { HostedCall } from "./hosted-call.ts";
import { Line } from "./line.ts";
import type { Answer, Blueprint, Question, Setup, Start, ToHost, ToWorker } from "./protocol.ts";

/** What concerns more than one worker. */
export type PoolNotice = Extract<ToHost, { kind: "constants" | "offer" | "chunk" | "helped" }>;

export interface PoolListener {
  hear(worker: PoolWorker, notice: PoolNotice): void;
  lose(worker: PoolWorker): void;
}

/** A plugin on one worker. */
export interface Residence {
  readonly loading: PromiseWithResolvers<void>;
  isLoaded: boolean;
  /** How many of the plugin's constants the worker has been sent. */
  constantsSent: number;
}

function deathError(cause: unknown): IrisError {
  if ((cause as { code?: string } | undefined)?.code === "ERR_WORKER_OUT_OF_MEMORY") {
    return new IrisError("MemoryLimit", "the worker ran out of memory; lower limits.allocBytes", { cause });
  }
  const message = `the worker that ran this call died: ${messageOf(cause)}; another takes its place, so call again`;
  return new IrisError("HostError", message, { cause });
}

export class PoolWorker {
  isAlive = true;
  /** Calls that have chosen this worker and are waiting for it to load their plugin. */
  arriving = 0;
  /** Jobs of other workers that it is helping with. */
  helping = 0;
  readonly plugins: Map<number, Residence> = new Map();
  readonly thread: Worker;
  readonly #port: MessagePort;
  readonly #line: Line<ToWorker, ToHost, Question, Answer>;
  readonly #calls = new Map<number, HostedCall>();
  /** Calls that have failed here while the worker is still in them, each with the timer that will end it. */
  readonly #overdue = new Map<number, ReturnType<typeof setTimeout>>();
  readonly #starting = Promise.withResolvers<void>();
  /** Replies that the process must stay alive for, besides the ends of calls. */
  #expected = 1;

  constructor(setup: Omit<Setup, "end">, private readonly pool: PoolListener) {
    const { port1, port2 } = new MessageChannel();
    const bells = new Int32Array(new SharedArrayBuffer(8));
    const workerData: Setup = { ...setup, end: { port: port2, bells, side: 1 } };
    this.thread = new Worker(new URL("./plugin.worker.ts", import.meta.url), { workerData, transferList: [port2] });
    this.thread.on("error", (cause) => this.end(deathError(cause)));
    this.thread.on("exit", (code) => this.end(deathError(`it exited with code ${code}`)));
    this.#port = port1;
    this.#line = new Line({ port: port1, bells, side: 0 }, {
      hear: (notice) => this.#hear(notice),
      answer: (question) => this.#calls.get(question.call)?.answer(question) ?? CALL_HAS_ENDED,
    });
    this.started.catch(() => {});
  }

  get started(): Promise<void> {
    return this.#starting.promise;
  }

  /** How much it has to do. Only a worker with less than 1 has a core to spare. */
  get load(): number {
    let load = this.arriving + this.helping / 2 + 1000 * this.#overdue.size;
    for (const call of this.#calls.values()) load += call.isBusy ? 1 : 0.0001;
    return load;
  }

  post(notice: ToWorker): void {
    if (this.isAlive) this.#line.post(notice);
  }

  ask(question: Question, timeoutMs: number): Answer | undefined {
    return this.isAlive ? this.#line.ask(question, timeoutMs) : undefined;
  }

  house(plugin: number, blueprint: Blueprint): Residence {
    let residence = this.plugins.get(plugin);
    if (residence !== undefined) return residence;
    this.plugins.set(plugin, residence = { loading: Promise.withResolvers(), isLoaded: false, constantsSent: 0 });
    residence.loading.promise.catch(() => {});
    this.post({ kind: "load", plugin, blueprint });
    this.#expect(1);
    return residence;
  }

  evict(plugin: number): void {
    this.plugins.get(plugin)?.loading.reject(new IrisError("Aborted", "the plugin was closed during the call"));
    if (this.plugins.delete(plugin)) this.post({ kind: "unload", plugin });
  }

  begin(call: HostedCall, start: Start): void {
    this.#calls.set(start.call, call);
    this.post(start);
    this.#expect(0);
  }

  /** Forgets a call, and ends the worker: at once if it has no other, or else unless it does the same in time. */
  giveUpOn(call: number, patienceMs: number): void {
    if (!this.#calls.delete(call)) return;
    const end = (): void => this.end(deathError("it was stuck in a call that had been stopped"));
    if (this.#calls.size + this.arriving === 0) return end();
    const timer = setTimeout(end, patienceMs);
    (timer as { unref?(): void }).unref?.();
    this.#overdue.set(call, timer);
    this.#expect(0);
  }

  /** Fails all that it was doing. A thread that is stuck in C ends only when that returns, so nothing waits for it. */
  end(error: IrisError): void {
    if (!this.isAlive) return;
    this.isAlive = false;
    this.#starting.reject(error);
    for (const call of this.#calls.values()) call.fail(error);
    for (const { loading } of this.plugins.values()) loading.reject(error);
    this.#overdue.forEach((timer) => clearTimeout(timer));
    this.#calls.clear();
    this.#port.close();
    this.thread.unref();
    Promise.resolve(this.thread.terminate()).catch(() => {});
    this.pool.lose(this);
  }

  #hear(notice: ToHost): void {
    if (!this.isAlive) return;
    switch (notice.kind) {
      case "ready":
        this.#starting.resolve();
        return this.#expect(-1);
      case "loaded":
        this.#loaded(notice.plugin, notice.failure);
        return this.#expect(-1);
      case "settle":
        return this.#calls.get(notice.call)?.exchange.settle(notice);
      case "end":
        this.#calls.get(notice.call)?.end(notice);
        this.#calls.delete(notice.call);
        clearTimeout(this.#overdue.get(notice.call));
        this.#overdue.delete(notice.call);
        return this.#expect(0);
      default:
        return this.pool.hear(this, notice);
    }
  }

  #loaded(plugin: number, failure: string | undefined): void {
    const residence = this.plugins.get(plugin);
    if (residence === undefined) return;
    residence.isLoaded = failure === undefined;
    if (residence.isLoaded) return residence.loading.resolve();
    this.plugins.delete(plugin);
    residence.loading.reject(new IrisError("HostError", `a worker could not load the plugin: ${failure}`));
  }

  /** An idle pool must not keep the process from exiting. */
  #expect(change: number): void {
    this.#expected += change;
    for (const handle of [this.thread, this.#port]) {
      if (this.#expected + this.#calls.size > 0) handle.ref();
      else handle.unref();
    }
  }
}
