import { registerModule } from "../iris/boundary/parcels/catalog.ts";
import { IrisProgram } from "../iris/guest/iris-program.ts";
import { PRIMITIVES } from "../iris/guest/primitives.ts";
import type { CheckReport } from "../iris/tools/check/report.ts";
import type { Lower } from "../iris/tools/workspace.ts";
import { Call } from "../sandbox/call.ts";
import { type ErrorCode, IrisError } from "../sandbox/errors.ts";
import type { GuestProgram } from "../sandbox/guest.ts";
import { overrideLimits, type Usage } from "../sandbox/limits.ts";
import { mayBeNested, nestingOfNewCall } from "../sandbox/nesting.ts";
import type { Host, Sandbox } from "../sandbox/sandbox.ts";
import { type Channel, HostChannel } from "./channel.ts";
import type { Course } from "./durable/course.ts";
import { type Answers, encodeAnswers, firstState, type Stage } from "./durable/state.ts";
import type { Turn } from "./durable/turn.ts";
import { loadIris } from "./link/loading.ts";
import type { Unit } from "./link/sources.ts";
import { type CallOptions, checkArguments, checkCallOptions, checkCloseOptions, type CloseOptions } from "./options.ts";
import { journalFor } from "./recording/options.ts";
import { activityOf, type PluginStats } from "./stats.ts";

export interface RunResult {
  readonly value: unknown;
  readonly usage: Usage;
}

/** A loaded guest program. Values are copied in and out, and it stays usable after any error. */
export interface Plugin extends AsyncDisposable {
  readonly name: string;
  /** The capabilities and host functions that it may use, in manifest syntax. */
  readonly requires: readonly string[];
  /** Calls a function, or reads a constant, and gives its value. */
  call(name: string, args?: readonly unknown[], options?: CallOptions): Promise<unknown>;
  /** The same as `call`, for a guest that need not wait. */
  callSync(name: string, args?: readonly unknown[], options?: CallOptions): unknown;
  /** Calls `name`, or the entry point, and also reports what that cost. */
  run(name?: string, args?: readonly unknown[], options?: CallOptions): Promise<RunResult>;
  /** As `run`, for a call of an IRIS plugin that a host function may `pause()`. */
  start(name?: string, args?: readonly unknown[], options?: CallOptions): Promise<Turn>;
  /** Goes on with a paused call, in any process. `answers` is for some or all of its pending requests, by id. */
  resume(snapshot: string, answers?: Answers, options?: CallOptions): Promise<Turn>;
  /** Opens the host's end of the channel that the guest reaches with `send_message` and `recv_message`. */
  channel(name: string): Channel;
  /** Checks types, contracts and costs, with no effects. The other languages are checked as they load. */
  check(): Promise<CheckReport>;
  /** The content address of an IRIS plugin with its imports: what `pin` takes and `import #hash` names. */
  hash(): Promise<string>;
  /** Puts an IRIS plugin, with its imports, into the runtime's store, and gives its hash. */
  publish(): Promise<string>;
  stats(): PluginStats;
  /**
   * Refuses new calls, ends those that are running and releases what it holds. With `drain`, it first lets them finish.
   * Closing the runtime closes every plugin.
   */
  close(options?: CloseOptions): Promise<void>;
}

/** The program itself, or what sends its calls to workers. */
export interface Runner extends Pick<GuestProgram, "invoke"> {
  /** Has a worker take one turn of a call that may pause. Gives a promise of its Ending. */
  send?(call: Call, name: string | undefined, args: readonly unknown[], options: CallOptions, course: Course): unknown;
}

const NO_ARGUMENTS: readonly unknown[] = [];
/** What every call reads is spelt out, since finding that a property is absent takes longer. */
const NO_OPTIONS: CallOptions = { limits: undefined, signal: undefined, context: undefined, show: undefined };
const MOST_BYTES_KEPT_BY_ERROR = 2 ** 16;

function failureOf(call: Call, error: unknown): unknown {
  // V8 keeps alive the objects on an error's stack, and through them the guest's data. The host's own frames will do.
  if (call.allocBytes > MOST_BYTES_KEPT_BY_ERROR && error instanceof IrisError) {
    Error.captureStackTrace(error);
    if (error.code !== "HostError" && error.cause instanceof IrisError) Error.captureStackTrace(error.cause);
  }
  return call.journal?.explain?.(error) ?? error;
}

/** The calls that wait have grown, so room is made for a new one, or it is refused, before it has any effect. */
function admit(call: Call): void {
  const { ledger } = call.sandbox.host;
  const failure = call.holding.failure(performance.now(), 0, 0);
  if (failure) throw failure;
  ledger.needsLook = false;
}

