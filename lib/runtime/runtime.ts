import { checkedDeclarations, DECLARATIONS } from "../../ffi/signatures.ts";
import { IO } from "../effects/options.ts";
import { IrisError } from "../sandbox/errors.ts";
import { Gate } from "../sandbox/gate.ts";
import { Ledger } from "../sandbox/ledger.ts";
import { DEFAULT_LIMITS, overrideLimits } from "../sandbox/limits.ts";
import { Host, Sandbox } from "../sandbox/sandbox.ts";
import { checkedSource, readSource, type Unit } from "./link/sources.ts";
import {
  checkedEngine,
  checkedFunctions,
  checkedWorkers,
  checkLoadOptions,
  checkRuntimeOptions,
  type LoadOptions,
  MODULES,
  type RuntimeOptions,
  SNAPSHOT_KEY,
  STORE,
  TOOLS,
  USUAL_EDITION,
} from "./options.ts";
import type { Plugin } from "./plugin.ts";
import {
  checkServeOptions,
  type FrontOptions,
  frontOptionsOf,
  type ServeOptions,
  type Server,
} from "./remote/options.ts";
import { activityOf, type RuntimeStats } from "./stats.ts";
import { checkedTools, refuseSharedNames, type Tool } from "./tools/options.ts";
import type { Toolbox } from "./tools/toolbox.ts";
import type { WorkerPool } from "./workers/pool.ts";

/** Loads plugins, all under one manifest and one set of limits. */
export interface Runtime extends AsyncDisposable {
  /** Parses a source and what it imports. No guest code runs. */
  load(source: string | Uint8Array, options?: LoadOptions): Promise<Plugin>;
  /** As `load`, and the plugin may import files under its own folder. */
  loadFile(path: string | URL, options?: LoadOptions): Promise<Plugin>;
  /** The language card and the declarations of the tools, as text for a model that is to write scripts. */
  prompt(): Promise<string>;
  /** Runs the calls that runtimes with `remote` send to a BullMQ queue, with this one's grants and functions. */
  serve(options: ServeOptions): Promise<Server>;
  stats(): RuntimeStats;
  /** Ends pending calls and releases files, sockets, libraries and workers. */
  close(): Promise<void>;
}

let core: typeof import("./core.ts") | undefined;

function hostFor(options: RuntimeOptions): Host {
  const { engine, limits, memoryBytes, functions, evolver, onEffect, io, ffi, modules, store, snapshotKey } = options;
  const usualLimits = overrideLimits(DEFAULT_LIMITS, limits);
  const host = new Host(
    checkedEngine(engine),
    usualLimits,
    checkedFunctions(functions, evolver),
    onEffect,
    new Ledger(memoryBytes),
  );
  if (io !== undefined) IO.set(host, io);
  if (ffi !== undefined) DECLARATIONS.set(host, checkedDeclarations(ffi));
  if (modules !== undefined) MODULES.set(host, modules);
  if (store !== undefined) STORE.set(host, store);
  if (snapshotKey !== undefined) {
    SNAPSHOT_KEY.set(
      host,
      typeof snapshotKey === "string" ? new TextEncoder().encode(snapshotKey) : new Uint8Array(snapshotKey),
    );
  }
  return host;
}

class LocalRuntime implements Runtime {
  readonly #host: Host;
  readonly #gate: Gate;
  readonly #workers: number;
  readonly #edition: RuntimeOptions["edition"];
  readonly #tools: ReadonlyMap<string, Tool> | undefined;
  #toolbox: Promise<Toolbox> | undefined;
  readonly #front: FrontOptions | undefined;
  /** Started by the first load. */
  #pool: Promise<WorkerPool> | undefined;

  constructor(options: RuntimeOptions) {
    checkRuntimeOptions(options);
    this.#host = hostFor(options);
    this.#gate = new Gate(options.manifest);
    this.#edition = options.edition;
    this.#tools = options.tools && checkedTools(options.tools, this.#host.functions);
    this.#workers = checkedWorkers(options.workers);
    this.#front = frontOptionsOf(options);
  }

  static hostOf(runtime: Runtime): Host {
    return (runtime as LocalRuntime).#host;
  }

  async load(content: string | Uint8Array, options: LoadOptions = {}): Promise<Plugin> {
    checkLoadOptions(options);
    return await this.#load(checkedSource(options.name ?? "plugin.iris", content), options);
  }

