// One worker thread, as the host's thread sees it.
import { MessageChannel, type MessagePort, Worker } from "../../platform/threads.ts";
import { IrisError, messageOf } from "../../sandbox/errors.ts";
import { CALL_HAS_ENDED } from "./exchange.ts";
import type { HostedCall } from "./hosted-call.ts";
import { Line } from "./line.ts";
import { lastBegun, makeProgress, noticesHeard, takeBack } from "./progress.ts";
import type { Answer, Blueprint, PoolSetup, Question, Setup, Start, ToHost, ToWorker } from "./protocol.ts";

/** What concerns more than one worker. */
export type PoolNotice = Extract<ToHost, { kind: "constants" | "offer" | "chunk" | "helped" }>;

export interface PoolListener {
  hear(worker: PoolWorker, notice: PoolNotice): void;
  lose(worker: PoolWorker): void;
  /** Told that a worker has stalled or is still so, has come back, or has finished its last call. */
  review(worker: PoolWorker): void;
}

/** How often a worker with notices to read is looked at. Looks are counted, as time passes for a busy host too. */
const LOOK_MS = 50;
const LOOKS_UNTIL_STALLED = 2;
/** A stuck worker that holds a plugin's compiled modules gets this long to come back. */
const LOOKS_OF_PATIENCE = 100;
/** What a call that waits for the host adds to its worker's load. */
const WAITING_LOAD = 0.0001;

/** A plugin on one worker. */
export interface Residence {
  readonly loading: PromiseWithResolvers<void>;
  isLoaded: boolean;
  /** How many of the plugin's constants the worker has been sent. */
  constantsSent: number;
  /** Whether the plugin keeps something here that no other worker has. */
  isHome?: boolean;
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
  /** Jobs of other workers that it is helping with. */
  helping = 0;
  readonly plugins: Map<number, Residence> = new Map();
  readonly thread: Worker;
  readonly #port: MessagePort;
  readonly #line: Line<ToWorker, ToHost, Question, Answer>;
  readonly #calls = new Map<number, HostedCall>();
  /** Those of them that wait for the host's thread, and so leave the worker free. */
  readonly #waiting = new Set<number>();
  /** Calls that have failed here while the worker may still be in them. */
  readonly #overdue = new Set<number>();
  /** By call, its number among those that this worker has been sent. */
  readonly #serials = new Map<number, number>();
  /** What ends the wait of each call that has chosen this worker, while that loads its plugin. */
  readonly #arrivals = new Set<() => void>();
  readonly #progress = makeProgress();
  #lastSerial = 0;
  #posted = 0;
  #heardAtLastLook = 0;
  #silentLooks = 0;
  #nextLook: ReturnType<typeof setTimeout> | undefined;
  #isReady = false;
  readonly #starting = Promise.withResolvers<void>();
  /** Replies that the process must stay alive for, besides the ends of calls. */
  #expected = 1;

