// What crosses between a guest and the application: host functions and the float marker.
import type { Call } from "./call.ts";
import { IrisError, isLimit, messageOf } from "./errors.ts";
import type { Journal } from "./journal.ts";
import { runNested } from "./nesting.ts";
import { didYouMean } from "./suggest.ts";

/** The `this` of a host function. */
export interface HostContext {
  /** Aborts when the guest's call ends, so that pending work can stop. */
  readonly signal: AbortSignal;
  /** The `context` option of the guest's call. */
  readonly context: unknown;
}

/** A function that the application offers to guests. It may return a promise. */
export type HostFunction = (this: HostContext, ...args: never[]) => unknown;

/** A number that is a Float64 in the guest even when it is whole. */
export class HostFloat {
  readonly value: number;

  constructor(value: number) {
    this.value = value;
  }
}

/** Marks an argument as a Float64: `float(2)` arrives as `2.0`, where `2` would be an Int. */
export function float(value: number): HostFloat {
  if (typeof value !== "number") throw new IrisError("TypeError", `float() takes a number, not a ${typeof value}`);
  return new HostFloat(value);
}

/** Shows a host function its call's signal and context, and nothing else. */
class CallContext implements HostContext {
  readonly #call: Call;

  constructor(call: Call) {
    this.#call = call;
  }

  get signal(): AbortSignal {
    return this.#call.signal;
  }

  get context(): unknown {
    return this.#call.context;
  }
}

/** Thrown by a host function, it shows its message and data to a guest's `try`. Other exceptions stay private. */
export class HostFailure extends Error {
  override readonly name = "HostFailure";
  readonly data: unknown;

  constructor(message: string, data?: unknown) {
    super(message);
    this.data = data;
  }
}

/** The part of `hostError`'s message that says nothing of the exception. */
const HOST_FUNCTION_FAILED = /^the host function `[^`]*` failed/;

/** What `try` tells a guest of an error, or undefined if it must not catch it. */
export function messageForGuest(error: IrisError): string | undefined {
  if (isLimit(error) || error.code === "PermissionDenied" || error.code === "ReplayError") return undefined;
  if (error.code !== "HostError") return error.message;
  return HOST_FUNCTION_FAILED.exec(error.message)?.[0];
}

function hostError(name: string, thrown: unknown): IrisError {
  // A limit met inside a guest callback is still that limit.
  if (thrown instanceof IrisError && isLimit(thrown)) return thrown;
  if (thrown instanceof HostFailure) {
    return Object.assign(new IrisError("Failure", thrown.message, { cause: thrown }), { data: thrown.data });
  }
  // A denial inside a callback stays beyond the reach of `try` once it has passed through a host function.
  const ending = thrown instanceof IrisError && messageForGuest(thrown) === undefined ? "was stopped" : "failed";
  return new IrisError("HostError", `the host function \`${name}\` ${ending}: ${messageOf(thrown)}`, { cause: thrown });
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === "object" && value !== null && typeof (value as PromiseLike<unknown>).then === "function";
}

/** Calls a host function with JavaScript values. Gives its result, or a promise that obeys the call's limits. */
export function callHost(call: Call, name: string, args: unknown[]): unknown {
  return call.journal === undefined ? callDirectly(call, name, args) : callThrough(call.journal, name, args);
}

// The rare paths are functions of their own: one that holds a closure allocates for it on every entry.
function callThrough(journal: Journal, name: string, args: unknown[]): unknown {
  return journal.through("host", name, args, (call, args) => callDirectly(call, name, args));
}

function notOffered(call: Call, name: string): IrisError {
  const remedy = didYouMean(name, call.sandbox.functions.keys()) || "; add it to the runtime's `functions`";
  return new IrisError("PermissionDenied", `the host offers no function \`${name}\`${remedy}`);
}

function awaitReply(call: Call, name: string, reply: unknown): Promise<unknown> {
  const pending = Promise.resolve(reply).catch((thrown) => Promise.reject(hostError(name, thrown)));
  return call.wait(pending, `the host function \`${name}\``);
}

function callDirectly(call: Call, name: string, args: unknown[]): unknown {
  const target = call.sandbox.functions.get(name);
  if (target === undefined) throw notOffered(call, name);
  call.poll();
  let result: unknown;
  try {
    result = runNested(call, target, new CallContext(call), args);
    if (!isThenable(result)) return result;
  } catch (thrown) {
    throw hostError(name, thrown);
  }
  return awaitReply(call, name, result);
}
