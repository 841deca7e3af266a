// A front's end of the queue: it sends jobs, hears their replies, and withdraws those that it gives up on.
import { onNextTurn } from "../../platform/event-loop.ts";
import { LONGEST_TIMER_MS } from "../../sandbox/call.ts";
import { IrisError } from "../../sandbox/errors.ts";
import { DEFAULT_LIMITS } from "../../sandbox/limits.ts";
import { timeLimitError } from "../../sandbox/meter.ts";
import { parseObject } from "../recording/format.ts";
import type { Bundle } from "./bundle.ts";
import { Connection, PARTING_MS, settingsOf, within } from "./connection.ts";
import { type CallJob, JOB_HEADER, JOB_NAME, type Outcome, randomId, type Reply } from "./format.ts";
import type { BullMq, Libraries } from "./libraries.ts";
import type { RemoteOptions } from "./options.ts";
import { Shelf } from "./shelf.ts";

/** How long a call that has been stopped waits to hear where its guest was. */
const GRACE_MS = 200;
const MS_BETWEEN_AUDITS = 1000;
/** Servers can begin on one batch while the next is being made. */
const MOST_JOBS_IN_BATCH = 100;
/** Nothing here reads BullMQ's events. */
const MOST_EVENTS = 100;

/** How far a job had come when it was withdrawn. Undefined if Redis did not say. */
type Progress = "unsent" | "waiting" | "begun" | "running" | "gone" | undefined;

export type Order = Omit<CallJob, keyof typeof JOB_HEADER | "front" | "deadline">;

/** A job, from the call's beginning to its reply. */
export class Ticket {
  readonly begunAt: number = Date.now();
  readonly ending: PromiseWithResolvers<Outcome> = Promise.withResolvers();
  /** Set once Redis may have the job. It never rejects. */
  sending: Promise<void> | undefined;
  /** Set once Redis has it, or it has been lost on the way. */
  isSent = false;
  /** Set once it is being withdrawn. */
  lastWord: PromiseWithResolvers<Outcome> | undefined;
  clockOffset = 0;
  timer: ReturnType<typeof setTimeout> | undefined;

  constructor(readonly id: string, readonly order: Order, readonly bundle: Bundle, public timeMs: number) {
    this.ending.promise.catch(() => {});
  }
}

export class Front {
  readonly #id = randomId();
  readonly #writer: Connection;
  /** Blocks while it waits for replies. */
  readonly #reader: Connection;
  readonly #shelf: Shelf;
  readonly #tickets = new Map<string, Ticket>();
  readonly #unsent = new Set<Ticket>();
  readonly #offers = new WeakMap<Bundle, Promise<void>>();
  readonly #offering = new Map<string, Promise<void>>();
  /** The jobs to withdraw when Redis is back. */
  readonly #abandoned = new Set<Ticket>();
  readonly #withdrawals = new Set<Promise<unknown>>();
  #queue: BullMq.Queue | undefined;
  #count = 0;
  #isSending = false;

  constructor(private readonly libraries: Libraries, private readonly options: RemoteOptions) {
    const settings = settingsOf(options.connection);
    this.#writer = new Connection(libraries, settings, "front");
    this.#reader = new Connection(libraries, settings, "front");
    this.#shelf = new Shelf(this.#writer.client, options.queue);
    this.#writer.client.on("ready", () => this.#onReady());
    void this.#listen();
  }

