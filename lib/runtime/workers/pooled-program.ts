// A plugin whose calls go to workers. The host's thread keeps a copy of its own, for `callSync` and the tools.
import { IrisProgram } from "../../iris/guest/iris-program.ts";
import { primitivesOf } from "../../iris/lower/linked-module.ts";
import type { Call } from "../../sandbox/call.ts";
import type { GuestProgram } from "../../sandbox/guest.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import type { CallOptions } from "../options.ts";
import { ConstantSharing } from "./constants.ts";
import { HostedCall } from "./hosted-call.ts";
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

export class PooledProgram implements Pick<GuestProgram, "invoke"> {
  /** Every constant that some thread has evaluated, the first value of each. */
  readonly #constants: Constant[] = [];
  readonly #known = new Set<number>();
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
    const hosted = new HostedCall(call);
    return this.#invokeOnWorker(hosted, {
      kind: "start",
      call: call.id,
      plugin: this.number,
      name: name === undefined ? name : String(name),
      args: hosted.exchange.write(args, "the arguments"),
      options: { show: options.show === true, reverse: options.reverse === true },
      limits: call.limits,
    });
  }

  addConstants(constants: readonly Constant[]): void {
    for (const constant of constants) {
      if (!this.#known.has(constant[0])) this.#constants.push(constant);
      this.#known.add(constant[0]);
    }
  }

  /** Sends a worker whatever it lacks of the plugin. */
  equip(worker: PoolWorker): Residence {
    const residence = worker.house(this.number, this.blueprint);
    if (this.#sharing !== undefined) this.addConstants(this.#sharing.collect());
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

  #invokeHere(call: Call, name: string | undefined, args: readonly unknown[], options: CallOptions): unknown {
    this.#sharing ??= new ConstantSharing(this.sandbox);
    if (this.#constantsInstalled < this.#constants.length) {
      this.#sharing.install(this.#constants.slice(this.#constantsInstalled));
      this.#constantsInstalled = this.#constants.length;
    }
    return this.local.invoke(call, name, args, options);
  }

  async #invokeOnWorker(hosted: HostedCall, start: Start): Promise<unknown> {
    const worker = this.#home?.isAlive ? this.#home : this.pool.leastLoaded();
    if (this.#needsHome) this.#home = worker;
    const residence = this.equip(worker);
    if (!residence.isLoaded) {
      // The call's clock has not started, so it is not charged for this.
      worker.arriving++;
      await residence.loading.promise.finally(() => worker.arriving--);
      if (!worker.isAlive) return await this.#invokeOnWorker(hosted, start);
      this.equip(worker);
    }
    return await hosted.run(worker, start);
  }
}
