// Read-write locks on the slots of the atomics. They exclude across the threads of all of a plugin's calls. A thread
// that is refused keeps a place in the lock's line until it has the lock, and only the first in line is woken.
import type { Call } from "../sandbox/call.ts";
import { authorize } from "../sandbox/gate.ts";
import { getOrCreate } from "../sandbox/get-or-create.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";
import { tie } from "../sandbox/ties.ts";
import { Slots } from "./atomics.ts";
import type { Effect } from "./effect.ts";
import { quoted } from "./failure.ts";
import { keepingCost, type Parcel } from "./parcel.ts";
import { type Place, WaitingLine } from "./waiting-line.ts";
import { Wakeups } from "./wakeups.ts";
import type { Want } from "./want.ts";

/** A thread of a call. */
export interface Holder {
  readonly call: Call;
  readonly thread: number;
  readonly keys: Set<string>;
}

interface Ticket extends Want {
  readonly user: User;
  /** Set when waiting for its turn would be a deadlock. */
  mayGoFirst: boolean;
}

class Lock {
  /** If so, it has one holder. */
  isExclusive = false;
  readonly holders = new Set<Holder>();
  readonly line = new WaitingLine<Ticket>();
  /** How many places in the line each call has. */
  readonly places = new Map<User, number>();
}

/** What one call holds and waits for. */
interface User {
  readonly call: Call;
  /** By thread. */
  readonly holders: Map<number, Holder>;
  readonly tickets: Map<string, Place<Ticket>>;
}

const keyOf = ({ thread, kind, name }: Want): string => `${thread} ${kind} ${name}`;

function describeHeld({ holders }: User): string | undefined {
  const [key] = [...holders.values()].flatMap(({ keys }) => [...keys]);
  return key === undefined ? undefined : `the lock on ${quoted(key)}`;
}

/** A host function of a holder may be waiting for the call that it has made. */
function isMadeByHolder({ nesting }: Call, { holders }: Lock): boolean {
  if (nesting === undefined || nesting.depth === 0) return false;
  for (const { call } of holders) if (call.nesting?.tree === nesting.tree) return true;
  return false;
}

export class Locks {
  readonly #wakeups: Wakeups;
  /** Each is held or waited for. */
  readonly #locks = new Map<string, Lock>();
  readonly #users = new Map<number, User>();
  /** Those that readers share while others wait. */
  readonly #sharedAndAwaited = new Set<Lock>();

  constructor(sandbox: Sandbox) {
    this.#wakeups = sandbox.resource(Wakeups);
  }

  /** The holders that keep a thread from taking a lock. It never keeps itself out. */
  *obstacles(callId: number, { thread, kind, name }: Want): Generator<Holder> {
    const lock = this.#locks.get(name);
    if (lock === undefined || (kind === "read" && !lock.isExclusive)) return;
    for (const holder of lock.holders) {
      if (holder.call.id !== callId || holder.thread !== thread) yield holder;
    }
  }

  /** Whether a thread should try again: it would get the lock, or it has no place in the line. */
  isWorthTrying(callId: number, want: Want): boolean {
    const ticket = this.#ticketOf(callId, want);
    return ticket === undefined || this.#mayTake(ticket.user, want);
  }

  /** Whether nothing but the line keeps a waiting thread out. */
  isOnlyQueued(callId: number, want: Want): boolean {
    return this.#ticketOf(callId, want) !== undefined && this.#isFreeFor(callId, want);
  }

  /** The calls that a waiting thread waits for. */
  *awaitedCalls(callId: number, want: Want): Generator<number> {
    if (this.isOnlyQueued(callId, want)) yield this.#locks.get(want.name)!.line.first!.user.call.id;
    for (const { call } of this.obstacles(callId, want)) yield call.id;
  }

