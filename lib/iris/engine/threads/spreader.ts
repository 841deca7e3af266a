// Work that other threads can take a share of.
import type { Call } from "../../../sandbox/call.ts";
import type { Driver } from "../../graph/driver.ts";
import type { Value } from "../../values/value.ts";

export type WorkKind = "map" | "zip" | "eval";

/** The index to stop at. It is read at every turn, so it can be lowered while the loop is paused. */
export type Bound = [end: number];

/** Pushes onto `results` the result for each index from `first` up to the bound. */
export type Loop = (call: Call, inputs: readonly Value[], results: Value[], first: number, bound: Bound) => Driver;

/** One use of a parallel primitive. */
export interface Work {
  readonly kind: WorkKind;
  readonly loop: Loop;
  /** The function, if there is one, and then the lists. */
  readonly inputs: readonly Value[];
  readonly length: number;
}

/** Shares a call's large work with other threads. Only a call on a worker has one. */
export interface Spreader {
  run(work: Work): Driver;
  /** Told that the guest is between two steps, `depth` deep, and so that its values may be copied. */
  pause(depth: number): void;
}
