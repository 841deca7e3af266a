// From the system's secure generator, so that one plugin learns nothing of what the host or another plugin draws.
import { authorize } from "../sandbox/gate.ts";
import { chargeArrival } from "./budget.ts";
import type { Effect } from "./effect.ts";

const LARGEST_DRAW = 65536;

const pool = new BigUint64Array(256);
let unused = 0;

/** A whole number in [0, 2^63). */
export const random: Effect<[], bigint> = {
  name: "Random",
  run(call, scope) {
    authorize(call, scope, "Random");
    if (unused === 0) unused = crypto.getRandomValues(pool).length;
    return pool[--unused] >> 1n;
  },
};

export const randomBytes: Effect<[count: number], Uint8Array> = {
  name: "RandomBytes",
  run(call, scope, count) {
    authorize(call, scope, "RandomBytes");
    chargeArrival(call, count, 0, "the random data");
    const bytes = new Uint8Array(count);
    for (let start = 0; start < count; start += LARGEST_DRAW) {
      call.poll();
      crypto.getRandomValues(bytes.subarray(start, start + LARGEST_DRAW));
    }
    return bytes;
  },
};
