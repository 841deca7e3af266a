// One server's try at one job.
import { hasEdition2 } from "../../iris/boundary/json-form.ts";
import type { Call } from "../../sandbox/call.ts";
import { clip, IrisError } from "../../sandbox/errors.ts";
import type { Journal } from "../../sandbox/journal.ts";
import { type FullLimits, overrideLimits, UNLIMITED } from "../../sandbox/limits.ts";
import { timeLimitError } from "../../sandbox/meter.ts";
import { type CallState, decodedArguments, encoded, type Stage } from "../durable/state.ts";
import { stateAfter, takeTurn, type Turn } from "../durable/turn.ts";
import type { CallOptions } from "../options.ts";
import { LocalPlugin, type Runner } from "../plugin.ts";
import { decodeValue } from "../recording/values.ts";
import { type CallJob, checkedJob, type Notice, type Outcome, outcomeOfError, outcomeOfTurn } from "./format.ts";
import { type Hold, WATCH_MS } from "./hold.ts";
import type { Connection } from "./connection.ts";
import { RedisKeeper } from "./keeper.ts";
import type { Loaded, Loads } from "./loads.ts";
import type { Kept, Shelf } from "./shelf.ts";

/** How long a front has to send a source again. */
const SOURCE_WAIT_MS = 10_000;

/** What the attempts of one server have in common. */
export interface Station {
  readonly connection: Connection;
  readonly shelf: Shelf;
  readonly loads: Loads;
  readonly keyDigest: string | undefined;
}

/** Ends a call at its first effect or host function, before that happens. */
class Tripwire implements Journal {
  readonly replaying = false;
  error: IrisError | undefined;

  constructor(private readonly call: Call) {}

  through(): never {
    this.call.stop(this.error ??= new IrisError("Aborted", "the call needs a log"));
    throw this.error;
  }

  end(): void {
    if (this.error !== undefined) throw this.error;
  }
}

/** A worker calls C by itself, past any tripwire here. */
const callsCUnseen = ({ runner, sandbox }: Stage): boolean =>
  runner.send !== undefined && sandbox.gate.scope.layers[0].allowed.has("FfiCall");

function lowerOf(own: FullLimits, asked: CallJob["limits"]): FullLimits {
  const wanted = overrideLimits(UNLIMITED, { depth: Infinity, ...asked });
  const lower = (name: keyof FullLimits): number => Math.min(own[name], wanted[name]);
  return {
    steps: lower("steps"),
    allocBytes: lower("allocBytes"),
    heldBytes: lower("heldBytes"),
    timeMs: lower("timeMs"),
    depth: lower("depth"),
  };
}

export class Attempt {
  #call: Call | undefined;
  #takesJsonForms = false;
  /** By this machine's clock. */
  #deadline = Infinity;
  #clockOffset = 0;

  constructor(
    private readonly station: Station,
    private readonly hold: Hold,
    private readonly front: string,
    private readonly kept: Kept | undefined,
  ) {}

