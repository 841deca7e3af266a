// One call's threads, which take turns on one real thread and one budget. A turn ends when the thread has to wait, or
// after a fixed number of thread effects, so the order depends on the program alone and never on the clock.
import { perform } from "../../../effects/effect.ts";
import { abandonLocks } from "../../../effects/locks.ts";
import { Queue } from "../../../effects/queue.ts";
import { awaitWants, type News, threadName, type WaitMode, type Want } from "../../../effects/threads.ts";
import { onNextTurn } from "../../../platform/event-loop.ts";
import type { Call } from "../../../sandbox/call.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import { Scope } from "../../../sandbox/gate.ts";
import { type Driven, type Driver, Pause } from "../../graph/driver.ts";
import { Census } from "../../values/census.ts";
import type { Value } from "../../values/value.ts";
import { Fiber, resumeWhenReady } from "../interpreter/fiber.ts";
import { Suspension } from "../interpreter/frame.ts";
import { machineOf } from "../interpreter/machine.ts";
import { deadlockError, type Outcome, type Resumption, Thread, type Wish } from "./thread.ts";

export const MOST_THREADS = 10_000;

const THREAD_BYTES = 1024;
const ENDED_THREAD_BYTES = 384;
const EFFECTS_PER_TURN = 64;
/** Long enough that reading, writing and releasing a lock is not cut in two, which would invite a deadlock. */
const EFFECTS_PER_TURN_WITH_LOCK = 1024;
/** Threads that keep each other busy must not starve those that wait on the host or on I/O. */
const EFFECTS_BETWEEN_LOOKS = 1024;

const isIoError = (error: unknown): boolean => error instanceof IrisError && error.code === "IoError";
const keyOf = (kind: Want["kind"], name: string): string => (kind === "message" ? "m" : "l") + name;

/** Asks whether the running fiber is one of the scheduler's. One that a host function has called back is not. */
const ROLL_CALL = new Pause("stay", false);

/** Unwinds a task that is no longer wanted. It is no IrisError, so no guest can catch it. */
export const CANCELLED: unique symbol = Symbol("cancelled");

export class Scheduler {
  /** By number. */
  readonly #threads: Thread[] = [new Thread(0)];
  readonly #ready = new Queue<Thread>();
  /** Threads whose I/O has finished. They run when no other can, so that timing changes the order least. */
  readonly #arrived = new Queue<Thread>();
  /** By channel or lock, the longest waiting first. */
  readonly #blocked = new Map<string, Set<Thread>>();
  #current: Thread = this.#threads[0];
  #isRunning = false;
  #inFlight = 0;
  #depth = 0;
  #effectsInTurn = 0;
  #effectsSinceLook = 0;
  #onArrival: (() => void) | undefined;

  constructor(private readonly call: Call) {}

  /** In a callback from the host, the thread that ran last. */
  get current(): Thread {
    return this.#current;
  }

  /** False until there is a second thread, and inside a callback from the host. */
  get canPause(): boolean {
    return this.#isRunning && machineOf(this.call).callbackDepth === 0;
  }

  get isFull(): boolean {
    return machineOf(this.call).otherThreads >= MOST_THREADS;
  }

  /** One that a guest may join. */
  addTo(census: Census): void {
    for (const { work, outcome } of this.#threads) {
      census.bytes += outcome === undefined ? THREAD_BYTES : ENDED_THREAD_BYTES;
      census.add(outcome !== undefined && "value" in outcome ? outcome.value : work);
    }
  }

  thread(number: number): Thread | undefined {
    const thread = number > 0 ? this.#threads[number] : undefined;
    return thread?.owner === undefined ? thread : undefined;
  }

  /** Tells whether the running fiber can wait for threads. If so, it is `current` from now on. */
  *enlist(): Driven<boolean> {
    const machine = machineOf(this.call);
    const before = machine.scheduler;
    this.#install();
    if ((yield ROLL_CALL) !== ROLL_CALL.otherwise) return true;
    if (machine.otherThreads === 0) machine.scheduler = before;
    return false;
  }