  async loadFile(path: string | URL, options: LoadOptions = {}): Promise<Plugin> {
    checkLoadOptions(options);
    return await this.#load(await readSource(path, options.name), options);
  }

  async prompt(): Promise<string> {
    const { promptFor } = await import("./tools/prompt.ts");
    return promptFor(this.#tools, (await this.#openedToolbox())?.table.types);
  }

  async serve(options: ServeOptions): Promise<Server> {
    if (this.#front) {
      throw new IrisError("TypeError", "a runtime with `remote` sends its calls away, and cannot `serve`");
    }
    checkServeOptions(options);
    const { serve } = await import("./remote/server.ts");
    return await serve(options, this.#host, ({ unit, imports, edition }, manifests) => {
      const gate = manifests.reduce((outer, manifest) => outer.narrowed(manifest), this.#gate);
      return this.#load(unit, { edition }, gate, imports);
    });
  }

  stats(): RuntimeStats {
    const { closed, pluginCount, waitingCalls, computingCount, ledger } = this.#host;
    return { plugins: closed ? 0 : pluginCount, ...activityOf(waitingCalls, computingCount, ledger.keptBytes) };
  }

  async close(): Promise<void> {
    this.#host.closed = true;
    for (const call of this.#host.waitingCalls) {
      call.stop(new IrisError("Aborted", "the runtime was closed during the call"));
    }
    await this.#pool?.then((pool) => pool.close(), () => {});
    if (this.#host.open.size > 0) await Promise.all([...this.#host.open].map((sandbox) => sandbox.close()));
    await this.#host.resources.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** With `linked`, imports are those and no others. */
  async #load(source: Unit, options: LoadOptions, outer = this.#gate, linked?: Map<string, Unit>): Promise<Plugin> {
    // The host may use its buffer again as soon as `load` returns.
    const unit = typeof source.content === "string" ? source : { ...source, content: new Uint8Array(source.content) };
    const { loadProgram, LocalPlugin } = core ??= await import("./core.ts");
    const toolbox = this.#tools && await this.#openedToolbox();
    if (this.#host.closed) throw new IrisError("Aborted", "the runtime is closed; create another");
    const gate = options.manifest === undefined ? outer : outer.narrowed(options.manifest);
    const host = this.#host;
    const own = options.functions && checkedFunctions(options.functions);
    if (own && this.#tools) refuseSharedNames(this.#tools, own);
    const functions = toolbox?.functionsWith(own) ?? (own && new Map([...host.functions, ...own]));
    const sandbox = new Sandbox(host, gate, source.name, overrideLimits(host.limits, options.limits), functions);
    if (toolbox !== undefined) TOOLS.set(sandbox, toolbox.table);
    if ((options.edition ?? this.#edition) === 2) USUAL_EDITION.set(sandbox, 2);
    if (this.#front) return (await import("./remote/remote-plugin.ts")).loadRemote(unit, sandbox, options, this.#front);
    if (this.#workers === 0) return new LocalPlugin(await loadProgram(unit, sandbox, options, linked), sandbox);

    // Workers must link the very sources that were read here, whatever becomes of the files.
    const imports = linked ?? new Map<string, Unit>();
    const [program, pool] = await Promise.all([loadProgram(unit, sandbox, options, imports), this.#startedPool()]);
    return new LocalPlugin(program, sandbox, pool.adopt(program, sandbox, unit, imports));
  }

  #openedToolbox(): Promise<Toolbox> | undefined {
    const tools = this.#tools;
    return this.#toolbox ??= tools &&
      import("./tools/toolbox.ts").then(({ Toolbox }) => Toolbox.open(tools, this.#host.functions));
  }

  #startedPool(): Promise<WorkerPool> {
    return this.#pool ??= import("./workers/pool.ts").then(({ WorkerPool }) =>
      WorkerPool.start(this.#workers, this.#host)
    ).catch((error) => {
      this.#pool = undefined;
      throw error;
    });
  }
}

/** For the tools. */
export const hostOf: (runtime: Runtime) => Host = LocalRuntime.hostOf;

/** Makes a runtime. With no options, plugins can only compute, within the default limits. */
export function createRuntime(options: RuntimeOptions = {}): Runtime {
  return new LocalRuntime(options);
}
