// One end of a call that spans two threads. Each end has a Call of its own; every message says what its sender has
// spent, so the two meters agree whenever either is looked at.
import type { Parcel } from "../../effects/parcel.ts";
import { hasEdition2 } from "../../iris/boundary/json-form.ts";
import { pack } from "../../iris/boundary/parcels/pack.ts";
import { unpack } from "../../iris/boundary/parcels/unpack.ts";
import { type Opaque, opaqueOfHostObject } from "../../iris/values/value.ts";
import type { Call } from "../../sandbox/call.ts";
import { caught, IrisError, messageOf } from "../../sandbox/errors.ts";
import type { Answer, Outcome, Question, Settlement, Spent, Target, WireError } from "./protocol.ts";
import { allocateInPieces, scratchCall } from "./scratch.ts";
import { fromWire, type Proxies, toWire, type Wire } from "./wire.ts";

export type AnyFunction = (...args: unknown[]) => unknown;

export interface Line {
  post(settlement: Settlement): void;
  ask(question: Question): Answer;
}

/** Causes are kept for errors that may still be on their way out, which are the latest. */
const MOST_CAUSES = 256;

export class Exchange implements Proxies {
  /** What the other end last said that the call holds. */
  heldThere = 0;
  readonly #callbacks: AnyFunction[] = [];
  readonly #promises = new Map<number, { resolve(value: unknown): void; reject(error: unknown): void }>();
  readonly #causes = new Map<number, unknown>();
  readonly #standIns = new WeakMap<object, number>();
  #lastNumber = 0;
  #theirSteps = 0;
  #theirBytes = 0;

  constructor(private readonly number: number, private readonly call: Call, private readonly line: Line) {}

