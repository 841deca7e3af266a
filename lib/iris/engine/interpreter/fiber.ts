import type { Call } from "../../../sandbox/call.ts";
import { caught } from "../../../sandbox/errors.ts";
import type { Scope } from "../../../sandbox/gate.ts";
import { Slot } from "../../../sandbox/slot.ts";
import { type Driver, Pause } from "../../graph/driver.ts";
import type { Closure, Value } from "../../values/value.ts";
import { codeOf } from "../code/code.ts";
import { depthOf, type Frame, Suspension } from "./frame.ts";
import { Interpreter } from "./interpreter.ts";
import { depthLimit, Machine, machineOf, NATIVE_STACK } from "./machine.ts";

/** A frame on the heap, with a few registers. */
const FRAME_BYTES = 192;

/** On the host: what the debugger runs its fibers with, so that the usual interpreter needs no checks for it. */
export const INTERPRETER: Slot<typeof Interpreter> = new Slot();

const raising = (error: unknown) => (): never => {
  throw error;
};

/** One guest stack: a call's main one, a thread's or a callback's. Each method runs it until it ends or suspends. */
export class Fiber {
  readonly #call: Call;
  readonly #interpreter: Interpreter;
  #confinement: Scope;
  #evaluations: number;
  #isSuspended = false;

  /** By default it starts with the confinement of the fiber that makes it. */
  constructor(call: Call, nativeStack: number = NATIVE_STACK, confinement: Scope = machineOf(call).confinement) {
    this.#call = call;
    const Kind = INTERPRETER.get(call.sandbox.host) ?? Interpreter;
    this.#interpreter = new Kind(call, depthLimit(call), nativeStack, true);
    this.#confinement = confinement;
    this.#evaluations = machineOf(call).evaluations;
  }

  /** How much of the depth limit its frames take while it is suspended. */
  get depth(): number {
    const { top } = this.#interpreter;
    return top === undefined ? 0 : depthLimit(this.#call) - top.room + depthOf(top);
  }

  get top(): Frame | undefined {
    return this.#interpreter.top;
  }

  start(callee: Value, args: Value[]): Value | Suspension {
    return this.#run(() => this.#interpreter.apply(callee, args));
  }

  startDriver(driver: Driver): Value | Suspension {
    return this.#run(() => this.#interpreter.drive(driver));
  }

  /** Gives it the value that it waits for; after "breathe", nothing. */
  resume(value?: Value): Value | Suspension {
    return this.#run(() => value === undefined ? this.#interpreter.carryOn() : value);
  }

  /** Raises an error at the place where it waits. */
  fail(error: unknown): Value | Suspension {
    return this.#run(raising(error));
  }

  #runOnce(machine: Machine, step: () => Value | undefined): Value | Suspension {
    if (this.#isSuspended) machine.fibers.delete(this);
    machine.unseen++;
    try {
      const outcome = this.#interpreter.run(machine.doom === undefined ? step : raising(machine.doom));
      this.#isSuspended = outcome instanceof Suspension;
      if (this.#isSuspended) this.#standStill(machine);
      return outcome;
    } finally {
      machine.unseen--;
    }
  }

  #standStill(machine: Machine): void {
    machine.fibers.add(this);
    const { holding } = this.#call;
    holding.stackBytes = FRAME_BYTES * this.depth;
    if (holding.isEntered) holding.settle();
  }

  #run(step: () => Value | undefined): Value | Suspension {
    const machine = machineOf(this.#call);
    const outer = machine.confinement;
    const outerEvaluations = machine.evaluations;
    machine.confinement = this.#confinement;
    machine.evaluations = this.#evaluations;
    try {
      let outcome = this.#runOnce(machine, step);
      while (outcome instanceof Suspension && outcome.reason === "breathe" && !this.#call.yieldDue) {
        const failure = caught(() => this.#call.holding.survey());
        outcome = this.#runOnce(machine, failure ? raising(failure) : () => undefined);
      }
      return outcome;
    } finally {
      this.#confinement = machine.confinement;
      this.#evaluations = machine.evaluations;
      machine.confinement = outer;
      machine.evaluations = outerEvaluations;
    }
  }
}

/** Waits for what a fiber waits for, and runs it on. */
export async function resumeWhenReady(call: Call, fiber: Fiber, { reason }: Suspension): Promise<Value | Suspension> {
  if (reason instanceof Pause && reason.otherwise !== undefined) return fiber.resume(reason.otherwise);
  let value: Value | undefined;
  try {
    if (reason instanceof Pause) throw new Error("a fiber paused, but nothing schedules it");
    if (reason === "breathe") machineOf(call).spreader?.pause(fiber.depth);
    if (reason instanceof Promise) value = await reason;
    else await call.breathe();
    // A reply that is ready at once never lets the event loop run.
    if (call.yieldDue) await call.breathe();
  } catch (error) {
    return fiber.fail(error);
  }
  return fiber.resume(value);
}

async function seeThrough(call: Call, fiber: Fiber, suspension: Suspension): Promise<Value> {
  const machine = machineOf(call);
  let outcome: Value | Suspension = suspension;
  while (outcome instanceof Suspension) {
    if (machine.scheduler) return machine.scheduler(fiber, outcome);
    outcome = await resumeWhenReady(call, fiber, outcome);
  }
  return outcome;
}

function finished(call: Call, fiber: Fiber, outcome: Value | Suspension): Value | Promise<Value> {
  if (!(outcome instanceof Suspension)) return outcome;
  return (machineOf(call).scheduler ?? seeThrough.bind(undefined, call))(fiber, outcome);
}

/** Runs a driver as the whole of a call. The result is a promise only if the guest had to wait. */
export function evaluateDriver(call: Call, driver: Driver): Value | Promise<Value> {
  const fiber = new Fiber(call);
  return finished(call, fiber, fiber.startDriver(driver));
}

/** Goes on from what compiled code has thrown, when it was the whole of a call. */
export function takeOver(call: Call, thrown: unknown): Value | Promise<Value> {
  const fiber = new Fiber(call);
  return finished(call, fiber, fiber.fail(thrown));
}

/** Runs a function as the whole of a call. `args` must match its parameters. */
export function evaluate(call: Call, closure: Closure, args: Value[]): Value | Promise<Value> {
  const code = codeOf(closure);
  const stack = Math.min(depthLimit(call), NATIVE_STACK);
  if (code.stackNeed > stack) {
    const fiber = new Fiber(call);
    return finished(call, fiber, fiber.start(closure, args));
  }
  // Compiled code needs no fiber unless it suspends.
  try {
    return code.entry(call, stack, closure, ...args);
  } catch (thrown) {
    return takeOver(call, thrown);
  }
}

/** As `evaluate`, for up to three parameters. Compiled code ignores the arguments beyond its own. */
export function evaluateFew(call: Call, closure: Closure, a: Value, b: Value, c: Value): Value | Promise<Value> {
  const code = codeOf(closure);
  if (code.stackNeed > NATIVE_STACK || call.limits.depth < NATIVE_STACK) {
    return evaluate(call, closure, [a, b, c].slice(0, code.arity));
  }
  try {
    return code.entry(call, NATIVE_STACK, closure, a, b, c);
  } catch (thrown) {
    return takeOver(call, thrown);
  }
}
