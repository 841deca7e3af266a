import type { Call } from "../../../sandbox/call.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import { Scope } from "../../../sandbox/gate.ts";
import { Slot } from "../../../sandbox/slot.ts";
import { Census } from "../../values/census.ts";
import type { Value } from "../../values/value.ts";
import type { Spreader } from "../threads/spreader.ts";
import type { Fiber } from "./fiber.ts";
import type { Suspension } from "./frame.ts";

/**
 * The native stack that one fiber's compiled code may use, in units of about 250 bytes: half of what Deno has.
 * A compiled function takes at least one unit for each level of depth, so one counter guards both limits.
 */
export const NATIVE_STACK = 2000;

/** Stands for no limit, and keeps depths small integers. */
const DEEPEST = 2 ** 30 - 1;

export const depthLimit = (call: Call): number => Math.min(call.limits.depth, DEEPEST);

/** Takes over a call's first fiber once it has suspended, and sees the call through. */
export type Scheduler = (main: Fiber, suspension: Suspension) => Value | Promise<Value>;

/** A local that keeps guest values tells a survey of them. */
interface KeepsValues {
  addTo?(census: Census): void;
}

/** Values that only a driver's own variables keep. */
export class Pinned implements KeepsValues {
  readonly values: Set<Value> = new Set();

  addTo(census: Census): void {
    for (const value of this.values) census.add(value);
  }
}

/** The IRIS engine's state for one call. */
export class Machine {
  /** The depth left beyond the `stack` that compiled code is counting down. */
  spareDepth: number;
  /** Narrows every effect of the running fiber, whichever module it is in. Each fiber has its own. */
  confinement: Scope = Scope.UNRESTRICTED;
  /** How deep the running fiber is in evaluations of Programs and compiled modules. */
  evaluations = 0;
  /** Set when the guest first starts a thread. */
  scheduler: Scheduler | undefined = undefined;
  /** Those that have not ended, apart from the main one. */
  otherThreads = 0;
  /** Set on a worker that has others to share parallel work with. */
  declare spreader?: Spreader;
  /** Host functions that are calling back into the guest at this moment. */
  callbackDepth = 0;
  /** Bytes that this call has put into the plugin's constants. */
  retainedBytes = 0;
  /** Fibers that are running, and calls of other guests that are under way. A survey can see neither. */
  unseen = 0;
  /** Set once the call has been ended for its memory, after which its frames are not fit to run. */
  doom: IrisError | undefined = undefined;
  #fibers: Set<Fiber> | undefined;
  readonly #call: Call;
  #locals: Map<unknown, unknown> | undefined;

  constructor(call: Call) {
    this.#call = call;
    this.spareDepth = Math.max(depthLimit(call) - NATIVE_STACK, 0);
  }

  /** Those that are suspended. */
  get fibers(): Set<Fiber> {
    return this.#fibers ??= new Set();
  }

  /** Whether all the call's frames are on the heap. */
  get standsStill(): boolean {
    return this.unseen === 0 && this.callbackDepth === 0 && this.fibers.size > 0;
  }

  addLocalsTo(census: Census): void {
    for (const local of this.#locals?.values() ?? []) (local as KeepsValues).addTo?.(census);
  }

  /** This call's one instance of `Kind`. */
  local<T>(Kind: new (call: Call) => T): T {
    this.#locals ??= new Map();
    if (!this.#locals.has(Kind)) this.#locals.set(Kind, new Kind(this.#call));
    return this.#locals.get(Kind) as T;
  }
}

export const MACHINE: Slot<Machine> = new Slot();

export function machineOf(call: Call): Machine {
  return MACHINE.get(call) ?? MACHINE.set(call, new Machine(call));
}
