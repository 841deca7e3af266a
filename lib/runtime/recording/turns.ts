import { onNextTurn } from "../../platform/event-loop.ts";
import type { Call } from "../../sandbox/call.ts";

/**
 * When a guest hears of an answer that it had to wait for. Recording and replay keep to the same rule, so that its
 * threads take the same turns: one answer in each turn of the event loop, and none while it only yields to the host.
 */
export class Turns {
  #isHeld = false;

  constructor(private readonly call: Call) {}

  hold(pause: Promise<void>): Promise<void> {
    this.#isHeld = true;
    return pause.finally(() => this.#isHeld = false);
  }

  /** The returned function cancels it. */
  next(action: () => void): () => void {
    const attempt = (): void => {
      if (this.#isHeld && !this.call.finished) cancel = onNextTurn(attempt);
      else action();
    };
    let cancel = onNextTurn(attempt);
    return () => cancel();
  }
}
