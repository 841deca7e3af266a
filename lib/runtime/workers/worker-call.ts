// A call as its worker runs it. Its journal sends every effect and host function to the host's thread.
import { machineOf } from "../../iris/engine/interpreter/machine.ts";
import { Call } from "../../sandbox/call.ts";
import type { IrisError } from "../../sandbox/errors.ts";
import type { EffectEvent, Scope } from "../../sandbox/gate.ts";
import type { Crossing, Journal } from "../../sandbox/journal.ts";
import { Exchange } from "./exchange.ts";
import type { Outcome, Start, Target } from "./protocol.ts";
import { ScopeWriter } from "./scopes.ts";
import { Spreading } from "./spreading.ts";
import type { WorkerPlugin } from "./worker-plugin.ts";

/** The call that is calling C, which is the one thing that a worker's own gate decides. */
let callingC: WorkerCall | undefined;

/** A worker's `onEffect`. */
export function reportToHost(event: EffectEvent): void {
  try {
    callingC?.forward({ kind: "hook" }, [event]);
  } catch (error) {
    // The gate here will wrap it again.
    throw (error as IrisError).cause ?? error;
  }
}

class Forwarder implements Journal {
  readonly replaying = false;
  readonly #scopes = new ScopeWriter();

  constructor(private readonly call: WorkerCall) {}

  through<Args extends unknown[], Result>(
    kind: "effect" | "host",
    name: string,
    args: Args,
    cross: Crossing<Args, Result>,
    scope?: Scope,
  ): Result | Promise<Result> {
    // C may take long, and keeps its state in the process, so it is called from here.
    if (kind === "effect" && name === "FfiCall") {
      callingC = this.call;
      try {
        return cross(this.call, args);
      } finally {
        callingC = undefined;
      }
    }
    const target: Target = kind === "host" ? { kind, name } : { kind, name, scope: this.#scopes.write(scope!) };
    return this.call.forward(target, args) as Result | Promise<Result>;
  }

  end(): void {}
}

export class WorkerCall extends Call {
  readonly exchange: Exchange;
  readonly #plugin: WorkerPlugin;
  readonly #start: Start;

  constructor(plugin: WorkerPlugin, start: Start, hasHelpers: boolean) {
    super(plugin.sandbox, start.limits, undefined, true);
    this.#plugin = plugin;
    this.#start = start;
    this.exchange = new Exchange(start.call, this, {
      post: (settlement) => plugin.line.post(settlement),
      ask: (question) => plugin.line.ask(question)!,
    });
    this.journal = new Forwarder(this);
    if (hasHelpers) machineOf(this).spreader = new Spreading(this, plugin);
  }

  async run(): Promise<void> {
    const { call, name, args, options } = this.#start;
    const { exchange } = this;
    let outcome: Outcome;
    try {
      const value = await this.#plugin.program.invoke(this, name, exchange.read(args) as unknown[], options);
      outcome = exchange.outcomeOf(() => value);
    } catch (error) {
      outcome = { error: exchange.writeError(error) };
    }
    this.finish();
    this.#plugin.publishConstants();
    this.#plugin.line.post({ kind: "end", call, outcome, spent: exchange.spent, details: this.details });
  }

  forward(target: Target, args: unknown[]): unknown {
    const result = this.exchange.ask(target, args);
    return result instanceof Promise ? this.wait(result, "the host") : result;
  }
}
