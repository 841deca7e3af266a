// Steps and bytes are handed out in slices, so that the hot path is one subtraction on a small integer.
// The limits, the clock, the abort signal and the host's heap are looked at only when a slice runs out.
import { IrisError } from "./errors.ts";
import { hasHadItsTime, MS_PER_TURN, nextCallId } from "./fair-queue.ts";
import type { FullLimits } from "./limits.ts";
import { unboxed } from "./unboxed.ts";

const FIRST_STEP_SLICE = 1 << 10;
const LARGEST_STEP_SLICE = 1 << 16;
const FIRST_BYTE_SLICE = 1 << 16;
const SMALLEST_BYTE_SLICE = 1 << 12;
const BYTE_SLICE = 1 << 22;
/** Under a limit on what is held, a slice is at most this part of it. */
const SLICES_PER_HELD_LIMIT = 16;
/** A slice of steps that takes longer makes the next one smaller. */
const MS_PER_STEP_SLICE = 0.5;
/** Reading the clock costs more than the quickest work, so polls that follow each other this closely share a reading. */
const QUICK_POLL_MS = 0.1;
const POLL_CREDIT = 31;

/** How much of the credit a poll takes: a reading serves 8 polls of the first kind, or 32 of the second. */
export const PollWeight = { Usual: 4, NumericC: 1 } as const;

interface Clock {
  readonly deadline: number;
  readonly startedAt: number;
  isSurveyDue: boolean;
  /** Where the slice of steps ends while `fuel` is withheld. */
  withheldUpTo: number;
  stepSlice: number;
  stepSliceAt: number;
  polledAt: number;
  pollCredit: number;
}

export function timeLimitError(timeMs: number): IrisError {
  return new IrisError("TimeLimit", `the call ran past its limit of ${timeMs} ms; raise limits.timeMs`);
}

/** The budget of one call, shared by all that it starts. Fields are `declare`d: initialisers slow every call. */
export class Meter {
  /** Tells this call from every other, without keeping it alive. */
  declare id: number;
  /** Steps left in the current slice. Generated code subtracts from it, within what `reserve` has promised. */
  declare fuel: number;
  /** Bytes left in the current slice. Generated code treats it as it does `fuel`. */
  declare allowance: number;
  /** Set when the guest has kept the event loop long enough; it should `breathe` at its next chance. */
  declare yieldDue: boolean;
  declare readonly limits: FullLimits;
  /** False under `callSync`. */
  declare readonly canWait: boolean;
  declare protected readonly hostSignal: AbortSignal | undefined;
  declare private stepsIssued: number;
  declare private bytesIssued: number;
  /** Made on first need: a short call never reads the clock. */
  declare private clock: Clock | undefined;

  constructor(limits: FullLimits, signal: AbortSignal | undefined, canWait: boolean) {
    // These come first, since JavaScriptCore keeps only the first few fields in the object itself.
    this.fuel = 0;
    this.allowance = 0;
    this.yieldDue = false;
    this.clock = undefined;
    this.limits = limits;
    this.hostSignal = signal;
    this.canWait = canWait;
    this.stepsIssued = Math.min(limits.steps, FIRST_STEP_SLICE) | 0;
    this.bytesIssued = Math.min(limits.allocBytes, limits.heldBytes, FIRST_BYTE_SLICE) | 0;
    this.restart();
  }

  /** Whether it has never read the clock, as every wait and host function does. */
  protected get isUntimed(): boolean {
    return this.clock === undefined;
  }

  /** Becomes a new meter with the same limits. It must be untimed, and so still in its first slices. */
  protected restart(): void {
    this.id = nextCallId();
    this.fuel = this.stepsIssued;
    this.allowance = this.bytesIssued;
  }

  get steps(): number {
    return this.stepsIssued - this.fuel;
  }

  get allocBytes(): number {
    return this.bytesIssued - this.allowance;
  }

  /** Spends a whole number of steps, before the work that they pay for. */
  charge(steps: number): void {
    if (steps <= this.fuel) {
      this.fuel = (this.fuel - steps) | 0;
      return;
    }
    const used = this.steps + steps;
    if (this.clock !== undefined && used <= this.clock.withheldUpTo) {
      this.stepsIssued = unboxed(used);
      this.fuel = 0;
      return;
    }
    const failure = this.refuel(used);
    if (failure) throw failure;
  }

  /** Spends a whole number of bytes, before they are allocated. */
  allocate(bytes: number): void {
    if (bytes <= this.allowance) {
      this.allowance = (this.allowance - bytes) | 0;
      return;
    }
    const failure = this.replenish(this.allocBytes + bytes, bytes);
    if (failure) throw failure;
  }

  /**
   * For generated code, before it takes up to this much from `fuel` and `allowance` unchecked. False means that the
   * engine must take its slow path, where `charge` and `allocate` are exact and `yieldDue` is heeded. With `renews`, both
   * slices are replaced whatever is left of them.
   */
  reserve(steps: number, bytes: number, renews: boolean): boolean {
    if (renews || this.fuel < steps) this.refuel(this.steps, steps);
    if (renews || this.allowance < bytes) this.replenish(this.allocBytes, bytes);
    return this.fuel >= steps && this.allowance >= bytes && !this.yieldDue && !this.isSurveyDue;
  }

  /** Set when the guest should stop at its next chance, so that what it still holds can be measured. */
  get isSurveyDue(): boolean {
    return this.clock !== undefined && this.clock.isSurveyDue;
  }