  /** Every failure is an outcome too. */
  async outcomeOf(data: unknown): Promise<Outcome> {
    const encode = (value: unknown, what: string): unknown => encoded(value, what, this.#takesJsonForms);
    try {
      const turn = await this.#run(checkedJob(data));
      return outcomeOfTurn(turn, this.#call?.steps ?? 0, encode);
    } catch (thrown) {
      return outcomeOfError(thrown, this.#call?.steps ?? 0, encode);
    }
  }

  async #run(job: CallJob): Promise<Turn> {
    const { connection, loads, keyDigest } = this.station;
    if (job.load.keyDigest !== undefined && job.load.keyDigest !== keyDigest) {
      const remedy = "servers sign and check snapshots, so give them that key";
      throw new IrisError("HostError", `the front has a \`snapshotKey\` that the server does not; ${remedy}`);
    }
    this.#clockOffset = await connection.clockOffset();
    this.#deadline = (this.kept?.deadline ?? job.deadline ?? Infinity) - this.#clockOffset;
    for (let waited = 0; waited < SOURCE_WAIT_MS; waited += WATCH_MS) {
      this.#requireWanted();
      const turn = await loads.use(job.load, (loaded) => this.#runIn(loaded, job));
      if (turn !== undefined) return turn;
      this.#tell({ lacks: "source" });
      await new Promise((resolve) => setTimeout(resolve, WATCH_MS));
    }
    throw new IrisError("IoError", "Redis has lost the plugin's source, and the front did not send it again");
  }

  #requireWanted(): void {
    this.hold.require();
    if (Date.now() < this.#deadline) return;
    throw new IrisError("TimeLimit", "the call's time ran out before a server could take it; raise limits.timeMs");
  }

  #tell(notice: Notice): void {
    const { hold } = this;
    void hold.confirm(this.station.shelf.tell(hold, this.front, notice));
  }

  async #runIn({ plugin, effectful }: Loaded, job: CallJob): Promise<Turn> {
    const { work } = job;
    const stage = LocalPlugin.stageOf(plugin, work.method !== "run");
    this.#takesJsonForms = hasEdition2(stage.sandbox);
    const state = await this.#stateOf(stage, job);
    this.#requireWanted();
    const limits = lowerOf(stage.sandbox.limits, job.limits);
    const endsAt = this.#endOfTime(job, limits.timeMs);
    const given = { context: decodeValue(job.context), show: job.show, reverse: job.reverse, signal: this.hold.signal };
    const options = (): CallOptions => ({ ...given, limits: { ...limits, timeMs: Math.max(endsAt - Date.now(), 0) } });
    try {
      const mayBePure = work.method === "run" && state.log === "" && !effectful.has(state.entry) &&
        !callsCUnseen(stage);
      const turn = mayBePure ? await this.#runIfPure(stage, state, options()) : undefined;
      if (turn !== undefined) return turn;
      if (mayBePure) effectful.add(state.entry);
      const keeperFor = (call: Call): RedisKeeper =>
        new RedisKeeper(this.#call = call, this.hold, this.station.shelf, this.kept?.parts ?? 0);
      return await takeTurn(stage, state, options(), { mayPause: work.method !== "run", keeperFor });
    } catch (error) {
      // The call was given what was left of its limit.
      const isLate = error instanceof IrisError && this.#call !== undefined &&
        error.message === timeLimitError(this.#call.limits.timeMs).message;
      throw isLate ? Object.assign(error, { message: timeLimitError(limits.timeMs).message }) : error;
    }
  }

  async #stateOf(stage: Stage, { work }: CallJob): Promise<CallState> {
    const state = work.method === "resume"
      ? await stateAfter(stage, work.snapshot, work.answers)
      : { entry: work.entry, args: work.args, key: work.key, pending: [], home: "", madeElsewhere: 0, log: "" };
    if (this.kept === undefined) return state;
    const { log, ties } = this.kept;
    if (ties.length === 0) return { ...state, log: state.log + log, home: "" };
    const problem = `the call's server stopped while the call had ${clip(ties.join(" and "), 400)}`;
    throw new IrisError("HostError", `${problem}, which another server cannot take over`);
  }

  /** A front's own time limit covers the whole way. One that has none is told of the server's, if it needs to be. */
  #endOfTime(job: CallJob, timeMs: number): number {
    const endsAt = Date.now() + timeMs;
    if (job.limits.timeMs !== undefined) return Math.min(endsAt, this.#deadline);
    if (endsAt > this.#deadline) {
      this.hold.onLasting = () => this.#tell({ timeMs, deadline: endsAt + this.#clockOffset });
    }
    return endsAt;
  }

  /** A call with no log shares the plugin's constants, and may go to a worker. Undefined if it needs a log after all. */
  async #runIfPure(stage: Stage, state: CallState, options: CallOptions): Promise<Turn | undefined> {
    let tripwire: Tripwire | undefined;
    const invoke: Runner["invoke"] = (call, name, args, options) => {
      this.#call = call;
      call.journal = tripwire = new Tripwire(call);
      return stage.runner.invoke(call, name, args, options);
    };
    try {
      return { done: true, ...await stage.run({ invoke }, state.entry ?? undefined, decodedArguments(state), options) };
    } catch (error) {
      if (tripwire?.error === undefined) throw error;
      return undefined;
    }
  }
}
