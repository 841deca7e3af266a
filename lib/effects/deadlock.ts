// Finds the calls of a plugin that wait for each other. It looks once in a turn of the event loop, and only from calls
// whose situation has changed, so that a long line of waiters costs no more for each than a short one.
import { onNextTurn } from "../platform/event-loop.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";
import { Locks } from "./locks.ts";
import { WaitingLine } from "./waiting-line.ts";
import { Wakeups } from "./wakeups.ts";
import type { Want } from "./want.ts";

/** A call that can do nothing until another gives it a message or a lock. The host cannot. */
export interface StuckCall {
  readonly id: number;
  readonly wants: readonly Want[];
  /** Tells it of a deadlock. */
  giveUp(): void;
}

const wantsMessage = ({ wants }: StuckCall): boolean => wants.some(({ kind }) => kind === "message");

export class Deadlocks {
  readonly #locks: Locks;
  readonly #stuck = new Map<number, StuckCall>();
  /** Those of them that are among the sandbox's waiting calls. */
  readonly #counted = new Set<number>();
  /** Those that want a message, which any call might send. */
  readonly #receivers = new WaitingLine<StuckCall>();
  #suspects = new Set<number>();
  #isLookDue = false;

  constructor(private readonly sandbox: Sandbox) {
    this.#locks = sandbox.resource(Locks);
    sandbox.resource(Wakeups).onSuspicion = (callId) => this.#suspect(callId);
    sandbox.onFewerWaitingCalls = () => {
      if (this.#receivers.length > 0) this.#lookSoon();
    };
  }

  /** The returned function takes it out again. */
  add(call: StuckCall): () => void {
    const place = wantsMessage(call) ? this.#receivers.join(call) : undefined;
    this.#stuck.set(call.id, call);
    this.#suspect(call.id);
    return () => {
      if (place !== undefined) this.#receivers.leave(place);
      if (this.#stuck.get(call.id) !== call) return;
      this.#stuck.delete(call.id);
      this.#counted.delete(call.id);
    };
  }

  /** The call and all that could help it, if every one of them is stuck. */
  stuckGroupOf(first: StuckCall): Set<StuckCall> | undefined {
    const group = new Set([first]);
    const seenLocks = new Set<string>();
    for (const call of group) {
      if (wantsMessage(call) && !this.#isEveryCallStuck) return undefined;
      for (const want of call.wants) {
        if (want.kind === "message") continue;
        const isQueued = this.#locks.isOnlyQueued(call.id, want);
        if (!isQueued && seenLocks.has(want.name)) continue;
        if (!isQueued) seenLocks.add(want.name);
        for (const callId of this.#locks.awaitedCalls(call.id, want)) {
          const helper = callId === first.id ? first : this.#stuck.get(callId);
          if (helper === undefined) return undefined;
          group.add(helper);
        }
      }
    }
    return group;
  }

  get #isEveryCallStuck(): boolean {
    return this.#counted.size >= this.sandbox.waitingCallIds.size;
  }

  #suspect(callId: number): void {
    if (!this.#stuck.has(callId)) return;
    this.#suspects.add(callId);
    this.#lookSoon();
  }

  /** Calls begun and channels opened in this same turn of the event loop are in time to help. */
  #lookSoon(): void {
    if (this.#isLookDue) return;
    this.#isLookDue = true;
    onNextTurn(() => this.#look());
  }

  #look(): void {
    const suspects = this.#suspects;
    this.#suspects = new Set();
    this.#isLookDue = false;
    for (const callId of suspects) {
      if (this.#stuck.has(callId) && this.sandbox.waitingCallIds.has(callId)) this.#counted.add(callId);
    }
    const examined = new Set<StuckCall>();
    for (const callId of suspects) {
      if (this.#stuck.has(callId) && this.#locks.isAwaited(callId)) this.#breakCycleFrom(callId, examined);
    }
    if (this.#receivers.length > 0 && this.#isEveryCallStuck && !this.#locks.admitAnyReader()) {
      this.#receivers.first!.giveUp();
    }
  }

  /** Only a call on a cycle is told. Those that wait behind it get their turn when it ends. */
  #breakCycleFrom(callId: number, examined: Set<StuckCall>): void {
    const path: StuckCall[] = [];
    let call = this.#stuck.get(callId);
    while (call !== undefined && !examined.has(call) && !wantsMessage(call)) {
      examined.add(call);
      path.push(call);
      const [next] = this.#locks.awaitedCalls(call.id, call.wants[0]);
      call = this.#stuck.get(next);
    }
    if (call === undefined || !path.includes(call)) return;
    const cycle = path.slice(path.indexOf(call));
    // A call that wants several things may yet get one of the others.
    const group = cycle.every(({ wants }) => wants.length === 1) ? cycle : this.stuckGroupOf(call);
    if (group === undefined) return;
    // The order of a line is never the cause of a deadlock: it gives way first.
    for (const { id, wants } of group) {
      if (wants.some((want) => this.#locks.admitOutOfTurn(id, want))) return;
    }
    call.giveUp();
  }
}
