import type { FfiOptions } from "../../ffi/signatures.ts";
import type { EffectOptions } from "../effects/options.ts";
import { type Evolver, EVOLVER_FUNCTION } from "../iris/evolve/evolver.ts";
import type { IrisCallOptions } from "../iris/program.ts";
import type { ReversibleCallOptions } from "../reversible/options.ts";
import { IrisError } from "../sandbox/errors.ts";
import type { HostFunction } from "../sandbox/host.ts";
import type { Limits } from "../sandbox/limits.ts";
import type { Manifest } from "../sandbox/manifest.ts";
import type { Engine } from "../sandbox/sandbox.ts";
import type { FragmentOptions, PinOptions } from "./fragments-options.ts";
import type { RecordingOptions } from "./recording.ts";

export interface RuntimeOptions extends EffectOptions, FfiOptions, FragmentOptions {
  /** What plugins may do. By default, nothing. */
  readonly manifest?: Manifest;
  /** The budget of each call. */
  readonly limits?: Partial<Limits>;
  /** Functions that a guest may declare with `val` and call. */
  readonly functions?: Readonly<Record<string, HostFunction>>;
  /** Sources that any plugin may import, by the path that it writes. */
  readonly modules?: Readonly<Record<string, string | Uint8Array>>;
  /** `auto`, the default, interprets code until it is hot and then compiles it. */
  readonly engine?: Engine;
  /** How many worker threads run `call` and `run`. With 0, the default, they run on the host's own thread. */
  readonly workers?: number;
}

export interface LoadOptions extends PinOptions {
  /** Appears in traces. Its extension picks the language; the default is IRIS. */
  readonly name?: string;
  /** Narrows the runtime's manifest for this plugin. */
  readonly manifest?: Manifest;
  /** Type-checks an IRIS plugin, and refuses it for any error or warning. */
  readonly strict?: boolean;
}

export interface CallOptions extends IrisCallOptions, RecordingOptions, ReversibleCallOptions {
  readonly signal?: AbortSignal;
  /** Replaces some of the runtime's limits for this call. */
  readonly limits?: Partial<Limits>;
}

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

const MOST_WORKERS = 256;

export function checkedWorkers(workers: number = 0): number {
  if (Number.isInteger(workers) && workers >= 0 && workers <= MOST_WORKERS) return workers;
  throw new IrisError("TypeError", `workers must be a whole number from 0 to ${MOST_WORKERS}, not ${String(workers)}`);
}
