// What crosses between a guest and the application: host functions and the float marker.
import type { Call } from "./call.ts";
import { IrisError, isLimit, messageOf } from "./errors.ts";
import type { Crossing, Journal } from "./journal.ts";
import { runNested } from "./nesting.ts";
import { didYouMean } from "./suggest.ts";

/** The `this` of a host function. */
export interface HostContext {
  /** Aborts when the guest's call ends, so that pending work can stop. */
  readonly signal: AbortSignal;
  /** The `context` option of the guest's call. */
  readonly context: unknown;
  /** Names this one use of the function. It stays the same if the use is repeated, as after a server has died. */
  readonly key: string;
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

/** Shows a host function its call's signal, context and key, and nothing else. */
class CallContext implements HostContext {
  readonly #call: Call;
  #key: string | undefined;

  constructor(call: Call, key: string | undefined) {
    this.#call = call;
    this.#key = key;
  }

  get key(): string {
    return this.#key ??= crypto.randomUUID();
  }

  get signal(): AbortSignal {
    return this.#call.signal;
  }

  get context(): unknown {
    return this.#call.context;
  }

  static callOf(context: HostContext): Call {
    return (context as CallContext).#call;
  }
}

/** For the runtime's own host functions, which charge the call for their work. */
export const callOf = (context: HostContext): Call => CallContext.callOf(context);

/** Thrown by one of those, it gives the guest this very error. */
export class Refusal extends Error {
  constructor(readonly error: IrisError) {
    super(error.message);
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

class PauseRequest extends Error {}

/**
 * For a host function whose answer will come later, through `plugin.resume`. It throws, so that no code after it can
 * take the pause for an answer.
 */
export function pause(): never {
  throw new PauseRequest("pause() is for host functions, which must let this error through");
}

/** It is the error of a call that cannot pause, and by it one that can knows the request, on any thread. */
const pauseMessage = (name: string): string =>
  `the host function \`${name}\` wants to pause, which this call cannot do; make it with \`plugin.start(…)\``;

export const asksToPause = (name: string, thrown: unknown): boolean =>
  thrown instanceof IrisError && thrown.code === "HostError" && thrown.message === pauseMessage(name);

/** The part of `hostError`'s message that says nothing of the exception. */
const HOST_FUNCTION_FAILED = /^the host function `[^`]*` failed/;

/** What `try` tells a guest of an error, or undefined if it must not catch it. */
export function messageForGuest(error: IrisError): string | undefined {
  if (isLimit(error) || error.code === "PermissionDenied" || error.code === "ReplayError") return undefined;
  if (error.code !== "HostError") return error.message;
  return HOST_FUNCTION_FAILED.exec(error.message)?.[0];
}

function hostError(name: string, thrown: unknown): IrisError {
  if (thrown instanceof Refusal) return thrown.error;
  // A limit met inside a guest callback is still that limit.
  if (thrown instanceof IrisError && isLimit(thrown)) return thrown;
  if (thrown instanceof PauseRequest) return new IrisError("HostError", pauseMessage(name));
  if (thrown instanceof HostFailure) {
    return Object.assign(new IrisError("Failure", thrown.message, { cause: thrown }), { data: thrown.data });
  }
  // A denial inside a callback stays beyond the reach of `try` once it has passed through a host function.
  const ending = thrown instanceof IrisError && messageForGuest(thrown) === undefined ? "was stopped" : "failed";
  return new IrisError("HostError", `the host function \`${name}\` ${ending}: ${messageOf(thrown)}`, { cause: thrown });
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === "object" && value !== null && typeof (value as PromiseLike<unknown>).then === "function";
}

/** Calls a host function with JavaScript values. Gives its result, or a promise that obeys the call's limits. */
export function callHost(call: Call, name: string, args: unknown[], key?: string): unknown {
  return call.journal === undefined ? callDirectly(call, name, args, key) : callThrough(call.journal, name, args);
}

// The rare paths are functions of their own: one that holds a closure allocates for it on every entry.
function callThrough(journal: Journal, name: string, args: unknown[]): unknown {
  const run: Crossing<unknown[], unknown> = (call, args, key) => callDirectly(call, name, args, key);
  const { inner } = journal;
  if (inner === undefined) return journal.through("host", name, args, run);
  return journal.through(
    "host",
    name,
    args,
    (_call, args, key) => inner.through("host", name, args, run, undefined, key),
  );
}

function notOffered(call: Call, name: string): IrisError {
  const remedy = didYouMean(name, call.sandbox.functions.keys()) || "; add it to the runtime's `functions`";
  return new IrisError("PermissionDenied", `the host offers no function \`${name}\`${remedy}`);
}

function awaitReply(call: Call, name: string, reply: unknown): Promise<unknown> {
  const pending = Promise.resolve(reply).catch((thrown) => Promise.reject(hostError(name, thrown)));
  return call.wait(pending, `the host function \`${name}\``);
}

function callDirectly(call: Call, name: string, args: unknown[], key: string | undefined): unknown {
  const target = call.sandbox.functions.get(name);
  if (target === undefined) throw notOffered(call, name);
  call.poll();
  let result: unknown;
  try {
    result = runNested(call, target, new CallContext(call, key), args);
    if (!isThenable(result)) return result;
  } catch (thrown) {
    throw hostError(name, thrown);
  }
  return awaitReply(call, name, result);
}
