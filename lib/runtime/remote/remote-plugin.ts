// A plugin whose calls become jobs. The front links it too, for its errors of loading, its hash and the checker.
import type { Call } from "../../sandbox/call.ts";
import { IrisError } from "../../sandbox/errors.ts";
import type { GuestProgram } from "../../sandbox/guest.ts";
import { type Limits, overrideLimits, UNLIMITED } from "../../sandbox/limits.ts";
import { copyOfManifest } from "../../sandbox/manifest.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { type Answers, encodeAnswers, encoded, firstState, type Stage } from "../durable/state.ts";
import type { Turn } from "../durable/turn.ts";
import { loadProgram } from "../link/loading.ts";
import type { Unit } from "../link/sources.ts";
import { type CallOptions, checkCallOptions, type LoadOptions, USUAL_EDITION } from "../options.ts";
import { LocalPlugin, type Plugin, type RunResult } from "../plugin.ts";
import { type Bundle, bundleOf, keyDigestOf } from "./bundle.ts";
import { settingsOf } from "./connection.ts";
import { type Load, type Outcome, randomId, stepsOf, turnOf, type Work } from "./format.ts";
import { Front, type Ticket } from "./front.ts";
import { type Libraries, loadLibraries } from "./libraries.ts";
import type { FrontOptions } from "./options.ts";

/** Each works on the host's own objects, step by step. */
const LOCAL_OPTIONS = ["record", "replay", "trace", "channels"] as const;

/** A runtime's. It connects at the first call. */
class FrontHolder {
  front: Front | undefined;

  async close(): Promise<void> {
    await this.front?.close();
  }
}

interface Setup {
  readonly libraries: Libraries;
  readonly options: FrontOptions;
  readonly bundle: Bundle;
  readonly load: Load;
  /** Those that the runtime and the load have set. */
  readonly limits: Partial<Limits>;
}

function withLimits(base: Partial<Limits>, overrides: Partial<Limits> | undefined): Partial<Limits> {
  if (overrides === undefined) return base;
  overrideLimits(UNLIMITED, overrides);
  return { ...base, ...Object.fromEntries(Object.entries(overrides).filter(([, value]) => value !== undefined)) };
}

const finiteOf = (limits: Partial<Limits>): Partial<Limits> =>
  Object.fromEntries(Object.entries(limits).filter(([, value]) => value < Infinity));

class RemotePlugin extends LocalPlugin {
  readonly #setup: Setup;

  constructor(program: GuestProgram, sandbox: Sandbox, setup: Setup) {
    super(program, sandbox);
    this.#setup = setup;
  }

  override callSync(): never {
    const remedy = "use `await plugin.call(…)`";
    throw new IrisError("HostError", `a remote call has to wait, which callSync cannot do; ${remedy}`);
  }

  override channel(): never {
    const remedy = "give its servers a host function instead";
    throw new IrisError("HostError", `a channel lives in one process, so a remote plugin has none; ${remedy}`);
  }

  override async run(name?: string, args: readonly unknown[] = [], options: CallOptions = {}): Promise<RunResult> {
    const stage = LocalPlugin.stageOf(this, false);
    const { entry, args: sent, key } = firstState(stage, name, args);
    const { value, usage } = await this.#send(stage, { method: "run", entry, args: sent, key }, options) as RunResult;
    return { value, usage };
  }

  override async start(name?: string, args: readonly unknown[] = [], options: CallOptions = {}): Promise<Turn> {
    const stage = LocalPlugin.stageOf(this);
    const { entry, args: sent, key } = firstState(stage, name, args);
    return await this.#send(stage, { method: "start", entry, args: sent, key }, options);
  }

  override async resume(snapshot: string, answers: Answers = {}, options: CallOptions = {}): Promise<Turn> {
    const stage = LocalPlugin.stageOf(this);
    if (typeof snapshot !== "string") throw new IrisError("TypeError", "a snapshot is a string, as `start` gave it");
    return await this.#send(stage, { method: "resume", snapshot, answers: encodeAnswers(stage, answers) }, options);
  }

  async #send(stage: Stage, work: Work, options: CallOptions): Promise<Turn> {
    checkCallOptions(options);
    const local = LOCAL_OPTIONS.find((name) => options[name] !== undefined);
    if (local !== undefined) {
      throw new IrisError(
        "TypeError",
        `a remote call takes no \`${local}\`; use a runtime without \`remote\` for that`,
      );
    }
    const { libraries, options: place, bundle, load } = this.#setup;
    const limits = withLimits(this.#setup.limits, options.limits);
    const order = {
      load,
      work,
      limits: finiteOf(limits),
      context: options.context === undefined ? undefined : encoded(options.context, "the context"),
      show: options.show === true || undefined,
      reverse: options.reverse === true || undefined,
    };
    const invoke = (call: Call): Promise<Turn> => {
      const front = stage.sandbox.host.resources.get(FrontHolder).front ??= new Front(libraries, place);
      return this.#await(call, front, front.send(order, bundle, limits.timeMs));
    };
    // A call that only waits gives it all that the plugin does with a signal, `stats` and `close`.
    return (await stage.run({ invoke }, undefined, [], { signal: options.signal, limits: UNLIMITED })).value as Turn;
  }

  async #await(call: Call, front: Front, ticket: Ticket): Promise<Turn> {
    let outcome: Outcome;
    try {
      outcome = await call.wait(ticket.ending.promise, "a remote call");
    } catch (error) {
      await front.stop(ticket, error as IrisError);
      throw error;
    }
    try {
      call.charge(stepsOf(outcome));
      return turnOf(outcome);
    } catch (cause) {
      throw cause instanceof IrisError ? cause : new IrisError("IoError", "the server's reply is damaged", { cause });
    }
  }
}

export async function loadRemote(
  unit: Unit,
  sandbox: Sandbox,
  given: LoadOptions,
  options: FrontOptions,
): Promise<Plugin> {
  if (given.functions !== undefined) {
    const remedy = "give them to the servers, and tell tenants apart by `context`";
    throw new IrisError("TypeError", `a remote plugin cannot have \`functions\` of its own; ${remedy}`);
  }
  settingsOf(options.connection);
  const manifests = [options.manifest, copyOfManifest(given.manifest)].filter((manifest) => manifest !== undefined);
  const limits = withLimits(withLimits({}, options.limits), given.limits);
  const libraries = await loadLibraries();
  const imports = new Map<string, Unit>();
  const program = await loadProgram(unit, sandbox, given, imports);
  const bundle = await bundleOf({ unit, imports, edition: USUAL_EDITION.get(sandbox) ?? 1 });
  const load = { id: randomId(), source: bundle.hash, manifests, keyDigest: await keyDigestOf(sandbox.host) };
  return new RemotePlugin(program, sandbox, { libraries, options, bundle, load, limits });
}
