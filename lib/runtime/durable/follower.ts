// The journal of a call that may pause or move. It replays the call's log, and then goes on live and adds to it.
import { onNextTurn } from "../../platform/event-loop.ts";
import type { Call } from "../../sandbox/call.ts";
import { IrisError } from "../../sandbox/errors.ts";
import { asksToPause } from "../../sandbox/host.ts";
import type { Crossing, Journal } from "../../sandbox/journal.ts";
import { Player } from "../recording/player.ts";
import { observing, Recorder, type RecorderSetup, replacingFunctions } from "../recording/recorder.ts";
import { Turns } from "../recording/turns.ts";
import { type Course, type Ending, idOf, type Paused, type PendingRequest, requestOf } from "./course.ts";
import { LeftBehind } from "./left-behind.ts";

type Kind = "effect" | "host";

/** Saves a call's log as it grows, so that another process can take the call over. */
export interface Keeper {
  /** Is given each new line of the log. */
  add(line: string): void;
  /**
   * Comes before each live request is added, when the lines so far are fit to go on from: not while a host function has
   * guest functions to call. The request waits for a promise, which only an effect that can wait may be given.
   */
  beforeRequest(kind: Kind, name: string): Promise<void> | undefined;
  /** Comes after each live answer has been added, when the lines are fit in the same way. */
  afterAnswer(kind: Kind, name: string): void;
}

export interface Surroundings extends Pick<RecorderSetup, "costElsewhere"> {
  readonly keeper?: Keeper;
}

interface Request {
  readonly number: number;
  readonly kind: Kind;
  readonly name: string;
  readonly args: unknown[];
  readonly cross: Crossing<unknown[], unknown>;
}

/** It waits for other threads, so it cannot end while they are paused. Asking again is harmless. */
const PASSIVE_EFFECT = "AwaitWants";

export function cannotPause(name: string, obstacle: string): IrisError {
  return new IrisError("HostError", `the call cannot pause in \`${name}\` ${obstacle}`);
}

function hasFunction(value: unknown): boolean {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return typeof value === "function";
  return Object.values(value).some(hasFunction);
}

class Follower implements Journal {
  readonly standsAlone = true;
  readonly inner: Journal | undefined;
  /** Set once the turn is over. `stop` unwinds the guest. */
  outcome: { readonly stop: IrisError; readonly paused?: Omit<Paused, "place"> } | undefined;
  readonly #turns: Turns;
  readonly #player: Player | undefined;
  #recorder: Recorder | undefined;
  readonly #leftBehind: LeftBehind;
  #log = "";
  #requests = 0;
  #madeElsewhere: number;
  /** Replayed requests that the guest waits for. */
  readonly #awaited = new Map<number, Request>();
  /** Live requests that have neither been answered nor paused. */
  readonly #underWay = new Set<Request>();
  readonly #pending = new Map<number, PendingRequest>();
  /** Live requests that were given guest functions and are under way, and those whose functions are running. */
  readonly #lending = new Set<Request>();
  readonly #callingBack: Request[] = [];
  #isWatching = false;

