import type { Call } from "../sandbox/call.ts";

/** Wakes the guests that wait on a socket or a server. A call that ends while it waits takes nothing away. */
export class Signal {
  readonly #waiting = new Set<() => void>();

  readonly notify = (): void => {
    for (const wake of this.#waiting) wake();
  };

  /** Tries `take` after each notice, until it gives something. */
  until<T>(call: Call, what: string, take: () => T | undefined): Promise<T> {
    call.requireWaiting(what);
    const taken = new Promise<T>((resolve, reject) => {
      const forget = call.onFinish(() => this.#waiting.delete(wake));
      const wake = (): void => {
        try {
          call.checkTime();
          const result = take();
          if (result === undefined) return;
          resolve(result);
        } catch (error) {
          reject(error);
        }
        this.#waiting.delete(wake);
        forget();
      };
      this.#waiting.add(wake);
      wake();
    });
    return call.wait(taken, what);
  }
}

/** For a plugin: notified whenever a guest that waits on its channels or locks may be able to go on. */
export class Changes extends Signal {}