  /** Whether any thread waits for a lock that this call holds, or behind it in a line. */
  isAwaited(callId: number): boolean {
    const user = this.#users.get(callId);
    if (user === undefined) return false;
    for (const { behind } of user.tickets.values()) if (behind !== undefined) return true;
    for (const { keys } of user.holders.values()) {
      for (const key of keys) if (this.#locks.get(key)!.line.length > 0) return true;
    }
    return false;
  }

  /** Lets a thread pass those ahead of it, if they are all that keeps it out. */
  admitOutOfTurn(callId: number, want: Want): boolean {
    if (!this.isOnlyQueued(callId, want)) return false;
    this.#ticketOf(callId, want)!.mayGoFirst = true;
    this.#wakeups.wake(callId);
    return true;
  }

  /** The same for any one reader that waits behind a writer. */
  admitAnyReader(): boolean {
    for (const { line } of this.#sharedAndAwaited) {
      for (const ticket of line) {
        if (ticket.kind === "read" && !ticket.mayGoFirst) return this.admitOutOfTurn(ticket.user.call.id, ticket);
      }
    }
    return false;
  }

  /** Takes the lock, or else a place in its line. */
  take(call: Call, want: Want): boolean {
    const { thread, kind, name } = want;
    const user = this.#users.get(call.id) ?? this.#addUser(call);
    if (!this.#mayTake(user, want)) {
      this.#joinLine(user, want);
      return false;
    }
    call.allocate(2 * keepingCost(name, null));
    const holder = getOrCreate(user.holders, thread, () => ({ call, thread, keys: new Set<string>() }));
    const lock = getOrCreate(this.#locks, name, () => new Lock());
    lock.isExclusive ||= kind === "write";
    lock.holders.add(holder);
    holder.keys.add(name);
    tie(call, user, () => describeHeld(user));
    if (lock.line.length > 0 && !this.leaveLine(call.id, want)) this.#advance(name, lock);
    return true;
  }

  /** Tells whether the thread was in it. */
  leaveLine(callId: number, want: Want): boolean {
    const user = this.#users.get(callId);
    const place = user?.tickets.get(keyOf(want));
    if (user === undefined || place === undefined) return false;
    const lock = this.#locks.get(want.name)!;
    user.tickets.delete(keyOf(want));
    lock.line.leave(place);
    const places = lock.places.get(user)! - 1;
    if (places === 0) lock.places.delete(user);
    else lock.places.set(user, places);
    this.#advance(want.name, lock);
    // A callback from the host shares the number of a thread, and so may have shared its place.
    this.#wakeups.wake(callId);
    return true;
  }

  /** Releases what the thread holds of `keys`. */
  release(callId: number, thread: number, keys: Iterable<string>): void {
    const holders = this.#users.get(callId)?.holders;
    const holder = holders?.get(thread);
    if (holder === undefined) return;
    for (const key of keys) {
      if (!holder.keys.delete(key)) continue;
      const lock = this.#locks.get(key)!;
      lock.holders.delete(holder);
      lock.isExclusive = false;
      this.#advance(key, lock);
    }
    if (holder.keys.size === 0) holders!.delete(thread);
  }

  #ticketOf(callId: number, want: Want): Ticket | undefined {
    return this.#users.get(callId)?.tickets.get(keyOf(want))?.item;
  }

  #isFreeFor(callId: number, want: Want): boolean {
    return this.obstacles(callId, want).next().done === true;
  }

  #mayTake(user: User, want: Want): boolean {
    const { call } = user;
    const lock = this.#locks.get(want.name);
    if (lock === undefined) return true;
    if (!this.#isFreeFor(call.id, want)) return false;
    // Among the threads of one call, its scheduler decides.
    if (lock.line.length === (lock.places.get(user) ?? 0)) return true;
    const ticket = this.#ticketOf(call.id, want);
    if (ticket === lock.line.first || ticket?.mayGoFirst) return true;
    const holdsAlready = user.holders.get(want.thread)?.keys.has(want.name) === true;
    // A call that cannot wait is over before any waiter could have gone on.
    return holdsAlready || !call.canWait || isMadeByHolder(call, lock);
  }

  #joinLine(user: User, want: Want): void {
    const lock = this.#locks.get(want.name)!;
    getOrCreate(user.tickets, keyOf(want), () => {
      lock.places.set(user, (lock.places.get(user) ?? 0) + 1);
      if (!lock.isExclusive) this.#sharedAndAwaited.add(lock);
      return lock.line.join({ ...want, user, mayGoFirst: false });
    });
  }

  /** After any change to a lock, wakes the call whose turn it may now be. */
  #advance(key: string, lock: Lock): void {
    const { first } = lock.line;
    if (first === undefined || lock.isExclusive) this.#sharedAndAwaited.delete(lock);
    else this.#sharedAndAwaited.add(lock);
    if (first === undefined) {
      if (lock.holders.size === 0) this.#locks.delete(key);
      return;
    }
    const firstId = first.user.call.id;
    if (lock.places.size === 1 || this.#isFreeFor(firstId, first)) this.#wakeups.wake(firstId);
    const [holder] = lock.holders;
    if (holder === undefined) return;
    // The last reader may be waiting to write.
    if (lock.holders.size === 1 && !lock.isExclusive) this.#wakeups.wake(holder.call.id);
    this.#wakeups.onSuspicion?.(holder.call.id);
  }

  #addUser(call: Call): User {
    // A call that has ended would never give the lock back.
    call.checkTime();
    const user: User = { call, holders: new Map(), tickets: new Map() };
    this.#users.set(call.id, user);
    call.onFinish(() => {
      for (const { item } of user.tickets.values()) this.leaveLine(call.id, item);
      for (const { thread, keys } of user.holders.values()) this.release(call.id, thread, keys);
      this.#users.delete(call.id);
    });
    return user;
  }
}

// Neither of these waits: they give undefined if the lock is taken. `again` marks a retry, which the gate has allowed.

export const lockForReading: Effect<[key: string, thread: number, again: boolean], Parcel | undefined> = {
  name: "RwLockRead",
  run(call, scope, key, thread, again) {
    if (!again) authorize(call, scope, "RwLockRead", key);
    const isTaken = call.sandbox.resource(Locks).take(call, { thread, kind: "read", name: key });
    return isTaken ? call.sandbox.resource(Slots).read(key) : undefined;
  },
};

export const lockForWriting: Effect<[key: string, thread: number, again: boolean, value: Parcel], null | undefined> = {
  name: "RwLockWrite",
  run(call, scope, key, thread, again, value) {
    if (!again) authorize(call, scope, "RwLockWrite", key);
    if (!call.sandbox.resource(Locks).take(call, { thread, kind: "write", name: key })) return undefined;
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
