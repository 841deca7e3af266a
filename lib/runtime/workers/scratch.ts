import { Call } from "../../sandbox/call.ts";
import type { Limits } from "../../sandbox/limits.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";

const COPYING_LIMITS: Limits = { steps: Infinity, allocBytes: 2 ** 29, timeMs: Infinity, depth: 0 };

/** A meter for copying between threads. The guest does not pay for that, or its usage would depend on `workers`. */
export function scratchCall(sandbox: Sandbox, limits?: Partial<Limits>): Call {
  return new Call(sandbox, { ...COPYING_LIMITS, ...limits }, undefined, false);
}
