// Named queues of messages, shared by one plugin's calls and threads and by the host. Those who wait form a line, and
// each message is set aside for the first of them. A call's threads share what is set aside for it.
import type { Call } from "../sandbox/call.ts";
import { clip } from "../sandbox/errors.ts";
import { authorize } from "../sandbox/gate.ts";
import { getOrCreate } from "../sandbox/get-or-create.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";
import type { Effect } from "./effect.ts";
import { keepingCost, type Parcel } from "./parcel.ts";
import { Queue } from "./queue.ts";
import { type Place, WaitingLine } from "./waiting-line.ts";
import { Wakeups } from "./wakeups.ts";
import type { Want } from "./want.ts";

/** The host's wait. It gets a message, or nothing once the plugin is closed. */
export type Receiver = (message: Parcel | undefined) => void;

/** A message that has been set aside, and may have to be put back in its order. */
interface Letter {
  readonly number: number;
  readonly message: Parcel;
}

/** One call's wait on one channel. For each of its threads it has a place in the line, or a letter. */
interface Claim {
  readonly callId: number;
  readonly threads: Set<number>;
  readonly places: Place<Waiter>[];
  readonly letters: Letter[];
}

type Waiter = Claim | { readonly receive: Receiver; readonly leave: () => void };

function insertInOrder(letters: Letter[], letter: Letter): void {
  letters.splice(letters.findLastIndex(({ number }) => number < letter.number) + 1, 0, letter);
}

/** It never has both a line and messages that are free to take. */
class Mailbox {
  readonly messages = new Queue<Parcel>();
  /** Older than all of `messages`. */
  readonly returned: Letter[] = [];
  readonly line = new WaitingLine<Waiter>();
  /** By call. */
  readonly claims = new Map<number, Claim>();
  #taken = 0;

  get size(): number {
    return this.returned.length + this.messages.length;
  }

  takeOldest(): Letter | undefined {
    if (this.size === 0) return undefined;
    return this.returned.shift() ?? { number: this.#taken++, message: this.messages.shift() as Parcel };
  }
}

export class Channels {
  /** Each has a message or a waiter. */
  readonly #boxes = new Map<string, Mailbox>();
  readonly #opened = new Set<string>();
  /** By call, the channels that it waits on. */
  readonly #claimed = new Map<number, Set<string>>();
  readonly #wakeups: Wakeups;
  closed = false;

  constructor(private readonly sandbox: Sandbox) {
    this.#wakeups = sandbox.resource(Wakeups);
  }

