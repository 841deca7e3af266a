// Work on an immutable value is kept for later calls, yet each call pays for it once, so that steps never depend on
// what ran before.
import type { Call } from "../../sandbox/call.ts";
import { machineOf } from "../engine/interpreter/machine.ts";

/** How many results for one value a call keeps. */
const MOST_VARIANTS = 8;

interface Entry<Variant, Result> {
  readonly variant: Variant;
  readonly result: Result;
  readonly steps: number;
  readonly bytes: number;
}

class PaidWork {
  readonly byCache = new Map<object, WeakMap<object, unknown>>();
}

/** A variant is whatever else, besides the value, the result depends on. */
export class CachedWork<Variant, Result> {
  readonly #latest = new WeakMap<object, Entry<Variant, Result>>();

  constructor(private readonly isSame: (a: Variant, b: Variant) => boolean) {}

  /** `work` charges the call as it goes. */
  get(call: Call, value: object, variant: Variant, work: () => Result): Result {
    const { byCache } = machineOf(call).local(PaidWork);
    if (!byCache.has(this)) byCache.set(this, new WeakMap());
    const paid = byCache.get(this) as WeakMap<object, Entry<Variant, Result>[]>;
    const entries = paid.get(value) ?? [];
    let entry = entries.find((each) => this.isSame(each.variant, variant));
    if (entry === undefined) {
      entry = this.#payFor(call, value, variant, work);
      paid.set(value, [entry, ...entries].slice(0, MOST_VARIANTS));
    }
    return entry.result;
  }

  #payFor(call: Call, value: object, variant: Variant, work: () => Result): Entry<Variant, Result> {
    const latest = this.#latest.get(value);
    const fits = latest !== undefined && call.steps + latest.steps <= call.limits.steps &&
      call.allocBytes + latest.bytes <= call.limits.allocBytes;
    // Work that the budget cannot cover is done again, to fail at the same point as the first time.
    if (fits && this.isSame(latest.variant, variant)) {
      call.charge(latest.steps);
      call.allocate(latest.bytes);
      return latest;
    }
    const { steps, allocBytes } = call;
    const entry = { variant, result: work(), steps: call.steps - steps, bytes: call.allocBytes - allocBytes };
    this.#latest.set(value, entry);
    return entry;
  }
}
