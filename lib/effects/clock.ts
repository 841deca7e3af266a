import { type Call, LONGEST_TIMER_MS } from "../sandbox/call.ts";
import { authorize } from "../sandbox/gate.ts";
import type { Effect } from "./effect.ts";

/** Unix time in milliseconds. */
export const timestamp: Effect<[], number> = {
  name: "Timestamp",
  run(call, scope) {
    authorize(call, scope, "Timestamp");
    return Date.now();
  },
};

/** Unix time in nanoseconds. It never runs backwards, so it suits measuring. */
export const clockNs: Effect<[], bigint> = {
  name: "ClockNs",
  run(call, scope) {
    authorize(call, scope, "ClockNs");
    return BigInt(Math.round(performance.timeOrigin * 1e3)) * 1000n + BigInt(Math.round(performance.now() * 1e6));
  },
};

/** Timers can fire a little early and cannot be set very far ahead, so one may follow another. */
function delay(call: Call, ms: number): Promise<void> {
  const end = performance.now() + ms;
  return new Promise((resolve) => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const forget = call.onFinish(() => clearTimeout(timer));
    const check = (): void => {
      const left = end - performance.now();
      if (left > 0) {
        timer = setTimeout(check, Math.min(Math.ceil(left), LONGEST_TIMER_MS));
      } else {
        forget();
        resolve();
      }
    };
    check();
  });
}

function sleeper(name: string): Effect<[ms: number], void> {
  return {
    name,
    run(call, scope, ms) {
      authorize(call, scope, name);
      if (!(ms > 0)) return;
      call.requireWaiting("sleeping");
      return call.wait(delay(call, ms), "sleeping");
    },
  };
}

export const sleep: Effect<[ms: number], void> = sleeper("Sleep");
export const sleepMs: Effect<[ms: number], void> = sleeper("SleepMs");
