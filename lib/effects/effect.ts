import type { Call } from "../sandbox/call.ts";
import type { Scope } from "../sandbox/gate.ts";

/** A way out of the sandbox, on plain JavaScript values. `run` asks the gate first; to wait, it uses `call.wait`. */
export interface Effect<Args extends unknown[], Result> {
  readonly name: string;
  /** How many of its arguments a recording holds, if not all. With "none" it is left out, and runs in a replay too. */
  readonly recorded?: number | "none";
  run(call: Call, scope: Scope, ...args: Args): Result | Promise<Result>;
}

/** Performs an effect, or has the call's journal record it or answer for it. */
export function perform<Args extends unknown[], Result>(
  call: Call,
  scope: Scope,
  effect: Effect<Args, Result>,
  ...args: Args
): Result | Promise<Result> {
  call.poll();
  const { journal } = call;
  if (journal === undefined) return effect.run(call, scope, ...args);
  const { name, recorded = args.length } = effect;
  const run = (call: Call): Result | Promise<Result> => effect.run(call, scope, ...args);
  if (!journal.standsAlone) return journal.through("effect", name, args, run, scope);
  const { inner } = journal;
  const cross = inner === undefined ? run : (call: Call) => inner.through("effect", name, args, () => run(call), scope);
  return recorded === "none" ? cross(call) : journal.through("effect", name, args.slice(0, recorded), cross, scope);
}

/** Passes on a result, at once or when it arrives. */
export function whenReady<T, Result>(result: T | Promise<T>, convert: (result: T) => Result): Result | Promise<Result> {
  return result instanceof Promise ? result.then(convert) : convert(result);
}
