// A call as its worker runs it. Its journal sends every effect and host function to the host's thread.
import { catalogOf } from "../../iris/boundary/parcels/catalog.ts";
import { CONSTANT_SHARER, type ConstantSharer, knownConstant } from "../../iris/engine/interpreter/constants.ts";
import { machineOf } from "../../iris/engine/interpreter/machine.ts";
import { Binding } from "../../iris/graph/binding.ts";
import { awaited, type Driver } from "../../iris/graph/driver.ts";
import { Call } from "../../sandbox/call.ts";
import type { IrisError } from "../../sandbox/errors.ts";
import type { EffectEvent } from "../../sandbox/gate.ts";
import type { Journal } from "../../sandbox/journal.ts";
import type { Course, Ending } from "../durable/course.ts";
import { follow } from "../durable/follower.ts";
import type { Turn } from "./constant-turns.ts";
import { Exchange } from "./exchange.ts";
import type { Outcome, Spent, Start, Target } from "./protocol.ts";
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
    through(kind, name, args, cross, scope, key) {
      if (kind === "host") return call.forward({ kind, name, key }, args);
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

export class WorkerCall extends Call implements ConstantSharer {
  readonly exchange: Exchange;

  constructor(private readonly plugin: WorkerPlugin, private readonly start: Start, hasHelpers: boolean) {
    super(plugin.sandbox, start.limits, undefined, true);
    this.exchange = new Exchange(start.call, this, {
      post: (settlement) => plugin.line.post(settlement),
      ask: (question) => plugin.line.ask(question)!,
    });
    this.journal = forwarder(this);
    CONSTANT_SHARER.set(this, this);
    // Helpers would use the plugin's constants, where a call with a log has its own.
    if (hasHelpers && start.course === undefined) machineOf(this).spreader = new Spreading(this, plugin);
  }

  async run(): Promise<void> {
    const { call, name, args, options, course } = this.start;
    const { exchange } = this;
    let outcome: Outcome;
    try {
      const invoke = (): unknown => this.plugin.program.invoke(this, name, exchange.read(args) as unknown[], options);
      const value = await (course === undefined ? invoke() : this.#follow(course, invoke));
      outcome = exchange.outcomeOf(() => value);
    } catch (error) {
      outcome = { error: exchange.writeError(error) };
    }
    this.finish();
    this.plugin.publishConstants();
    this.plugin.line.post({ kind: "end", call, outcome, spent: exchange.spent, details: this.details });
  }

  #follow(course: Course, invoke: () => unknown): Promise<Ending> {
    let logged = this.exchange.absorbed;
    const costElsewhere = (): Spent => {
      const before = logged;
      logged = this.exchange.absorbed;
      return { steps: logged.steps - before.steps, bytes: logged.bytes - before.bytes };
    };
    return follow(this, course, invoke, { costElsewhere });
  }

  /** Nobody can tell if a pure constant is evaluated twice, so calls on different workers do not wait for it. */
  share(binding: Binding, evaluation: Driver): Driver | undefined {
    const number = catalogOf(this.sandbox).bindings.numberOf(binding);
    if (number === undefined || !this.plugin.effectful.has(binding)) return undefined;
    return this.#evaluateInTurn(binding, number, evaluation);
  }

  *#evaluateInTurn(binding: Binding, number: number, evaluation: Driver): Driver {
    const { plugin } = this;
    try {
      plugin.constants.install(yield* awaited(this.forward<Turn>({ kind: "constant", number }, [])));
      const known = knownConstant(this, binding);
      return known === undefined ? yield* evaluation : known;
    } finally {
      plugin.publishConstants();
      plugin.line.post({ kind: "evaluated", call: this.start.call, constant: number });
    }
  }

  forward<Result>(target: Target, args: unknown[]): Result | Promise<Result> {
    const result = this.exchange.ask(target, args);
    return result instanceof Promise ? this.wait(result, "the host") : result as Result;
  }
}