  get spent(): Spent {
    const { steps, allocBytes, holding } = this.call;
    return { steps: steps - this.#theirSteps, bytes: allocBytes - this.#theirBytes, held: holding.bytes };
  }

  /** What has been charged here for the other end. */
  get absorbed(): Spent {
    return { steps: this.#theirSteps, bytes: this.#theirBytes };
  }

  /** Charges what the other end has spent since it last said. */
  absorb({ steps, bytes, held = this.heldThere }: Spent): void {
    this.heldThere = held;
    if (steps > this.#theirSteps) {
      this.call.charge(steps - this.#theirSteps);
      this.#theirSteps = steps;
    }
    const before = this.call.allocBytes;
    try {
      allocateInPieces(this.call, bytes - this.#theirBytes);
    } finally {
      this.#theirBytes += this.call.allocBytes - before;
    }
  }

  /** Has the other end run something, and gives its result, or a promise if it gave one. */
  ask(target: Target, args: unknown[]): unknown {
    const answer = this.line.ask({ call: this.number, target, args: toWire(args, this), spent: this.spent });
    if (!("promise" in answer)) return this.open(answer, answer.spent);
    const promise = new Promise((resolve, reject) => this.#promises.set(answer.promise, { resolve, reject }));
    promise.catch(() => {});
    return promise;
  }

  /** `run` is for whatever is not one of this end's callbacks. */
  answer({ target, args, spent }: Question, run: AnyFunction): Answer {
    let promise: number | undefined;
    const outcome = this.outcomeOf(() => {
      this.absorb(spent);
      const result = (target.kind === "callback" ? this.#callbacks[target.number] : run)(
        ...this.read(args) as unknown[],
      );
      if (!(result instanceof Promise)) return result;
      promise = this.#follow(result);
    });
    return { ...promise === undefined ? outcome : { promise }, spent: this.spent };
  }

  settle({ promise, outcome, spent }: Settlement): void {
    const waiter = this.#promises.get(promise);
    this.#promises.delete(promise);
    try {
      waiter?.resolve(this.open(outcome, spent));
    } catch (error) {
      waiter?.reject(error);
    }
  }

  /** Fails the promises that will now never be settled. */
  abandon(error: IrisError): void {
    for (const { reject } of this.#promises.values()) reject(error);
    this.#promises.clear();
  }

  outcomeOf(action: () => unknown): Outcome {
    try {
      return { value: this.write(action(), "a result") };
    } catch (thrown) {
      return { error: this.writeError(thrown) };
    }
  }

  /** Gives the value or throws the error. */
  open(outcome: Outcome, spent: Spent): unknown {
    try {
      this.absorb(spent);
    } catch (error) {
      // The other end's error came first, and has the trace.
      if (!("error" in outcome)) throw error;
    }
    if ("error" in outcome) throw this.readError(outcome.error);
    return this.read(outcome.value);
  }

  /** `what` names the value, in case one of its getters throws. */
  write(value: unknown, what: string): Wire {
    try {
      return toWire(value, this);
    } catch (cause) {
      if (cause instanceof IrisError) throw cause;
      throw new IrisError("HostError", `reading ${what} failed: ${messageOf(cause)}`, { cause });
    }
  }

  read(wire: Wire): unknown {
    return fromWire(wire, this);
  }

  get takesJsonForms(): boolean {
    return hasEdition2(this.call.sandbox);
  }

  describe(value: object): unknown {
    if (typeof value === "function") return this.#callbacks.push(value as AnyFunction) - 1;
    const opaque = opaqueOfHostObject.get(value);
    return opaque && pack(scratchCall(this.call.sandbox), opaque);
  }

  recreate(description: unknown): unknown {
    if (typeof description !== "number") {
      const scratch = scratchCall(this.call.sandbox);
      return (unpack(scratch, description as Parcel) as Opaque).toHost(scratch);
    }
    return (...args: unknown[]): unknown => {
      this.call.checkTime();
      return this.ask({ kind: "callback", number: description }, args);
    };
  }

  writeError(thrown: unknown): WireError {
    if (!(thrown instanceof IrisError)) {
      const message = thrown instanceof Error ? thrown.stack ?? thrown.message : messageOf(thrown);
      return { code: undefined, message, trace: [] };
    }
    const { code, message, trace, sourceLine } = thrown;
    const data = caught(() => "data" in thrown ? this.write(thrown.data, "the data of a HostFailure") : undefined);
    if (data instanceof IrisError) return this.writeError(data);
    return {
      code,
      message,
      trace,
      sourceLine,
      data,
      cause: "cause" in thrown ? this.#writeCause(thrown.cause) : undefined,
    };
  }

  readError({ code, message, trace, sourceLine, data, cause }: WireError): Error {
    if (code === undefined) return new Error(message);
    const error = new IrisError(code, message, cause && { cause: this.#readCause(cause) });
    return Object.assign(error, { trace, sourceLine }, data && { data: fromWire(data, this) });
  }

  #writeCause(cause: unknown): WireError["cause"] {
    const theirs = this.#standIns.get(cause as object);
    if (theirs !== undefined) return { number: theirs, isSenders: false, message: messageOf(cause) };
    this.#causes.set(++this.#lastNumber, cause);
    if (this.#causes.size > MOST_CAUSES) this.#causes.delete(this.#causes.keys().next().value!);
    return { number: this.#lastNumber, isSenders: true, message: messageOf(cause) };
  }

  #readCause({ number, isSenders, message }: NonNullable<WireError["cause"]>): unknown {
    if (!isSenders && this.#causes.has(number)) return this.#causes.get(number);
    const standIn = new Error(message);
    if (isSenders) this.#standIns.set(standIn, number);
    return standIn;
  }

  #follow(pending: Promise<unknown>): number {
    const promise = ++this.#lastNumber;
    const post = (outcome: Outcome): void =>
      this.line.post({ kind: "settle", call: this.number, promise, outcome, spent: this.spent });
    pending.then((value) => post(this.outcomeOf(() => value)), (error) => post({ error: this.writeError(error) }));
    return promise;
  }
}

/** The answer to a question about a call that this end has forgotten. */
export const CALL_HAS_ENDED: Answer = {
  error: { code: "Aborted", message: "the call that started this work has ended", trace: [] },
  spent: { steps: 0, bytes: 0 },
};
