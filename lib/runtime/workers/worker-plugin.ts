// A plugin as one worker has it.
import { registerModule } from "../../iris/boundary/parcels/catalog.ts";
import { IrisProgram } from "../../iris/guest/iris-program.ts";
import { Gate } from "../../sandbox/gate.ts";
import type { GuestProgram } from "../../sandbox/guest.ts";
import { type Host, Sandbox } from "../../sandbox/sandbox.ts";
import { loadProgram } from "../link/loading.ts";
import { TOOLS, USUAL_EDITION } from "../options.ts";
import { ConstantSharing } from "./constants.ts";
import { EffectfulBindings } from "./effectful.ts";
import type { Line } from "./line.ts";
import type { Answer, Blueprint, Question, ToHost, ToWorker } from "./protocol.ts";
import { scopeOfLayers } from "./scopes.ts";

export type HostLine = Line<ToHost, ToWorker, Question, Answer>;

export class WorkerSandbox extends Sandbox {
  /** Set while the plugin's code runs for another worker's call. It is told of a use of the plugin's state. */
  onImpurity: (() => never) | undefined = undefined;

  override resource<T extends object>(Kind: new (sandbox: Sandbox) => T): T {
    this.onImpurity?.();
    return super.resource(Kind);
  }

  /** Evaluating a constant comes here, and is impure because only the first use pays for it. */
  override retain(bytes: number, what: string): void {
    this.onImpurity?.();
    super.retain(bytes, what);
  }
}

export class WorkerPlugin {
  readonly constants: ConstantSharing;
  readonly effectful: EffectfulBindings = new EffectfulBindings();

  private constructor(
    readonly number: number,
    readonly program: GuestProgram,
    readonly sandbox: WorkerSandbox,
    readonly line: HostLine,
  ) {
    if (program instanceof IrisProgram) registerModule(sandbox, program.module);
    this.constants = new ConstantSharing(sandbox);
  }

  static async load(number: number, blueprint: Blueprint, host: Host, line: HostLine): Promise<WorkerPlugin> {
    const { unit, imports, grant, folder, edition, limits, functionNames, tools } = blueprint;
    // The very gate that the host made, whatever has happened to its manifest or working folder since.
    const gate = Object.assign(new Gate(), { scope: scopeOfLayers(grant), folder });
    // Only the names matter here: the functions are called on the host's thread.
    const functions = new Map(functionNames.map((name) => [name, () => {}]));
    const sandbox = new WorkerSandbox(host, gate, unit.name, limits, functions);
    if (edition !== undefined) USUAL_EDITION.set(sandbox, edition);
    if (tools !== undefined) TOOLS.set(sandbox, new (await import("../../iris/guest/host-tools.ts")).HostTools(tools));
    return new WorkerPlugin(number, await loadProgram(unit, sandbox, {}, imports), sandbox, line);
  }

  publishConstants(): void {
    const constants = this.constants.collect();
    if (constants.length > 0) this.line.post({ kind: "constants", plugin: this.number, constants });
  }
}
