// What the primitives for threads, channels, atomics and locks do. Loaded when a guest first mentions one.
import { atomicAdd, atomicRead, atomicSwap, atomicWrite } from "../../../effects/atomics.ts";
import { receiveMessage, sendMessage } from "../../../effects/channels.ts";
import { perform } from "../../../effects/effect.ts";
import { lockForReading, lockForWriting, releaseLock } from "../../../effects/locks.ts";
import type { Parcel } from "../../../effects/parcel.ts";
import { awaitWants, leaveLine, threadJoin, threadSpawn, type Want } from "../../../effects/threads.ts";
import type { Call } from "../../../sandbox/call.ts";
import { leavingText } from "../../../sandbox/detach.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import type { Scope } from "../../../sandbox/gate.ts";
import { pack } from "../../boundary/parcels/pack.ts";
import { unpack } from "../../boundary/parcels/unpack.ts";
import { machineOf } from "../../engine/interpreter/machine.ts";
import { isProgram, runProgram } from "../../engine/threads/programs.ts";
import { Scheduler } from "../../engine/threads/scheduler.ts";
import { deadlockError } from "../../engine/threads/thread.ts";
import { awaited, type Driven, type Driver, Pause } from "../../graph/driver.ts";
import type { Site } from "../../graph/primitive.ts";
import { expectIndex, expectInt, expectKey, wrongType } from "../../values/expect.ts";
import { isCallable, type Value } from "../../values/value.ts";
import { scopeAt } from "../effects/site.ts";

export type Operation = (call: Call, site: Site, ...args: Value[]) => Driver;

const NEXT_TURN = new Pause("turn");

const schedulerOf = (call: Call): Scheduler => machineOf(call).local(Scheduler);

/** Of a channel, an atomic or a lock, any of which may outlive the call. */
const nameOf = (call: Call, user: string, key: Value): string => leavingText(call, expectKey(call, user, key));

/** Every operation ends here, which is the only place where a thread that could go on gives way. */
function* finish(call: Call, result: Parcel | Promise<Parcel>): Driver {
  const value = unpack(call, result as Parcel);
  if (machineOf(call).scheduler === undefined) return value;
  const scheduler = schedulerOf(call);
  if (scheduler.endsTurn() && scheduler.canPause) yield NEXT_TURN;
  return value;
}

function* waitAlone(call: Call, scope: Scope, want: Want): Driven<void> {
  const { callbackDepth, scheduler } = machineOf(call);
  const answer = perform(call, scope, awaitWants, [want], callbackDepth > 0 || scheduler ? "wait" : "stuck");
  const news = yield* awaited(answer);
  if (news.deadlock !== undefined) throw deadlockError([[want.thread, news.deadlock[0]]]);
}

/** Repeats an attempt until it gives something, and waits in between. */
function* persist(
  call: Call,
  scope: Scope,
  kind: Want["kind"],
  name: string,
  attempt: (thread: number, again: boolean) => unknown,
): Driver {
  const scheduler = schedulerOf(call);
  const thread = scheduler.current;
  let result = attempt(thread.number, false);
  while (result === undefined) {
    const want = { thread: thread.number, kind, name };
    try {
      if (scheduler.canPause) yield new Pause(want);
      else yield* waitAlone(call, scope, want);
    } catch (error) {
      // After any other error the call ends, and so leaves every line.
      if (!(error instanceof IrisError) || error.code === "IoError") perform(call, scope, leaveLine, want);
      throw error;
    }
    result = attempt(thread.number, true);
  }
  if (kind !== "message") thread.locks.add(name);
  // The next in line may be a reader too.
  if (kind === "read") scheduler.wake(kind, name);
  return yield* finish(call, result as Parcel);
}

function* bodyOf(call: Call, site: Site, work: Value): Driver {
  return isProgram(work) ? yield* runProgram(call, site, work) : yield { callee: work, args: [null] };
}

export const operations = {
  *thread_spawn(call, site, work) {
    if (!isCallable(work) && !isProgram(work)) throw wrongType("thread_spawn", "a Program or a function", work);
    perform(call, scopeAt(call, site), threadSpawn);
    const scheduler = schedulerOf(call);
    const isFirst = machineOf(call).scheduler === undefined;
    const thread = scheduler.spawn(bodyOf(call, site, work));
    thread.work = work;
    // The scheduler gets the main thread only when that pauses.
    if (isFirst && machineOf(call).callbackDepth === 0) yield new Pause("stay");
    return thread.number;
  },

  *thread_join(call, site, handle) {
    const number = expectIndex("thread_join", handle);
    perform(call, scopeAt(call, site), threadJoin);
    const thread = schedulerOf(call).thread(number);
    if (thread === undefined) {
      throw new IrisError("IoError", `${number} is not a handle that thread_spawn gave during this call`);
    }
    yield* finish(call, null);
    while (thread.outcome === undefined) yield new Pause(thread);
    thread.isJoined = true;
    if ("error" in thread.outcome) throw thread.outcome.error;
    return thread.outcome.value;
  },

  send_message(call, site, channel, message) {
    const name = nameOf(call, "send_message", channel);
    perform(call, scopeAt(call, site), sendMessage, name, pack(call, message));
    if (machineOf(call).scheduler !== undefined) schedulerOf(call).wake("message", name);
    return finish(call, null);
  },

  recv_message(call, site, channel) {
    const name = nameOf(call, "recv_message", channel);
    const scope = scopeAt(call, site);
    const attempt = (thread: number, again: boolean): unknown =>
      perform(call, scope, receiveMessage, name, again, thread);
    return persist(call, scope, "message", name, attempt);
  },

  atomic_read(call, site, key) {
    return finish(call, perform(call, scopeAt(call, site), atomicRead, nameOf(call, "atomic_read", key)));
  },

  atomic_write(call, site, key, value) {
    const name = nameOf(call, "atomic_write", key);
    return finish(call, perform(call, scopeAt(call, site), atomicWrite, name, pack(call, value)));
  },

  atomic_swap(call, site, key, value) {
    const name = nameOf(call, "atomic_swap", key);
    return finish(call, perform(call, scopeAt(call, site), atomicSwap, name, pack(call, value)));
  },

  atomic_add(call, site, key, amount) {
    const name = nameOf(call, "atomic_add", key);
    const strictness: [isStrict?: boolean] = site.origin.primitives.edition === 2 ? [true] : [];
    const added = expectInt("atomic_add", amount);
    return finish(call, perform(call, scopeAt(call, site), atomicAdd, name, added, ...strictness));
  },

  rwlock_read(call, site, key) {
    const name = nameOf(call, "rwlock_read", key);
    const scope = scopeAt(call, site);
    const attempt = (thread: number, again: boolean): unknown =>
      perform(call, scope, lockForReading, name, thread, again);
    return persist(call, scope, "read", name, attempt);
  },

  rwlock_write(call, site, key, value) {
    const name = nameOf(call, "rwlock_write", key);
    const scope = scopeAt(call, site);
    const parcel = pack(call, value);
    const attempt = (thread: number, again: boolean): unknown =>
      perform(call, scope, lockForWriting, name, thread, again, parcel);
    return persist(call, scope, "write", name, attempt);
  },

  rwlock_release(call, site, key) {
    const name = nameOf(call, "rwlock_release", key);
    const scheduler = schedulerOf(call);
    perform(call, scopeAt(call, site), releaseLock, name, scheduler.current.number);
    if (scheduler.current.locks.delete(name)) scheduler.wake("write", name);
    return finish(call, null);
  },
} satisfies Record<string, Operation>;
