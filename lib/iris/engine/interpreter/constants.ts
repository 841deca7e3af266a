import type { Call } from "../../../sandbox/call.ts";
import type { Sandbox } from "../../../sandbox/sandbox.ts";
import { Slot } from "../../../sandbox/slot.ts";
import { atOnce } from "../../../sandbox/stages.ts";
import type { Binding } from "../../graph/binding.ts";
import type { Driver } from "../../graph/driver.ts";
import { Census } from "../../values/census.ts";
import type { Value } from "../../values/value.ts";
import { codeOf } from "../code/code.ts";
import { closureOf } from "../code/linearize.ts";
import { machineOf } from "./machine.ts";

/** A constant's data is looked into for this many times the bytes that making it took, and some more. */
const SEARCHED_PER_BYTE = 4;
const ALWAYS_SEARCHED_BYTES = 2 ** 16;

/** A census is told of the larger constants, so that it does not count them again. */
const SMALLEST_RECALLED_BYTES = 2 ** 16;

interface Evaluation {
  readonly call: Call;
  /** Made by the first call that waits for it. */
  ended?: PromiseWithResolvers<null>;
}

/** A plugin's constants. */
class Constants {
  /** The values that have been paid for. */
  readonly kept: Value[] = [];
  readonly underWay = new Map<Binding, Evaluation>();
}

const CONSTANTS = new Slot<Constants>();

export interface ConstantSharer {
  /** Runs `evaluation` unless another thread gives the value. Undefined if that is no concern of other threads. */
  share(binding: Binding, evaluation: Driver): Driver | undefined;
}

/** Set for a call on a worker. */
export const CONSTANT_SHARER: Slot<ConstantSharer> = new Slot();

const constantsOf = (sandbox: Sandbox): Constants => CONSTANTS.get(sandbox) ?? CONSTANTS.set(sandbox, new Constants());

export const keptConstants = (sandbox: Sandbox): readonly Value[] => CONSTANTS.get(sandbox)?.kept ?? [];

export function knownConstant(call: Call, binding: Binding): Value | undefined {
  return binding.values?.get(call.constantsOwner);
}

const MOST_RECENT = 32;
/** Pairs of a binding and its value. */
const RECENT = new Slot<(Binding | Value | undefined)[]>();

/** Where `recentConstant` looks first. The constants of one module mostly get different places. */
export const placeOf = (binding: Binding): number => 2 * codeOf(closureOf(binding)).id % (2 * MOST_RECENT);

/** As `knownConstant`, for compiled code, which would notice the WeakMap. */
export function recentConstant(call: Call, binding: Binding, place: number): Value | undefined {
  const recent = RECENT.get(call.sandbox);
  const isRecent = recent !== undefined && recent[place] === binding && call.constantsOwner === call.sandbox;
  return isRecent ? recent[place + 1] as Value : recall(call, binding, place);
}

function recall(call: Call, binding: Binding, place: number): Value | undefined {
  const { sandbox } = call;
  const value = knownConstant(call, binding);
  if (value === undefined || call.constantsOwner !== sandbox) return value;
  const recent = RECENT.get(sandbox) ?? RECENT.set(sandbox, new Array(2 * MOST_RECENT).fill(undefined));
  recent[place] = binding;
  return recent[place + 1] = value;
}

/** A call that a host function made may be what the other is waiting for. */
export function mayWaitFor(call: Call, other: Call): boolean {
  const isMadeByIt = call.nesting !== undefined && call.nesting.tree === other.nesting?.tree;
  return other !== call && !other.finished && call.canWait && !isMadeByIt;
}

/** Evaluates a constant on this call's budget, and keeps it for later calls. Calls that overlap wait for the first. */
export function* evaluateConstant(call: Call, binding: Binding): Driver {
  if (call.constantsOwner !== call.sandbox) return yield* evaluateAndKeep(call, binding);
  const shared = CONSTANT_SHARER.get(call)?.share(binding, evaluateAndKeep(call, binding));
  if (shared !== undefined) return yield* shared;
  const { underWay } = constantsOf(call.sandbox);
  for (let other = underWay.get(binding); other && mayWaitFor(call, other.call); other = underWay.get(binding)) {
    yield call.wait((other.ended ??= Promise.withResolvers()).promise, `the constant \`${binding.name}\``);
    const value = knownConstant(call, binding);
    if (value !== undefined) return value;
  }
  if (underWay.has(binding)) return yield* evaluateAndKeep(call, binding);

  const evaluation: Evaluation = { call };
  const end = (): void => {
    if (underWay.get(binding) === evaluation) underWay.delete(binding);
    evaluation.ended?.resolve(null);
  };
  underWay.set(binding, evaluation);
  // A thread that is still running when its call ends is never unwound.
  const forget = call.onFinish(end);
  try {
    return yield* evaluateAndKeep(call, binding);
  } finally {
    forget();
    end();
  }
}

function* evaluateAndKeep(call: Call, binding: Binding): Driver {
  const machine = machineOf(call);
  const unretainedBefore = call.allocBytes - machine.retainedBytes;
  let value = yield { callee: closureOf(binding), args: [] };
  const first = knownConstant(call, binding);
  if (first !== undefined) return first;

  if (call.constantsOwner === call.sandbox) {
    const allocated = Math.max(call.allocBytes - machine.retainedBytes - unretainedBefore, 0);
    value = retain(call.sandbox, binding, value, allocated);
    machine.retainedBytes += allocated;
  }
  (binding.values ??= new WeakMap()).set(call.constantsOwner, value);
  return value;
}

/** `allocated` is what making the value took, and so the most that it can newly hold. Gives the value to keep. */
function retain(sandbox: Sandbox, binding: Binding, value: Value, allocated: number): Value {
  const { kept } = constantsOf(sandbox);
  const census = new Census(kept, true);
  const sealed = census.add(value);
  atOnce(census.counting(SEARCHED_PER_BYTE * allocated + ALWAYS_SEARCHED_BYTES));
  const bytes = census.isIncomplete ? allocated : Math.min(census.bytes, allocated);
  sandbox.retain(bytes, `the constant \`${binding.name}\``);
  if (bytes >= SMALLEST_RECALLED_BYTES) kept.push(sealed);
  return sealed;
}
