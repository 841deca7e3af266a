// Runs guest functions for the checker: in a sandbox of their own that grants nothing, on a budget of steps.
import { Call } from "../../../sandbox/call.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import { Gate } from "../../../sandbox/gate.ts";
import { DEFAULT_LIMITS } from "../../../sandbox/limits.ts";
import { Host, Sandbox } from "../../../sandbox/sandbox.ts";
import { closureOf } from "../../engine/code/linearize.ts";
import { evaluate } from "../../engine/interpreter/fiber.ts";
import { asGuestError } from "../../engine/interpreter/frame.ts";
import type { Binding } from "../../graph/binding.ts";
import type { Edition } from "../../syntax/tree.ts";
import { show } from "../../values/show.ts";
import { showData } from "../../values/strict/show.ts";
import type { Value } from "../../values/value.ts";

const LIMITS = { heldBytes: Infinity, steps: 20_000, allocBytes: 2 ** 22, timeMs: 2000, depth: 2000 };
/** What starting a run and failing one count for, so that many short ones are bounded too. */
const STEPS_FOR_A_RUN = 50;
const STEPS_FOR_AN_ERROR = 100;

export class Trials implements AsyncDisposable {
  /** What is left for the current definition. */
  steps = 0;
  readonly #sandbox: Sandbox;

  constructor(pluginName: string) {
    this.#sandbox = new Sandbox(new Host("interpreter", LIMITS), new Gate(), pluginName);
  }

  /** Gives the error that the call ends in, if any. */
  run(binding: Binding, args: readonly Value[]): IrisError | undefined {
    const steps = Math.max(Math.min(LIMITS.steps, this.steps), 0);
    const call = new Call(this.#sandbox, { ...LIMITS, steps }, undefined, false);
    try {
      evaluate(call, closureOf(binding), [...args]);
      return undefined;
    } catch (thrown) {
      const error = asGuestError(thrown);
      if (!(error instanceof IrisError)) throw error;
      this.steps -= STEPS_FOR_AN_ERROR;
      return error;
    } finally {
      call.finish();
      this.steps -= Math.min(call.steps, steps) + STEPS_FOR_A_RUN;
    }
  }

  /** In literal syntax. */
  show(value: Value, edition: Edition): string {
    const call = new Call(this.#sandbox, DEFAULT_LIMITS, undefined, false);
    const text = (edition === 2 ? showData : show)(call, value);
    call.finish();
    return text;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#sandbox.close();
    await this.#sandbox.host.resources.close();
  }
}
