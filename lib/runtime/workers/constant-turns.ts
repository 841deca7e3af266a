// Decides, on the host's thread, which of a plugin's calls evaluates a constant that may have effects.
import { Signal } from "../../effects/signal.ts";
import { mayWaitFor } from "../../iris/engine/interpreter/constants.ts";
import type { Call } from "../../sandbox/call.ts";
import { getOrCreate } from "../../sandbox/get-or-create.ts";
import type { Constant } from "./protocol.ts";

/** The constant, or nothing if the call is to evaluate it. */
export type Turn = readonly Constant[];

class Evaluation {
  call: Call | undefined;
  readonly ended = new Signal();
  /** The calls that have asked, and have not said that they are done. */
  readonly askers = new Set<Call>();
}

export class ConstantTurns {
  readonly #evaluations = new Map<number, Evaluation>();

  constructor(private readonly known: (constant: number) => Constant | undefined) {}

  ask(call: Call, constant: number): Turn | Promise<Turn> {
    const evaluation = getOrCreate(this.#evaluations, constant, () => new Evaluation());
    if (!evaluation.askers.has(call)) call.onFinish(() => this.passOn(call, constant));
    evaluation.askers.add(call);
    const take = (): Turn | undefined => {
      const known = this.known(constant);
      if (known !== undefined) return [known];
      if (!evaluation.askers.has(call)) return [];
      if (evaluation.call !== undefined && mayWaitFor(call, evaluation.call)) return undefined;
      evaluation.call ??= call;
      return [];
    };
    return take() ?? evaluation.ended.until(call, "a constant", take);
  }

  /** The call has evaluated it, has failed to, or no longer waits for it. */
  passOn(call: Call, constant: number): void {
    const evaluation = this.#evaluations.get(constant);
    if (!evaluation?.askers.delete(call) || evaluation.call !== call) return;
    evaluation.call = undefined;
    evaluation.ended.notify();
  }
}