  /** `timeMs` is undefined if that is the server's to say. The ticket ends in an outcome, or in an error of the way. */
  send(order: Order, bundle: Bundle, timeMs: number | undefined): Ticket {
    const ticket = new Ticket(`${this.#id}-${++this.#count}`, order, bundle, timeMs ?? DEFAULT_LIMITS.timeMs);
    this.#tickets.set(ticket.id, ticket);
    this.#unsent.add(ticket);
    this.#limit(ticket, ticket.begunAt + ticket.timeMs);
    if (!this.#isSending) void this.#sendAll();
    return ticket;
  }

  /** Ends a ticket with `error`, which gets the guest's trace if the job was running. */
  async stop(ticket: Ticket, error: IrisError): Promise<void> {
    if (this.#tickets.has(ticket.id)) await this.#giveUp(ticket, () => error);
  }

  async close(): Promise<void> {
    // The runtime has stopped their calls.
    const endings = Array.from(this.#tickets.values(), ({ ending }) => ending.promise);
    const parting = Promise.allSettled(endings).then(() => Promise.all(this.#withdrawals));
    await within(PARTING_MS, parting.then(() => this.#shelf.dropReplies(this.#id)));
    await this.#queue?.close();
    this.#writer.close();
    this.#reader.close();
  }

  #onReady(): void {
    // Redis may have come back empty, and a new Queue writes its settings again.
    void this.#queue?.close();
    this.#queue = new this.libraries.bullMq.Queue(this.options.queue, {
      connection: this.#writer.client,
      skipVersionCheck: true,
      skipWaitingForReady: true,
      streams: { events: { maxLen: MOST_EVENTS } },
    }).on("error", () => {});
    for (const ticket of this.#abandoned) void this.#withdraw(ticket);
  }

  #end(ticket: Ticket, ending: Outcome | IrisError): void {
    clearTimeout(ticket.timer);
    this.#tickets.delete(ticket.id);
    this.#unsent.delete(ticket);
    if (ending instanceof IrisError) ticket.ending.reject(ending);
    else ticket.ending.resolve(ending);
  }

  #limit(ticket: Ticket, endsAt: number): void {
    clearTimeout(ticket.timer);
    const left = Math.max(endsAt - Date.now(), 0);
    if (left > LONGEST_TIMER_MS) return;
    ticket.timer = setTimeout(() => void this.#giveUp(ticket, (progress) => this.#lateness(ticket, progress)), left);
  }

  #lateness({ timeMs }: Ticket, progress: Progress): IrisError {
    if (progress === undefined) return this.#writer.failure(undefined, `; the call was given up after ${timeMs} ms`);
    if (progress !== "waiting") return timeLimitError(timeMs);
    const problem = `no server took the call from the queue "${this.options.queue}" within ${timeMs} ms`;
    return new IrisError("TimeLimit", `${problem}; start one with \`runtime.serve\`, or raise limits.timeMs`);
  }

  /** Ends the ticket with the error for how far it came, unless its server has a better answer just then. */
  async #giveUp(ticket: Ticket, errorFor: (progress: Progress) => IrisError): Promise<void> {
    clearTimeout(ticket.timer);
    if (ticket.sending === undefined) return this.#end(ticket, errorFor(this.#writer.isUp ? "unsent" : undefined));
    let progress: Progress;
    let outcome = undefined as Outcome | undefined;
    const lastWord = (ticket.lastWord ??= Promise.withResolvers()).promise.then((heard) => outcome = heard);
    const withdrawing = this.#withdraw(ticket).then(async (found) => {
      progress = found;
      if (found === "running" || found === "gone") await lastWord;
    });
    await within(GRACE_MS, withdrawing);
    const error = errorFor(progress);
    // The server knows where the guest was, but not why it was told to stop.
    const heard = outcome !== undefined && "error" in outcome ? outcome.error : undefined;
    if (heard !== undefined) Object.assign(error, { trace: heard.trace, sourceLine: heard.sourceLine });
    this.#end(ticket, outcome === undefined || heard?.code === "Aborted" ? error : outcome);
  }

