import { Call } from "../../sandbox/call.ts";
import type { FullLimits, Limits } from "../../sandbox/limits.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";

const COPYING_LIMITS: FullLimits = {
  steps: Infinity,
  allocBytes: 2 ** 29,
  heldBytes: Infinity,
  timeMs: Infinity,
  depth: 0,
};

/** A meter for copying between threads. The guest does not pay for that, or its usage would depend on `workers`. */
export function scratchCall(sandbox: Sandbox, limits?: Partial<Limits>): Call {
  return new Call(sandbox, { ...COPYING_LIMITS, ...limits }, undefined, false);
}

/** Copying a value takes this much longer than running does, step for step. Less work than that is not worth moving. */
export const STEPS_PER_COPYING_STEP = 64;

const BYTES_AT_ONCE = 2 ** 24;

/** The meter takes one allocation for something about to be held, so another thread's total goes in by pieces. */
export function allocateInPieces(call: Call, bytes: number): void {
  for (let left = bytes; left > 0; left -= BYTES_AT_ONCE) call.allocate(Math.min(left, BYTES_AT_ONCE));
}
