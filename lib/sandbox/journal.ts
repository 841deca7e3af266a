import type { Call } from "./call.ts";
import type { Scope } from "./gate-scope.ts";

/** Does the real work of an effect or a host function, permission check included. `key` is the host function's. */
export type Crossing<Args extends unknown[], Result> = (
  call: Call,
  args: Args,
  key?: string,
) => Result | Promise<Result>;

/** Stands between a call and the world, to write down what the world answers or to answer in its place. */
export interface Journal {
  /** True when the answers come from a log, so that nothing needs a grant. */
  readonly replaying: boolean;
  /** True if the call must evaluate constants for itself, since a log covers one call. */
  readonly standsAlone?: boolean;
  /** True for a log that holds structs as plain tuples, as the call then has to send them. */
  readonly lacksFieldNames?: boolean;
  /** For one that stands alone: a further journal, between this one and the world. */
  readonly inner?: Journal;
  /** Gives the outcome of one effect or host function. A replay never runs `cross`. */
  through<Args extends unknown[], Result>(
    kind: "effect" | "host",
    name: string,
    args: Args,
    cross: Crossing<Args, Result>,
    /** For an effect, the scope that `cross` checks it in. */
    scope?: Scope,
    /** For a host function, the key that an outer journal has given it. */
    key?: string,
  ): Result | Promise<Result>;
  /** Wraps a pause that the clock chose, and not the program. No answer reaches the guest during it. */
  hold?(pause: Promise<void>): Promise<void>;
  /** Told that the call has produced its value. */
  end(): void;
  /** Told that the call has failed. Gives the error to report. */
  explain?(error: unknown): unknown;
}