  set isSurveyDue(isDue: boolean) {
    this.startedClock(performance.now()).isSurveyDue = isDue;
    if (isDue) this.withholdFuel();
  }

  /** Milliseconds until the time limit. */
  timeLeft(): number {
    const now = performance.now();
    return this.startedClock(now).deadline - now;
  }

  /** Throws if the call is out of time or aborted. */
  checkTime(): void {
    const failure = this.timeFailure(performance.now());
    if (failure) throw failure;
  }

  /** A cheaper `checkTime`, for frequent work of unknown length such as a host function. */
  poll(): void {
    if (!this.mayGoOn(PollWeight.Usual)) this.checkTime();
  }

  /** As `poll`, but gives false in place of throwing. */
  mayGoOn(weight: number): boolean {
    return (this.clock !== undefined && (this.clock.pollCredit -= weight) >= 0) || this.pollClock();
  }

  protected timeLimitError(): IrisError {
    return timeLimitError(this.limits.timeMs);
  }

  /** The error to end with if the call has been told to stop. */
  protected abortError(): IrisError | undefined {
    if (!this.hostSignal?.aborted) return undefined;
    return new IrisError("Aborted", "the host aborted the call", { cause: this.hostSignal.reason });
  }

  /** The error to end with if the call may not hold `used` bytes, of which it is about to take `wanted`. */
  protected memoryFailure(_now: number, _used: number, _wanted: number): IrisError | undefined {
    return undefined;
  }

  private startedClock(now: number): Clock {
    return this.clock ??= {
      deadline: now + this.limits.timeMs,
      startedAt: now,
      isSurveyDue: false,
      withheldUpTo: -1,
      stepSlice: LARGEST_STEP_SLICE,
      stepSliceAt: now,
      polledAt: -Infinity,
      pollCredit: 0,
    };
  }

  private pollClock(): boolean {
    const now = performance.now();
    if (this.timeFailure(now) !== undefined) return false;
    const clock = this.startedClock(now);
    clock.pollCredit = now - clock.polledAt < QUICK_POLL_MS ? POLL_CREDIT : 0;
    clock.polledAt = now;
    return true;
  }

  private timeFailure(now: number): IrisError | undefined {
    const clock = this.startedClock(now);
    if (now >= clock.deadline) return this.timeLimitError();
    // A tiny call is not held up for what others have taken, so that its effects come in the order of the calls.
    const mayYield = this.canWait && (this.steps > FIRST_STEP_SLICE || now - clock.startedAt >= MS_PER_TURN);
    if (mayYield && hasHadItsTime(this.id, now)) this.yieldDue = true;
    return this.abortError();
  }

  /** Some steps are far slower than others, as on keys that collide in the host's tables. Those get small slices. */
  private nextStepSlice(now: number, least: number): number {
    const clock = this.startedClock(now);
    clock.stepSlice = now - clock.stepSliceAt > MS_PER_STEP_SLICE
      ? Math.max(clock.stepSlice >> 2, FIRST_STEP_SLICE)
      : Math.min(2 * clock.stepSlice, LARGEST_STEP_SLICE);
    clock.stepSliceAt = now;
    return Math.min(clock.stepSlice + least, LARGEST_STEP_SLICE);
  }

  private refuel(used: number, least = 0): IrisError | undefined {
    const limit = this.limits.steps;
    if (!(used <= limit)) {
      return new IrisError("StepLimit", `the call used up its limit of ${limit} steps; raise limits.steps`);
    }
    const now = performance.now();
    const failure = this.timeFailure(now) ?? this.memoryFailure(now, this.allocBytes, 0);
    if (failure) return failure;
    this.fuel = Math.min(limit - used, used + least, this.nextStepSlice(now, least)) | 0;
    this.stepsIssued = unboxed(used + this.fuel);
    if (this.yieldDue || this.isSurveyDue) this.withholdFuel();
    return undefined;
  }

  /** Generated code looks up only when it finds no fuel, which it never would if its primitives always fetched more. */
  private withholdFuel(): void {
    this.clock!.withheldUpTo = Math.max(this.clock!.withheldUpTo, this.stepsIssued);
    this.stepsIssued -= this.fuel;
    this.fuel = 0;
  }

  /** For the start of a turn. Generated code that began with no fuel would take a path that the host has not optimised. */
  protected releaseFuel(): void {
    const withheld = this.clock === undefined || this.isSurveyDue ? 0 : this.clock.withheldUpTo - this.stepsIssued;
    if (withheld <= 0) return;
    this.stepsIssued = unboxed(this.stepsIssued + withheld);
    this.fuel = (this.fuel + withheld) | 0;
  }

  private replenish(used: number, wanted: number): IrisError | undefined {
    const limit = this.limits.allocBytes;
    if (!(used <= limit)) {
      return new IrisError("MemoryLimit", `the call would allocate more than ${limit} bytes; raise limits.allocBytes`);
    }
    const now = performance.now();
    const failure = this.timeFailure(now) ?? this.memoryFailure(now, used, wanted);
    if (failure) return failure;
    const slice = Math.max(this.limits.heldBytes / SLICES_PER_HELD_LIMIT, SMALLEST_BYTE_SLICE);
    this.allowance = Math.min(limit - used, slice, BYTE_SLICE) | 0;
    this.bytesIssued = unboxed(used + this.allowance);
    return undefined;
  }
}
