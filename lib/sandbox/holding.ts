// What one call holds: what its last survey found, and all that it has allocated since. A survey walks the guest's
// data, so it is made only when that figure would break `heldBytes`, `memoryBytes` or the host's heap.
import { forgetRefusal, heapHasRoom } from "../platform/heap.ts";
import type { Call } from "./call.ts";
import { IrisError } from "./errors.ts";
import type { Holder, Ledger } from "./ledger.ts";
import { atOnce, type Stages } from "./stages.ts";

/** A guest language's way to see a call's data. Without one, a call is taken to hold all that it has allocated. */
export interface Surveyor {
  /** Undefined if that cannot be seen just now. It may stop counting beyond `most`. */
  measuring(call: Call, most: number): Stages<number | undefined>;
  /** Drops the data of a call that has been stopped with `error`. */
  release(call: Call, error: IrisError): void;
}

/** A call that waits has a fiber, promises and a timer. */
const CALL_BYTES = 4096;
const BULKY_BYTES = 1 << 18;
const DOUBTFUL_SHARE = 0.5;
const BYTES_BETWEEN_HEAP_CHECKS = 1 << 24;
const MS_BETWEEN_HEAP_CHECKS = 25;
/** When the heap is full, a call may allocate this much on its way to a place where it can be surveyed. */
const GRACE_BYTES = 1 << 23;
/** Under `heldBytes`, that is this many times the limit. */
const GRACE_LIMITS = 2;
/** While what a call holds stays the same, surveys get rarer until they take one part in this many of its time. */
const TIME_PER_SURVEY = 12;
/** But a call never allocates more than this many times its limit without one. */
const MOST_LIMITS_BETWEEN_SURVEYS = 32;
const SURVEYS_PER_LIMIT = 2;

/** By all the calls on this thread. */
let growthSinceHeapCheck = 0;

export class Holding implements Holder {
  /** The guest's stack, which is not charged as it grows. */
  stackBytes = 0;
  /** Set for a call that runs on a worker, which has the data and does all the checks. */
  elsewhere: { readonly isBusy: boolean; readonly heldBytes: number } | undefined = undefined;
  readonly #ledger: Ledger;
  #used = 0;
  #surveyed = { found: 0, used: 0, at: performance.now(), nextAfter: 0 };
  /** What had been allocated when the survey that is due was first asked for. */
  #askedAt: number | undefined;
  /** These have stopped to let others run. Any call may go on with the first. */
  #measurement: Stages<boolean> | undefined;
  #survey: Stages<boolean> | undefined;
  #isHeapFull = false;
  #heapCheckAt = this.#surveyed.at + MS_BETWEEN_HEAP_CHECKS;
  #isEvicted = false;

  constructor(private readonly call: Call) {
    this.#ledger = call.sandbox.host.ledger;
  }

  get tenant(): object {
    return this.call.sandbox;
  }

  get isBulky(): boolean {
    return this.bytes > BULKY_BYTES && this.#ledger.isGettingShort;
  }

  get unmeasured(): number {
    return this.#used - this.#surveyed.used;
  }

  get isDoubtful(): boolean {
    return this.unmeasured > DOUBTFUL_SHARE * this.dataBytes;
  }

  /** What counts toward `heldBytes`. */
  get dataBytes(): number {
    return this.#surveyed.found + this.unmeasured;
  }

  get bytes(): number {
    return CALL_BYTES + this.stackBytes + this.dataBytes;
  }

  /** Whether it has had to wait. Only such a call is sure to be finished, and so to leave the ledger. */
  get isEntered(): boolean {
    return this.#ledger.has(this);
  }

  /** Tells the ledger, as the call starts to wait. */
  settle(): void {
    if (this.elsewhere !== undefined || this.#isEvicted || this.call.finished) return;
    const counted = this.#advanceTo(this.call.allocBytes);
    growthSinceHeapCheck += Math.max(this.#ledger.enter(this) - counted, 0);
    if (growthSinceHeapCheck >= BYTES_BETWEEN_HEAP_CHECKS) this.#ledger.needsLook = true;
  }

  end(): void {
    this.#measurement = this.#survey = undefined;
    this.#ledger.remove(this);
  }

  /** The error to end with if the call may not have allocated `used` bytes, of which `wanted` are still to come. */
  failure(now: number, used: number, wanted: number): IrisError | undefined {
    if (this.elsewhere !== undefined) return undefined;
    this.#advanceTo(used);
    return this.#ownFailure(wanted) ?? this.#runtimeFailure(now, wanted, true) ?? this.#heapFailure(now, wanted, true);
  }

  /** For a guest that has stopped because a survey was due. It stays due if the call's turn ends first. */
  survey(): void {
    const { call } = this;
    this.#advanceTo(call.allocBytes);
    const stages = this.#survey ?? this.#surveying();
    this.#survey = undefined;
    call.isSurveyDue = false;
    let stage = stages.next();
    for (; !stage.done; stage = stages.next()) {
      call.checkTime();
      if (!call.yieldDue) continue;
      this.#survey = stages;
      call.isSurveyDue = true;
      return;
    }
    if (!stage.value) return;
    const now = performance.now();
    const failure = this.dataBytes > this.call.limits.heldBytes
      ? this.#holdsTooMuch()
      : this.#runtimeFailure(now, 0, false) ?? this.#heapFailure(now, 0, false);
    if (failure) throw failure;
  }

  *#surveying(): Stages<boolean> {
    const isMeasured = yield* this.measuring();
    yield* this.#ledger.discountingGarbage(this, () => !this.#ledger.isTight(this));
    return isMeasured;
  }

  *measuring(): Stages<boolean> {
    const measurement = this.#measurement ??= this.#walking();
    while (this.#measurement === measurement) {
      const stage = measurement.next();
      if (stage.done) {
        this.#measurement = undefined;
        return stage.value;
      }
      yield;
    }
    return true;
  }

  /** What is allocated meanwhile is left for the next survey. */
  *#walking(): Stages<boolean> {
    const { call, dataBytes: estimate } = this;
    const used = this.#used;
    const started = performance.now();
    const reached = call.sandbox.surveyor && (yield* call.sandbox.surveyor.measuring(call, estimate));
    if (reached === undefined) return false;
    const found = Math.min(reached, estimate);
    const at = performance.now();
    const nextAfter = this.#intervalAfter(found, TIME_PER_SURVEY * (at - started) / (at - this.#surveyed.at));
    this.#surveyed = { found, used, at, nextAfter };
    this.#askedAt = undefined;
    if (this.isEntered) this.#ledger.enter(this);
    return true;
  }

