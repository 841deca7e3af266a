// A log interleaves what the guest did (ask, returned) with what the world did (wait, answer, callback). The player
// checks the first kind as the guest does it again, and acts out the second kind in the order of the log.
import type { Call } from "../../sandbox/call.ts";
import { contrasted } from "../../sandbox/contrast.ts";
import { IrisError } from "../../sandbox/errors.ts";
import type { Journal } from "../../sandbox/journal.ts";
import {
  type Answer,
  type Ask,
  type Callback,
  type Cost,
  damagedLog,
  type LogEvent,
  LogReader,
  type Returned,
} from "./format.ts";
import { Turns } from "./turns.ts";
import { decodeValue, encodeValue, type GuestFunction } from "./values.ts";
import { type LogExtent, observing } from "./recorder.ts";

/** A guest that spends no step for this long is waiting for an answer that the log will not give. */
const STALL_MS = 1000;
const QUOTED_LENGTH = 100;

type GuestEvent = Ask | Returned;

const isGuestEvent = (event: LogEvent): event is GuestEvent => "ask" in event || "returned" in event;

function describe(event: GuestEvent): string {
  if ("returned" in event) return `has callback ${event.returned} give ${JSON.stringify(event.result) ?? "an error"}`;
  const args = JSON.stringify(event.args).slice(1, -1);
  return event.effect === undefined
    ? `calls the host function ${event.host}(${args})`
    : `performs ${event.effect}(${args})`;
}

export interface Waiter {
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** For a call that goes on beyond its log. */
export interface Sequel {
  readonly turns: Turns;
  /** Told that the log has been played to its end. */
  onEnd(): void;
}

/** Answers every request from a log. */
export class Player implements Journal {
  readonly standsAlone = true;
  readonly replaying = true;
  readonly lacksFieldNames: boolean;
  readonly #log: LogReader;
  readonly #turns: Turns;
  readonly #functions: GuestFunction[] = [];
  readonly #waiting = new Map<number, Waiter>();
  #requests = 0;
  #lastAnswerLine = 0;
  #cancelTurn: (() => void) | undefined;
  /** Kept because a guest that can catch errors must not carry on past a departure. */
  #failure: IrisError | undefined;

