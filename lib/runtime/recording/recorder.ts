import { hasEdition2 } from "../../iris/boundary/json-form.ts";
import type { Call } from "../../sandbox/call.ts";
import { IrisError, messageOf } from "../../sandbox/errors.ts";
import type { Crossing, Journal } from "../../sandbox/journal.ts";
import { type Answer, type Cost, HEADER, type LogEvent } from "./format.ts";
import { Turns } from "./turns.ts";
import { encodeValue, type GuestFunction, logTooLong, LONGEST_LOG } from "./values.ts";

/**
 * Counts what one effect charges, so that a replay can charge the same. The call's own totals would not do: while an
 * effect waits, the guest's other threads go on spending.
 */
class Tally {
  /** The call as the effect sees it. */
  readonly call: Call;
  #steps = 0;
  #bytes = 0;

  constructor(call: Call, private readonly costElsewhere: RecorderSetup["costElsewhere"]) {
    const overrides: Partial<Call> = {
      journal: undefined,
      charge: (steps) => {
        call.charge(steps);
        this.#steps += steps;
      },
      allocate: (bytes) => {
        call.allocate(bytes);
        this.#bytes += bytes;
      },
    };
    this.call = new Proxy(call, {
      get(target, key: keyof Call & string) {
        if (Object.hasOwn(overrides, key)) return overrides[key];
        const member = target[key];
        return typeof member === "function" ? member.bind(target) : member;
      },
    });
  }

  take(): Cost {
    const { steps, bytes } = this.costElsewhere?.() ?? { steps: 0, bytes: 0 };
    const cost = { steps: this.#steps + steps || undefined, bytes: this.#bytes + bytes || undefined };
    this.#steps = this.#bytes = 0;
    return cost;
  }
}

/** Runs `action` and passes its outcome on, at once or when it settles, after showing it to `note`. */
export function observing<T>(
  action: () => T | Promise<T>,
  note: (outcome: { result: T } | { thrown: unknown }) => void,
): T | Promise<T> {
  const succeeded = (result: T): T => {
    note({ result });
    return result;
  };
  const failed = (thrown: unknown): never => {
    note({ thrown });
    throw thrown;
  };
  let outcome: T | Promise<T>;
  try {
    outcome = action();
  } catch (thrown) {
    return failed(thrown);
  }
  return outcome instanceof Promise ? outcome.then(succeeded, failed) : succeeded(outcome);
}

/** A copy of plain data in which each function is replaced. */
export function replacingFunctions(value: unknown, replace: (callback: GuestFunction) => GuestFunction): unknown {
  if (typeof value === "function") return replace(value as GuestFunction);
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
  if (Array.isArray(value)) return value.map((item) => replacingFunctions(item, replace));
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, replacingFunctions(member, replace)]));
}

/** How many requests and guest functions a log has numbered, and its length. */
export interface LogExtent {
  readonly requests: number;
  readonly functions: number;
  readonly length: number;
}

export interface RecorderSetup {
  /** Set to go on with a log that has been begun. */
  readonly after?: LogExtent;
  readonly turns?: Turns;
  /** What effects have charged on another thread since it was last asked. */
  readonly costElsewhere?: () => Required<Cost>;
}

/** Lets every request through, and writes it down with its answer. */
export class Recorder implements Journal {
  readonly standsAlone = true;
  readonly replaying = false;
  readonly #turns: Turns;
  readonly #unanswered = new Map<number, Tally>();
  #lastTurn: Promise<void> = Promise.resolve();
  #requests = 0;
  #functions = 0;
  #length = 0;
  /** Kept because a guest or a host function may swallow it, and a log with a gap must not pass for whole. */
  #failure: IrisError | undefined;

