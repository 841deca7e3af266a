import type { Call } from "./call.ts";
import { IrisError } from "./errors.ts";
import { Share } from "./fair-queue.ts";
import type { Gate, GateOptions } from "./gate.ts";
import type { Surveyor } from "./holding.ts";
import type { HostFunction } from "./host.ts";
import { Ledger } from "./ledger.ts";
import { DEFAULT_LIMITS, type FullLimits } from "./limits.ts";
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
    if (this.#held === undefined) return;
    const held = [...this.#held.values()] as Resource[];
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
  /** Those that have been loaded and not closed. */
  pluginCount = 0;
  /** The calls that are on the stack. */
  computingCount = 0;
  /** Set as soon as the runtime starts to close. */
  closed = false;

  constructor(
    readonly engine: Engine = "interpreter",
    readonly limits: FullLimits = DEFAULT_LIMITS,
    readonly functions: ReadonlyMap<string, HostFunction> = new Map(),
    readonly onEffect: GateOptions["onEffect"] = undefined,
    readonly ledger: Ledger = new Ledger(),
  ) {}
}

const LEAST_RETAINED_CAP = 2 ** 26;

/** What a plugin keeps between calls, and where that is entered. */
interface Account {
  readonly ledger: Ledger;
  bytes: number;
}

function closeAccount(account: Account): void {
  account.ledger.keptBytes -= account.bytes;
  account.bytes = 0;
}

/** An application may drop a plugin without closing it. */
const dropped = new FinalizationRegistry(closeAccount);

/** One plugin's surroundings. Nothing in it is visible to another plugin. */
export class Sandbox implements SlotHolder {
  slots: SlotHolder["slots"] = undefined;
  readonly #resources: Resources<Sandbox> = new Resources(this);
  /** Set for a guest language that has one. */
  surveyor: Surveyor | undefined = undefined;
  /** Told when one of its waiting calls has ended. */
  onFewerWaitingCalls: (() => void) | undefined = undefined;
  #waitingCallIds: Set<number> | undefined;
  #share: Share | undefined;
  #account: Account | undefined;
  #closed = false;

  constructor(
    readonly host: Host,
    readonly gate: Gate,
    /** The plugin's name, for messages and hooks. */
    readonly name: string,
    readonly limits: FullLimits = host.limits,
    readonly functions: ReadonlyMap<string, HostFunction> = host.functions,
  ) {}

  get share(): Share {
    return this.#share ??= new Share();
  }

  /** Its own among the host's `waitingCalls`. */
  get waitingCallIds(): Set<number> {
    return this.#waitingCallIds ??= new Set();
  }

  addWaitingCall(call: Call): void {
    this.host.waitingCalls.add(call);
    this.waitingCallIds.add(call.id);
  }

  removeWaitingCall(call: Call): void {
    this.host.waitingCalls.delete(call);
    this.waitingCallIds.delete(call.id);
    this.onFewerWaitingCalls?.();
  }

  get retainedBytes(): number {
    return this.#account?.bytes ?? 0;
  }

  /** This plugin's one instance of `Kind`. If it has a `close` method, that runs when the plugin is closed. */
  resource<T extends object>(Kind: new (sandbox: Sandbox) => T): T {
    const resource = this.#resources.get(Kind);
    if ("close" in resource) this.host.open.add(this);
    return resource;
  }

  /** Accounts for memory that outlives a call. A negative count gives it back. */
  retain(bytes: number, what: string): void {
    if (bytes === 0 || this.#closed) return;
    if (bytes > 0) this.#checkRoom(bytes, what);
    if (this.#account === undefined) dropped.register(this, this.#account = { ledger: this.host.ledger, bytes: 0 });
    this.#account.bytes += bytes;
    this.host.ledger.keptBytes += bytes;
  }

  #checkRoom(bytes: number, what: string): void {
    const { allocBytes, heldBytes } = this.limits;
    const cap = Math.max(allocBytes === Infinity ? heldBytes : allocBytes, LEAST_RETAINED_CAP);
    if (this.retainedBytes + bytes > cap) {
      const limit = allocBytes === Infinity ? "heldBytes" : "allocBytes";
      const message = `${what} would make the plugin keep more than ${cap} bytes between calls`;
      throw new IrisError("MemoryLimit", `${message}; keep less, or raise the runtime's limits.${limit}`);
    }
    if (this.host.ledger.mayKeep(this.retainedBytes, bytes)) return;
    const message = `${what} would make the runtime's plugins keep too much between calls`;
    throw new IrisError("MemoryLimit", `${message}; keep less, close some, or raise memoryBytes`);
  }

  /** The error for a call that is still running, as it is when one of its own host functions does the closing. */
  closedError(): IrisError | undefined {
    if (!this.#closed && !this.host.closed) return undefined;
    return new IrisError("Aborted", `the ${this.host.closed ? "runtime" : "plugin"} was closed during the call`);
  }

  close(): Promise<void> {
    this.#closed = true;
    this.host.open.delete(this);
    if (this.#account !== undefined) closeAccount(this.#account);
    return this.#resources.close();
  }
}