  constructor(setup: PoolSetup, private readonly pool: PoolListener) {
    const { port1, port2 } = new MessageChannel();
    const bells = new Int32Array(new SharedArrayBuffer(8));
    const workerData: Setup = { ...setup, progress: this.#progress, end: { port: port2, bells, side: 1 } };
    this.thread = new Worker(new URL("./plugin.worker.ts", import.meta.url), { workerData, transferList: [port2] });
    this.thread.on("error", (cause) => this.#die(cause));
    this.thread.on("exit", (code) => this.#die(`it exited with code ${code}`));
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
    const busy = this.#calls.size - this.#waiting.size + this.#overdue.size + this.#arrivals.size;
    return busy + this.helping / 2 + WAITING_LOAD * this.#waiting.size;
  }

  /** It has stopped reading its notices, as in one long primitive or in C. A backlog that moves is no stall. */
  get isStalled(): boolean {
    return this.#silentLooks >= LOOKS_UNTIL_STALLED && noticesHeard(this.#progress) === this.#heardAtLastLook;
  }

  /** It is stalled, and has not stopped a call that it was told to, so there is no telling when it will be back. */
  get isStuck(): boolean {
    return this.#overdue.size > 0 && this.isStalled;
  }

  /** Whether ending it would fail no call, and lose nothing worth waiting for. */
  get isDispensable(): boolean {
    if (!this.isStuck && this.#calls.size + this.#arrivals.size + this.helping > 0) return false;
    const begun = lastBegun(this.#progress);
    if (this.#calls.keys().some((call) => this.#serials.get(call)! <= begun)) return false;
    return this.#silentLooks >= LOOKS_OF_PATIENCE || !this.plugins.values().some(({ isHome }) => isHome);
  }

  post(notice: ToWorker): void {
    if (!this.isAlive) return;
    this.#line.post(notice);
    this.#posted++;
    if (this.#nextLook === undefined) this.#lookLater();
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

  /** Settles when the plugin has loaded, or sooner if the call should choose a worker again. */
  arrive({ loading }: Residence): Promise<void> {
    const { promise, resolve, reject } = Promise.withResolvers<void>();
    this.#arrivals.add(resolve);
    loading.promise.then(resolve, reject);
    return promise.finally(() => this.#arrivals.delete(resolve));
  }

  begin(call: HostedCall, start: Start): void {
    this.#calls.set(start.call, call);
    this.#serials.set(start.call, ++this.#lastSerial);
    this.post({ ...start, serial: this.#lastSerial });
    this.#expect(0);
  }

  noteWaiting(call: number, isWaiting: boolean): void {
    if (isWaiting && this.#calls.has(call)) this.#waiting.add(call);
    else this.#waiting.delete(call);
  }

  /** Forgets a call that has been stopped, and whose end has not come. */
  giveUpOn(call: number): void {
    if (!this.#calls.delete(call)) return;
    this.#waiting.delete(call);
    this.#overdue.add(call);
    this.#expect(0);
    if (this.isStalled) this.pool.review(this);
  }

  /** Sends the calls that have not begun here to choose a worker again. */
  sendBack(): void {
    const begun = takeBack(this.#progress, this.#lastSerial);
    for (const [call, serial] of this.#serials) {
      if (serial <= begun) continue;
      this.#calls.get(call)?.sendBack();
      this.#forget(call);
    }
    for (const resolve of this.#arrivals) resolve();
    this.#expect(0);
  }

  /** Ends it without failing any call. */
  retire(): void {
    this.sendBack();
    // It may have begun one at the last moment.
    if (this.#calls.size === 0) this.end(deathError("it was stuck in a call that had been stopped"));
  }

  #die(cause: unknown): void {
    if (!this.isAlive) return;
    // Loading may be what killed it, so the calls that wait for that are not sent to kill another.
    this.#arrivals.clear();
    this.sendBack();
    this.end(deathError(cause));
  }

  #forget(call: number): void {
    for (const calls of [this.#calls, this.#waiting, this.#overdue, this.#serials]) calls.delete(call);
  }

  #lookLater(): void {
    this.#nextLook = setTimeout(() => this.#look(), LOOK_MS);
    (this.#nextLook as { unref?(): void }).unref?.();
  }

  #look(): void {
    const heard = noticesHeard(this.#progress);
    const wasStalled = this.#silentLooks >= LOOKS_UNTIL_STALLED;
    const isSilent = this.#isReady && heard === this.#heardAtLastLook && heard < this.#posted;
    this.#silentLooks = isSilent ? this.#silentLooks + 1 : 0;
    this.#heardAtLastLook = heard;
    this.#nextLook = undefined;
    if (heard < this.#posted) this.#lookLater();
    if (wasStalled || this.isStalled) this.pool.review(this);
  }

  /** Fails all that it was doing. A thread that is stuck in C ends only when that returns, so nothing waits for it. */
  end(error: IrisError): void {
    if (!this.isAlive) return;
    this.isAlive = false;
    this.#starting.reject(error);
    for (const call of this.#calls.values()) call.fail(error);
    for (const { loading } of this.plugins.values()) loading.reject(error);
    clearTimeout(this.#nextLook);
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
        this.#isReady = true;
        this.#starting.resolve();
        return this.#expect(-1);
      case "loaded":
        this.#loaded(notice.plugin, notice.failure);
        return this.#expect(-1);
      case "settle":
        return this.#calls.get(notice.call)?.exchange.settle(notice);
      case "end":
        this.#calls.get(notice.call)?.end(notice);
        this.#forget(notice.call);
        this.#expect(0);
        return this.#calls.size === 0 ? this.pool.review(this) : undefined;
      case "evaluated":
        return this.#calls.get(notice.call)?.passOnConstant(notice.constant);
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
