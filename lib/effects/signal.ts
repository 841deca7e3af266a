import type { Call } from "../sandbox/call.ts";
import { getOrCreate } from "../sandbox/get-or-create.ts";
import { WaitingLine } from "./waiting-line.ts";

/** Tries to end one wait, and tells whether it has. */
type Attempt = () => boolean;

function serve(line: WaitingLine<Attempt> | undefined): void {
  let isServed = true;
  while (isServed) isServed = line?.first?.() ?? false;
}

/**
 * Serves the guests that wait for one thing, such as a socket's data, in the order in which they came. A call that
 * ends while it waits takes nothing away.
 */
export class Signal {
  readonly #line = new WaitingLine<Attempt>();
  readonly #byCall = new Map<number, WaitingLine<Attempt>>();

  /** Stops at the first waiter that gets nothing, so what is refused to one must be refused to all behind it. */
  notify(): void {
    serve(this.#line);
  }

  /** For when only one call can be served, wherever it is in the line. */
  notifyCall(callId: number): void {
    serve(this.#byCall.get(callId));
  }

  /** Tries `take` at once, and then whenever its turn comes, until it gives something. */
  until<T>(call: Call, what: string, take: () => T | undefined): Promise<T> {
    call.requireWaiting(what);
    const { promise, resolve, reject } = Promise.withResolvers<T>();
    const attempt = (): boolean => {
      try {
        call.checkTime();
        const result = take();
        if (result === undefined) return false;
        resolve(result);
      } catch (error) {
        reject(error);
      }
      return true;
    };
    if (!attempt()) this.#enqueue(call, attempt);
    return call.wait(promise, what);
  }

  #enqueue(call: Call, attempt: Attempt): void {
    const own = getOrCreate(this.#byCall, call.id, () => new WaitingLine<Attempt>());
    const attemptAndLeave = (): boolean => {
      if (!attempt()) return false;
      leave();
      return true;
    };
    const place = this.#line.join(attemptAndLeave);
    const ownPlace = own.join(attemptAndLeave);
    const leave = (): void => {
      forget();
      this.#line.leave(place);
      own.leave(ownPlace);
      if (own.length === 0) this.#byCall.delete(call.id);
    };
    const forget = call.onFinish(leave);
  }
}