  constructor(
    private readonly call: Call,
    private readonly output: (line: string) => void,
    private readonly setup: RecorderSetup = {},
  ) {
    this.#turns = setup.turns ?? new Turns(call);
    if (setup.after === undefined) this.#write(() => HEADER);
    else ({ requests: this.#requests, functions: this.#functions, length: this.#length } = setup.after);
  }

  through<Args extends unknown[], Result>(
    kind: "effect" | "host",
    name: string,
    args: Args,
    cross: Crossing<Args, Result>,
  ): Result | Promise<Result> {
    const request = ++this.#requests;
    let number = this.#functions;
    this.#write(() => ({
      ask: request,
      [kind]: name,
      args: args.map((argument) => encodeValue(argument, () => ++this.#functions)),
    }));
    // Functions are met here in the order in which they were just numbered.
    const hasFunctions = number < this.#functions;
    const passed = hasFunctions ? replacingFunctions(args, (callback) => this.#logged(callback, ++number)) : args;
    return this.answer(request, (call) => cross(call, passed as Args));
  }

  /** Gets and writes down the answer to a request that is in the log. */
  answer<Result>(request: number, cross: (call: Call) => Result | Promise<Result>): Result | Promise<Result> {
    const tally = new Tally(this.call, this.setup.costElsewhere);
    const crossing = () => {
      const outcome = cross(tally.call);
      return outcome instanceof Promise ? outcome.finally(() => this.#turn()) : outcome;
    };
    const outcome = observing(crossing, (outcome) => {
      this.#unanswered.delete(request);
      this.#write(() => ({ answer: request, ...tally.take(), ...this.#encodeOutcome(outcome) }));
    });
    if (outcome instanceof Promise) {
      // If the next write fails, nobody is left to handle it.
      outcome.catch(() => {});
      this.#unanswered.set(request, tally);
      this.#write(() => ({ wait: request, ...tally.take() }));
    }
    return outcome;
  }

  hold(pause: Promise<void>): Promise<void> {
    return this.#turns.hold(pause);
  }

  end(): void {
    if (this.#failure) throw this.#failure;
    // What these have cost so far is part of the call's usage.
    for (const [request, tally] of this.#unanswered) {
      const cost = tally.take();
      if (cost.steps || cost.bytes) this.#write(() => ({ wait: request, ...cost }));
    }
  }

  /** For a value that comes from the host. */
  #encodeGiven(value: unknown): unknown {
    return encodeValue(value, undefined, hasEdition2(this.call.sandbox));
  }

  #encodeOutcome(outcome: { result: unknown } | { thrown: unknown }): Pick<Answer, "result" | "error"> {
    if ("result" in outcome) return outcome.result === undefined ? {} : { result: this.#encodeGiven(outcome.result) };
    const { thrown } = outcome;
    if (!(thrown instanceof IrisError)) return { error: { code: "HostError", message: messageOf(thrown) } };
    const { code, message, data } = thrown;
    return { error: { code, message, data: data === undefined ? undefined : this.#encodeGiven(data) } };
  }

  /** Settles in a turn of its own, after those that were asked for before. */
  #turn(): Promise<void> {
    return this.#lastTurn = this.#lastTurn.then(() => new Promise((resolve) => void this.#turns.next(resolve)));
  }

  #logged(callback: GuestFunction, number: number): GuestFunction {
    return (...args) => {
      this.#write(() => ({ callback: number, args: args.map((argument) => this.#encodeGiven(argument)) }));
      return observing(() => callback(...args), (outcome) =>
        this.#write(() => ({
          returned: number,
          result: "result" in outcome ? encodeValue(outcome.result, () => 0) : undefined,
        })));
    };
  }

  #write(makeEvent: () => LogEvent | typeof HEADER): void {
    if (this.call.finished) return;
    if (this.#failure) throw this.#failure;
    try {
      const line = `${JSON.stringify(makeEvent())}\n`;
      this.#length += line.length;
      if (this.#length > LONGEST_LOG) throw logTooLong();
      this.output(line);
    } catch (cause) {
      this.#failure = cause instanceof IrisError
        ? cause
        : new IrisError("HostError", `the log could not be written: ${messageOf(cause)}`, { cause });
      this.call.stop(this.#failure);
      throw this.#failure;
    }
  }
}
