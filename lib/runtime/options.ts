import type { FfiOptions } from "../../ffi/signatures.ts";
import type { EffectOptions } from "../effects/options.ts";
import type { IrisCallOptions } from "../iris/guest/entry.ts";
import type { HostTools } from "../iris/guest/host-tools.ts";
import { type Evolver, EVOLVER_FUNCTION } from "../iris/reflect/evolve/evolver.ts";
import type { Edition } from "../iris/syntax/tree.ts";
import type { ReversibleCallOptions } from "../reversible/options.ts";
import { clip, IrisError } from "../sandbox/errors.ts";
import type { HostFunction } from "../sandbox/host.ts";
import type { Limits } from "../sandbox/limits.ts";
import type { Manifest } from "../sandbox/manifest.ts";
import type { Engine } from "../sandbox/sandbox.ts";
import { Slot } from "../sandbox/slot.ts";
import { didYouMean } from "../sandbox/suggest.ts";
import type { RecordingOptions } from "./recording/options.ts";
import type { RemoteOptions } from "./remote/options.ts";
import type { Tool } from "./tools/options.ts";

export interface RuntimeOptions extends EffectOptions, FfiOptions {
  /** What plugins may do. By default, nothing. */
  readonly manifest?: Manifest;
  /** The budget of each call. */
  readonly limits?: Partial<Limits>;
  /** The most that all calls and plugins may hold together. By default, a safe share of the host's heap. */
  readonly memoryBytes?: number;
  /** Functions that a guest may declare with `val` and call. */
  readonly functions?: Readonly<Record<string, HostFunction>>;
  /** Functions with schemas, which a guest calls with no `val`. `prompt()` describes them to a model. */
  readonly tools?: Readonly<Record<string, Tool>>;
  /** Sources that any plugin may import, by the path that it writes. */
  readonly modules?: Readonly<Record<string, string | Uint8Array>>;
  /** `auto`, the default, interprets code until it is hot and then compiles it. */
  readonly engine?: Engine;
  /** The edition of IRIS sources that name none. By default, 1. */
  readonly edition?: Edition;
  /** How many worker threads run `call` and `run`. With 0, the default, they run on the host's own thread. */
  readonly workers?: number;
  /**
   * Where `import #hash` looks and `plugin.publish()` writes: a folder, or a Map from ids to records, which runtimes
   * may share. By default, the runtime has a Map of its own.
   */
  readonly store?: string | URL | Map<string, string>;
  /** A secret that signs the snapshots of paused calls. An altered or unsigned one is then refused. */
  readonly snapshotKey?: string | Uint8Array;
  /** Makes `call`, `run`, `start` and `resume` into BullMQ jobs, for runtimes that `serve` this queue. */
  readonly remote?: RemoteOptions;
  /** Answers `evolve_subprogram` in place of the built-in search. */
  readonly evolver?: Evolver;
}

export interface LoadOptions {
  /** Appears in traces. Its extension picks the language; the default is IRIS. */
  readonly name?: string;
  /** For this plugin alone, beside the runtime's. Of two with one name, this one wins. */
  readonly functions?: Readonly<Record<string, HostFunction>>;
  /** Replaces some of the runtime's limits for this plugin's calls. */
  readonly limits?: Partial<Limits>;
  /** Narrows the runtime's manifest for this plugin. */
  readonly manifest?: Manifest;
  /** For this plugin's sources that name no edition, in place of the runtime's. */
  readonly edition?: Edition;
  /** Type-checks an IRIS plugin, and refuses it for any error or warning. */
  readonly strict?: boolean;
  /** Refuses the plugin unless `plugin.hash()` would give this, which covers its imports. */
  readonly pin?: string;
}

export interface CallOptions extends IrisCallOptions, RecordingOptions, ReversibleCallOptions {
  readonly signal?: AbortSignal;
  /** Anything. Host functions read it as `this.context`, and `onEffect` as `event.context`. The guest never sees it. */
  readonly context?: unknown;
  /** Replaces some of the plugin's limits for this call. */
  readonly limits?: Partial<Limits>;
}

export interface CloseOptions {
  /** Lets the calls that have begun finish. */
  readonly drain?: boolean;
}

/** On the host. */
export const MODULES: Slot<RuntimeOptions["modules"]> = new Slot();
export const SNAPSHOT_KEY: Slot<Uint8Array<ArrayBuffer>> = new Slot();
export const STORE: Slot<RuntimeOptions["store"]> = new Slot();

