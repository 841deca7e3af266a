// A helper's side of parallel work. It delivers a chunk only if that was pure and went well. Anything else calls the
// job off, and its owner comes to the same effect or error in its turn.
import type { Bundle } from "../../effects/parcel.ts";
import { Kind, KINDS } from "../../iris/boundary/parcels/ops.ts";
import { pack } from "../../iris/boundary/parcels/pack.ts";
import { unpack } from "../../iris/boundary/parcels/unpack.ts";
import { Fiber } from "../../iris/engine/interpreter/fiber.ts";
import { Suspension } from "../../iris/engine/interpreter/frame.ts";
import { MACHINE, Machine } from "../../iris/engine/interpreter/machine.ts";
import { detachedSite } from "../../iris/engine/threads/programs.ts";
import type { Driver } from "../../iris/graph/driver.ts";
import { PRIMITIVES } from "../../iris/guest/primitives.ts";
import { listLoop, programLoop } from "../../iris/library/parallel/work.ts";
import type { List } from "../../iris/values/list.ts";
import type { Tuple, Value } from "../../iris/values/value.ts";
import { Call } from "../../sandbox/call.ts";
import { IrisError } from "../../sandbox/errors.ts";
import { callOff, chunkStart, claimAsHelper, isCalledOff } from "./claims.ts";
import type { Job } from "./protocol.ts";
import { scratchCall, STEPS_PER_COPYING_STEP } from "./scratch.ts";
import type { WorkerPlugin } from "./worker-plugin.ts";

/** Results this small are worth sending however little they took. */
const FREE_COPYING_STEPS = 256;

/** One budget for all the chunks that this worker takes: what the owner had left. */
class HelperCall extends Call {
  constructor(private readonly plugin: WorkerPlugin, private readonly job: Job) {
    super(plugin.sandbox, job.limits, undefined, true);
    this.journal = { replaying: false, through: () => this.giveUp(), end() {} };
  }

  async complete(driver: Driver): Promise<void> {
    const fiber = new Fiber(this);
    let outcome = this.#purely(() => fiber.startDriver(driver));
    while (outcome instanceof Suspension) {
      if (outcome.reason !== "breathe") this.giveUp();
      await this.breathe();
      outcome = this.#purely(() => fiber.resume());
    }
    this.checkTime();
  }

  giveUp(): never {
    callOff(this.job.claims);
    throw this.abortError();
  }

  protected override abortError(): IrisError | undefined {
    if (!isCalledOff(this.job.claims)) return super.abortError();
    return new IrisError("Aborted", "the work that this worker was helping with has been called off");
  }

  /** Other calls of the plugin run between these turns, and they may use its state. */
  #purely(turn: () => Value | Suspension): Value | Suspension {
    const { sandbox } = this.plugin;
    sandbox.onImpurity = () => this.giveUp();
    try {
      return turn();
    } finally {
      sandbox.onImpurity = undefined;
    }
  }
}

/** What a call keeps for itself, such as its random numbers and its buffers, depends on the order of the work. */
class PureMachine extends Machine {
  constructor(private readonly helper: HelperCall, evaluations: number) {
    super(helper);
    this.evaluations = evaluations;
  }

  override local(): never {
    this.helper.giveUp();
  }
}

/** A copy of a Program would be paid for again where the original has been already. */
const holdsProgram = ({ ops }: Bundle): boolean => ops.some((op) => op % KINDS === Kind.Program);

async function takeChunks(call: HelperCall, plugin: WorkerPlugin, ticket: number, job: Job): Promise<void> {
  const { kind, first, end, claims } = job;
  const inputs = unpack(scratchCall(plugin.sandbox), job.inputs) as Tuple;
  const site = detachedSite(PRIMITIVES);
  const loop = kind === "eval" ? programLoop(call, site, inputs[0] as List) : listLoop(kind, site);
  MACHINE.set(call, new PureMachine(call, job.evaluations));
  for (let index = claimAsHelper(claims); index !== undefined; index = claimAsHelper(claims)) {
    const before = call.usage;
    const values: Value[] = [];
    const [start, stop] = [index, index + 1].map((chunk) => chunkStart(claims, first, end, chunk));
    await call.complete(loop(call, inputs, values, start, [stop]));
    const [steps, bytes] = [call.steps - before.steps, call.allocBytes - before.allocBytes];
    const budget = { steps: FREE_COPYING_STEPS + Math.floor(steps / STEPS_PER_COPYING_STEP) };
    const results = pack(scratchCall(plugin.sandbox, budget), values);
    if (holdsProgram(results as Bundle)) call.giveUp();
    plugin.line.post({ kind: "chunk", ticket, chunk: { index, steps, bytes, results } });
  }
}

/** `plugin` is undefined if it has been closed, or would not load. */
export async function help(plugin: WorkerPlugin | undefined, ticket: number, job: Job): Promise<void> {
  if (plugin === undefined) return;
  const call = new HelperCall(plugin, job);
  try {
    await takeChunks(call, plugin, ticket, job);
  } catch {
    callOff(job.claims);
  } finally {
    call.finish();
  }
}
