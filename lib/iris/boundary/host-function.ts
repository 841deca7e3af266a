// Functions outside IRIS, as primitives: the host's own, and those that another guest exports.
import type { Call } from "../../sandbox/call.ts";
import { IrisError } from "../../sandbox/errors.ts";
import type { Scope } from "../../sandbox/gate.ts";
import type { GuestExport } from "../../sandbox/guest.ts";
import { callHost } from "../../sandbox/host.ts";
import { Fiber, resumeWhenReady } from "../engine/interpreter/fiber.ts";
import { Suspension } from "../engine/interpreter/frame.ts";
import { machineOf } from "../engine/interpreter/machine.ts";
import { Pause } from "../graph/driver.ts";
import type { Boundary } from "../graph/primitive-table.ts";
import type { Primitive, Run } from "../graph/primitive.ts";
import { type CallShapes, callShapes, NO_SHAPES, type Shape, type Signature } from "../values/shape.ts";
import { type Callable, parameterCount, type Value } from "../values/value.ts";
import { LENIENT_BOUNDARY } from "./lenient.ts";

const DEEPEST_CALLBACKS = 16;
/** Callbacks run on top of their caller's native frames, so each gets only a little. */
const CALLBACK_STACK = 64;

/** Runs a callback as far as it goes without waiting. Its host expects a plain value then, so it does not yield. */
function runCallback(call: Call, fiber: Fiber, step: () => Value | Suspension): Value | Suspension {
  const machine = machineOf(call);
  if (machine.callbackDepth >= DEEPEST_CALLBACKS) {
    throw new IrisError("RecursionLimit", `host functions and callbacks nest more than ${DEEPEST_CALLBACKS} deep`);
  }
  machine.callbackDepth++;
  try {
    let outcome = step();
    while (outcome instanceof Suspension && !(outcome.reason instanceof Promise)) {
      call.yieldDue = false;
      outcome = outcome.reason instanceof Pause ? refusePause(fiber, outcome.reason) : fiber.resume();
    }
    return outcome;
  } finally {
    machine.callbackDepth--;
  }
}

function refusePause(fiber: Fiber, { otherwise }: Pause): Value | Suspension {
  if (otherwise !== undefined) return fiber.resume(otherwise);
  const message = "a callback from a host function cannot wait for a thread, a lock or a channel";
  return fiber.fail(new IrisError("HostError", message));
}

async function finishCallback(call: Call, fiber: Fiber, suspension: Suspension): Promise<Value> {
  let outcome: Value | Suspension = suspension;
  while (outcome instanceof Suspension) {
    outcome = outcome.reason instanceof Pause
      ? refusePause(fiber, outcome.reason)
      : await resumeWhenReady(call, fiber, outcome);
  }
  return outcome;
}

/** A guest function as a JavaScript one, on its call's budget. It gives a promise only if the guest waits. */
function callbackFor(
  { fromHost, toHost }: Boundary,
  call: Call,
  callable: Callable,
  shape: Shape | undefined,
): unknown {
  const { confinement } = machineOf(call);
  const count = parameterCount(callable);
  const { parameters, result } = callShapes(shape, count);
  return (...given: unknown[]): unknown => {
    call.checkTime();
    const args = Array.from({ length: count }, (_, index) => {
      return fromHost(call, given[index], parameters[index], `argument ${index + 1} of a callback`);
    });
    const fiber = new Fiber(call, CALLBACK_STACK, confinement);
    const outcome = runCallback(call, fiber, () => fiber.start(callable, args));
    if (!(outcome instanceof Suspension)) return toHost(call, outcome, result);
    const pending = finishCallback(call, fiber, outcome).then((value) => toHost(call, value, result));
    // The host may drop this promise, and the guest's failure must not then bring the process down.
    pending.catch(() => {});
    return pending;
  };
}

function crossing(
  boundary: Boundary,
  name: string,
  arity: number,
  signature: Signature | undefined,
  invoke: (call: Call, args: unknown[]) => unknown,
  marksFloats = false,
): Run {
  const { fromHost, toHost } = boundary;
  const label = `the result of \`${name}\``;
  let shapes: CallShapes | undefined;
  const exported = (call: Call, value: Value, shape: Shape | undefined): unknown => {
    if (typeof value !== "object") return toHost(call, value, shape);
    return toHost(call, value, shape, { callable: callbackFor.bind(undefined, boundary, call), marksFloats });
  };
  const importedLater = (call: Call, reply: Promise<unknown>, shape: Shape | undefined): Promise<Value> =>
    reply.then((value) => fromHost(call, value, shape, label));
  return (call, ...values) => {
    const { parameters, result } = shapes ??= signature?.forCall(arity) ?? NO_SHAPES;
    const args: unknown[] = values;
    for (let index = 0; index < values.length; index++) {
      args[index] = exported(call, values[index], index < parameters.length ? parameters[index] : undefined);
    }
    const reply = invoke(call, args);
    return reply instanceof Promise ? importedLater(call, reply, result) : fromHost(call, reply, result, label);
  };
}

/** What `val name : Type` declares. */
export function hostFunction(
  name: string,
  arity: number,
  signature?: Signature,
  boundary = LENIENT_BOUNDARY,
): Primitive {
  const run = crossing(boundary, name, arity, signature, (call, args) => callHost(call, name, args));
  return { name, arity, type: "Any", cost: "linear", doc: "", capability: name, waits: true, run };
}

/** What importing another guest gives. It runs within the importer's scope. */
export function guestFunction(exported: GuestExport, scope: Scope, signature: Signature | undefined): Primitive {
  const { name, arity, type = "Any", doc = "", requires } = exported;
  const run = crossing(LENIENT_BOUNDARY, name, arity, signature, (call, args) => {
    const machine = machineOf(call);
    let result: unknown;
    machine.unseen++;
    try {
      result = exported.invoke(call, scope.intersected(machine.confinement), args);
    } finally {
      if (!(result instanceof Promise)) machine.unseen--;
    }
    return result instanceof Promise ? result.finally(() => machine.unseen--) : result;
  }, exported.marksFloats);
  return { name, arity, type, cost: "linear", doc, capability: requires, waits: true, run };
}
