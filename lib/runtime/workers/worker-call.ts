// A call as its worker runs it. Its journal sends every effect and host function to the host's thread.
import { machineOf } from "../../iris/engine/interpreter/machine.ts";
import { Call } from "../../sandbox/call.ts";
import type { IrisError } from "../../sandbox/errors.ts";
import type { EffectEvent } from "../../sandbox/gate.ts";
import type { Journal } from "../../sandbox/journal.ts";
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

function forwarder(call: WorkerCall): Journal {
  const scopes = new ScopeWriter();
  return {
    replaying: false,
    through(kind, name, args, cross, scope) {
      if (kind === "host") return call.forward({ kind, name }, args);
      if (name !== "FfiCall") return call.forward({ kind, name, scope: scopes.write(scope!) }, args);
      // C may take long, and keeps its state in the process, so it is called from here.
      callingC = call;
      try {
        return cross(call, args);
      } finally {
        callingC = undefined;
      }
    },
    end() {},
  };
}

export class WorkerCall extends Call {
  readonly exchange: Exchange;

  constructor(private readonly plugin: WorkerPlugin, private readonly start: Start, hasHelpers: boolean) {
    super(plugin.sandbox, start.limits, undefined, true);
    this.exchange = new Exchange(start.call, this, {
      post: (settlement) => plugin.line.post(settlement),
      ask: (question) => plugin.line.ask(question)!,
    });
    this.journal = forwarder(this);
    if (hasHelpers) machineOf(this).spreader = new Spreading(this, plugin);
  }

  async run(): Promise<void> {
    const { call, name, args, options } = this.start;
    const { exchange } = this;
    let outcome: Outcome;
    try {
      const value = await this.plugin.program.invoke(this, name, exchange.read(args) as unknown[], options);
      outcome = exchange.outcomeOf(() => value);
    } catch (error) {
      outcome = { error: exchange.writeError(error) };
    }
    this.finish();
    this.plugin.publishConstants();
    this.plugin.line.post({ kind: "end", call, outcome, spent: exchange.spent, details: this.details });
  }

  forward<Result>(target: Target, args: unknown[]): Result | Promise<Result> {
    const result = this.exchange.ask(target, args);
    return result instanceof Promise ? this.wait(result, "the host") : result as Result;
  }
}
