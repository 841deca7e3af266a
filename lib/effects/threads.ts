// The part of a guest's threads that reaches beyond their call: the gate, waiting for a message or a lock that the
// host or another call may supply, and finding that nobody can.
import type { Call } from "../sandbox/call.ts";
import { authorize } from "../sandbox/gate.ts";
import { Channels } from "./channels.ts";
import { Deadlocks } from "./deadlock.ts";
import type { Effect } from "./effect.ts";
import { quoted } from "./failure.ts";
import { Locks } from "./locks.ts";
import { Wakeups } from "./wakeups.ts";
import type { Want } from "./want.ts";

export type { Want };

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

class Watches {
  /** By call, what answers its watch early. */
  readonly ends = new Map<number, () => void>();
}

export const threadName = (thread: number): string => thread === 0 ? "the main thread" : `thread ${thread}`;

const keeperOf = ({ sandbox }: Call, { kind }: Want): Channels | Locks =>
  kind === "message" ? sandbox.resource(Channels) : sandbox.resource(Locks);

function describe(call: Call, want: Want): string {
  if (want.kind === "message") return `a message on ${quoted(want.name)}`;
  const [holder] = call.sandbox.resource(Locks).obstacles(call.id, want);
  const lock = `the ${want.kind} lock on ${quoted(want.name)}`;
  if (holder === undefined) return `${lock}, which another call has asked for first`;
  return `${lock}, which ${holder.call.id === call.id ? threadName(holder.thread) : "another call"} holds`;
}

function readyThreads(call: Call, wants: readonly Want[]): number[] {
  return wants.filter((want) => keeperOf(call, want).isWorthTrying(call.id, want)).map(({ thread }) => thread);
}

const deadlockOf = (call: Call, wants: readonly Want[]): News => ({
  ready: [],
  deadlock: wants.map((want) => describe(call, want)),
});

function hostMayHelp({ sandbox }: Call, wants: readonly Want[]): boolean {
  return wants.some(({ kind, name }) => kind === "message" && sandbox.resource(Channels).isOpen(name));
}

function laterNews(call: Call, wants: readonly Want[], mode: WaitMode): Promise<News> {
  const { sandbox, id } = call;
  const what = `${threadName(wants[0].thread)}, which needs ${describe(call, wants[0])},`;
  call.requireWaiting(what);
  call.checkTime();
  const { promise, resolve } = Promise.withResolvers<News>();
  const { ends } = sandbox.resource(Watches);
  const leave = (): void => {
    forget();
    stopListening();
    unstick?.();
    if (mode === "watch") ends.delete(id);
  };
  const tell = (news: News): void => {
    leave();
    resolve(news);
  };
  const forget = call.onFinish(leave);
  const unstick = mode === "stuck" && !hostMayHelp(call, wants)
    ? sandbox.resource(Deadlocks).add({ id, wants, giveUp: () => tell(deadlockOf(call, wants)) })
    : undefined;
  const stopListening = sandbox.resource(Wakeups).listen(id, () => {
    const ready = readyThreads(call, wants);
    if (ready.length > 0) tell({ ready });
    else if (hostMayHelp(call, wants)) unstick?.();
  });
  if (mode === "watch") ends.set(id, () => tell({ ready: [] }));
  return call.wait(promise, what);
}

/** For a call that cannot wait to find out. */
function isDeadlockedNow(call: Call, wants: readonly Want[]): boolean {
  if (hostMayHelp(call, wants)) return false;
  return call.sandbox.resource(Deadlocks).stuckGroupOf({ id: call.id, wants, giveUp() {} }) !== undefined;
}

/** The gate has already allowed whatever is wanted. */
export const awaitWants: Effect<[wants: readonly Want[], mode: WaitMode], News> = {
  name: "AwaitWants",
  run(call, _scope, wants, mode) {
    if (mode !== "wait") call.sandbox.resource(Watches).ends.get(call.id)?.();
    const ready = readyThreads(call, wants);
    if (ready.length > 0 || mode === "peek") return { ready };
    if (mode === "stuck" && !call.canWait && isDeadlockedNow(call, wants)) return deadlockOf(call, wants);
    return laterNews(call, wants, mode);
  },
};

/** For a thread that stops waiting while its call goes on. Its turn passes to the next in line. */
export const leaveLine: Effect<[want: Want], void> = {
  name: "LeaveLine",
  recorded: "none",
  run: (call, _scope, want) => void keeperOf(call, want).leaveLine(call.id, want),
};

function permission(name: string): Effect<[], void> {
  return { name, run: (call, scope) => authorize(call, scope, name) };
}

export const threadSpawn: Effect<[], void> = permission("ThreadSpawn");
export const threadJoin: Effect<[], void> = permission("ThreadJoin");
