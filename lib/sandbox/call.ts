import { IrisError } from "./errors.ts";
import { joinQueue } from "./fair-queue.ts";
import { Holding } from "./holding.ts";
import type { Journal } from "./journal.ts";
import type { FullLimits, Usage } from "./limits.ts";
import { Meter } from "./meter.ts";
import type { Nesting } from "./nesting.ts";
import type { Sandbox } from "./sandbox.ts";
import type { SlotHolder } from "./slot.ts";

export const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** What hears of a call's end, and all else that most calls have none of. */
interface Watch {
  controller?: AbortController;
  cleanups?: Set<() => void>;
  waiters?: Set<(error: IrisError) => void>;
  stopped?: IrisError;
  holding?: Holding;
  context?: unknown;
  nesting?: Nesting;
  /** How often it has joined the fair queue, and how many of its places there are open. */
  slicesHad?: number;
  queued?: number;
}

function endWatch(watch: Watch): void {
  watch.controller?.abort(watch.stopped);
  for (const cleanup of watch.cleanups ?? []) cleanup();
  watch.cleanups = undefined;
  watch.holding?.end();
}

/**
 * One call into a plugin: its budget, its sandbox and its lifetime. Engines and effects pass this around.
 * The constructor sets four fields: a fifth makes JavaScriptCore allocate again, which is a third of a small call.
 */
export class Call extends Meter implements SlotHolder {
  declare readonly sandbox: Sandbox;
  declare slots: SlotHolder["slots"];
  declare finished: boolean;
  declare private watch: Watch | undefined;
  /** Figures for `usage.details`. */
  declare details?: Record<string, number>;
  /** Set when the call is recorded or replayed, or runs on a worker. */
  declare journal?: Journal;

  constructor(sandbox: Sandbox, limits: FullLimits, signal: AbortSignal | undefined, canWait: boolean) {
    super(limits, signal, canWait);
    this.sandbox = sandbox;
    this.slots = undefined;
    this.finished = false;
    this.watch = undefined;
  }

  /** Whose constants it uses. */
  get constantsOwner(): object {
    return this.journal?.standsAlone ? this : this.sandbox;
  }

  get usage(): Usage {
    const usage = { steps: this.steps, allocBytes: this.allocBytes };
    return this.details ? { ...usage, details: this.details } : usage;
  }

  /** Aborts when the call ends, for whatever reason. Pending I/O and host functions listen to it. */
  get signal(): AbortSignal {
    const watch = this.watch ??= {};
    watch.controller ??= new AbortController();
    if (this.finished) watch.controller.abort(watch.stopped);
    return watch.controller.signal;
  }

  /** What the application passed as the call's `context`. */
  get context(): unknown {
    return this.watch?.context;
  }

  set context(context: unknown) {
    (this.watch ??= {}).context = context;
  }

  /** Set for a call that a host function made. */
  get nesting(): Nesting | undefined {
    return this.watch?.nesting;
  }

  set nesting(nesting: Nesting) {
    (this.watch ??= {}).nesting = nesting;
  }

  get holding(): Holding {
    return (this.watch ??= {}).holding ??= new Holding(this);
  }

  /** Whether it waits only for its turn to compute. */
  get isQueued(): boolean {
    return (this.watch?.queued ?? 0) > 0;
  }

  /** Lets the host's event loop, and other guests, run. */
  async breathe(): Promise<void> {
    const watch = this.watch ??= {};
    const { promise, resolve: resume } = Promise.withResolvers<void>();
    const slicesHad = watch.slicesHad ?? 0;
    const leave = joinQueue(this.sandbox.share, { callId: this.id, slicesHad, isBulky: this.holding.isBulky, resume });
    watch.slicesHad = slicesHad + 1;
    watch.queued = (watch.queued ?? 0) + 1;
    try {
      await this.wait(promise, "a long computation");
    } catch (error) {
      leave();
      throw error;
    } finally {
      watch.queued--;
    }
    this.checkTime();
    // Its slice is its own, even if the wait for the promise has used it up.
    this.yieldDue = false;
    this.releaseFuel();
  }

  /** Runs `cleanup` when the call ends. The returned function cancels that. */
  onFinish(cleanup: () => void): () => void {
    const cleanups = (this.watch ??= {}).cleanups ??= new Set();
    cleanups.add(cleanup);
    return () => cleanups.delete(cleanup);
  }

  /** Throws under `callSync`. Ask before starting anything that cannot finish at once. */
  requireWaiting(what: string): void {
    if (this.canWait) return;
    throw new IrisError("HostError", `${what} has to wait, which callSync cannot do; use \`await plugin.call(…)\``);
  }

  /** Settles as `pending` does, unless the time limit, an abort or closing comes first. A late result is ignored. */
  wait<T>(pending: PromiseLike<T>, what: string): Promise<T> {
    const settled = Promise.resolve(pending);
    settled.catch(() => {});
    this.requireWaiting(what);
    this.checkTime();
    this.holding.settle();
    const waiters = this.watch?.waiters ?? this.startWatching();
    return new Promise<T>((resolve, reject) => {
      waiters.add(reject);
      const leave = (): boolean => waiters.delete(reject);
      settled.then(leave, leave);
      settled.then(resolve, reject);
    });
  }

  /** Ends the call from outside. The guest gets `error` at its next wait or check. */
  stop(error: IrisError): void {
    const watch = this.watch ??= {};
    watch.stopped ??= error;
    for (const reject of watch.waiters ?? []) reject(error);
    watch.waiters?.clear();
  }

  finish(): void {
    this.finished = true;
    if (this.watch !== undefined) endWatch(this.watch);
  }

  /** Whether it did nothing but compute briefly in compiled code, so that nothing can have kept hold of it. */
  get isTraceless(): boolean {
    return this.slots === undefined && this.watch === undefined && this.isUntimed;
  }

  /** Makes a finished, traceless call into a new one like it. */
  renew(): void {
    this.restart();
    this.finished = false;
  }

  protected override abortError(): IrisError | undefined {
    if (this.watch?.stopped) return this.watch.stopped;
    if (this.finished) return new IrisError("Aborted", "the call that started this work has ended");
    return this.sandbox.closedError() ?? super.abortError();
  }

  protected override memoryFailure(now: number, used: number, wanted: number): IrisError | undefined {
    return this.holding.failure(now, used, wanted);
  }

  /** One timer and one listener serve every wait of the call. */
  private startWatching(): Set<(error: IrisError) => void> {
    const timeLeft = this.timeLeft();
    if (timeLeft <= LONGEST_TIMER_MS) {
      const timer = setTimeout(() => this.stop(this.timeLimitError()), Math.max(Math.ceil(timeLeft), 0));
      this.onFinish(() => clearTimeout(timer));
    }
    const onAbort = (): void => this.stop(this.abortError()!);
    this.hostSignal?.addEventListener("abort", onAbort);
    this.onFinish(() => this.hostSignal?.removeEventListener("abort", onAbort));
    this.onFinish(onAbort);
    return this.watch!.waiters = new Set();
  }
}
