// One turn of a call, as plain data that can go to a worker.
import type { TraceFrame } from "../../sandbox/errors.ts";

/** What a call has done so far. */
export interface Course {
  /** With a request's number, it makes the request's id and key. Each turn has its own. */
  readonly key: string;
  /** A recording, or "" for a call that has yet to begin. Whatever it leaves unanswered is pending or is done again. */
  readonly log: string;
  /** The ids of the requests that wait for `resume`. */
  readonly pending: readonly string[];
  /** How many of the log's requests were made in another load of the plugin. Infinity is all of them. */
  readonly madeElsewhere: number;
  /** Otherwise `pause()` is an error, as under `call`. */
  readonly mayPause: boolean;
  readonly hasPrivateDatabase: boolean;
}

export interface PendingRequest {
  /** What `resume` knows it by. */
  readonly id: string;
  /** The host function that paused, and what it was given. */
  readonly name: string;
  readonly args: readonly unknown[];
}

export interface Paused {
  readonly log: string;
  readonly pending: readonly PendingRequest[];
  readonly madeElsewhere: number;
  /** Where the guest waits. */
  readonly place: { readonly trace: TraceFrame[]; readonly sourceLine: string | undefined };
}

export type Ending = { readonly value: unknown } | { readonly paused: Paused };

export const idOf = (key: string, request: number): string => `${key}:${request}`;
export const requestOf = (id: string): number => Number(id.slice(id.lastIndexOf(":") + 1));