  /** The thread starts when its turn comes, confined as its maker is. */
  spawn(body: Driver): Thread {
    const thread = this.#makeThread(body, undefined);
    this.#ready.push(thread);
    this.#install();
    this.#onArrival?.();
    return thread;
  }

  /** A task goes before all other threads, as its owner does after it, so tasks that never wait run as a loop would. */
  spawnTask(body: Driver, owner: Thread): Thread {
    const task = this.#makeThread(body, owner);
    this.#ready.unshift(task);
    return task;
  }

  /** Makes a task that is not running unwind, whatever it waits for. */
  cancel(task: Thread): void {
    if (task.outcome !== undefined) return;
    task.resumption = (fiber) => fiber.fail(CANCELLED);
    if (task.pending === undefined) return this.#unblock(task, true);
    task.pending = undefined;
    this.#inFlight--;
    this.#ready.unshift(task);
  }

  #install(): void {
    machineOf(this.call).scheduler ??= (fiber, suspension) => this.#takeOver(fiber, suspension);
  }

  #makeThread(body: Driver, owner: Thread | undefined): Thread {
    if (this.isFull) {
      throw new IrisError("IoError", `a call can have ${MOST_THREADS} threads at once; join some first`);
    }
    this.call.allocate(THREAD_BYTES);
    const thread = new Thread(this.#threads.length, owner);
    thread.fiber = new Fiber(this.call);
    thread.resumption = (fiber) => fiber.startDriver(body);
    this.#threads.push(thread);
    machineOf(this.call).otherThreads++;
    return thread;
  }

  /** Counts one thread effect, and tells whether the running thread should now pause for its next turn. */
  endsTurn(): boolean {
    this.#effectsSinceLook++;
    const allowed = this.#current.locks.size > 0 ? EFFECTS_PER_TURN_WITH_LOCK : EFFECTS_PER_TURN;
    return ++this.#effectsInTurn >= allowed;
  }

  /** Lets the longest waiter on a channel or lock try again. */
  wake(kind: Want["kind"], name: string): void {
    if (this.#blocked.size === 0) return;
    const [thread] = this.#blocked.get(keyOf(kind, name)) ?? [];
    if (thread !== undefined) this.#unblock(thread);
  }

  #takeOver(fiber: Fiber, suspension: Suspension): Value | Promise<Value> {
    const [main] = this.#threads;
    if (main.fiber !== undefined || main.outcome !== undefined) {
      const outcome = skipOptionalPauses(fiber, suspension);
      return outcome instanceof Suspension ? finishAlone(this.call, fiber, outcome) : outcome;
    }
    main.fiber = fiber;
    this.#park(main, suspension);
    const pause = this.#runWhilePossible();
    return pause === undefined ? this.#result() : this.#runToEnd(pause);
  }

  async #runToEnd(first: Promise<void>): Promise<Value> {
    for (let pause: Promise<void> | undefined = first; pause !== undefined; pause = this.#runWhilePossible()) {
      try {
        await pause;
      } catch (error) {
        this.#interrupt(error);
      }
    }
    return this.#result();
  }

  /** Gives what to wait for, or undefined once the main thread has ended. */
  #runWhilePossible(): Promise<void> | undefined {
    while (this.#threads[0].outcome === undefined) {
      if (this.call.yieldDue) {
        const breath = this.call.breathe();
        return this.call.journal?.hold?.(breath) ?? breath;
      }
      const pause = this.#ready.length + this.#arrived.length === 0 ? this.#idle() : this.#runNext();
      if (pause !== undefined) return pause;
    }
    return undefined;
  }

  #runNext(): Promise<void> | undefined {
    if (this.#effectsSinceLook >= EFFECTS_BETWEEN_LOOKS) return this.#lookOutside();
    const thread = this.#ready.shift() ?? this.#arrived.shift()!;
    this.#current = thread;
    this.#isRunning = true;
    let outcome: Value | Suspension;
    try {
      outcome = thread.resumption(thread.fiber!);
    } catch (error) {
      if (error === CANCELLED) return void this.#end(thread, { value: null });
      // A failed effect waits for a join, where try_call can catch it. Anything else ends the call.
      if (thread.number !== 0 && isIoError(error)) return void this.#end(thread, { error });
      for (let { owner } = thread; owner !== undefined; owner = owner.owner) traced(owner, error);
      throw error;
    } finally {
      this.#isRunning = false;
    }
    if (outcome instanceof Suspension) this.#park(thread, outcome);
    else this.#end(thread, { value: outcome });
  }

  #park(thread: Thread, { reason }: Suspension): void {
    if (reason === "breathe" || reason === "unwind") {
      const { otherThreads, spreader } = machineOf(this.call);
      if (reason === "breathe" && otherThreads === 0) spreader?.pause(thread.fiber!.depth);
      thread.resumption = (fiber) => fiber.resume();
      return this.#ready.unshift(thread);
    }
    this.#effectsInTurn = 0;
    thread.resumption = (fiber) => fiber.resume(null);
    if (reason instanceof Pause) this.#grant(thread, reason.detail as Wish);
    else this.#expect(thread, reason);
    this.#countDepth(thread, thread.fiber!.depth);
  }

  #countDepth(thread: Thread, depth: number): void {
    this.#depth += depth - thread.depth;
    thread.depth = depth;
    const limit = this.call.limits.depth;
    if (this.#depth <= limit) return;
    const message = `the threads' calls together nest deeper than the limit of ${limit}; raise limits.depth`;
    throw traced(thread, new IrisError("RecursionLimit", message));
  }

  #grant(thread: Thread, wish: Wish): void {
    if (wish === "stay") return this.#ready.unshift(thread);
    if (wish === "turn") return this.#ready.push(thread);
    thread.waitsFor = wish;
    if (wish instanceof Thread) return void wish.joiners.push(thread);
    const key = keyOf(wish.kind, wish.name);
    this.#blocked.set(key, (this.#blocked.get(key) ?? new Set<Thread>()).add(thread));
  }

  #expect(thread: Thread, pending: Promise<Value>): void {
    this.#inFlight++;
    thread.pending = pending;
    const arrive = (resumption: Resumption): void => {
      if (thread.pending !== pending) return;
      thread.pending = undefined;
      this.#inFlight--;
      thread.resumption = resumption;
      this.#arrived.push(thread);
      this.#onArrival?.();
    };
    pending.then((value) => arrive((fiber) => fiber.resume(value)), (error) => arrive((fiber) => fiber.fail(error)));
  }

  #unblock(thread: Thread, goesFirst = false): void {
    const wish = thread.waitsFor;
    if (wish === undefined) return;
    thread.waitsFor = undefined;
    if (goesFirst) this.#ready.unshift(thread);
    else this.#ready.push(thread);
    if (wish instanceof Thread) return;
    const key = keyOf(wish.kind, wish.name);
    const waiters = this.#blocked.get(key)!;
    waiters.delete(thread);
    if (waiters.size === 0) this.#blocked.delete(key);
  }

  #end(thread: Thread, outcome: Outcome): void {
    thread.outcome = outcome;
    this.#countDepth(thread, 0);
    thread.fiber = undefined;
    thread.work = null;
    if (thread.number !== 0) machineOf(this.call).otherThreads--;
    this.#effectsInTurn = 0;
    for (const joiner of thread.joiners.splice(0)) {
      if (joiner.waitsFor === thread) this.#unblock(joiner, thread.owner !== undefined);
    }
    if (thread.locks.size === 0) return;
    perform(this.call, Scope.UNRESTRICTED, abandonLocks, [...thread.locks], thread.number);
    for (const key of thread.locks) this.wake("write", key);
  }

  #wants(): Want[] {
    return [...this.#blocked.values()].flatMap((waiters) => [...waiters].map(({ waitsFor }) => waitsFor as Want));
  }

  #ask(wants: readonly Want[], mode: WaitMode): News | Promise<News> {
    return perform(this.call, Scope.UNRESTRICTED, awaitWants, wants, mode);
  }

  #lookOutside(): Promise<void> | undefined {
    this.#effectsSinceLook = 0;
    const wants = this.#wants();
    if (wants.length > 0) this.#hear(wants, this.#ask(wants, "peek") as News);
    if (this.#inFlight + this.#arrived.length === 0) return undefined;
    // Exactly one turn of the event loop. The fair queue takes any number, in which a replay would hear other answers.
    return this.call.wait(new Promise<void>((resolve) => void onNextTurn(resolve)), "a long computation").then(() => {
      const thread = this.#arrived.shift();
      if (thread !== undefined) this.#ready.push(thread);
    });
  }

  /** No thread can run. */
  #idle(): Promise<void> | undefined {
    const wants = this.#wants();
    const isStuck = this.#inFlight === 0;
    let news: News | Promise<News> | undefined;
    try {
      if (wants.length > 0) news = this.#ask(wants, isStuck ? "stuck" : "watch");
      else if (isStuck) news = { ready: [], deadlock: [] };
    } catch (error) {
      return void this.#interrupt(error);
    }
    if (news !== undefined && !(news instanceof Promise)) return void this.#hear(wants, news);
    return new Promise<News | void>((resolve, reject) => {
      this.#onArrival = resolve;
      news?.then(resolve, reject);
    }).then((heard) => this.#hear(wants, heard ?? { ready: [] }));
  }

  #hear(wants: readonly Want[], { ready, deadlock }: News): void {
    for (const number of ready) this.#unblock(this.#threads[number]);
    if (deadlock === undefined) return;
    const wanted = new Map(wants.map(({ thread }, index) => [thread, deadlock[index]]));
    const waits = this.#threads.flatMap(({ number, waitsFor }): [number, string][] => {
      if (waitsFor === undefined) return [];
      return [[number, waitsFor instanceof Thread ? threadName(waitsFor.number) : wanted.get(number)!]];
    });
    // A thread that has failed is the likelier cause.
    this.#interrupt(this.#unclaimedError() ?? deadlockError(waits));
  }

  /** Raises an error in the main thread, at the place where it waits. */
  #interrupt(error: unknown): void {
    const [main] = this.#threads;
    if (!isIoError(error) || main.waitsFor === undefined) throw traced(main, error);
    main.resumption = (fiber) => fiber.fail(error);
    this.#unblock(main);
  }

  /** The error of a thread that nobody has joined. */
  #unclaimedError(): unknown {
    for (const thread of this.#threads) {
      if (thread.isJoined || thread.outcome === undefined || !("error" in thread.outcome)) continue;
      thread.isJoined = true;
      return thread.outcome.error;
    }
  }

  #result(): Value {
    const error = this.#unclaimedError();
    if (error !== undefined) throw error;
    return (this.#threads[0].outcome as { value: Value }).value;
  }
}

/** Unwinds a thread with an error that ends the call, which gives the error its trace. */
function traced({ fiber }: Thread, error: unknown): unknown {
  try {
    fiber!.fail(error);
  } catch {
    // It is the same error.
  }
  return error;
}

function skipOptionalPauses(fiber: Fiber, outcome: Value | Suspension): Value | Suspension {
  while (outcome instanceof Suspension && outcome.reason instanceof Pause && outcome.reason.otherwise !== undefined) {
    outcome = fiber.resume(outcome.reason.otherwise);
  }
  return outcome;
}

/** For a fiber that is no thread, such as that of another guest's call back into IRIS. */
async function finishAlone(call: Call, fiber: Fiber, suspension: Suspension): Promise<Value> {
  let outcome: Value | Suspension = suspension;
  while (outcome instanceof Suspension) {
    outcome = await resumeWhenReady(call, fiber, outcome);
  }
  return outcome;
}
