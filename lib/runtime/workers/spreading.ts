// The owner's side of parallel work. Every loop starts in place. One that is still running when its call pauses for the
// event loop, and has enough left to do, is offered to idle workers. What they do not deliver is done here after all,
// so effects, errors and limits come exactly where they would in sequence.
import type { Parcel } from "../../effects/parcel.ts";
import { pack } from "../../iris/boundary/parcels/pack.ts";
import { unpack } from "../../iris/boundary/parcels/unpack.ts";
import { machineOf } from "../../iris/engine/interpreter/machine.ts";
import type { Bound, Spreader, Work } from "../../iris/engine/threads/spreader.ts";
import type { Driver } from "../../iris/graph/driver.ts";
import { MAX_LIST_LENGTH } from "../../iris/values/sizes.ts";
import type { Tuple, Value } from "../../iris/values/value.ts";
import type { Call } from "../../sandbox/call.ts";
import { unlessRefused } from "../../sandbox/errors.ts";
import { callOff, chunkCount, chunkStart, claimAsOwner, type Claims, makeClaims, reopen } from "./claims.ts";
import type { Chunk } from "./protocol.ts";
import { allocateInPieces, scratchCall, STEPS_PER_COPYING_STEP } from "./scratch.ts";
import type { WorkerPlugin } from "./worker-plugin.ts";

/** Some milliseconds' worth. Less is over before a helper has started. */
const LEAST_STEPS_TO_SHARE = 2 ** 20;
/** In pauses, which are some 20 ms apart. */
const LONGEST_DELAY = 32;

/** The offers that helpers may still answer, by number. */
export const offers: Map<number, Offer> = new Map();
let lastOffer = 0;

/** The items of one loop from `first` on. */
class Offer {
  readonly number: number = ++lastOffer;
  readonly claims: Claims;
  readonly chunks: Map<number, Chunk> = new Map();
  /** Whether the pool is looking for helpers or has some. */
  isOut = false;
  /** The first chunk that the owner has not reached. */
  next = 0;
  onNews: (() => void) | undefined = undefined;

  constructor(readonly inputs: Parcel, readonly first: number, readonly end: number) {
    this.claims = makeClaims(end - first);
    offers.set(this.number, this);
  }

  receive(chunk: Chunk): void {
    this.chunks.set(chunk.index, chunk);
    this.onNews?.();
  }

  helpEnded(): void {
    this.isOut = false;
    reopen(this.claims, (chunk) => chunk < this.next || this.chunks.has(chunk));
    this.onNews?.();
  }

  withdraw(): void {
    callOff(this.claims);
    offers.delete(this.number);
  }
}

class Progress {
  readonly results: Value[] = [];
  readonly bound: Bound;
  offer: Offer | undefined = undefined;
  /** Each try doubles the pauses until the next, so work that cannot be shared soon costs nothing to offer. */
  delay = 1;
  pausesToSkip = 0;

  constructor(readonly work: Work, readonly stepsBefore: number, readonly evaluations: number) {
    this.bound = [work.length];
  }
}

export class Spreading implements Spreader {
  /** The outermost first. */
  readonly #running = new Set<Progress>();

  constructor(private readonly call: Call, private readonly plugin: WorkerPlugin) {
    call.onFinish(() => this.#running.forEach(({ offer }) => offer?.withdraw()));
  }

  *run(work: Work): Driver {
    const progress = new Progress(work, this.call.steps, machineOf(this.call).evaluations);
    this.#running.add(progress);
    try {
      yield* work.loop(this.call, work.inputs, progress.results, 0, progress.bound);
      return progress.offer === undefined ? progress.results : yield* this.#finish(progress, progress.offer);
    } finally {
      this.#running.delete(progress);
      progress.offer?.withdraw();
    }
  }

  pause(depth: number): void {
    for (const progress of this.#running) {
      if (progress.offer?.isOut || progress.pausesToSkip-- > 0) continue;
      const stepsLeft = this.#estimatedStepsLeft(progress);
      if (stepsLeft < LEAST_STEPS_TO_SHARE) continue;
      progress.pausesToSkip = progress.delay;
      progress.delay = Math.min(2 * progress.delay, LONGEST_DELAY);
      progress.offer ??= this.#makeOffer(progress, stepsLeft);
      if (progress.offer !== undefined) return this.#send(progress, progress.offer, depth);
    }
  }

  /** For the items after the one in progress. */
  #estimatedStepsLeft({ work, results, stepsBefore }: Progress): number {
    const begun = results.length + 1;
    const estimate = (this.call.steps - stepsBefore) / begun * (work.length - begun);
    return work.length > MAX_LIST_LENGTH ? 0 : Math.min(estimate, this.call.limits.steps - this.call.steps);
  }

  #makeOffer({ work, results, bound }: Progress, stepsLeft: number): Offer | undefined {
    const { sandbox, limits } = this.call;
    const budget = { steps: Math.floor(stepsLeft / STEPS_PER_COPYING_STEP), allocBytes: limits.allocBytes };
    const inputs = unlessRefused(() => pack(scratchCall(sandbox, budget), work.inputs));
    if (inputs === undefined) return undefined;
    bound[0] = results.length + 1;
    return new Offer(inputs, bound[0], work.length);
  }

  #send({ work: { kind }, evaluations }: Progress, offer: Offer, depth: number): void {
    const { limits, steps, allocBytes } = this.call;
    const left = {
      steps: limits.steps - steps,
      allocBytes: limits.allocBytes - allocBytes,
      heldBytes: limits.heldBytes,
      timeMs: Infinity,
      depth: Math.max(limits.depth - depth, 0),
    };
    const { inputs, first, end, claims } = offer;
    const job = { kind, inputs, first, end, claims, evaluations, limits: left };
    offer.isOut = true;
    this.plugin.publishConstants();
    this.plugin.line.post({ kind: "offer", plugin: this.plugin.number, offer: offer.number, job });
  }

  *#finish({ work, results }: Progress, offer: Offer): Driver {
    const { claims, first, end } = offer;
    while (offer.next < chunkCount(claims)) {
      const index = offer.next;
      if (!claimAsOwner(claims, index) && !offer.chunks.has(index) && offer.isOut && this.#mayWait()) {
        yield this.call.wait(new Promise<null>((resolve) => offer.onNews = () => resolve(null)), "a worker");
        continue;
      }
      const chunk = offer.chunks.get(offer.next++);
      offer.chunks.delete(index);
      if (chunk !== undefined && this.#accept(chunk, results)) continue;
      yield* work.loop(this.call, work.inputs, results, results.length, [chunkStart(claims, first, end, index + 1)]);
    }
    return results;
  }

  /** A wait would let another of the guest's threads run, and their order must not depend on the workers. */
  #mayWait(): boolean {
    const { otherThreads, callbackDepth } = machineOf(this.call);
    return otherThreads === 0 && callbackDepth === 0;
  }

  /** A chunk that would pass a limit is done again here, to fail at the right place. */
  #accept({ steps, bytes, results: parcel }: Chunk, results: Value[]): boolean {
    const call = this.call;
    if (call.steps + steps > call.limits.steps || call.allocBytes + bytes > call.limits.allocBytes) return false;
    const items = unlessRefused(() => unpack(scratchCall(call.sandbox), parcel));
    if (items === undefined) return false;
    call.charge(steps);
    allocateInPieces(call, bytes);
    for (const item of items as Tuple) results.push(item);
    return true;
  }
}
