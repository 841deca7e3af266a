// A program's life inside one call. Handler runs take turns first in, first out, and give way only when they wait.
import { Queue } from "../effects/queue.ts";
import type { Call } from "../sandbox/call.ts";
import { canGenerateCode } from "../sandbox/codegen.ts";
import type { Scope } from "../sandbox/gate.ts";
import { Reserve } from "../sandbox/reserve.ts";
import { CONNECTION, type Origin } from "./formats/image.ts";
import { copy } from "./memory.ts";
import type { Program } from "./program.ts";
import { Run, type Surroundings } from "./run.ts";
import { Servers } from "./servers.ts";
import type { Value } from "./values.ts";

const HOT_CALLS = 200;

export class Scheduler implements Surroundings {
  readonly reserve: Reserve;
  readonly origin: Origin;
  readonly compileAfter: number;
  readonly #ready = new Queue<Run>();
  #servers: Servers | undefined;
  /** How many waits will each give something to do when they end. */
  #pending = 0;
  #wake: (() => void) | undefined;
  #exitCode: number | undefined;
  #failure: { readonly error: unknown } | undefined;

  constructor(private readonly program: Program, readonly call: Call, readonly scope: Scope) {
    this.reserve = new Reserve(call);
    this.origin = program.origin;
    const { engine } = call.sandbox.host;
    this.compileAfter = engine === "interpreter" || !canGenerateCode() ? Infinity : engine === "auto" ? HOT_CALLS : 0;
  }

  /** Emits an event and runs until the program exits or has nothing left to do. Gives the exit code. */
  complete(event: number, payload: Value): number | Promise<number> {
    this.emit(event, payload);
    const obstacle = this.#work();
    return obstacle === undefined ? this.#end() : this.#completeAfter(obstacle);
  }

  emit(event: number, payload: Value): void {
    for (const routine of this.program.events[event].handlers) {
      this.#ready.push(new Run(this, routine, Array.isArray(payload) ? copy(this.call, payload) : payload));
    }
  }

  exit(code: number): void {
    this.#exitCode = code;
  }

  listen(port: number): void | Promise<void> {
    this.#servers ??= new Servers(this, {
      expect: (outcome, receive) => this.#expect(outcome, receive, (error) => error),
      deliver: (request) => this.emit(CONNECTION, request),
    });
    return this.#servers.listen(port);
  }

  respond(connection: number, status: number, headers: [string, string][], body: string): boolean | Promise<boolean> {
    return this.#servers?.respond(connection, status, headers, body) ?? false;
  }

  get #isOver(): boolean {
    return this.#exitCode !== undefined || this.#failure !== undefined;
  }

  async #completeAfter(first: Promise<void>): Promise<number> {
    for (let obstacle: Promise<void> | undefined = first; obstacle !== undefined; obstacle = this.#work()) {
      await obstacle;
    }
    return this.#end();
  }

  #end(): number {
    this.#servers?.close();
    if (this.#failure !== undefined) throw this.#failure.error;
    return this.#exitCode ?? 0;
  }

  /** Runs handlers for as long as it can. Gives what it has to wait for, which never rejects, unless it is finished. */
  #work(): Promise<void> | undefined {
    while (!this.#isOver) {
      const run = this.#ready.shift();
      if (run === undefined) return this.#pending === 0 ? undefined : new Promise((resolve) => this.#wake = resolve);
      try {
        const obstacle = this.#takeTurn(run);
        if (obstacle !== undefined) return obstacle.catch((error) => this.#fail(run.locate(error)));
      } catch (error) {
        this.#fail(run.locate(error));
      }
    }
    return undefined;
  }

  #takeTurn(run: Run): Promise<void> | undefined {
    const stop = run.resume();
    switch (stop.reason) {
      case "done":
        return undefined;
      case "breath":
        this.#ready.unshift(run);
        return this.call.breathe();
      case "blocking":
        this.#ready.unshift(run);
        if (stop.outcome instanceof Promise) return stop.outcome.then((result) => run.receive(result));
        return void run.receive(stop.outcome);
      case "waiting":
        return void this.#expect(stop.outcome, (result) => {
          run.receive(result);
          this.#ready.push(run);
        }, (error) => run.locate(error));
    }
  }

  /** Passes on an outcome at once, or when it arrives if the program is still running then. */
  #expect<T>(outcome: T | Promise<T>, receive: (result: T) => void, locate: (error: unknown) => unknown): void {
    if (!(outcome instanceof Promise)) return receive(outcome);
    this.#pending++;
    const settle = (action: () => void): void => {
      this.#pending--;
      try {
        if (!this.#isOver) action();
      } catch (error) {
        this.#fail(error);
      }
      this.#wake?.();
    };
    outcome.then((result) => settle(() => receive(result)), (error) => settle(() => this.#fail(locate(error))));
  }

  #fail(error: unknown): void {
    if (!this.#isOver) this.#failure = { error };
  }
}
