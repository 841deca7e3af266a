import { threadName, type Want } from "../../../effects/threads.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import type { Fiber } from "../interpreter/fiber.ts";
import type { Suspension } from "../interpreter/frame.ts";
import type { Value } from "../../values/value.ts";

/** Runs a fiber on from where it stopped. */
export type Resumption = (fiber: Fiber) => Value | Suspension;

export type Outcome = { readonly value: Value } | { readonly error: unknown };

/** What a thread that pauses asks for: to carry on, its next turn, another thread's end, a message or a lock. */
export type Wish = "stay" | "turn" | Thread | Want;

export class Thread {
  /** Undefined once it has ended, and for the main thread until the scheduler takes over. */
  fiber: Fiber | undefined = undefined;
  resumption: Resumption = (fiber) => fiber.resume(null);
  outcome: Outcome | undefined = undefined;
  isJoined = false;
  /** What it runs, until it ends. */
  work: Value = null;
  /** Set while it cannot go on. */
  waitsFor: Thread | Want | undefined = undefined;
  /** Set while it waits for the host or for I/O. */
  pending: Promise<Value> | undefined = undefined;
  /** The depth that its frames took when it last stopped. */
  depth = 0;
  readonly joiners: Thread[] = [];
  readonly locks: Set<string> = new Set();

  /** The main thread is number 0. A thread that runs tasks has an `owner`, which waits for it. */
  constructor(readonly number: number, readonly owner?: Thread) {}
}

const MOST_WAITS_SHOWN = 12;

/** `waits` has each thread that is stuck, with what it waits for. */
export function deadlockError(waits: readonly (readonly [thread: number, what: string])[]): IrisError {
  const lines = waits.slice(0, MOST_WAITS_SHOWN).map(([thread, what]) => `${threadName(thread)} waits for ${what}`);
  if (waits.length > lines.length) lines.push(`${waits.length - lines.length} more threads wait`);
  const remedies = [
    ["a message", "if the host is to send, open the channel with plugin.channel(name) before the call"],
    ["the ", "take locks in one order, and take the write lock first where a write will follow"],
  ].filter(([start]) => waits.some(([, what]) => what.startsWith(start) && what !== threadName(0)));
  const remedy = remedies.map(([, text]) => text).join("; ") || "a thread cannot join one that is waiting for it";
  return new IrisError("IoError", `deadlock: ${lines.join(", and ")}; ${remedy}`);
}
