// The part of a guest's threads that reaches beyond their call: the gate, waiting for a message or a lock that the
// host or another call may supply, and finding that nobody can.
import { onNextTurn } from "../platform/event-loop.ts";
import type { Call } from "../sandbox/call.ts";
import { authorize } from "../sandbox/gate.ts";
import { Channels } from "./channels.ts";
import type { Effect } from "./effect.ts";
import { quoted } from "./failure.ts";
import { type Holder, type LockMode, Locks } from "./locks.ts";
import { Changes } from "./signal.ts";

/** What one thread is waiting for. */
export interface Want {
  readonly thread: number;
  readonly kind: "message" | LockMode;
  readonly name: string;
}

/**
 * `peek` answers at once. `wait` and `watch` wait, and a `watch` is answered early by the call's next one. `stuck` is
 * for a call that has nothing else to wait for, so it alone can be told of a deadlock.
 */
export type WaitMode = "peek" | "wait" | "watch" | "stuck";

export interface News {
  /** The threads that may go on. */
  readonly ready: readonly number[];
  /** If none ever can, what each of them waits for, in the order of the wants. */
  readonly deadlock?: readonly string[];
}

class Waits {
  /** By call. */
  readonly stuck = new Map<number, readonly Want[]>();
  readonly watching = new Map<number, readonly Want[]>();
}

export const threadName = (thread: number): string => thread === 0 ? "the main thread" : `thread ${thread}`;

function obstaclesTo(call: Call, callId: number, { thread, kind, name }: Want): Iterable<Holder> {
  return kind === "message" ? [] : call.sandbox.resource(Locks).obstacles({ callId, thread }, name, kind);
}

function isMet(call: Call, callId: number, want: Want): boolean {
  if (want.kind === "message") return call.sandbox.resource(Channels).size(want.name) > 0;
  const [obstacle] = obstaclesTo(call, callId, want);
  return obstacle === undefined;
}

function describe(call: Call, want: Want): string {
  const [holder] = obstaclesTo(call, call.id, want);
  if (holder === undefined) return `a message on ${quoted(want.name)}`;
  const who = holder.callId === call.id ? threadName(holder.thread) : "another call";
  return `the ${want.kind} lock on ${quoted(want.name)}, which ${who} holds`;
}

/** Whether this call, and every call that could help it, is stuck on things that the host cannot supply. */
function isDeadlocked(call: Call, wants: readonly Want[]): boolean {
  const { sandbox } = call;
  const { stuck } = sandbox.resource(Waits);
  const helpers = new Set([call.id]);
  let anyMayHelp = false;
  for (const callId of helpers) {
    const theirs = callId === call.id ? wants : stuck.get(callId);
    if (theirs === undefined) return false;
    for (const want of theirs) {
      if (isMet(call, callId, want)) return false;
      for (const holder of obstaclesTo(call, callId, want)) helpers.add(holder.callId);
      if (want.kind !== "message") continue;
      if (sandbox.resource(Channels).isOpen(want.name)) return false;
      if (anyMayHelp) continue;
      anyMayHelp = true;
      for (const other of sandbox.host.waitingCalls) {
        if (other.sandbox !== sandbox || other.finished) continue;
        other.onFinish(sandbox.resource(Changes).notify);
        if (other.id !== call.id && !stuck.has(other.id)) return false;
        helpers.add(other.id);
      }
    }
  }
  return true;
}

function newsOf(call: Call, wants: readonly Want[], mayDeadlock: boolean): News | undefined {
  const ready = wants.filter((want) => isMet(call, call.id, want)).map(({ thread }) => thread);
  if (ready.length > 0) return { ready };
  if (!mayDeadlock || !isDeadlocked(call, wants)) return undefined;
  return { ready, deadlock: wants.map((want) => describe(call, want)) };
}

function laterNews(call: Call, wants: readonly Want[], mode: WaitMode): Promise<News> {
  const changes = call.sandbox.resource(Changes);
  const { stuck, watching } = call.sandbox.resource(Waits);
  const table = mode === "stuck" ? stuck : mode === "watch" ? watching : undefined;
  // Calls begun and channels opened in this same turn of the event loop are in time to help.
  let mayDeadlock = false;
  const cancelGrace = mode !== "stuck" ? undefined : onNextTurn(() => {
    mayDeadlock = true;
    changes.notify();
  });
  const leave = (): void => {
    cancelGrace?.();
    forget();
    if (table?.get(call.id) === wants) table.delete(call.id);
  };
  const forget = call.onFinish(leave);
  table?.set(call.id, wants);
  return changes.until(call, `${threadName(wants[0].thread)}, which needs ${describe(call, wants[0])},`, () => {
    const isReplaced = mode === "watch" && watching.get(call.id) !== wants;
    const news = isReplaced ? { ready: [] } : newsOf(call, wants, mayDeadlock);
    if (news !== undefined) leave();
    return news;
  });
}

/** The gate has already allowed whatever is wanted. */
export const awaitWants: Effect<[wants: readonly Want[], mode: WaitMode], News> = {
  name: "AwaitWants",
  run(call, _scope, wants, mode) {
    if (mode !== "wait" && call.sandbox.resource(Waits).watching.delete(call.id)) {
      call.sandbox.resource(Changes).notify();
    }
    const news = newsOf(call, wants, mode === "stuck" && !call.canWait);
    return news ?? (mode === "peek" ? { ready: [] } : laterNews(call, wants, mode));
  },
};

function permission(name: string): Effect<[], void> {
  return { name, run: (call, scope) => authorize(call, scope, name) };
}

export const threadSpawn: Effect<[], void> = permission("ThreadSpawn");
export const threadJoin: Effect<[], void> = permission("ThreadJoin");
