// Steps and bytes are handed out in slices, so that the hot path is one subtraction on a small integer.
// The limits, the clock, the abort signal and the host's heap are looked at only when a slice runs out.
import { onNextTurn } from "../platform/event-loop.ts";
import { heapHasRoom } from "../platform/heap.ts";
import { IrisError } from "./errors.ts";
import type { Limits } from "./limits.ts";

const FIRST_STEP_SLICE = 1 << 10;
const LARGEST_STEP_SLICE = 1 << 16;
const FIRST_BYTE_SLICE = 1 << 16;
const BYTE_SLICE = 1 << 22;
const BYTES_BETWEEN_HEAP_CHECKS = 1 << 24;
const MS_BETWEEN_HEAP_CHECKS = 25;
const MS_BETWEEN_YIELDS = 20;
/** Reading the clock costs more than the quickest work, so polls that follow each other this closely share a reading. */
const QUICK_POLL_MS = 0.1;
const POLL_CREDIT = 31;

/** How much of the credit a poll takes: a reading serves 8 polls of the first kind, or 32 of the second. */
export const PollWeight = { Usual: 4, NumericC: 1 } as const;

interface Clock {
  readonly deadline: number;
  yieldAt: number;
  heapCheckAt: number;
  heapCheckBytes: number;
  stepSlice: number;
  stepSliceAt: number;
  polledAt: number;
  pollCredit: number;
}

let metersMade = 0;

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
  declare readonly limits: Limits;
  /** False under `callSync`. */
  declare readonly canWait: boolean;
  declare protected readonly hostSignal: AbortSignal | undefined;
  declare private stepsIssued: number;
  declare private bytesIssued: number;
  /** Made on first need: a short call never reads the clock. */
  declare private clock: Clock | undefined;

  constructor(limits: Limits, signal: AbortSignal | undefined, canWait: boolean) {
    this.yieldDue = false;
    this.clock = undefined;
    this.limits = limits;
    this.hostSignal = signal;
    this.canWait = canWait;
    this.restart();
  }

  /** Whether it has never read the clock, as every wait and host function does. */
  protected get isUntimed(): boolean {
    return this.clock === undefined;
  }

  /** Becomes a new meter with the same limits. It must be untimed. */
  protected restart(): void {
    this.id = ++metersMade;
    this.fuel = this.stepsIssued = Math.min(this.limits.steps, FIRST_STEP_SLICE) | 0;
    this.allowance = this.bytesIssued = Math.min(this.limits.allocBytes, FIRST_BYTE_SLICE) | 0;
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
    const failure = this.refuel(this.steps + steps);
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
   * engine must take its slow path, where `charge` and `allocate` are exact and `yieldDue` is heeded.
   */
  reserve(steps: number, bytes: number): boolean {
    if (this.fuel < steps) this.refuel(this.steps, steps);
    if (this.allowance < bytes) this.replenish(this.allocBytes, bytes);
    return this.fuel >= steps && this.allowance >= bytes && !this.yieldDue;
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

  /** Lets the host's event loop run. */
  async breathe(): Promise<void> {
    await new Promise<void>(onNextTurn);
    const now = performance.now();
    this.startedClock(now).yieldAt = now + MS_BETWEEN_YIELDS;
    this.yieldDue = false;
    this.checkTime();
  }

  protected timeLimitError(): IrisError {
    return new IrisError("TimeLimit", `the call ran past its limit of ${this.limits.timeMs} ms; raise limits.timeMs`);
  }

  /** The error to end with if the call has been told to stop. */
  protected abortError(): IrisError | undefined {
    if (!this.hostSignal?.aborted) return undefined;
    return new IrisError("Aborted", "the host aborted the call", { cause: this.hostSignal.reason });
  }

  private startedClock(now: number): Clock {
    return this.clock ??= {
      deadline: now + this.limits.timeMs,
      yieldAt: now + MS_BETWEEN_YIELDS,
      heapCheckAt: now + MS_BETWEEN_HEAP_CHECKS,
      heapCheckBytes: BYTES_BETWEEN_HEAP_CHECKS,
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
    if (this.canWait && now >= clock.yieldAt) this.yieldDue = true;
    return this.abortError();
  }

  /** Checks by time as well as by bytes, because a deep stack grows without being charged. */
  private heapFailure(now: number, bytesUsed: number, bytesWanted: number): IrisError | undefined {
    const clock = this.startedClock(now);
    if (now < clock.heapCheckAt && bytesUsed < clock.heapCheckBytes) return undefined;
    if (!heapHasRoom(this.id, bytesWanted)) {
      return new IrisError("MemoryLimit", "the guest came too near the host's heap limit; give it less to hold");
    }
    clock.heapCheckAt = now + MS_BETWEEN_HEAP_CHECKS;
    clock.heapCheckBytes = bytesUsed + BYTES_BETWEEN_HEAP_CHECKS;
    return undefined;
  }

  /** Some steps are far slower than others, as on keys that collide in the host's tables. Those get small slices. */
  private nextStepSlice(now: number, least: number): number {
    const clock = this.startedClock(now);
    clock.stepSlice = now - clock.stepSliceAt > MS_BETWEEN_YIELDS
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
    const failure = this.timeFailure(now) ?? this.heapFailure(now, this.allocBytes, 0);
    if (failure) return failure;
    this.fuel = Math.min(limit - used, used + least, this.nextStepSlice(now, least)) | 0;
    this.stepsIssued = used + this.fuel;
    return undefined;
  }

  private replenish(used: number, wanted: number): IrisError | undefined {
    const limit = this.limits.allocBytes;
    if (!(used <= limit)) {
      return new IrisError("MemoryLimit", `the call would allocate more than ${limit} bytes; raise limits.allocBytes`);
    }
    const now = performance.now();
    const failure = this.timeFailure(now) ?? this.heapFailure(now, used, wanted);
    if (failure) return failure;
    this.allowance = Math.min(limit - used, BYTE_SLICE) | 0;
    this.bytesIssued = used + this.allowance;
    return undefined;
  }
}
