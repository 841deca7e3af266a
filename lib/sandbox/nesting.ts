// Host functions that call into a plugin, whose guest calls a host function, and so on. Each such call has a budget of
// its own, so without a bound the chain would never end.
import { type AsyncContext, asyncContext } from "../platform/async-context.ts";
import type { Call } from "./call.ts";
import { IrisError } from "./errors.ts";

export const DEEPEST_NESTED_CALLS = 64;
/** Following a host function across its awaits has a price, so it starts only when this many calls are waiting. */
const WAITING_CALLS_BEFORE_FOLLOWING = 32;

export interface Nesting {
  readonly depth: number;
  /** Shared by all that one outermost call leads to. Once it is set, none of them may start another. */
  readonly tree: { isTooDeep: boolean };
}

/** Fields of a constant are read and written faster than a module's variables. */
const current: {
  /** The call whose host function is on the stack. */
  caller: Call | undefined;
  followed: AsyncContext<WeakRef<Call>> | undefined;
} = { caller: undefined, followed: undefined };

type Target = (...args: never[]) => unknown;

/** Runs a host function for `call`. */
export function runNested(call: Call, target: Target, self: unknown, args: unknown[]): unknown {
  const outer = current.caller;
  current.caller = call;
  try {
    const isFollowed = call.sandbox.host.waitingCalls.size >= WAITING_CALLS_BEFORE_FOLLOWING ||
      call.nesting !== undefined;
    if (isFollowed) return runFollowed(call, target, self, args);
    return args.length === 1 ? target.call(self, args[0] as never) : target.apply(self, args as never[]);
  } finally {
    current.caller = outer;
  }
}

function runFollowed(call: Call, target: Target, self: unknown, args: unknown[]): unknown {
  const run = (): unknown => target.apply(self, args as never[]);
  const context = current.followed ??= asyncContext();
  return context === undefined ? run() : context.run(new WeakRef(call), run);
}

const outerCall = (): Call | undefined => current.caller ?? current.followed?.getStore()?.deref();

/** False if `nestingOfNewCall` is sure to give nothing. */
export const mayBeNested = (): boolean => outerCall() !== undefined;

/** For a call that is about to begin. Undefined unless a host function of a call that has not ended is making it. */
export function nestingOfNewCall(): Nesting | undefined {
  const outer = outerCall();
  if (outer === undefined || outer.finished) return undefined;
  const { depth, tree } = outer.nesting ?? (outer.nesting = { depth: 0, tree: { isTooDeep: false } });
  if (depth + 1 < DEEPEST_NESTED_CALLS && !tree.isTooDeep) return { depth: depth + 1, tree };
  tree.isTooDeep = true;
  const message =
    `host functions and the calls that they make nest more than ${DEEPEST_NESTED_CALLS} deep; break the cycle`;
  throw new IrisError("RecursionLimit", message);
}
