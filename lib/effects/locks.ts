// Read-write locks on the slots of the atomics. They exclude across the threads of all of a plugin's calls.
import type { Call } from "../sandbox/call.ts";
import { authorize } from "../sandbox/gate.ts";
import { getOrCreate } from "../sandbox/get-or-create.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";
import { Slots } from "./atomics.ts";
import type { Effect } from "./effect.ts";
import { keepingCost, type Parcel } from "./parcel.ts";
import { Changes } from "./signal.ts";

export type LockMode = "read" | "write";

/** A thread of a call. */
export interface Holder {
  readonly callId: number;
  readonly thread: number;
}

interface Lock {
  /** If so, it has one holder. */
  isExclusive: boolean;
  readonly holders: Set<Holder>;
}

interface Holdings extends Holder {
  readonly keys: Set<string>;
}

export class Locks {
  readonly #changes: Changes;
  /** None is free. */
  readonly #locks = new Map<string, Lock>();
  /** By call, then by thread. */
  readonly #holdings = new Map<number, Map<number, Holdings>>();

  constructor(sandbox: Sandbox) {
    this.#changes = sandbox.resource(Changes);
  }

  /** The holders that keep a thread from taking a lock. It never keeps itself out. */
  *obstacles({ callId, thread }: Holder, key: string, mode: LockMode): Generator<Holder> {
    const lock = this.#locks.get(key);
    if (lock === undefined || (mode === "read" && !lock.isExclusive)) return;
    for (const holder of lock.holders) {
      if (holder.callId !== callId || holder.thread !== thread) yield holder;
    }
  }

  take(call: Call, thread: number, key: string, mode: LockMode): boolean {
    if (!this.obstacles({ callId: call.id, thread }, key, mode).next().done) return false;
    call.allocate(2 * keepingCost(key, null));
    const holdings = this.#holdingsOf(call, thread);
    const lock = getOrCreate(this.#locks, key, () => ({ isExclusive: false, holders: new Set<Holder>() }));
    lock.isExclusive ||= mode === "write";
    lock.holders.add(holdings);
    holdings.keys.add(key);
    return true;
  }

  /** Releases what the thread holds of `keys`. */
  release(callId: number, thread: number, keys: Iterable<string>): void {
    const threads = this.#holdings.get(callId);
    const holdings = threads?.get(thread);
    if (holdings === undefined) return;
    for (const key of keys) {
      if (!holdings.keys.delete(key)) continue;
      const { holders } = this.#locks.get(key)!;
      holders.delete(holdings);
      if (holders.size === 0) this.#locks.delete(key);
    }
    if (holdings.keys.size === 0) threads!.delete(thread);
    this.#changes.notify();
  }

  #holdingsOf(call: Call, thread: number): Holdings {
    const threads = this.#holdings.get(call.id) ?? this.#startHolding(call);
    return getOrCreate(threads, thread, () => ({ callId: call.id, thread, keys: new Set() }));
  }

  #startHolding(call: Call): Map<number, Holdings> {
    // A call that has ended would never give the lock back.
    call.checkTime();
    const threads = new Map<number, Holdings>();
    this.#holdings.set(call.id, threads);
    call.onFinish(() => {
      for (const { thread, keys } of threads.values()) this.release(call.id, thread, keys);
      this.#holdings.delete(call.id);
    });
    return threads;
  }
}

// Neither of these waits: they give undefined if the lock is taken. `again` marks a retry, which the gate has allowed.

export const lockForReading: Effect<[key: string, thread: number, again: boolean], Parcel | undefined> = {
  name: "RwLockRead",
  run(call, scope, key, thread, again) {
    if (!again) authorize(call, scope, "RwLockRead", key);
    const isTaken = call.sandbox.resource(Locks).take(call, thread, key, "read");
    return isTaken ? call.sandbox.resource(Slots).read(key) : undefined;
  },
};

export const lockForWriting: Effect<[key: string, thread: number, again: boolean, value: Parcel], null | undefined> = {
  name: "RwLockWrite",
  run(call, scope, key, thread, again, value) {
    if (!again) authorize(call, scope, "RwLockWrite", key);
    if (!call.sandbox.resource(Locks).take(call, thread, key, "write")) return undefined;
    call.sandbox.resource(Slots).swap(key, value);
    return null;
  },
};

export const releaseLock: Effect<[key: string, thread: number], void> = {
  name: "RwLockRelease",
  run(call, scope, key, thread) {
    authorize(call, scope, "RwLockRelease", key);
    call.sandbox.resource(Locks).release(call.id, thread, [key]);
  },
};

/** For a thread that has ended. That needs no grant. */
export const abandonLocks: Effect<[keys: string[], thread: number], void> = {
  name: "AbandonLocks",
  run: (call, _scope, keys, thread) => call.sandbox.resource(Locks).release(call.id, thread, keys),
};
