import type { Call } from "../sandbox/call.ts";
import { IrisError, messageOf } from "../sandbox/errors.ts";
import type { Crossing, Journal } from "../sandbox/journal.ts";
import { type Cost, HEADER, type LogEvent } from "./recording-format.ts";
import { encodeValue, type GuestFunction, logTooLong, LONGEST_LOG } from "./recording-values.ts";

/**
 * Counts what one effect charges, so that a replay can charge the same. The call's own totals would not do: while an
 * effect waits, the guest's other threads go on spending.
 */
class Tally {
  /** The call as the effect sees it. */
  readonly call: Call;
  #steps = 0;
  #bytes = 0;

  constructor(call: Call) {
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
    const cost = { steps: this.#steps || undefined, bytes: this.#bytes || undefined };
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
function replacingFunctions(value: unknown, replace: (callback: GuestFunction) => GuestFunction): unknown {
  if (typeof value === "function") return replace(value as GuestFunction);
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
  if (Array.isArray(value)) return value.map((item) => replacingFunctions(item, replace));
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, replacingFunctions(member, replace)]));
}

/** Lets every request through, and writes it down with its answer. */
export class Recorder implements Journal {
  readonly replaying = false;
  readonly #call: Call;
  readonly #output: (line: string) => void;
  #requests = 0;
  #functions = 0;
  #length = 0;
  /** Kept because a guest or a host function may swallow it, and a log with a gap must not pass for whole. */
  #failure: IrisError | undefined;

  constructor(call: Call, output: (line: string) => void) {
    this.#call = call;
    this.#output = output;
    this.#write(() => HEADER);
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

    const tally = new Tally(this.#call);
    const outcome = observing(() => cross(tally.call, passed as Args), (outcome) =>
      this.#write(() => {
        const answer = { answer: request, ...tally.take() };
        if ("result" in outcome) {
          return outcome.result === undefined ? answer : { ...answer, result: encodeValue(outcome.result) };
        }
        const code = outcome.thrown instanceof IrisError ? outcome.thrown.code : "HostError";
        return { ...answer, error: { code, message: messageOf(outcome.thrown) } };
      }));
    if (outcome instanceof Promise) {
      // If the next write fails, nobody is left to handle it.
      outcome.catch(() => {});
      this.#write(() => ({ wait: request, ...tally.take() }));
    }
    return outcome;
  }

  end(): void {
    if (this.#failure) throw this.#failure;
  }

  #logged(callback: GuestFunction, number: number): GuestFunction {
    return (...args) => {
      this.#write(() => ({ callback: number, args: args.map((argument) => encodeValue(argument)) }));
      return observing(() => callback(...args), (outcome) =>
        this.#write(() => ({
          returned: number,
          result: "result" in outcome ? encodeValue(outcome.result, () => 0) : undefined,
        })));
    };
  }

  #write(makeEvent: () => LogEvent | typeof HEADER): void {
    if (this.#call.finished) return;
    if (this.#failure) throw this.#failure;
    try {
      const line = `${JSON.stringify(makeEvent())}\n`;
      this.#length += line.length;
      if (this.#length > LONGEST_LOG) throw logTooLong();
      this.#output(line);
    } catch (cause) {
      this.#failure = cause instanceof IrisError
        ? cause
        : new IrisError("HostError", `the log could not be written: ${messageOf(cause)}`, { cause });
      this.#call.stop(this.#failure);
      throw this.#failure;
    }
  }
}