  constructor(private readonly call: Call, private readonly text: string, private readonly sequel?: Sequel) {
    this.#turns = sequel?.turns ?? new Turns(call);
    this.#log = new LogReader(text);
    this.lacksFieldNames = this.#log.version === 1;
    call.onFinish(() => this.#cancelTurn?.());
  }

  get extent(): LogExtent {
    return { requests: this.#requests, functions: this.#functions.length, length: this.text.length };
  }

  /** By request, those that the log has not answered so far. */
  get waiting(): ReadonlyMap<number, Waiter> {
    return this.#waiting;
  }

  /** Delivers what came in while the guest was busy, and tells whether the log goes on. */
  catchUp(): boolean {
    if (this.#failure) throw this.#failure;
    while (this.#log.next && !isGuestEvent(this.#log.next)) this.#deliver(this.#log.next);
    return this.#log.next !== undefined;
  }

  through<Result>(kind: "effect" | "host", name: string, args: unknown[]): Result | Promise<Result> {
    const request = ++this.#requests;
    const numberFunction = (callback: GuestFunction): number => this.#functions.push(callback);
    this.#expect({ ask: request, [kind]: name, args: args.map((argument) => encodeValue(argument, numberFunction)) });
    while (this.#log.next && "callback" in this.#log.next) this.#callBack(this.#log.next);

    const event = this.#log.next;
    if (event === undefined) {
      throw this.#fail(damagedLog(this.#log.line, "is its last, and the answer to it is missing"));
    }
    if ("answer" in event && event.answer === request) return this.#outcome(event) as Result;
    if (!("wait" in event) || event.wait !== request) throw this.#outOfPlace();
    this.#advance();
    this.#spend(event);
    const answer = new Promise((resolve, reject) => this.#waiting.set(request, { resolve, reject }));
    this.#scheduleTurn();
    return this.call.wait(answer as Promise<Result>, kind === "host" ? `the host function \`${name}\`` : name);
  }

  hold(pause: Promise<void>): Promise<void> {
    return this.#turns.hold(pause);
  }

  end(): void {
    if (this.#failure) throw this.#failure;
    for (let event; (event = this.#log.next) && !isGuestEvent(event); this.#advance()) {
      if (!("callback" in event)) this.#spend(event);
    }
    if (this.#log.next) throw this.#departure("has finished");
  }

  /** The code behind an effect trusts its result, so one of the wrong kind can end in any error. */
  explain(error: unknown): unknown {
    if (error instanceof IrisError || this.#lastAnswerLine === 0) return error;
    return damagedLog(this.#lastAnswerLine, "or one before it holds a result of the wrong kind", error);
  }

  /** Checks that the guest has done what it did when it was recorded. */
  #expect(event: GuestEvent): void {
    const goesOn = this.catchUp();
    const actual = describe(event);
    if (!goesOn || actual !== this.#describeNext()) throw this.#departure(actual);
    this.#advance();
  }

  /** Acts out an event that comes to a guest which is waiting. */
  #deliver(event: LogEvent): void {
    if ("callback" in event) return this.#callBack(event);
    if ("wait" in event && this.#waiting.has(event.wait)) {
      this.#advance();
      return this.#spend(event);
    }
    const waiter = "answer" in event && this.#waiting.get(event.answer);
    if (!waiter) throw this.#outOfPlace();
    this.#waiting.delete(event.answer);
    try {
      waiter.resolve(this.#outcome(event));
    } catch (error) {
      waiter.reject(error);
    }
  }

  #outcome(answer: Answer): unknown {
    const result = this.#reading(() => decodeValue(answer.result));
    const data = this.#reading(() => decodeValue(answer.error?.data));
    this.#lastAnswerLine = this.#log.line;
    this.#advance();
    this.#spend(answer);
    if (answer.error === undefined) return result;
    throw Object.assign(new IrisError(answer.error.code, answer.error.message), data === undefined ? {} : { data });
  }

  #callBack({ callback: returned, args }: Callback): void {
    const callback = this.#functions[returned - 1];
    if (callback === undefined) throw this.#outOfPlace();
    const values = this.#reading(() => args.map(decodeValue));
    this.#advance();
    try {
      const done = observing(() => callback(...values), (outcome) => {
        this.#expect({ returned, result: "result" in outcome ? encodeValue(outcome.result, () => 0) : undefined });
      });
      if (done instanceof Promise) done.catch(() => {});
    } catch {
      // What the host made of the callback's error is in its answer.
    }
    if (this.#failure) throw this.#failure;
  }

  /** Each event for a waiting guest gets its own turn of the event loop, so that the guest can act on the last one. */
  #scheduleTurn(): void {
    this.#cancelTurn?.();
    if (this.#waiting.size === 0 || this.#failure || this.call.finished) return;
    const event = this.#log.next;
    if (event && !isGuestEvent(event)) {
      this.#cancelTurn = this.#turns.next(() => {
        try {
          this.#deliver(event);
        } catch (error) {
          this.#fail(error as IrisError);
        }
      });
    } else if (event === undefined && this.sequel !== undefined) {
      this.#cancelTurn = this.#turns.next(() => this.sequel!.onEnd());
    } else {
      const { steps } = this.call;
      const check = () => this.call.steps === steps ? this.#departure("only waits") : this.#scheduleTurn();
      const timer = setTimeout(check, STALL_MS);
      this.#cancelTurn = () => clearTimeout(timer);
    }
  }

  #advance(): void {
    this.#reading(() => this.#log.advance());
    this.#scheduleTurn();
  }

  #spend({ steps = 0, bytes = 0 }: Cost): void {
    this.call.charge(steps);
    this.call.allocate(bytes);
  }

  #reading<T>(read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw this.#fail(error instanceof IrisError ? error : damagedLog(this.#log.line, "holds a damaged value"));
    }
  }

  #describeNext(): string {
    return this.#reading(() => describe(this.#log.next as GuestEvent));
  }

  #departure(actual: string): IrisError {
    const { next, line } = this.#log;
    const [now, then] = contrasted(actual, next ? this.#describeNext() : "does nothing more", QUOTED_LENGTH);
    const place = next ? `at line ${line}` : "at its end";
    const message = `the program departs from the log ${place}: it ${now}, where the recorded run ${then}`;
    return this.#fail(
      new IrisError("ReplayError", `${message}; use the recorded program and arguments, or record again`),
    );
  }

  #outOfPlace(): IrisError {
    return this.#fail(damagedLog(this.#log.line, "is out of place"));
  }

  #fail(error: IrisError): IrisError {
    this.#failure ??= error;
    this.call.stop(this.#failure);
    return this.#failure;
  }
}
