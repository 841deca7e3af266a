// `runtime.serve`: a BullMQ worker that runs calls.
import { IrisError } from "../../sandbox/errors.ts";
import type { Host } from "../../sandbox/sandbox.ts";
import { checkCloseOptions, type CloseOptions } from "../options.ts";
import { Attempt, type Station } from "./attempt.ts";
import { keyDigestOf } from "./bundle.ts";
import { Connection, PARTING_MS, settingsOf, within } from "./connection.ts";
import { frontOf, type Outcome } from "./format.ts";
import { Hold, Watch } from "./hold.ts";
import { type BullMq, type Libraries, loadLibraries } from "./libraries.ts";
import { type Loader, Loads } from "./loads.ts";
import { type ServeOptions, type Server } from "./options.ts";
import { Shelf } from "./shelf.ts";

const USUAL_CONCURRENCY = 16;
/** With the search for stalled jobs, a takeover comes within half of the usual time limit. */
const USUAL_LOCK_MS = 4000;
const MS_BETWEEN_SEARCHES = 250;
const CONNECTING_MS = 10_000;
/** A call ends once this many servers have died while they ran it. */
const MOST_DEATHS = 3;
/** BullMQ's own count, which also takes in the servers that died before they ran it. */
const MOST_STALLS = 10;

const KILLS_SERVERS: Outcome = {
  error: {
    code: "HostError",
    message: `${MOST_DEATHS} servers died or stood still while they ran this call`,
    trace: [],
  },
  steps: 0,
};

/** A runtime's. */
class Servers {
  readonly open = new Set<Server>();

  async close(): Promise<void> {
    await Promise.all([...this.open].map((server) => server.close()));
  }
}

class QueueServer implements Server {
  readonly #worker: BullMq.Worker;
  readonly #watch: Watch;
  readonly #lockMs: number;
  /** The calls that may be what killed two servers. They go one at a time, so that only the guilty one is given up. */
  #suspects: Promise<unknown> = Promise.resolve();
  #isHandingBack = false;
  #closing: Promise<void> | undefined;

  constructor(
    private readonly libraries: Libraries,
    private readonly station: Station,
    private readonly host: Host,
    { queue, concurrency = USUAL_CONCURRENCY, lockDuration = USUAL_LOCK_MS }: ServeOptions,
  ) {
    this.#lockMs = lockDuration;
    this.#watch = new Watch(station.shelf);
    this.#worker = new libraries.bullMq.Worker(queue, (job: BullMq.Job, token?: string) => this.#process(job, token!), {
      connection: station.connection.client,
      concurrency,
      lockDuration,
      // The watch renews them.
      skipLockRenewal: true,
      skipVersionCheck: true,
      stalledInterval: MS_BETWEEN_SEARCHES,
      maxStalledCount: MOST_STALLS,
      runRetryDelay: MS_BETWEEN_SEARCHES,
      removeOnComplete: { count: 0 },
      removeOnFail: { count: 0 },
    }).on("error", () => {});
    host.resources.get(Servers).open.add(this);
  }

  async close(options: CloseOptions = {}): Promise<void> {
    checkCloseOptions(options);
    this.#isHandingBack ||= options.drain !== true;
    this.#closing ??= this.#close();
    if (this.#isHandingBack) { for (const hold of this.#watch.holds) hold.letGo("closing"); }
    await this.#closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #close(): Promise<void> {
    const { connection, loads } = this.station;
    const { holds } = this.#watch;
    const closed = this.#worker.close();
    // BullMQ would wait for good for a Redis that is down.
    const isWorking = (): boolean => [...holds].some(({ release }) => release === undefined);
    let wasWorking: boolean;
    do wasWorking = isWorking(); while (!await within(PARTING_MS, closed) && (wasWorking || isWorking()));
    connection.close();
    this.#watch.close();
    await Promise.all([within(PARTING_MS, closed), loads.close()]);
    if (!this.host.closed) this.host.resources.get(Servers).open.delete(this);
  }

  async #process(job: BullMq.Job, token: string): Promise<void> {
    const front = frontOf(job.data);
    if (front === undefined) throw new this.libraries.bullMq.UnrecoverableError("this job is no call of a plugin");
    const { shelf } = this.station;
    const hold = new Hold(job.id!, token, this.#lockMs, job.processedOn!, this.host);
    if (this.#isHandingBack) hold.letGo("closing");
    this.#watch.holds.add(hold);
    try {
      const outcome = job.attemptsStarted > 1
        ? await this.#takeOver(job, hold, front).catch(() => void hold.letGo("lost"))
        : await new Attempt(this.station, hold, front, undefined).outcomeOf(job.data);
      if (hold.release === "lost") throw new this.libraries.bullMq.WaitingError();
      if (outcome === undefined) return;
      if (hold.release === "closing" && "error" in outcome) return await this.#handBack(job, token);
      // BullMQ's command to finish the job follows on the same connection.
      await shelf.finish(hold, front, outcome);
    } finally {
      this.#watch.holds.delete(hold);
    }
  }

  /** Undefined if the job is over already. */
  async #takeOver(job: BullMq.Job, hold: Hold, front: string): Promise<Outcome | undefined> {
    const { shelf } = this.station;
    const kept = await shelf.readKept(hold);
    if (kept.isOver) return undefined;
    // A job that was handed back has not stalled.
    const deaths = job.stalledCounter > 0 ? kept.rescues + 1 : 0;
    if (deaths >= MOST_DEATHS) return KILLS_SERVERS;
    const goOn = async (): Promise<Outcome> => {
      await hold.confirm(shelf.keepRescues(hold, deaths));
      const outcome = await new Attempt(this.station, hold, front, kept).outcomeOf(job.data);
      if (hold.release === "closing") await shelf.keepRescues(hold, kept.rescues);
      return outcome;
    };
    if (deaths < MOST_DEATHS - 1) return await goOn();
    const outcome = this.#suspects.then(goOn);
    this.#suspects = outcome.catch(() => {});
    return await outcome;
  }

  async #handBack(job: BullMq.Job, token: string): Promise<never> {
    // A runtime that is closing stops its calls before its servers, and this one must not take the job again.
    void this.close();
    await job.moveToWait(token).catch(() => {});
    throw new this.libraries.bullMq.WaitingError();
  }
}

export async function serve(options: ServeOptions, host: Host, loader: Loader): Promise<Server> {
  const given = { ...options };
  const settings = settingsOf(given.connection);
  const [libraries, keyDigest] = await Promise.all([loadLibraries(), keyDigestOf(host)]);
  const connection = new Connection(libraries, settings, "server");
  await within(CONNECTING_MS, connection.connected());
  if (!connection.isUp || host.closed) {
    const error = host.closed
      ? new IrisError("Aborted", "the runtime is closed; create another")
      : connection.failure();
    connection.close();
    throw error;
  }
  const shelf = new Shelf(connection.client, given.queue);
  return new QueueServer(libraries, { connection, shelf, loads: new Loads(shelf, loader), keyDigest }, host, given);
}
