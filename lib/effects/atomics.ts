// Named slots that keep their values between one plugin's calls. Each effect is one indivisible step.
import { clip, IrisError } from "../sandbox/errors.ts";
import { authorize } from "../sandbox/gate.ts";
import { type Int, wrap } from "../sandbox/int64.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";
import type { Effect } from "./effect.ts";
import { quoted } from "./failure.ts";
import { keepingCost, type Parcel } from "./parcel.ts";

export class Slots {
  readonly #values = new Map<string, Parcel>();

  constructor(private readonly sandbox: Sandbox) {}

  read(key: string): Parcel {
    return this.#values.get(key) ?? null;
  }

  /** Gives the previous value. A slot that holds Unit is the same as none, and costs nothing. */
  swap(key: string, value: Parcel): Parcel {
    const previous = this.read(key);
    const growth = (value === null ? 0 : keepingCost(key, value)) -
      (previous === null ? 0 : keepingCost(key, previous));
    if (growth !== 0) this.sandbox.retain(growth, `the value of "${clip(key)}"`);
    if (value === null) this.#values.delete(key);
    else this.#values.set(key, value);
    return previous;
  }
}

function wrappingSum(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number" && Number.isSafeInteger(a + b)) return a + b;
  return wrap(BigInt(a) + BigInt(b));
}

export const atomicRead: Effect<[key: string], Parcel> = {
  name: "AtomicRead",
  run(call, scope, key) {
    authorize(call, scope, "AtomicRead", key);
    return call.sandbox.resource(Slots).read(key);
  },
};

export const atomicWrite: Effect<[key: string, value: Parcel], null> = {
  name: "AtomicWrite",
  run(call, scope, key, value) {
    authorize(call, scope, "AtomicWrite", key);
    call.sandbox.resource(Slots).swap(key, value);
    return null;
  },
};

export const atomicSwap: Effect<[key: string, value: Parcel], Parcel> = {
  name: "AtomicSwap",
  run(call, scope, key, value) {
    authorize(call, scope, "AtomicSwap", key);
    return call.sandbox.resource(Slots).swap(key, value);
  },
};

/** `isStrict` refuses a sum that would wrap. */
export const atomicAdd: Effect<[key: string, amount: Int, isStrict?: boolean], Int> = {
  name: "AtomicAdd",
  run(call, scope, key, amount, isStrict) {
    authorize(call, scope, "AtomicAdd", key);
    const slots = call.sandbox.resource(Slots);
    const previous = slots.read(key) ?? 0;
    if (typeof previous !== "number" && typeof previous !== "bigint") {
      throw new IrisError(
        "TypeError",
        `atomic_add needs an Int in ${quoted(key)}; write one there, or use another key`,
      );
    }
    const sum = wrappingSum(previous, amount);
    if (isStrict && sum < previous !== amount < 0) {
      throw new IrisError("Overflow", `adding ${amount} to the ${previous} in ${quoted(key)} does not fit in an Int`);
    }
    slots.swap(key, sum);
    return previous;
  },
};