/** On a sandbox: the edition of its sources that name none, unless that is 1. */
export const USUAL_EDITION: Slot<Edition> = new Slot();

/** On a sandbox. */
export const TOOLS: Slot<HostTools> = new Slot();

const ENGINES: readonly string[] = ["auto", "interpreter", "compiler"];

export function checkedEngine(engine: Engine = "auto"): Engine {
  if (ENGINES.includes(engine)) return engine;
  throw new IrisError("TypeError", `there is no engine "${String(engine)}"; choose ${ENGINES.join(", ")}`);
}

export function checkedFunctions(
  functions: RuntimeOptions["functions"] = {},
  evolver?: Evolver,
): Map<string, HostFunction> {
  const entries = Object.entries(functions);
  for (const [name, value] of entries) {
    if (typeof value !== "function") throw new IrisError("TypeError", `functions.${name} must be a function`);
  }
  if (evolver === undefined) return new Map(entries);
  if (typeof evolver !== "function") throw new IrisError("TypeError", "evolver must be a function");
  return new Map(entries).set(EVOLVER_FUNCTION, evolver);
}

export function checkArguments(args: readonly unknown[]): void {
  if (!Array.isArray(args)) throw new IrisError("TypeError", 'arguments go in an array: plugin.call("f", [x])');
}

const MOST_WORKERS = 256;

export function checkedWorkers(workers: number = 0): number {
  if (Number.isInteger(workers) && workers >= 0 && workers <= MOST_WORKERS) return workers;
  throw new IrisError("TypeError", `workers must be a whole number from 0 to ${MOST_WORKERS}, not ${String(workers)}`);
}

/** What an option's value must be. `true` leaves it to the code that reads it. */
export type Wanted = true | readonly [what: string, accepts: (value: unknown) => boolean];

const TABLE: Wanted = ["a plain object", (value) => Object(value) === value && !(Symbol.iterator in Object(value))];
const FUNCTION: Wanted = ["a function", (value) => typeof value === "function"];
const TEXT: Wanted = ["a string", (value) => typeof value === "string"];
const EDITION: Wanted = ["the number 1 or 2", (value) => value === 1 || value === 2];
const SECRET: Wanted = [
  "a string or a Uint8Array that is not empty",
  (value) => (typeof value === "string" || value instanceof Uint8Array) && value.length > 0,
];
const SIGNAL: Wanted = ["an AbortSignal, such as `controller.signal`", (value) => value instanceof AbortSignal];

/** A misspelt option would leave a plugin without the limit, manifest or pin that the host meant it to have. */
export function optionsCheck<Options>(what: string, known: Record<keyof Options, Wanted>): (options: Options) => void {
  return (options) => {
    if (typeof options !== "object" || options === null) {
      throw new IrisError("TypeError", `the options of ${what} go in an object, not ${String(options)}`);
    }
    for (const name in options) {
      const wanted: Wanted = known[name];
      if (wanted === true) continue;
      if (Array.isArray(wanted)) {
        if (options[name] === undefined || wanted[1](options[name])) continue;
        throw new IrisError("TypeError", `the option \`${name}\` of ${what} must be ${wanted[0]}`);
      }
      const names = Object.keys(known);
      const remedy = didYouMean(name, names) || `; it has ${names.join(", ")}`;
      throw new IrisError("TypeError", `${what} has no option \`${clip(name)}\`${remedy}`);
    }
  };
}

export const checkRuntimeOptions = optionsCheck<RuntimeOptions>("createRuntime", {
  manifest: true,
  limits: TABLE,
  functions: TABLE,
  tools: TABLE,
  modules: TABLE,
  memoryBytes: ["a number above 0", (value) => typeof value === "number" && value > 0],
  engine: true,
  edition: EDITION,
  workers: true,
  io: TABLE,
  onEffect: FUNCTION,
  ffi: true,
  store: true,
  snapshotKey: SECRET,
  remote: TABLE,
  evolver: true,
});

export const checkLoadOptions = optionsCheck<LoadOptions>("load", {
  name: TEXT,
  functions: TABLE,
  limits: TABLE,
  manifest: true,
  edition: EDITION,
  strict: true,
  pin: true,
});

export const checkCallOptions = optionsCheck<CallOptions>("a call", {
  signal: SIGNAL,
  context: true,
  limits: TABLE,
  show: true,
  record: true,
  replay: true,
  reverse: true,
  trace: true,
  channels: true,
});

export const checkCloseOptions = optionsCheck<CloseOptions>("close", {
  drain: ["true or false", (value) => typeof value === "boolean"],
});
