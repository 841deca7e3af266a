import { getOrCreate } from "../sandbox/get-or-create.ts";

/** How a plugin's channels and locks reach the calls that wait on them. */
export class Wakeups {
  readonly #listeners = new Map<number, Set<() => void>>();
  /** Told of a call that may have become part of a deadlock without doing anything itself. */
  onSuspicion: ((callId: number) => void) | undefined;

  /** The returned function cancels it. */
  listen(callId: number, listener: () => void): () => void {
    const listeners = getOrCreate(this.#listeners, callId, () => new Set()).add(listener);
    return () => {
      if (listeners.delete(listener) && listeners.size === 0) this.#listeners.delete(callId);
    };
  }

  /** Has one call look again at what it waits for. */
  wake(callId: number): void {
    this.#listeners.get(callId)?.forEach((listener) => listener());
  }
}