  #withdraw(ticket: Ticket): Promise<Progress> {
    this.#abandoned.delete(ticket);
    const withdrawal: Promise<Progress> = ticket.sending!.then(async () => {
      const [progress, removed] = await Promise.all([this.#shelf.withdraw(ticket.id), this.#queue!.remove(ticket.id)]);
      return progress !== "gone" && removed === 0 ? "running" : progress;
    }).catch(() => void this.#abandoned.add(ticket)).finally(() => this.#withdrawals.delete(withdrawal));
    this.#withdrawals.add(withdrawal);
    return withdrawal;
  }

  /** The calls of one turn of the event loop go together. */
  async #sendAll(): Promise<void> {
    this.#isSending = true;
    while (this.#unsent.size > 0) {
      await new Promise<void>(onNextTurn);
      try {
        await this.#writer.connected();
        const clockOffset = await this.#writer.clockOffset();
        const batch = this.#unsent.values().take(MOST_JOBS_IN_BATCH).toArray();
        await Promise.all(new Set(batch.map(({ bundle }) => this.#offers.get(bundle) ?? this.#offer(bundle))));
        this.#sendBatch(batch.filter((ticket) => this.#unsent.delete(ticket)), clockOffset);
      } catch (thrown) {
        for (const ticket of this.#unsent) this.#end(ticket, this.#writer.failure(thrown, "; the call was not sent"));
      }
    }
    this.#isSending = false;
  }

  #offer(bundle: Bundle): Promise<void> {
    const { hash } = bundle;
    const offer = this.#offering.get(hash) ??
      this.#shelf.offerSource(bundle).finally(() => this.#offering.delete(hash));
    this.#offering.set(hash, offer);
    this.#offers.set(bundle, offer);
    offer.catch(() => this.#offers.delete(bundle));
    return offer;
  }

  #sendBatch(batch: readonly Ticket[], clockOffset: number): void {
    if (batch.length === 0) return;
    const jobs = batch.map(({ id, order, begunAt, timeMs }) => {
      const deadline = timeMs === Infinity ? null : begunAt + clockOffset + timeMs;
      const data: CallJob = { ...JOB_HEADER, front: this.#id, ...order, deadline };
      return { name: JOB_NAME, data, opts: { jobId: id } };
    });
    const onRefusal = (thrown: unknown): void => {
      // After a lost connection the jobs may be running, which the next audit will tell.
      if ((thrown as Error).name !== "ReplyError") return;
      for (const ticket of batch) void this.#giveUp(ticket, () => this.#writer.failure(thrown));
    };
    const sending = this.#queue!.addBulk(jobs).catch(onRefusal).then(() => {
      for (const ticket of batch) ticket.isSent = true;
    });
    for (const ticket of batch) {
      ticket.sending = sending;
      ticket.clockOffset = clockOffset;
    }
  }

  async #listen(): Promise<void> {
    const reader = this.#reader;
    const shelf = new Shelf(reader.client, this.options.queue);
    let auditedAt = Date.now();
    while (!reader.isClosed) {
      try {
        await reader.connected();
        if (Math.abs(Date.now() - auditedAt) >= MS_BETWEEN_AUDITS) {
          await this.#audit(shelf);
          auditedAt = Date.now();
        }
        const { entries, texts } = await shelf.readReplies(this.#id, MS_BETWEEN_AUDITS);
        if (entries.length > 0) shelf.dropReplies(this.#id, entries).catch(() => {});
        for (const text of texts) this.#hear(parseObject(text) as Reply | undefined);
      } catch {
        // The calls have their time limits. Only a command that Redis refuses would fail again at once.
        if (reader.isUp && !reader.isClosed) await new Promise((resolve) => setTimeout(resolve, GRACE_MS));
      }
    }
  }

  async #audit(shelf: Shelf): Promise<void> {
    const ids = [...this.#tickets.values()].filter(({ isSent }) => isSent).map(({ id }) => id);
    const message = "Redis no longer has the call's job, and there is no result; it may have run, in part or whole";
    for (const id of ids.length === 0 ? [] : await shelf.missing(this.#id, ids)) {
      const ticket = this.#tickets.get(id);
      if (ticket !== undefined && ticket.lastWord === undefined) this.#end(ticket, new IrisError("IoError", message));
    }
  }

  #hear(reply: Reply | undefined): void {
    const ticket = reply && this.#tickets.get(reply.id);
    if (ticket === undefined || reply === undefined) return;
    if ("lacks" in reply) return void this.#offer(ticket.bundle);
    if (!("deadline" in reply)) return ticket.lastWord ? ticket.lastWord.resolve(reply) : this.#end(ticket, reply);
    if (ticket.lastWord !== undefined) return;
    ticket.timeMs = reply.timeMs ?? Infinity;
    this.#limit(ticket, (reply.deadline ?? Infinity) - ticket.clockOffset);
  }
}