  /** From now on a guest that waits here may be waiting for the host. */
  open(name: string): void {
    if (this.#opened.has(name)) return;
    this.#opened.add(name);
    for (const callId of this.#boxes.get(name)?.claims.keys() ?? []) this.#wakeups.wake(callId);
  }

  isOpen(name: string): boolean {
    return this.#opened.has(name);
  }

  /** How many messages are free to take. */
  size(name: string): number {
    return this.#boxes.get(name)?.size ?? 0;
  }

  send(name: string, message: Parcel): void {
    const first = this.#boxes.get(name)?.line.first;
    if (first !== undefined && "receive" in first) {
      first.leave();
      return first.receive(message);
    }
    this.sandbox.retain(keepingCost(name, message), `one more message on the channel "${clip(name)}"`);
    const box = this.#boxOf(name);
    box.messages.push(message);
    this.#deliver(name, box);
  }

  /** The oldest message that is free to take. */
  take(name: string): Parcel | undefined {
    const box = this.#boxes.get(name);
    const letter = box?.takeOldest();
    if (letter === undefined) return undefined;
    this.#dropIfUnused(name, box!);
    return this.#handOver(name, letter);
  }

  /** For the host, when there is nothing to take. The returned function takes it out of the line. */
  enqueue(name: string, receive: Receiver): () => void {
    const box = this.#boxOf(name);
    const leave = (): void => {
      if (!place.isInLine) return;
      box.line.leave(place);
      this.#dropIfUnused(name, box);
    };
    const place = box.line.join({ receive, leave });
    return leave;
  }

  /** For a guest. Takes a message if the call has one to come, and otherwise leaves the thread in the line. */
  receive(call: Call, name: string, thread: number): Parcel | undefined {
    const claim = this.#boxes.get(name)?.claims.get(call.id);
    if (claim === undefined && this.size(name) > 0) return this.take(name);
    const { threads, letters } = claim ?? this.#addClaim(call, name);
    const letter = letters.shift() ?? this.#boxOf(name).takeOldest();
    if (letter === undefined) threads.add(thread);
    else threads.delete(thread);
    this.#balance(call.id, name);
    return letter && this.#handOver(name, letter);
  }

  /** Whether a thread should try again: it would get a message, or it has no place in the line. */
  isWorthTrying(callId: number, { thread, name }: Want): boolean {
    const claim = this.#boxes.get(name)?.claims.get(callId);
    return claim === undefined || !claim.threads.has(thread) || claim.letters.length > 0;
  }

  leaveLine(callId: number, { thread, name }: Want): void {
    if (this.#boxes.get(name)?.claims.get(callId)?.threads.delete(thread)) this.#balance(callId, name);
  }

  close(): void {
    this.closed = true;
    for (const waiter of [...this.#boxes.values()].flatMap(({ line }) => [...line])) {
      if (!("receive" in waiter)) continue;
      waiter.leave();
      waiter.receive(undefined);
    }
  }

  #boxOf(name: string): Mailbox {
    return getOrCreate(this.#boxes, name, () => new Mailbox());
  }

  #dropIfUnused(name: string, box: Mailbox): void {
    if (box.size + box.line.length + box.claims.size === 0) this.#boxes.delete(name);
  }

  #handOver(name: string, { message }: Letter): Parcel {
    this.sandbox.retain(-keepingCost(name, message), "");
    return message;
  }

  #addClaim(call: Call, name: string): Claim {
    getOrCreate(this.#claimed, call.id, () => {
      // A call that has ended would never leave the line.
      call.checkTime();
      call.onFinish(() => this.#dropClaims(call.id));
      return new Set<string>();
    }).add(name);
    const claim: Claim = { callId: call.id, threads: new Set(), places: [], letters: [] };
    this.#boxOf(name).claims.set(call.id, claim);
    return claim;
  }

  #dropClaims(callId: number): void {
    for (const name of this.#claimed.get(callId)!) {
      this.#boxOf(name).claims.get(callId)!.threads.clear();
      this.#balance(callId, name);
    }
    this.#claimed.delete(callId);
  }

  /** Gives a claim as many places and letters as it has threads. */
  #balance(callId: number, name: string): void {
    const box = this.#boxOf(name);
    const claim = box.claims.get(callId)!;
    const { threads, places, letters } = claim;
    while (places.length + letters.length < threads.size) places.push(box.line.join(claim));
    while (places.length + letters.length > threads.size) {
      if (places.length > 0) box.line.leave(places.pop()!);
      else insertInOrder(box.returned, letters.pop()!);
    }
    if (threads.size === 0) {
      box.claims.delete(callId);
      this.#claimed.get(callId)!.delete(name);
    }
    this.#deliver(name, box);
    // A callback from the host shares the number of a thread, and so may have shared its place.
    this.#wakeups.wake(callId);
  }

  #deliver(name: string, box: Mailbox): void {
    for (let first = box.line.first; first !== undefined && box.size > 0; first = box.line.first) {
      const letter = box.takeOldest()!;
      if ("receive" in first) {
        first.leave();
        first.receive(this.#handOver(name, letter));
      } else {
        box.line.leave(first.places.shift()!);
        insertInOrder(first.letters, letter);
        this.#wakeups.wake(first.callId);
      }
    }
    this.#dropIfUnused(name, box);
  }
}

export const sendMessage: Effect<[channel: string, message: Parcel], void> = {
  name: "SendMessage",
  run(call, scope, channel, message) {
    authorize(call, scope, "SendMessage", channel);
    call.sandbox.resource(Channels).send(channel, message);
  },
};

/** Never waits: it gives undefined if the channel is empty. `again` marks a retry, which the gate has allowed. */
export const receiveMessage: Effect<[channel: string, again: boolean, thread: number], Parcel | undefined> = {
  name: "RecvMessage",
  recorded: 2,
  run(call, scope, channel, again, thread) {
    if (!again) authorize(call, scope, "RecvMessage", channel);
    return call.sandbox.resource(Channels).receive(call, channel, thread);
  },
};
