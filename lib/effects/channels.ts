// Named queues of messages, shared by one plugin's calls and threads and by the host.
import { clip } from "../sandbox/errors.ts";
import { authorize } from "../sandbox/gate.ts";
import { getOrCreate } from "../sandbox/get-or-create.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";
import type { Effect } from "./effect.ts";
import { keepingCost, type Parcel } from "./parcel.ts";
import { Queue } from "./queue.ts";
import { Changes } from "./signal.ts";

/** Gets a message, or nothing once the plugin is closed. */
export type Receiver = (message: Parcel | undefined) => void;

export class Channels {
  /** None is empty. */
  readonly #queues = new Map<string, Queue<Parcel>>();
  /** The channels that the host has opened, each with its receives that are waiting. */
  readonly #opened = new Map<string, Set<Receiver>>();
  closed = false;

  constructor(private readonly sandbox: Sandbox) {}

  /** From now on a guest that waits here may be waiting for the host. The first receiver gets the next message. */
  open(name: string): Set<Receiver> {
    return getOrCreate(this.#opened, name, () => new Set());
  }

  isOpen(name: string): boolean {
    return this.#opened.has(name);
  }

  size(name: string): number {
    return this.#queues.get(name)?.length ?? 0;
  }

  send(name: string, message: Parcel): void {
    const [receiver] = this.#opened.get(name) ?? [];
    if (receiver !== undefined) return receiver(message);
    this.sandbox.retain(keepingCost(name, message), `one more message on the channel "${clip(name)}"`);
    getOrCreate(this.#queues, name, () => new Queue()).push(message);
    this.sandbox.resource(Changes).notify();
  }

  take(name: string): Parcel | undefined {
    const queue = this.#queues.get(name);
    if (queue === undefined) return undefined;
    const message = queue.shift() as Parcel;
    if (queue.length === 0) this.#queues.delete(name);
    this.sandbox.retain(-keepingCost(name, message), "");
    return message;
  }

  close(): void {
    this.closed = true;
    for (const receivers of this.#opened.values()) receivers.forEach((receiver) => receiver(undefined));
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
export const receiveMessage: Effect<[channel: string, again: boolean], Parcel | undefined> = {
  name: "RecvMessage",
  run(call, scope, channel, again) {
    if (!again) authorize(call, scope, "RecvMessage", channel);
    return call.sandbox.resource(Channels).take(channel);
  },
};
