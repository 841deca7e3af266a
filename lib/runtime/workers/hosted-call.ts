// The host's end of a call that runs on a worker: it performs the guest's effects and host functions.
import { perform } from "../../effects/effect.ts";
import type { Call } from "../../sandbox/call.ts";
import { IrisError } from "../../sandbox/errors.ts";
import { type EffectEvent, report } from "../../sandbox/gate.ts";
import { callHost } from "../../sandbox/host.ts";
import { ConstantTurns } from "./constant-turns.ts";
import { EFFECTS } from "./effects.ts";
import { type AnyFunction, Exchange } from "./exchange.ts";
import type { PoolWorker } from "./pool-worker.ts";
import type { Answer, End, Question, Start, Target } from "./protocol.ts";
import { ScopeReader } from "./scopes.ts";

/** How long the host waits for a stopped call's own error, which has the trace. */
const GRACE_MS = 250;

/** What a call gives when its worker has not begun it, and never will. */
export const SENT_BACK: unique symbol = Symbol("sent back");

export class HostedCall {
  readonly exchange: Exchange;
  readonly #scopes = new ScopeReader();
  #ended = Promise.withResolvers<End | undefined>();
  #worker: PoolWorker | undefined;
  #waits = 0;

  constructor(private readonly call: Call, private readonly constants: ConstantTurns) {
    call.holding.elsewhere = this;
    this.exchange = new Exchange(call.id, call, {
      post: (settlement) => this.#worker!.post(settlement),
      ask: (question) => this.#askWorker(question),
    });
  }

  /** False while the guest waits for the host's thread, and so leaves its worker free. */
  get isBusy(): boolean {
    return this.#waits === 0;
  }

  /** As the worker last said. */
  get heldBytes(): number {
    return this.exchange.heldThere;
  }

  async run(worker: PoolWorker, start: Start): Promise<unknown> {
    const call = this.call;
    call.checkTime();
    this.#worker = worker;
    worker.begin(this, start);
    try {
      const end = await this.#ending();
      if (end === undefined) {
        this.#ended = Promise.withResolvers();
        return SENT_BACK;
      }
      const { outcome, spent, details } = end;
      call.details = details;
      return this.exchange.open(outcome, spent);
    } finally {
      this.exchange.abandon(new IrisError("Aborted", "the call that started this work has ended"));
    }
  }

  end(end: End): void {
    this.#ended.resolve(end);
  }

  sendBack(): void {
    this.#ended.resolve(undefined);
  }

  passOnConstant(constant: number): void {
    this.constants.passOn(this.call, constant);
  }

  /** For when the worker has gone. */
  fail(error: IrisError): void {
    this.#ended.reject(error);
  }

  answer(question: Question): Answer {
    // The scope is read even if nothing can run, because later questions refer to its layers by number.
    const run = this.#functionFor(question.target);
    return this.exchange.answer(question, (...args) => {
      if (this.call.finished) this.call.checkTime();
      const result = run(...args);
      if (!(result instanceof Promise)) return result;
      this.#countWait(1);
      return result.finally(() => this.#countWait(-1));
    });
  }

  #countWait(change: number): void {
    this.#waits += change;
    this.#worker!.noteWaiting(this.call.id, !this.isBusy);
  }

  #functionFor(target: Target): AnyFunction {
    if (target.kind === "constant") return () => this.constants.ask(this.call, target.number);
    if (target.kind === "host") return (...args) => callHost(this.call, target.name, args, target.key);
    if (target.kind !== "effect") return (event) => this.#report(event as EffectEvent);
    const scope = this.#scopes.read(target.scope);
    return (...args) => perform(this.call, scope, EFFECTS.get(target.name)!, ...args);
  }

  #report({ capability, target, allowed }: EffectEvent): void {
    report(this.call, capability, target, allowed);
  }

  /** Runs a callback. The host expects a plain value, so its thread has to block. */
  #askWorker(question: Question): Answer {
    const answer = this.#worker!.ask(question, this.call.timeLeft() + GRACE_MS);
    if (answer !== undefined) return answer;
    this.call.checkTime();
    throw new IrisError("HostError", "the worker that ran this call has gone");
  }

  async #ending(): Promise<End | undefined> {
    try {
      return await this.call.wait(this.#ended.promise, "a worker");
    } catch (error) {
      return await this.#stop(error as IrisError);
    }
  }

  async #stop(error: IrisError): Promise<End> {
    const worker = this.#worker!;
    if (!worker.isAlive) throw error;
    worker.post({ kind: "stop", call: this.call.id, error: this.exchange.writeError(error) });
    const grace = setTimeout(() => this.fail(error), GRACE_MS);
    const end = await this.#ended.promise.catch(() => undefined);
    clearTimeout(grace);
    if (end === undefined) worker.giveUpOn(this.call.id);
    if (end === undefined || "value" in end.outcome) throw error;
    return end;
  }
}
