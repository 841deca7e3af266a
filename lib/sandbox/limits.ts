import { IrisError } from "./errors.ts";
import { didYouMean } from "./suggest.ts";

/** The budget of one call. `Infinity` lifts a limit. */
export interface Limits {
  /** Units of work; the same on every engine and host. */
  readonly steps: number;
  /** Bytes allocated in all, by an estimate that errs high. */
  readonly allocBytes: number;
  /** Bytes that the call can still reach. Off by default. Setting it lifts `allocBytes`, unless that is set too. */
  readonly heldBytes?: number;
  /** Wall-clock time, waiting included. */
  readonly timeMs: number;
  /** Calls that have not yet returned. Tail calls do not count. */
  readonly depth: number;
}

export type FullLimits = Required<Limits>;

/** What a call spent. */
export interface Usage {
  readonly steps: number;
  readonly allocBytes: number;
  /** Further figures that some guests keep, such as Ivy's count for each rule. */
  readonly details?: Readonly<Record<string, number>>;
}

export const DEFAULT_LIMITS: FullLimits = {
  steps: 1e8,
  allocBytes: 2 ** 28,
  heldBytes: Infinity,
  timeMs: 10_000,
  depth: 100_000,
};
/** For a tool whose work is bounded in another way. */
export const UNLIMITED: FullLimits = { ...DEFAULT_LIMITS, steps: Infinity, allocBytes: Infinity, timeMs: Infinity };

/** Those whose `allocBytes` somebody has chosen. */
const withChosenAllocation = new WeakSet<Limits>([UNLIMITED]);

/** Refuses a misspelt or meaningless limit, which would otherwise leave the guest with a different budget. */
export function overrideLimits(base: FullLimits, overrides: Partial<Limits> | undefined): FullLimits {
  if (overrides === undefined) return base;
  // A call may bring its own, and spreading and `Object.entries` would each take longer than a small one does.
  const { steps, allocBytes, heldBytes, timeMs, depth } = base;
  const limits = { steps, allocBytes, heldBytes, timeMs, depth };
  for (const name of Object.keys(overrides) as (keyof Limits)[]) {
    const value = overrides[name];
    if (!Object.hasOwn(base, name)) {
      throw new IrisError("TypeError", `there is no limit called \`${name}\`${didYouMean(name, Object.keys(base))}`);
    }
    if (value === undefined) continue;
    if (typeof value !== "number" || !(value >= 0)) {
      throw new IrisError("TypeError", `limits.${name} must be a number from 0 to Infinity, not ${String(value)}`);
    }
    limits[name] = name === "timeMs" ? value : Math.floor(value);
  }
  if (overrides.allocBytes !== undefined || withChosenAllocation.has(base)) withChosenAllocation.add(limits);
  else limits.allocBytes = limits.heldBytes < Infinity ? Infinity : DEFAULT_LIMITS.allocBytes;
  return limits;
}
