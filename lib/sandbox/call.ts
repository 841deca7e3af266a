import { IrisError } from "./errors.ts";
import type { Journal } from "./journal.ts";
import type { Limits, Usage } from "./limits.ts";
import { Meter } from "./meter.ts";
import type { Sandbox } from "./sandbox.ts";

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** One call into a plugin: its budget, its sandbox and its lifetime. Engines and effects pass this around. */
export class Call extends Meter {
  declare readonly sandbox: Sandbox;
  /** Figures for `usage.details`. */
  declare details: Record<string, number> | undefined;
  /** The IRIS engine's state for this call, made on first need. */
  declare machine: object | undefined;
  /** Set when the call is recorded or replayed. */
  declare journal: Journal | undefined;
  /** Whose constants it uses: its sandbox's or, if it is recorded or replayed and so must stand alone, its own. */
  declare constantsOwner: object;
  declare finished: boolean;
  declare private lifetime: AbortController | undefined;
  declare private cleanups: Set<() => void> | undefined;
  declare private waiters: Set<(error: IrisError) => void> | undefined;
  declare private stopped: IrisError | undefined;

  constructor(sandbox: Sandbox, limits: Limits, signal: AbortSignal | undefined, canWait: boolean) {
    super(limits, signal, canWait);
    this.sandbox = sandbox;
    this.finished = false;
    this.details = undefined;
    this.machine = undefined;
    this.journal = undefined;
    this.constantsOwner = sandbox;
    this.lifetime = undefined;
    this.cleanups = undefined;
    this.waiters = undefined;
    this.stopped = undefined;
  }

  get usage(): Usage {
    const usage = { steps: this.steps, allocBytes: this.allocBytes };
    return this.details ? { ...usage, details: this.details } : usage;
  }

  /** Aborts when the call ends, for whatever reason. Pending I/O and host functions listen to it. */
  get signal(): AbortSignal {
    this.lifetime ??= new AbortController();
    if (this.finished) this.lifetime.abort(this.stopped);
    return this.lifetime.signal;
  }

  /** Runs `cleanup` when the call ends. The returned function cancels that. */
  onFinish(cleanup: () => void): () => void {
    const cleanups = this.cleanups ??= new Set();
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
    const waiters = this.waiters ?? this.startWatching();
    return new Promise<T>((resolve, reject) => {
      waiters.add(reject);
      const leave = (): boolean => waiters.delete(reject);
      settled.then(leave, leave);
      settled.then(resolve, reject);
    });
  }

  /** Ends the call from outside. The guest gets `error` at its next wait or check. */
  stop(error: IrisError): void {
    this.stopped ??= error;
    for (const reject of this.waiters ?? []) reject(error);
    this.waiters?.clear();
  }

  finish(): void {
    this.finished = true;
    this.lifetime?.abort(this.stopped);
    if (this.cleanups === undefined) return;
    for (const cleanup of this.cleanups) cleanup();
    this.cleanups = undefined;
  }

  protected override abortError(): IrisError | undefined {
    if (this.stopped) return this.stopped;
    if (this.finished) return new IrisError("Aborted", "the call that started this work has ended");
    return this.sandbox.closedError() ?? super.abortError();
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
    return this.waiters = new Set();
  }
}
