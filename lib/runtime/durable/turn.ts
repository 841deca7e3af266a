// `start` and `resume`: from a call's state to its value, or to its next snapshot.
import { toHex } from "../../platform/hex.ts";
import type { Call } from "../../sandbox/call.ts";
import { clip, IrisError } from "../../sandbox/errors.ts";
import type { Usage } from "../../sandbox/limits.ts";
import { IN_MEMORY } from "../../sandbox/patterns/paths.ts";
import { Slot } from "../../sandbox/slot.ts";
import { tiesOf, watchTies } from "../../sandbox/ties.ts";
import { type CallOptions, checkCallOptions, SNAPSHOT_KEY, TOOLS } from "../options.ts";
import type { Runner } from "../plugin.ts";
import { moduleId } from "../store/fragments.ts";
import { type Course, type Ending, type PendingRequest, requestOf } from "./course.ts";
import { cannotPause, follow, type Keeper } from "./follower.ts";
import { digestOf, readSnapshot, writeSnapshot } from "./snapshot.ts";
import { type CallState, decodedArguments, type EncodedAnswers, type Stage } from "./state.ts";

/** How far a call has come: to its value, or to requests that wait for `resume`. */
export type Turn =
  | { readonly done: true; readonly value: unknown; readonly usage: Usage }
  | { readonly done: false; readonly pending: readonly PendingRequest[]; readonly snapshot: string };

export interface TurnSetup {
  /** False makes `pause()` an error, as under `call`. */
  readonly mayPause?: boolean;
  /** With one, the turn runs on this thread. `tiesOf` tells what the call could not take along. */
  readonly keeperFor?: (call: Call) => Keeper;
}

const KEY_BYTES = 16;
const MOST_IDS_SHOWN = 4;

/** On a sandbox. */
const HOME = new Slot<string>();
const HASH = new Slot<Promise<string>>();

const homeOf = ({ sandbox }: Stage): string => HOME.get(sandbox) ?? HOME.set(sandbox, crypto.randomUUID());
const hashOf = ({ sandbox, module }: Stage): Promise<string> =>
  HASH.get(sandbox) ?? HASH.set(sandbox, moduleId(module!));

function unknownId(id: string, pending: readonly string[]): IrisError {
  const shown = pending.slice(0, MOST_IDS_SHOWN).join(", ") + (pending.length > MOST_IDS_SHOWN ? ", …" : "");
  return new IrisError("ReplayError", `the snapshot has no pending request "${clip(id)}"; it has ${shown}`);
}

/** The state of a paused call with the answers in its log. */
export async function stateAfter(stage: Stage, text: string, answers: EncodedAnswers): Promise<CallState> {
  const { plugin, ...state } = await readSnapshot(text, SNAPSHOT_KEY.get(stage.sandbox.host));
  const hash = await hashOf(stage);
  if (plugin !== hash) {
    const message = `the snapshot is of the plugin #${clip(plugin)}, but ${stage.sandbox.name} is #${hash}`;
    throw new IrisError("ReplayError", `${message}; load the source that the call began with`);
  }
  const pending = new Set(state.pending);
  for (const id of Object.keys(answers)) if (!pending.delete(id)) throw unknownId(id, state.pending);
  const checked = TOOLS.get(stage.sandbox) === undefined
    ? answers
    : await (await import("../tools/answers.ts")).checkedAnswers(stage.sandbox, state.log, answers);
  const added = state.pending.filter((id) => !pending.has(id))
    .map((id) => `${JSON.stringify({ answer: requestOf(id), ...checked[id] })}\n`).join("");
  const log = state.log + added;
  // The same answers lead to the same keys, and other answers to others.
  const key = toHex((await digestOf(`${state.key}\n${added}`)).subarray(0, KEY_BYTES));
  return { ...state, key, pending: [...pending], log };
}

function checkTurnOptions(options: CallOptions): void {
  checkCallOptions(options);
  if (options.record === undefined && options.replay === undefined) return;
  throw new IrisError("TypeError", "a call that may pause keeps a log of its own, and takes no `record` or `replay`");
}

function refuseTies(call: Call, ending: Ending): void {
  const ties = "paused" in ending ? tiesOf(call) : [];
  if (!("paused" in ending) || ties.length === 0) return;
  const { pending: [{ name }], place } = ending.paused;
  const obstacle = `while it has ${clip(ties.join(" and "), 400)}, which cannot be saved; close or release that first`;
  throw Object.assign(cannotPause(name, obstacle), place);
}

function runnerFor({ program, runner }: Stage, course: Course, { keeperFor }: TurnSetup): Runner {
  return {
    async invoke(call, name, args, options) {
      watchTies(call);
      const ending = runner.send !== undefined && keeperFor === undefined
        ? await runner.send(call, name, args, options, course) as Ending
        : await follow(call, course, () => program.invoke(call, name, args, options), { keeper: keeperFor?.(call) });
      refuseTies(call, ending);
      return ending;
    },
  };
}

export async function takeTurn(
  stage: Stage,
  state: CallState,
  options: CallOptions,
  setup: TurnSetup = {},
): Promise<Turn> {
  checkTurnOptions(options);
  const { sandbox } = stage;
  const { mayPause = true } = setup;
  // Nothing that can fail is left until after the effects.
  const plugin = mayPause ? await hashOf(stage) : "";
  const { entry, args, key } = state;
  const home = homeOf(stage);
  const course: Course = {
    key,
    log: state.log,
    pending: state.pending,
    madeElsewhere: state.home === home ? state.madeElsewhere : Infinity,
    mayPause,
    hasPrivateDatabase: (sandbox.gate.database ?? IN_MEMORY) === IN_MEMORY,
  };
  const runner = runnerFor(stage, course, setup);
  const { value, usage } = await stage.run(runner, entry ?? undefined, decodedArguments(state), options);
  const ending = value as Ending;
  if (!("paused" in ending)) return { done: true, value: ending.value, usage };
  const { log, pending, madeElsewhere } = ending.paused;
  const saved = { plugin, entry, args, key, pending: pending.map(({ id }) => id), home, madeElsewhere, log };
  return { done: false, pending, snapshot: await writeSnapshot(saved, SNAPSHOT_KEY.get(sandbox.host)) };
}
