// `fail` and `try`.
import type { Call } from "../../../sandbox/call.ts";
import { counted, IrisError } from "../../../sandbox/errors.ts";
import { messageForGuest } from "../../../sandbox/host.ts";
import { strictlyFromHost } from "../../boundary/strict/from-host.ts";
import { strictlyToHost } from "../../boundary/strict/to-host.ts";
import type { Driver } from "../../graph/driver.ts";
import type { Primitive } from "../../graph/primitive.ts";
import { recordBytes } from "../../values/sizes.ts";
import { State } from "../../values/state.ts";
import { needString } from "../../values/strict/need.ts";
import { makeRecord } from "../../values/strict/records.ts";
import { descriptionOf, sketch } from "../../values/strict/show.ts";
import { isStr, stringValue } from "../../values/text.ts";
import { ERR, isCallable, OK, parameterCount, PartialCall, Tagged, type Value } from "../../values/value.ts";
import { failure, helper } from "./entry.ts";

/** What `fail` was given. `error.data` is the host's copy, in which a Decimal is a string. */
const failedWith = new WeakMap<IrisError, Value>();

/** Making an error takes about as long as this many steps. */
const STEPS_PER_CATCH = 100;
const ERROR_KEYS = ["code", "message", "data"];

function fail(call: Call, value: Value): never {
  const reason = value instanceof State ? value.get(call, "message") : value;
  const message = reason !== undefined && isStr(reason)
    ? needString(call, "fail", reason)
    : `failed with ${sketch(value)}`;
  const error = failure(message);
  error.data = strictlyToHost(call, value, undefined);
  failedWith.set(error, value);
  throw error;
}

/** As the guest sees it. It throws an error that must not be caught. */
export function caughtError(call: Call, error: unknown): Value {
  const message = error instanceof IrisError ? messageForGuest(error) : undefined;
  if (!(error instanceof IrisError) || message === undefined) throw error;
  call.charge(STEPS_PER_CATCH);
  const data = failedWith.get(error) ?? strictlyFromHost(call, error.data, undefined, "the data of a HostFailure");
  return makeRecord(call, ERROR_KEYS, [error.code, stringValue(call, message), data]);
}

function* attempt(call: Call, body: Value): Driver {
  call.allocate(recordBytes(3));
  try {
    return Tagged.of(OK, yield { callee: body, args: [null] });
  } catch (error) {
    return new Tagged(ERR, caughtError(call, error));
  }
}

function discard(_call: Call, value: Value): null {
  if (!isCallable(value)) return null;
  const lack = counted(parameterCount(value), value instanceof PartialCall ? "more argument" : "argument");
  throw new IrisError("TypeError", `\`let _\` drops ${descriptionOf(value)}, which has not run; give it ${lack}`);
}

export const failures: readonly Primitive[] = [
  {
    name: "fail",
    edition: 2,
    arity: 1,
    type: "Any -> a",
    cost: "linear",
    doc: "Ends the call with a `Failure`, unless a `try` catches it. It takes a message, or a record that has one.",
    run: fail,
  },
  helper("try", 1, { drive: attempt }),
  helper("discard", 1, discard),
];
