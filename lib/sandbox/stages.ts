// Loading, checking and hashing belong to no call, but they share the thread with all calls. They are written as
// generators that yield wherever they can stop, and take their turns in the same queue.
import { hasHadItsTime, joinQueue, nextCallId, Share } from "./fair-queue.ts";
import type { Clocked } from "./pace.ts";

/** Work that yields wherever it can stop. */
export type Stages<Result = void> = Generator<void, Result, void>;

/** Work that has taken less never waits, so a small load costs no turn of the event loop. */
const MS_BEFORE_SHARING = 5;
const PARTS_PER_STAGE = 64;

/** For a loop over parts that are too small to yield after each. */
export const endsStage = (index: number): boolean => index % PARTS_PER_STAGE === PARTS_PER_STAGE - 1;

/** Does all the work now, unless the call that it is for runs out of time or is aborted. */
export function atOnce<Result>(stages: Stages<Result>, meter?: Clocked): Result {
  while (true) {
    const stage = stages.next();
    if (stage.done) return stage.value;
    meter?.checkTime();
  }
}

/** Work that takes its turns as one, such as a load with all its imports. */
export class Job {
  #startedAt: number | undefined;
  #id: number | undefined;
  #slicesHad = 0;

  /** `share` is that of the plugin that the job is for. */
  constructor(private readonly share: Share = new Share()) {}

  /** Gives a promise only if the work had to wait. */
  run<Result>(stages: Stages<Result>): Result | Promise<Result> {
    while (true) {
      const stage = stages.next();
      if (stage.done) return stage.value;
      if (this.#isOver()) return this.#runAfterWaiting(stages);
    }
  }

  /** A place to stop between two pieces of work. */
  pause(): Promise<void> | undefined {
    return this.#isOver() ? this.#wait() : undefined;
  }

  #wait(): Promise<void> {
    return new Promise((resume) =>
      joinQueue(this.share, { callId: this.#id!, slicesHad: this.#slicesHad++, isBulky: false, resume })
    );
  }

  #isOver(): boolean {
    const now = performance.now();
    return now - (this.#startedAt ??= now) >= MS_BEFORE_SHARING && hasHadItsTime(this.#id ??= nextCallId(), now);
  }

  async #runAfterWaiting<Result>(stages: Stages<Result>): Promise<Result> {
    while (true) {
      await this.#wait();
      do {
        const stage = stages.next();
        if (stage.done) return stage.value;
      } while (!this.#isOver());
    }
  }
}