  constructor(private readonly call: Call, private readonly course: Course, private readonly around: Surroundings) {
    this.inner = call.journal;
    this.#turns = new Turns(call);
    this.#leftBehind = new LeftBehind(course.hasPrivateDatabase);
    this.#madeElsewhere = course.madeElsewhere;
    call.onFinish(() => call.sandbox.retain(-2 * this.#log.length, ""));
    this.#append(course.log);
    const sequel = { turns: this.#turns, onEnd: () => this.#goLive() };
    this.#player = course.log === "" ? undefined : new Player(call, course.log, sequel);
  }

  get replaying(): boolean {
    return this.#recorder === undefined;
  }

  through<Args extends unknown[], Result>(
    kind: Kind,
    name: string,
    args: Args,
    cross: Crossing<Args, Result>,
  ): Result | Promise<Result> {
    if (this.outcome !== undefined) throw this.outcome.stop;
    const isReplayed = this.replaying && this.#player?.catchUp() === true;
    if (!isReplayed) this.#goLive();
    const request: Request = {
      number: ++this.#requests,
      kind,
      name,
      args,
      cross: (call, passed, key) => cross(call, passed as Args, key),
    };
    const outcome = isReplayed ? this.#replay(request) : this.#ask(request);
    if (kind === "effect") this.#leftBehind.note(name, args, outcome, request.number <= this.#madeElsewhere);
    return outcome as Result | Promise<Result>;
  }

  hold(pause: Promise<void>): Promise<void> {
    return this.#turns.hold(pause);
  }

  end(): void {
    if (this.outcome === undefined) (this.#recorder ?? this.#player)?.end();
  }

  explain(error: unknown): unknown {
    return this.replaying ? this.#player?.explain(error) ?? error : error;
  }

  /** The log is not the guest's data, and would otherwise grow outside every budget. */
  #append(lines: string): void {
    this.call.sandbox.retain(2 * lines.length, "the log of this call");
    this.#log += lines;
  }

  #replay(request: Request): unknown {
    const { number, kind, name, args } = request;
    const outcome = this.#player!.through(kind, name, args);
    if (!(outcome instanceof Promise)) return outcome;
    this.#awaited.set(number, request);
    const forget = (): boolean => this.#awaited.delete(number);
    outcome.then(forget, forget);
    return outcome;
  }

  #goLive(): void {
    if (this.#recorder !== undefined || this.call.finished) return;
    const { call, around: { costElsewhere, keeper } } = this;
    const setup = { after: this.#player?.extent, turns: this.#turns, costElsewhere };
    const recorder = this.#recorder = new Recorder(call, (line) => {
      this.#append(line);
      keeper?.add(line);
    }, setup);
    this.#madeElsewhere = Math.min(this.#madeElsewhere, this.#requests);
    const ids = new Map(this.course.pending.map((id) => [requestOf(id), id]));
    for (const [number, { resolve, reject }] of this.#player?.waiting ?? []) {
      const request = this.#awaited.get(number)!;
      const id = ids.get(number);
      if (id !== undefined) {
        this.#notePending(request, id);
        continue;
      }
      // The guest is already waiting, so even a quick answer has to come in a turn of its own.
      const again = (call: Call) => Promise.resolve().then(() => this.#cross(request, call, request.args));
      (this.#track(request, () => recorder.answer(number, again)) as Promise<unknown>).then(resolve, reject);
    }
  }

  get #isSafePoint(): boolean {
    return this.#lending.size + this.#callingBack.length === 0;
  }

  #ask(request: Request): unknown {
    const { kind, name, args } = request;
    const saving = this.#isSafePoint ? this.around.keeper?.beforeRequest(kind, name) : undefined;
    saving?.catch(() => {});
    const cross: Crossing<unknown[], unknown> = (call, passed) => {
      if (kind === "host" && hasFunction(args)) passed = this.#lend(request, passed);
      if (saving === undefined) return this.#cross(request, call, passed);
      return call.wait(saving, "saving the call's log").then(() => this.#cross(request, call, passed));
    };
    return this.#track(request, () => this.#recorder!.through(kind, name, args, cross));
  }

  #track(request: Request, answer: () => unknown): unknown {
    if (request.kind === "effect" && request.name === PASSIVE_EFFECT) return answer();
    this.#underWay.add(request);
    const outcome = observing(answer, () => {
      this.#underWay.delete(request);
      this.#lending.delete(request);
      if (this.#isSafePoint) this.around.keeper?.afterAnswer(request.kind, request.name);
      this.#watch();
    });
    // A thread that was cancelled no longer listens.
    if (outcome instanceof Promise) outcome.catch(() => {});
    return outcome;
  }

  #lend(request: Request, args: unknown[]): unknown[] {
    this.#lending.add(request);
    return replacingFunctions(args, (callback) => (...given) => {
      this.#callingBack.push(request);
      this.#watch();
      const outcome = observing(() => callback(...given), () => {
        this.#callingBack.splice(this.#callingBack.lastIndexOf(request), 1);
      });
      if (outcome instanceof Promise) outcome.catch(() => {});
      return outcome;
    }) as unknown[];
  }

  #cross(request: Request, call: Call, args: unknown[]): unknown {
    const { number, kind, name, cross } = request;
    if (kind === "effect") this.#leftBehind.check(name, args);
    const id = idOf(this.course.key, number);
    if (kind === "effect" || !this.course.mayPause) return cross(call, args, id);
    const pauseIfAsked = (thrown: unknown): Promise<never> => {
      if (!asksToPause(name, thrown)) throw thrown;
      this.#notePending(request, id);
      return call.wait(new Promise<never>(() => {}), `the host function \`${name}\``);
    };
    try {
      const outcome = cross(call, args, id);
      return outcome instanceof Promise ? outcome.catch(pauseIfAsked) : outcome;
    } catch (thrown) {
      return pauseIfAsked(thrown);
    }
  }

  #notePending(request: Request, id: string): void {
    this.#underWay.delete(request);
    this.#pending.set(request.number, { id, name: request.name, args: request.args });
    this.#watch();
  }

  /** Whether all that the guest waits for is paused, or is a host function that waits for the guest. */
  get #isStalled(): boolean {
    if (this.#pending.size === 0 || this.outcome !== undefined || this.call.finished) return false;
    for (const request of this.#underWay) if (!this.#callingBack.includes(request)) return false;
    return true;
  }

  /** Ends the turn once a whole turn of the event loop has passed in which no thread could go on. */
  #watch(): void {
    if (this.#isWatching || !this.#isStalled) return;
    this.#isWatching = true;
    const { call } = this;
    const progress = (): number => call.steps + this.#log.length;
    let before: number | undefined;
    const look = (): void => {
      this.#isWatching = this.#isStalled;
      if (!this.#isWatching) return;
      if (progress() === before && !call.isQueued) return this.#endTurn();
      before = call.isQueued ? undefined : progress();
      onNextTurn(look);
    };
    onNextTurn(look);
  }

  #endTurn(): void {
    const pending = [...this.#pending].sort(([a], [b]) => a - b).map(([, request]) => request);
    const [lender] = [...this.#callingBack, ...this.#lending];
    if (lender === undefined) {
      const paused = { log: this.#log, pending, madeElsewhere: this.#madeElsewhere };
      this.outcome = { stop: new IrisError("Aborted", "the call has paused"), paused };
    } else {
      const obstacle = `while the host function \`${lender.name}\` has one of its functions; pause outside that`;
      this.outcome = { stop: cannotPause(pending[0].name, obstacle) };
    }
    this.call.stop(this.outcome.stop);
  }
}

/** Runs one turn of a call on this thread. `invoke` starts the guest. */
export async function follow(
  call: Call,
  course: Course,
  invoke: () => unknown,
  around: Surroundings = {},
): Promise<Ending> {
  const follower = call.journal = new Follower(call, course, around);
  try {
    const value = await invoke();
    if (follower.outcome !== undefined) throw follower.outcome.stop;
    follower.end();
    return { value };
  } catch (error) {
    if (follower.outcome === undefined) throw follower.explain(error);
    const { stop, paused } = follower.outcome;
    if (paused === undefined) throw stop;
    return { paused: { ...paused, place: { trace: stop.trace, sourceLine: stop.sourceLine } } };
  }
}
