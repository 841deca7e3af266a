import type { Call } from "./call.ts";
import { IrisError } from "./errors.ts";
import type { Gate, GateOptions } from "./gate.ts";
import type { HostFunction } from "./host.ts";
import { DEFAULT_LIMITS, type Limits } from "./limits.ts";
import type { SlotHolder } from "./slot.ts";

export type Engine = "auto" | "interpreter" | "compiler";

/** Something that a plugin or a runtime owns until it is closed. */
interface Resource {
  close?(): void | Promise<void>;
}

/** Holds one resource of each kind, made on first use and closed together. */
class Resources<Owner> {
  #held: Map<unknown, object> | undefined;

  constructor(private readonly owner: Owner) {}

  get<T extends object>(Kind: new (owner: Owner) => T): T {
    this.#held ??= new Map();
    let resource = this.#held.get(Kind);
    if (resource === undefined) this.#held.set(Kind, resource = new Kind(this.owner));
    return resource as T;
  }

  async close(): Promise<void> {
    const held = [...this.#held?.values() ?? []] as Resource[];
    this.#held = undefined;
    await Promise.allSettled(held.map(async (resource) => await resource.close?.()));
  }
}

/** What the plugins of one runtime have in common. The options that belong to higher layers are in its slots. */
export class Host implements SlotHolder {
  slots: SlotHolder["slots"] = undefined;
  /** Shared by all plugins, such as the reader of standard input. */
  readonly resources: Resources<Host> = new Resources<Host>(this);
  /** The sandboxes that hold something to release when the runtime closes. */
  readonly open: Set<Sandbox> = new Set();
  /** The calls that have begun, have had to wait, and have not ended. */
  readonly waitingCalls: Set<Call> = new Set();
  /** Set as soon as the runtime starts to close. */
  closed = false;

  constructor(
    readonly engine: Engine = "interpreter",
    readonly limits: Limits = DEFAULT_LIMITS,
    readonly functions: ReadonlyMap<string, HostFunction> = new Map(),
    readonly onEffect: GateOptions["onEffect"] = undefined,
  ) {}
}

const LEAST_RETAINED_CAP = 2 ** 26;

/** One plugin's surroundings. Nothing in it is visible to another plugin. */
export class Sandbox implements SlotHolder {
  slots: SlotHolder["slots"] = undefined;
  readonly #resources: Resources<Sandbox> = new Resources(this);
  readonly #retainedCap: number;
  #retainedBytes = 0;
  #closed = false;

  constructor(
    readonly host: Host,
    readonly gate: Gate,
    /** The plugin's name, for messages and hooks. */
    readonly name: string,
  ) {
    this.#retainedCap = Math.max(host.limits.allocBytes, LEAST_RETAINED_CAP);
  }

  /** This plugin's one instance of `Kind`. If it has a `close` method, that runs when the plugin is closed. */
  resource<T extends object>(Kind: new (sandbox: Sandbox) => T): T {
    const resource = this.#resources.get(Kind);
    if ("close" in resource) this.host.open.add(this);
    return resource;
  }

  /** Accounts for memory that outlives a call. A negative count gives it back. */
  retain(bytes: number, what: string): void {
    if (bytes > 0 && this.#retainedBytes + bytes > this.#retainedCap) {
      const message = `${what} would make the plugin keep more than ${this.#retainedCap} bytes between calls`;
      throw new IrisError("MemoryLimit", `${message}; keep less, or raise the runtime's limits.allocBytes`);
    }
    this.#retainedBytes += bytes;
  }

  /** The error for a call that is still running, as it is when one of its own host functions does the closing. */
  closedError(): IrisError | undefined {
    if (!this.#closed && !this.host.closed) return undefined;
    return new IrisError("Aborted", `the ${this.host.closed ? "runtime" : "plugin"} was closed during the call`);
  }

  close(): Promise<void> {
    this.#closed = true;
    this.host.open.delete(this);
    return this.#resources.close();
  }
}
