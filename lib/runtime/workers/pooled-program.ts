// A plugin whose calls go to workers. The host's thread keeps a copy of its own, for `callSync` and the tools.
import { IrisProgram } from "../../iris/guest/iris-program.ts";
import { primitivesOf } from "../../iris/lower/linked-module.ts";
import type { Call } from "../../sandbox/call.ts";
import type { GuestProgram } from "../../sandbox/guest.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import type { Course } from "../durable/course.ts";
import type { CallOptions } from "../options.ts";
import type { Runner } from "../plugin.ts";
import { ConstantTurns } from "./constant-turns.ts";
import { ConstantSharing } from "./constants.ts";
import { HostedCall, SENT_BACK } from "./hosted-call.ts";
import type { PoolWorker, Residence } from "./pool-worker.ts";
import type { WorkerPool } from "./pool.ts";
import type { Blueprint, Constant, Start } from "./protocol.ts";

/** These options do their work on the host's own objects, step by step. A log needs the order of those steps. */
const needsHostThread = ({ record, replay, trace, channels }: CallOptions): boolean =>
  (record ?? replay ?? trace ?? channels) !== undefined;

const MODULE_USERS = ["module_eval", "module_eval_test", "module_test_count"];

/** A module that a guest compiles stays on the thread that compiled it, and a later call may ask for it by its id. */
function keepsModules(program: GuestProgram): boolean {
  if (!(program instanceof IrisProgram)) return false;
  const modules = new Set([program.module]);
  for (const module of modules) module.imports.forEach((imported) => modules.add(imported));
  return [...modules].some((module) => [...primitivesOf(module)].some(({ name }) => MODULE_USERS.includes(name)));
}

export class PooledProgram implements Runner {
  /** Every constant that some thread has evaluated, the first value of each. */
  readonly #constants: Constant[] = [];
  readonly #known = new Map<number, Constant>();
  readonly #turns = new ConstantTurns((constant) => {
    this.#collectLocalConstants();
    return this.#known.get(constant);
  });
  readonly #needsHome: boolean;
  /** The one worker that runs all its calls, if it needs one. */
  #home: PoolWorker | undefined;
  #sharing: ConstantSharing | undefined;
  #constantsInstalled = 0;

  constructor(
    private readonly number: number,
    private readonly pool: WorkerPool,
    private readonly local: GuestProgram,
    private readonly sandbox: Sandbox,
    private readonly blueprint: Blueprint,
  ) {
    this.#needsHome = keepsModules(local);
  }

  invoke(call: Call, name: string | undefined, args: readonly unknown[], options: CallOptions): unknown {
    if (!call.canWait || needsHostThread(options)) return this.#invokeHere(call, name, args, options);
    return this.send(call, name, args, options);
  }

  send(call: Call, name: string | undefined, args: readonly unknown[], options: CallOptions, course?: Course): unknown {
    const hosted = new HostedCall(call, this.#turns);
    return this.#invokeOnWorker(hosted, {
      kind: "start",
      call: call.id,
      plugin: this.number,
      name: name === undefined ? name : String(name),
      args: hosted.exchange.write(args, "the arguments"),
      options: { show: options.show === true, reverse: options.reverse === true },
      course,
      limits: call.limits,
    });
  }

  addConstants(constants: readonly Constant[]): void {
    for (const constant of constants) {
      if (this.#known.has(constant[0])) continue;
      this.#constants.push(constant);
      this.#known.set(constant[0], constant);
    }
  }

  /** Sends a worker whatever it lacks of the plugin. */
  equip(worker: PoolWorker): Residence {
    const residence = worker.house(this.number, this.blueprint);
    this.#collectLocalConstants();
    if (residence.constantsSent < this.#constants.length) {
      worker.post({
        kind: "constants",
        plugin: this.number,
        constants: this.#constants.slice(residence.constantsSent),
      });
      residence.constantsSent = this.#constants.length;
    }
    return residence;
  }

  #collectLocalConstants(): void {
    if (this.#sharing !== undefined) this.addConstants(this.#sharing.collect());
  }

  #invokeHere(call: Call, name: string | undefined, args: readonly unknown[], options: CallOptions): unknown {
    this.#sharing ??= new ConstantSharing(this.sandbox);
    if (this.#constantsInstalled < this.#constants.length) {
      this.#sharing.install(this.#constants.slice(this.#constantsInstalled));
      this.#constantsInstalled = this.#constants.length;
    }
    return this.local.invoke(call, name, args, options);
  }

  async #invokeOnWorker(hosted: HostedCall, start: Start): Promise<unknown> {
    for (;;) {
      const worker = this.#chooseWorker();
      const residence = this.equip(worker);
      residence.isHome = this.#needsHome;
      if (!residence.isLoaded) {
        // The call's clock starts when it is first sent, so it is not charged for this.
        await worker.arrive(residence);
        if (worker.isAlive && residence.isLoaded) this.equip(worker);
      }
      if (worker.isAlive && residence.isLoaded) {
        const result = await hosted.run(worker, start);
        if (result !== SENT_BACK) return result;
      }
      const closed = this.sandbox.closedError();
      if (closed !== undefined) throw closed;
    }
  }

  #chooseWorker(): PoolWorker {
    const worker = this.#home?.isAlive ? this.#home : this.pool.leastLoaded();
    if (this.#needsHome) this.#home = worker;
    return worker;
  }
}
