import type { Call } from "../sandbox/call.ts";
import { IrisError } from "../sandbox/errors.ts";
import { tie } from "../sandbox/ties.ts";

export const MOST_HANDLES = 256;

export interface Handle {
  /** For messages. */
  readonly description: string;
  /** Must not throw. */
  close(): void;
}

type HandleKind<T> = abstract new (...args: never[]) => T;

/** One plugin's open files and sockets. Numbers are never reused, so a stale one cannot reach something newer. */
export class Handles {
  readonly #open = new Map<number, Handle>();
  #last = 0;
  #closed = false;

  requireRoom(): void {
    if (this.#closed) throw new IrisError("Aborted", "the plugin was closed during the call");
    if (this.#open.size < MOST_HANDLES) return;
    throw new IrisError("IoError", `a plugin can have ${MOST_HANDLES} files and sockets open; close some first`);
  }

  /** Closes `handle` if it cannot be kept. */
  add(call: Call, handle: Handle): number {
    try {
      this.requireRoom();
    } catch (error) {
      handle.close();
      throw error;
    }
    this.#open.set(++this.#last, handle);
    this.#tie(call, this.#last, handle);
    return this.#last;
  }

  count(Kind: HandleKind<Handle>): number {
    return [...this.#open.values()].filter((handle) => handle instanceof Kind).length;
  }

  holds(number: number, Kind: HandleKind<Handle>): boolean {
    return this.#open.get(number) instanceof Kind;
  }

  /** `what` names the kind, as in "an open file". */
  get<T extends Handle>(call: Call, number: number, Kind: HandleKind<T>, what: string): T {
    const handle = this.#open.get(number);
    if (handle instanceof Kind) {
      this.#tie(call, number, handle);
      return handle;
    }
    const wasOpen = handle === undefined && number >= 1 && number <= this.#last;
    throw new IrisError("IoError", `handle ${number} ${wasOpen ? "has been closed" : `is not ${what} of this plugin`}`);
  }

  remove(number: number): void {
    this.#open.get(number)?.close();
    this.#open.delete(number);
  }

  close(): void {
    this.#closed = true;
    for (const number of this.#open.keys()) this.remove(number);
  }

  #tie(call: Call, number: number, handle: Handle): void {
    tie(call, handle, () => this.#open.has(number) ? handle.description : undefined);
  }
}