export class LocalPlugin implements Plugin {
  readonly #program: GuestProgram;
  readonly #runner: Runner;
  readonly #sandbox: Sandbox;
  readonly #host: Host;
  readonly #reusesCalls: boolean;
  /** Allocating a Call is half the cost of a small `callSync`. */
  #spareCall: Call | undefined;
  #closed = false;
  #calls = 0;
  #steps = 0;
  #errors: Partial<Record<ErrorCode, number>> | undefined;
  /** Its calls that are on the stack, and those that have had to wait. */
  #computing = 0;
  #suspended: Set<Call> | undefined;
  /** Set while `close` waits for them. */
  #drained: PromiseWithResolvers<void> | undefined;

  constructor(program: GuestProgram, sandbox: Sandbox, runner: Runner = program) {
    if (program instanceof IrisProgram) registerModule(sandbox, program.module);
    this.#program = program;
    this.#reusesCalls = program instanceof IrisProgram;
    this.#runner = runner;
    this.#sandbox = sandbox;
    this.#host = sandbox.host;
    this.#host.pluginCount++;
  }

  /** For the tools. */
  static programOf(plugin: Plugin): GuestProgram {
    return (plugin as LocalPlugin).#program;
  }

  /** Another program in the same sandbox. */
  static beside(plugin: Plugin, program: GuestProgram): Plugin {
    return new LocalPlugin(program, (plugin as LocalPlugin).#sandbox);
  }

  /** Loads IRIS source on top of an IRIS plugin: it sees that one's names and shares its sandbox. */
  static async extend(plugin: Plugin, unit: Unit, lower?: Lower): Promise<Plugin> {
    const base = plugin as LocalPlugin;
    const program = await loadIris(unit, base.#sandbox, (base.#program as IrisProgram).module, lower);
    return new LocalPlugin(program, base.#sandbox);
  }

  /** For calls that may pause or move. */
  static stageOf(plugin: Plugin, mayPause = true): Stage {
    const local = plugin as LocalPlugin;
    local.#requireOpen();
    return {
      module: mayPause ? local.#irisModule("paused") : undefined,
      sandbox: local.#sandbox,
      program: local.#program,
      runner: local.#runner,
      run: (runner, name, args, options) => local.#run(runner, name, args, options),
    };
  }

  get name(): string {
    return this.#sandbox.name;
  }

  get requires(): readonly string[] {
    return this.#program.requires;
  }

  async call(name: string, args?: readonly unknown[], options?: CallOptions): Promise<unknown> {
    return (await this.run(name, args, options)).value;
  }

  callSync(name: string, args = NO_ARGUMENTS, options = NO_OPTIONS): unknown {
    const call = this.#spareCall;
    const host = this.#host;
    const isUsual = call !== undefined && options === NO_OPTIONS && Array.isArray(args) && !host.closed &&
      !host.ledger.needsLook && this.#computing === 0 && !mayBeNested();
    if (!isUsual) return this.#callAfresh(name, args, options);

    // This is `#callAfresh`, less all that cannot apply. The call stays the spare, unless it leaves a trace.
    call.renew();
    this.#computing = 1;
    host.computingCount++;
    let value: unknown;
    try {
      value = this.#runner.invoke(call, name, args, options);
    } catch (error) {
      this.#computing = 0;
      host.computingCount--;
      this.#spareCall = undefined;
      throw this.#spareFailed(call, error);
    }
    this.#computing = 0;
    host.computingCount--;
    if (!call.isTraceless) this.#spareCall = undefined;
    this.#end(call);
    return value;
  }

  run(name?: string, args = NO_ARGUMENTS, options = NO_OPTIONS): Promise<RunResult> {
    return this.#run(this.#runner, name, args, options);
  }

  async start(name?: string, args = NO_ARGUMENTS, options = NO_OPTIONS): Promise<Turn> {
    const stage = LocalPlugin.stageOf(this);
    // The arguments are copied before anything waits.
    const state = firstState(stage, name, args);
    return await (await import("./durable/turn.ts")).takeTurn(stage, state, options);
  }

  async resume(snapshot: string, answers: Answers = {}, options = NO_OPTIONS): Promise<Turn> {
    const stage = LocalPlugin.stageOf(this);
    const copied = encodeAnswers(stage, answers);
    const { stateAfter, takeTurn } = await import("./durable/turn.ts");
    return await takeTurn(stage, await stateAfter(stage, snapshot, copied), options);
  }

  async #run(
    runner: Runner,
    name: string | undefined,
    args: readonly unknown[],
    options: CallOptions,
  ): Promise<RunResult> {
    const call = this.#begin(args, options, true);
    try {
      let value = this.#invoke(runner, call, name, args, options);
      if (value instanceof Promise) {
        this.#sandbox.addWaitingCall(call);
        (this.#suspended ??= new Set()).add(call);
        value = await value.finally(() => {
          this.#sandbox.removeWaitingCall(call);
          this.#suspended!.delete(call);
        });
      }
      call.journal?.end();
      return { value, usage: call.usage };
    } catch (error) {
      throw this.#failed(call, error);
    } finally {
      this.#end(call);
    }
  }

  channel(name: string): Channel {
    this.#requireOpen();
    const { boundary } = this.#program instanceof IrisProgram ? this.#program.module.origin.primitives : PRIMITIVES;
    return new HostChannel(name, this.#sandbox, boundary);
  }

  async check(): Promise<CheckReport> {
    if (!(this.#program instanceof IrisProgram)) return { ok: true, findings: [] };
    const { checkModule } = await import("../iris/tools/check/check.ts");
    return await checkModule(this.#program.module, this.#sandbox);
  }

  async hash(): Promise<string> {
    return (await import("./store/fragments.ts")).moduleId(this.#irisModule("hashed"));
  }

  async publish(): Promise<string> {
    this.#requireOpen();
    return await (await import("./store/fragments.ts")).publish(this.#irisModule("published"), this.#host);
  }

  stats(): PluginStats {
    const activity = activityOf(this.#suspended ?? [], this.#computing, this.#sandbox.retainedBytes);
    return { ...activity, calls: this.#calls, steps: this.#steps, errors: { ...this.#errors } };
  }

  async close(options?: CloseOptions): Promise<void> {
    if (options !== undefined) checkCloseOptions(options);
    if (!this.#closed) this.#host.pluginCount--;
    this.#closed = true;
    this.#spareCall = undefined;
    if (options?.drain === true && !this.#isIdle) await (this.#drained ??= Promise.withResolvers()).promise;
    for (const call of this.#host.waitingCalls) {
      if (call.sandbox === this.#sandbox) call.stop(new IrisError("Aborted", "the plugin was closed during the call"));
    }
    return this.#sandbox.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #callAfresh(name: string, args: readonly unknown[], options: CallOptions): unknown {
    const call = this.#begin(args, options, false);
    try {
      const value = this.#invoke(this.#runner, call, name, args, options);
      call.journal?.end();
      if (options === NO_OPTIONS && this.#reusesCalls && call.isTraceless && !this.#closed) this.#spareCall = call;
      return value;
    } catch (error) {
      throw this.#failed(call, error);
    } finally {
      this.#end(call);
    }
  }

  #spareFailed(call: Call, thrown: unknown): unknown {
    try {
      return this.#failed(call, thrown);
    } finally {
      this.#end(call);
    }
  }

  #invoke(
    runner: Runner,
    call: Call,
    name: string | undefined,
    args: readonly unknown[],
    options: CallOptions,
  ): unknown {
    const host = this.#host;
    if (host.ledger.needsLook) admit(call);
    this.#computing++;
    host.computingCount++;
    try {
      return runner.invoke(call, name, args, options);
    } finally {
      this.#computing--;
      host.computingCount--;
    }
  }

  #failed(call: Call, thrown: unknown): unknown {
    const error = failureOf(call, thrown);
    if (error instanceof IrisError) (this.#errors ??= {})[error.code] = (this.#errors[error.code] ?? 0) + 1;
    return error;
  }

  #end(call: Call): void {
    call.finish();
    this.#calls++;
    this.#steps += call.steps;
    if (this.#drained !== undefined && this.#isIdle) this.#drained.resolve();
  }

  get #isIdle(): boolean {
    return this.#computing + (this.#suspended?.size ?? 0) === 0;
  }

  #irisModule(action: string): IrisProgram["module"] {
    if (this.#program instanceof IrisProgram) return this.#program.module;
    throw new IrisError("TypeError", `only IRIS plugins can be ${action}; import ${this.name} from one`);
  }

  #requireOpen(): void {
    if (this.#closed || this.#host.closed) {
      throw new IrisError("Aborted", `the ${this.#closed ? "plugin" : "runtime"} is closed; load the plugin again`);
    }
  }

  #begin(args: readonly unknown[], options: CallOptions, canWait: boolean): Call {
    this.#requireOpen();
    checkArguments(args);
    const nesting = nestingOfNewCall();
    if (options !== NO_OPTIONS) checkCallOptions(options);
    const call = new Call(this.#sandbox, overrideLimits(this.#sandbox.limits, options.limits), options.signal, canWait);
    if (nesting !== undefined) call.nesting = nesting;
    if (options.context !== undefined) call.context = options.context;
    if (options.signal?.aborted) call.checkTime();
    const journal = options === NO_OPTIONS ? undefined : journalFor(call, options);
    if (journal !== undefined) call.journal = journal;
    return call;
  }
}
