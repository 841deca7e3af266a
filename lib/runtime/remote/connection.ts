// One connection to Redis, and Redis's clock, which is the one that fronts and servers have in common.
import { onNextTurn } from "../../platform/event-loop.ts";
import { IrisError, messageOf } from "../../sandbox/errors.ts";
import type { IoRedis, Libraries } from "./libraries.ts";

const RETRY_MS = 200;
const MS_BETWEEN_CLOCK_READINGS = 10_000;
/** A reading of the clock is wrong by up to the time that it took. */
const SLOW_READING_MS = 100;
const MOST_READINGS = 3;
/** How long closing waits for a Redis that does not answer. */
export const PARTING_MS = 500;

/** A front must never send a job that it has given up on, where a server's commands may all wait and be repeated. */
const SETTINGS = {
  front: { enableOfflineQueue: false, autoResendUnfulfilledCommands: false, maxRetriesPerRequest: 0 },
  server: { enableOfflineQueue: true, autoResendUnfulfilledCommands: true, maxRetriesPerRequest: null },
} satisfies Record<string, IoRedis.RedisOptions>;

/** Resolves when `pending` settles, or after `ms`. Tells whether it settled. */
export function within(ms: number, pending: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    // If this thread was busy, the answer may be there and unread.
    const timer = setTimeout(() => onNextTurn(() => resolve(false)), ms);
    pending.catch(() => {}).then(() => {
      clearTimeout(timer);
      resolve(true);
    });
  });
}

type Settings = IoRedis.RedisOptions & { readonly url?: string };

/** Throws for a client that this cannot stand in for. */
export function settingsOf(connection: object): Settings {
  const client = connection as Partial<IoRedis.Redis>;
  const isClient = [client.duplicate, client.connect].some((method) => typeof method === "function");
  if (isClient && (client.isCluster || typeof client.pipeline !== "function" || client.options === undefined)) {
    const remedy = "give the options of ioredis or its `Redis` client";
    throw new IrisError("TypeError", `\`connection\` cannot be a cluster or another library's client; ${remedy}`);
  }
  if (connection instanceof URL) return { url: connection.href };
  const settings: Settings = { ...isClient ? client.options : connection };
  if (!settings.keyPrefix) return settings;
  throw new IrisError("TypeError", "BullMQ takes no `keyPrefix` in `connection`; put it in the name of the queue");
}

export class Connection {
  readonly client: IoRedis.Redis;
  isClosed = false;
  #lastError: unknown;
  /** Settles with the attempt to connect that is under way, or the next. */
  #attempt: PromiseWithResolvers<void> | undefined;
  #clock: { readonly offset: number; readonly readAt: number } | undefined;
  #reading: Promise<void> | undefined;

  constructor({ ioRedis }: Libraries, { url, ...given }: Settings, role: keyof typeof SETTINGS) {
    const options = {
      ...given,
      ...SETTINGS[role],
      replyMapping: "legacy" as const,
      lazyConnect: false,
      disconnectTimeout: RETRY_MS,
      // BullMQ's copy of the client has this too, and so ends with it.
      retryStrategy: (times: number) => this.isClosed ? null : Math.min(times * RETRY_MS / 4, RETRY_MS),
    };
    try {
      this.client = url === undefined ? new ioRedis.Redis(options) : new ioRedis.Redis(url, options);
    } catch (cause) {
      // The message may quote a password.
      throw new IrisError("TypeError", "ioredis does not accept this `connection`; see the cause", { cause });
    }
    this.client.on("error", (error: unknown) => this.#lastError = error);
    this.client.on("ready", () => {
      this.#lastError = this.#clock = undefined;
      this.#attempt?.resolve();
      this.#attempt = undefined;
    });
    this.client.on("close", () => this.#failAttempt());
  }

  get isUp(): boolean {
    return this.client.status === "ready";
  }

  /** Resolves once it is connected, and rejects if the next attempt fails. */
  async connected(): Promise<void> {
    if (this.isClosed) throw this.failure();
    if (!this.isUp) await (this.#attempt ??= Promise.withResolvers()).promise;
  }

  /** Redis's time in milliseconds, less this machine's. */
  async clockOffset(): Promise<number> {
    while (this.#clock === undefined || Math.abs(Date.now() - this.#clock.readAt) > MS_BETWEEN_CLOCK_READINGS) {
      await (this.#reading ??= this.#readClock().finally(() => this.#reading = undefined));
    }
    return this.#clock.offset;
  }

  /** Names Redis and what last went wrong with it. */
  failure(thrown?: unknown, consequence = ""): IrisError {
    if (thrown instanceof IrisError) return this.failure(thrown.cause, consequence);
    const { path, host, port, name, sentinels } = this.client.options;
    const place = sentinels ? `"${name}"` : `at ${path ?? `${host}:${port}`}`;
    const isRefusal = thrown instanceof Error && thrown.name === "ReplyError";
    const cause = isRefusal || this.isUp ? thrown : this.#lastError ?? thrown;
    const usual = this.client.status === "reconnecting" ? "the connection was lost" : "it does not answer";
    const reason = cause === undefined ? usual : messageOf(cause) || (cause as { code?: string }).code;
    return new IrisError("IoError", `cannot use Redis ${place}: ${reason}${consequence}`, { cause });
  }

  close(): void {
    this.isClosed = true;
    this.client.disconnect();
    this.#failAttempt();
  }

  #failAttempt(): void {
    this.#attempt?.reject(this.failure());
    this.#attempt = undefined;
  }

  async #readClock(): Promise<void> {
    for (let readings = 1;; readings++) {
      const askedAt = Date.now();
      const [seconds, microseconds] = await this.client.time();
      const readAt = Date.now();
      if (readAt - askedAt > SLOW_READING_MS && readings < MOST_READINGS) continue;
      this.#clock = { offset: 1000 * Number(seconds) + Math.floor(Number(microseconds) / 1000) - askedAt, readAt };
      return;
    }
  }
}
