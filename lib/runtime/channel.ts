import { Channels } from "../effects/channels.ts";
import type { Parcel } from "../effects/parcel.ts";
import { pack } from "../iris/boundary/parcels/pack.ts";
import { unpack } from "../iris/boundary/parcels/unpack.ts";
import type { Boundary } from "../iris/graph/primitive-table.ts";
import { Call } from "../sandbox/call.ts";
import { IrisError } from "../sandbox/errors.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";

/** The host's end of a plugin's channel. Each message goes to one receiver, guest or host. */
export interface Channel extends AsyncIterable<unknown> {
  /** How many messages are waiting. */
  readonly size: number;
  /** Copies a value in, as for an argument. */
  send(value: unknown): void;
  /** Takes the oldest message, waiting if there is none. Iterating does this until the plugin is closed. */
  receive(options?: { readonly signal?: AbortSignal }): Promise<unknown>;
}

export class HostChannel implements Channel {
  readonly #name: string;
  readonly #sandbox: Sandbox;
  readonly #boundary: Boundary;
  readonly #channels: Channels;

  constructor(name: string, sandbox: Sandbox, boundary: Boundary) {
    if (typeof name !== "string") throw new IrisError("TypeError", 'a channel has a name: plugin.channel("jobs")');
    this.#name = name;
    this.#sandbox = sandbox;
    this.#boundary = boundary;
    this.#channels = sandbox.resource(Channels);
    this.#channels.open(name);
  }

  get size(): number {
    return this.#channels.size(this.#name);
  }

  send(value: unknown): void {
    if (this.#channels.closed) throw closedError();
    const call = new Call(this.#sandbox, this.#sandbox.limits, undefined, false);
    this.#channels.send(this.#name, pack(call, this.#boundary.fromHost(call, value, undefined, "the message")));
  }

  async receive({ signal }: { readonly signal?: AbortSignal } = {}): Promise<unknown> {
    const message = await this.#next(signal);
    if (message !== undefined) return this.#valueOf(message);
    throw signal?.aborted
      ? new IrisError("Aborted", "the host aborted the receive", { cause: signal.reason })
      : closedError();
  }

  async *[Symbol.asyncIterator](): AsyncIterator<unknown> {
    for (let message = await this.#next(); message !== undefined; message = await this.#next()) {
      yield this.#valueOf(message);
    }
  }

  /** Undefined if the signal or closing comes first. Messages that were sent before closing can still be taken. */
  #next(signal?: AbortSignal): Parcel | undefined | Promise<Parcel | undefined> {
    if (signal?.aborted) return undefined;
    if (this.size > 0 || this.#channels.closed) return this.#channels.take(this.#name);
    return new Promise((resolve) => {
      const giveUp = (): void => {
        leave();
        resolve(undefined);
      };
      const leave = this.#channels.enqueue(this.#name, (message) => {
        signal?.removeEventListener("abort", giveUp);
        resolve(message);
      });
      signal?.addEventListener("abort", giveUp);
    });
  }

  #valueOf(message: Parcel): unknown {
    // Room to rebuild and copy out whatever fitted when it was sent. A huge Range, which takes none there, is refused.
    const usual = this.#sandbox.limits;
    const limits = {
      ...usual,
      steps: Infinity,
      allocBytes: 4 * Math.min(usual.allocBytes, usual.heldBytes),
      heldBytes: Infinity,
    };
    const call = new Call(this.#sandbox, limits, undefined, false);
    return this.#boundary.toHost(call, unpack(call, message), undefined);
  }
}

const closedError = (): IrisError => new IrisError("Aborted", "the plugin is closed; load it again");
