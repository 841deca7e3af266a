// Jobs that run side by side while they wait. Each lane is a thread that takes one job after another. A lane opens the
// next as it starts, and that one runs only once this one waits, so jobs that never wait take two lanes in all.
import type { Call } from "../../../sandbox/call.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import { messageForGuest } from "../../../sandbox/host.ts";
import { type Driven, type Driver, Pause, type Request } from "../../graph/driver.ts";
import { boxBytes } from "../../values/list.ts";
import { chargeList } from "../../values/sizes.ts";
import type { Value } from "../../values/value.ts";
import { machineOf, Pinned } from "../interpreter/machine.ts";
import { CANCELLED, Scheduler } from "./scheduler.ts";
import type { Thread } from "./thread.ts";

/** Handing over to the scheduler and opening lanes take about as long as this many steps. */
const STEPS_PER_GROUP = 50;

const endsCall = (error: unknown): boolean =>
  error !== CANCELLED && !(error instanceof IrisError && messageForGuest(error) !== undefined);

export interface Jobs {
  readonly count: number;
  /** The most that may be under way at once. */
  readonly limit: number;
  readonly at: (index: number) => Request;
}

class TaskGroup {
  readonly #results: Value[];
  readonly #lanes: Thread[] = [];
  #next = 0;
  #failure: { readonly error: unknown } | undefined;

  constructor(private readonly call: Call, private readonly jobs: Jobs) {
    this.#results = new Array<Value>(jobs.count).fill(null);
  }

  /** Does `work` with the results where a survey can see them. */
  *pinning(work: Driver): Driver {
    const { values } = machineOf(this.call).local(Pinned);
    values.add(this.#results);
    try {
      return yield* work;
    } finally {
      values.delete(this.#results);
    }
  }

  *takeJobs(): Driver {
    while (this.#next < this.jobs.count) {
      const index = this.#next++;
      const result = yield this.jobs.at(index);
      this.call.allocate(boxBytes(result));
      this.#results[index] = result;
    }
    return this.#results;
  }

  /** It ends only after every lane has, unless the whole call is ending. */
  *runInLanes(scheduler: Scheduler): Driver {
    this.#openLane(scheduler, scheduler.current);
    for (const lane of this.#lanes) yield* this.#join(scheduler, lane);
    if (this.#failure !== undefined) throw this.#failure.error;
    return this.#results;
  }

  *#join(scheduler: Scheduler, lane: Thread): Driven<void> {
    while (lane.outcome === undefined) {
      try {
        yield new Pause(lane);
      } catch (error) {
        this.#fail(scheduler, error);
        // The owner itself is being cancelled, which no `try` around this group may stop.
        if (error === CANCELLED) this.#failure = { error };
      }
    }
  }

  #openLane(scheduler: Scheduler, owner: Thread): void {
    this.#lanes.push(scheduler.spawnTask(this.#lane(scheduler, owner), owner));
  }

  *#lane(scheduler: Scheduler, owner: Thread): Driver {
    const { count, limit } = this.jobs;
    if (this.#next + 1 < count && this.#lanes.length < limit && !scheduler.isFull) this.#openLane(scheduler, owner);
    try {
      yield* this.takeJobs();
    } catch (error) {
      this.#fail(scheduler, error);
    }
    return null;
  }

  #fail(scheduler: Scheduler, error: unknown): void {
    if (endsCall(error)) throw error;
    if (this.#failure !== undefined) return;
    this.#failure = { error };
    for (const lane of this.#lanes) {
      if (lane !== scheduler.current) scheduler.cancel(lane);
    }
  }
}

/** Gives the results in the order of the jobs. Where no thread can be had, it does them one after another. */
export function* runTasks(call: Call, jobs: Jobs): Driver {
  call.charge(STEPS_PER_GROUP + jobs.count);
  chargeList(call, jobs.count);
  const group = new TaskGroup(call, jobs);
  if (Math.min(jobs.count, jobs.limit) < 2) return yield* group.pinning(group.takeJobs());
  const scheduler = machineOf(call).local(Scheduler);
  const hasLanes = !scheduler.isFull && (yield* scheduler.enlist());
  return yield* group.pinning(hasLanes ? group.runInLanes(scheduler) : group.takeJobs());
}