  evict(): void {
    const error = this.#gaveWay();
    this.#isEvicted = true;
    this.end();
    this.call.stop(error);
    this.call.sandbox.surveyor?.release(this.call, error);
  }

  /** Gives by how much it has grown. */
  #advanceTo(used: number): number {
    const growth = Math.max(used - this.#used, 0);
    growthSinceHeapCheck += growth;
    this.#used = Math.max(used, this.#surveyed.used);
    return growth;
  }

  /** How much may be allocated before the next survey. `strain` is above 1 if this one came too soon for its cost. */
  #intervalAfter(found: number, strain: number): number {
    const limit = this.call.limits.heldBytes;
    const least = limit / SURVEYS_PER_LIMIT;
    const isGrowing = found - this.#surveyed.found > least / 8;
    if (isGrowing || !(strain >= 0)) return least;
    return Math.max(least, Math.min(this.unmeasured * Math.min(strain, 4), MOST_LIMITS_BETWEEN_SURVEYS * limit));
  }

  /** False if the call has had `grace` bytes in which to stop for one, or never can. */
  #askForSurvey(grace: number): boolean {
    if (this.call.sandbox.surveyor === undefined || this.#used - (this.#askedAt ??= this.#used) > grace) return false;
    return this.call.isSurveyDue = true;
  }

  #ownFailure(wanted: number): IrisError | undefined {
    const limit = this.call.limits.heldBytes;
    if (wanted > limit) return this.#holdsTooMuch();
    if (this.dataBytes <= limit || this.unmeasured < this.#surveyed.nextAfter) return undefined;
    return this.#askForSurvey(GRACE_LIMITS * limit) ? undefined : this.#holdsTooMuch();
  }

  #runtimeFailure(now: number, wanted: number, mayAsk: boolean): IrisError | undefined {
    const ledger = this.#ledger;
    if (ledger.isStraining(this, now) && !(mayAsk && this.#askForSurvey(GRACE_BYTES))) return this.#gaveWay();
    if (mayAsk && this.unmeasured > BULKY_BYTES && this.isDoubtful && ledger.isTight(this)) {
      this.#askForSurvey(GRACE_BYTES);
    }
    if (ledger.totalWith(this) <= ledger.limit && (mayAsk || ledger.isRelieved(this))) return undefined;
    atOnce(ledger.discountingGarbage(this, () => ledger.isRelieved(this)));
    if (ledger.isRelieved(this)) return undefined;
    const mayBeGarbage = mayAsk && this.unmeasured > wanted && wanted < ledger.limit / 2;
    if (mayBeGarbage && this.#askForSurvey(GRACE_BYTES + ledger.limit / 2)) return undefined;
    return ledger.relieve(this) ? undefined : this.#gaveWay();
  }

  /** Checks by time as well as by bytes, because a deep stack grows without being charged. */
  #heapFailure(now: number, wanted: number, mayAsk: boolean): IrisError | undefined {
    const isOwnTurn = now >= this.#heapCheckAt || this.unmeasured >= BYTES_BETWEEN_HEAP_CHECKS;
    if (!this.#isHeapFull && now < this.#heapCheckAt && growthSinceHeapCheck < BYTES_BETWEEN_HEAP_CHECKS) {
      return undefined;
    }
    const ledger = this.#ledger;
    while (this.#isHeapFull || !heapHasRoom(this.call.id, wanted, ledger.limit)) {
      // A short call is not to blame for what the host itself holds.
      if (!isOwnTurn && ledger.totalWith(this) < BYTES_BETWEEN_HEAP_CHECKS) break;
      const mayBeGarbage = mayAsk && this.unmeasured > wanted && wanted < GRACE_BYTES && ledger.hasOthers(this);
      this.#isHeapFull = mayBeGarbage && this.#askForSurvey(GRACE_BYTES);
      if (this.#isHeapFull) return undefined;
      if (!ledger.relieveHeap(this)) {
        return new IrisError("MemoryLimit", "the guest came too near the host's heap limit; give it less to hold");
      }
      forgetRefusal();
      // What was freed shows at the next check, unless this much is wanted at once.
      if (wanted < GRACE_BYTES) break;
    }
    this.#isHeapFull = false;
    this.#heapCheckAt = performance.now() + MS_BETWEEN_HEAP_CHECKS;
    growthSinceHeapCheck = 0;
    return undefined;
  }

  #holdsTooMuch(): IrisError {
    const limit = this.call.limits.heldBytes;
    return new IrisError("MemoryLimit", `the call would hold more than ${limit} bytes; raise limits.heldBytes`);
  }

  #gaveWay(): IrisError {
    const { limit, total } = this.#ledger;
    const bound = total + this.bytes > limit / 2
      ? `their limit of ${limit} bytes (memoryBytes)`
      : "the host's heap limit";
    return new IrisError(
      "MemoryLimit",
      `the runtime's calls together came too near ${bound}, and this one had to give way`,
    );
  }
}
