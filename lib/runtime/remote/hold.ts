// A server's hold on one job, and its watch over all of them.
import { IrisError } from "../../sandbox/errors.ts";
import type { Host } from "../../sandbox/sandbox.ts";
import type { Claim, Shelf, Standing } from "./shelf.ts";

/** How soon a server hears that a call has been aborted, or that it has lost a lock. */
export const WATCH_MS = 50;

/** `closing` means that the job is to go to another server. */
type Release = Exclude<Standing, "held"> | "closing";

export class Hold implements Claim {
  /** Done at the first look after the job has run for a while. */
  onLasting: (() => void) | undefined;
  readonly takenAt: number;
  readonly #controller = new AbortController();
  #release: Release | undefined;

  constructor(
    readonly id: string,
    readonly token: string,
    readonly lockMs: number,
    /** When the last command went out that found the lock to be this server's, and renewed it. */
    private confirmedAt: number,
    private readonly host: Host,
  ) {
    this.takenAt = confirmedAt;
  }

  /** Aborts when the server must stop working on the job. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  get release(): Release | undefined {
    return this.#release ?? (this.host.closed ? "closing" : undefined);
  }

  /** Whether the lock cannot have run out, with room to spare. */
  get isSure(): boolean {
    return Date.now() - this.confirmedAt < this.lockMs / 2;
  }

  letGo(release: Release): void {
    this.#release ??= release;
    this.#controller.abort();
  }

  require(): void {
    if (this.release !== undefined) throw new IrisError("Aborted", "the server has let go of the call");
  }

  /** Takes in what a command that has just gone out finds. One that Redis refuses leaves the job to another try. */
  async confirm(asking: Promise<Standing>): Promise<void> {
    const askedAt = Date.now();
    this.note(await asking.catch(() => "lost" as const), askedAt);
  }

  note(standing: Standing, askedAt: number): void {
    if (standing === "held") this.confirmedAt = askedAt;
    else this.letGo(standing);
  }
}

export class Watch {
  readonly holds: Set<Hold> = new Set();
  readonly #timer = setInterval(() => this.#look(), WATCH_MS);
  /** Set while Redis has yet to answer. */
  #askedAt: number | undefined;

  constructor(private readonly shelf: Shelf) {}

  close(): void {
    clearInterval(this.#timer);
  }

  #look(): void {
    if (this.holds.size === 0) return;
    const now = Date.now();
    const holds = [...this.holds];
    if (this.#askedAt !== undefined) {
      for (const hold of holds) if (now - Math.max(this.#askedAt, hold.takenAt) > hold.lockMs) hold.letGo("lost");
      return;
    }
    this.#askedAt = now;
    this.shelf.standings(holds).then((standings) => {
      for (const [index, hold] of holds.entries()) {
        if (!this.holds.has(hold)) continue;
        hold.note(standings[index], now);
        hold.onLasting?.();
        hold.onLasting = undefined;
      }
    }).catch(() => {}).finally(() => this.#askedAt = undefined);
  }
}
