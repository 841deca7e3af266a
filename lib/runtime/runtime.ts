import { IrisError } from "../sandbox/errors.ts";
import { Gate } from "../sandbox/gate.ts";
import { DEFAULT_LIMITS, overrideLimits } from "../sandbox/limits.ts";
import { type Host, Resources, Sandbox } from "../sandbox/sandbox.ts";
import { loadProgram } from "./loading.ts";
import { checkedEngine, checkedFunctions, type LoadOptions, type RuntimeOptions } from "./options.ts";
import { LocalPlugin, type Plugin, type RuntimeState } from "./plugin.ts";
import { checkedSource, readSource, type Unit } from "./sources.ts";

/** Loads plugins, all under one manifest and one set of limits. */
export interface Runtime extends AsyncDisposable {
  /** Parses a source and what it imports. No guest code runs. */
  load(source: string | Uint8Array, options?: LoadOptions): Promise<Plugin>;
  /** As `load`, and the plugin may import files under its own folder. */
  loadFile(path: string | URL, options?: LoadOptions): Promise<Plugin>;
  /** Ends pending calls and releases files, sockets, libraries and workers. */
  close(): Promise<void>;
}

class SharedHost implements Host {
  readonly engine: Host["engine"];
  readonly functions: Host["functions"];
  readonly options: RuntimeOptions;
  readonly resources: Resources<Host> = new Resources<Host>(this);
  readonly open = new Set<Sandbox>();

  constructor(options: RuntimeOptions) {
    this.engine = checkedEngine(options.engine);
    this.functions = checkedFunctions(options.functions);
    this.options = { ...options };
  }
}

class LocalRuntime implements Runtime {
  readonly #host: Host;
  readonly #gate: Gate;
  readonly #state: RuntimeState;

  constructor(options: RuntimeOptions) {
    this.#host = new SharedHost(options);
    this.#gate = new Gate(options.manifest);
    this.#state = { limits: overrideLimits(DEFAULT_LIMITS, options.limits), waitingCalls: new Set(), closed: false };
  }

  async load(content: string | Uint8Array, options: LoadOptions = {}): Promise<Plugin> {
    return await this.#load(checkedSource(options.name ?? "plugin.iris", content), options);
  }

  async loadFile(path: string | URL, options: LoadOptions = {}): Promise<Plugin> {
    return await this.#load(await readSource(path, options.name), options);
  }

  async close(): Promise<void> {
    this.#state.closed = true;
    for (const call of this.#state.waitingCalls) {
      call.stop(new IrisError("Aborted", "the runtime was closed during the call"));
    }
    await Promise.all([...this.#host.open].map((sandbox) => sandbox.close()));
    await this.#host.resources.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #load(source: Unit, options: LoadOptions): Promise<Plugin> {
    if (this.#state.closed) throw new IrisError("Aborted", "the runtime is closed; create another");
    const gate = options.manifest ? this.#gate.narrowed(options.manifest) : this.#gate;
    const sandbox = new Sandbox(this.#host, gate, source.name, this.#state.limits.allocBytes);
    return new LocalPlugin(await loadProgram(source, sandbox, options), sandbox, this.#state);
  }
}

/** Makes a runtime. With no options, plugins can only compute, within the default limits. */
export function createRuntime(options: RuntimeOptions = {}): Runtime {
  return new LocalRuntime(options);
}
