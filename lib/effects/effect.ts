import type { Call } from "../sandbox/call.ts";
import type { Scope } from "../sandbox/gate.ts";

/** A way out of the sandbox, on plain JavaScript values. `run` asks the gate first; to wait, it uses `call.wait`. */
export interface Effect<Args extends unknown[], Result> {
  readonly name: string;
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
  if (call.journal === undefined) return effect.run(call, scope, ...args);
  return call.journal.through("effect", effect.name, args, (call, args) => effect.run(call, scope, ...args), scope);
}

/** Passes on a result, at once or when it arrives. */
export function whenReady<T, Result>(result: T | Promise<T>, convert: (result: T) => Result): Result | Promise<Result> {
  return result instanceof Promise ? result.then(convert) : convert(result);
}
