import type { Call } from "../sandbox/call.ts";
import type { ErrorCode } from "../sandbox/errors.ts";

/** The calls that have begun and not ended. */
interface Activity {
  /** Those that are computing, or would be if it were their turn. */
  readonly running: number;
  /** Those that wait for a host function, an effect, a lock or a message. */
  readonly waiting: number;
  /** An estimate of what they hold, and of what is kept between calls. It may include garbage. */
  readonly heldBytes: number;
}

export interface RuntimeStats extends Activity {
  /** Those that have been loaded and not closed. */
  readonly plugins: number;
}

/** The totals are of the calls that have ended. */
export interface PluginStats extends Activity {
  readonly calls: number;
  readonly steps: number;
  /** How many have failed with each code. */
  readonly errors: Readonly<Partial<Record<ErrorCode, number>>>;
}

/** `computing` is how many more are on the stack, and `keptBytes` what is kept between calls. */
export function activityOf(suspended: Iterable<Call>, computing: number, keptBytes: number): Activity {
  const activity = { running: computing, waiting: 0, heldBytes: keptBytes };
  for (const { holding, isQueued } of suspended) {
    activity[holding.elsewhere?.isBusy ?? isQueued ? "running" : "waiting"]++;
    activity.heldBytes += holding.elsewhere?.heldBytes ?? holding.bytes;
  }
  return activity;
}
