// How compiled code hands its work to the interpreter. At each place where that may happen, the compiler records which
// frames the interpreter would have, and how to rebuild their registers from the generated function's variables.
import type { Call } from "../../../sandbox/call.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import type { Block } from "../../values/rows.ts";
import { Layout, RecordState } from "../../values/state.ts";
import { tupleWith } from "../../values/struct.ts";
import { Closure, Float, PartialCall, type Tuple, type Value } from "../../values/value.ts";
import type { Code } from "../code/code.ts";
import { resumeInInterpreter } from "../interpreter/bridge.ts";
import { addToTrace, asGuestError, CodeFrame, Suspension } from "../interpreter/frame.ts";
import { type Cost, NO_COST } from "./credit.ts";
import { joinHalves } from "./support.ts";
import { collectVariables, type Symbolic } from "./symbolic.ts";

export interface FrameState {
  readonly code: Code;
  readonly pc: number;
  readonly captured: Symbolic;
  /** The live registers. */
  readonly registers: readonly (readonly [number, Symbolic])[];
}

/**
 * Why code leaves. A hoisted check is a guess too, made before a loop that might never have reached it. An outermost loop
 * goes to the meter "early", before its slices have run out.
 */
export type Reason = "slow" | "guess" | "hoisted" | "early";

interface Site {
  /** The innermost first. */
  readonly frames: readonly FrameState[];
  /** The expressions that the generated code passes, in order. */
  readonly passed: readonly string[];
  readonly reason: Reason;
  /** What has been spent, but not yet taken from the meter. */
  readonly debt: Cost;
}

function rebuild(value: Symbolic, read: (name: string) => unknown): Value {
  switch (value.form) {
    case "constant":
      return value.value;
    case "boxed":
      return read(value.name) as Value;
    case "flag":
      return read(value.name) ? 1 : 0;
    case "double":
      return read(value.isFloat) ? new Float(read(value.name) as number) : read(value.name) as number;
    case "wide":
      return joinHalves(read(value.high) as number, read(value.low) as number);
    case "composite": {
      const parts = value.parts.map((part) => rebuild(part, read));
      if (value.builds === "tuple") return tupleWith(value.layout, parts);
      if (value.builds === "row") return (parts[0] as unknown as Block).record(parts[1] as number);
      if (value.builds === "cell") {
        return (parts[0] as unknown as Block).valueAt(parts[3] as number, parts[1] as number);
      }
      if (value.builds instanceof Layout) return new RecordState(value.builds, parts[0] as Tuple);
      if (value.builds === "partial") return new PartialCall(parts[0] as Closure, parts[1] as Tuple);
      return new Closure(value.builds, parts[0] as Tuple);
    }
  }
}

function framesAt({ frames, passed }: Site, values: readonly unknown[]): CodeFrame | undefined {
  const read = (name: string): unknown => name === "true" || values[passed.indexOf(name)];
  let top: CodeFrame | undefined;
  for (const { code, pc, captured, registers: live } of frames.toReversed()) {
    const registers: Value[] = [];
    while (registers.length < code.body.registerCount) registers.push(null);
    for (const [register, value] of live) registers[register] = rebuild(value, read);
    top = new CodeFrame(new Closure(code, rebuild(captured, read) as Tuple), registers, pc, top, 0);
  }
  return top;
}

export class Exits {
  /** Told of each wrong guess. */
  onWrongGuess: (reason: Reason) => void = () => {};
  /** The most values that one place passes. */
  widest = 0;
  /** The most that frames count toward the depth limit while they wait for a callee. */
  deepestCall = 0;
  readonly #sites: Site[] = [];

  /** Records a place, and gives the arguments that `leave`, `refill` and `passing` take there. */
  add(frames: readonly FrameState[], reason: Reason = "slow", debt: Cost = NO_COST): string {
    const names = new Set<string>();
    for (const { captured, registers } of frames) {
      collectVariables(captured, names);
      for (const [, value] of registers) collectVariables(value, names);
    }
    names.delete("true");
    const passed = [...names];
    this.widest = Math.max(this.widest, passed.length);
    return [this.#sites.push({ frames, passed, reason, debt }) - 1, ...passed].join(", ");
  }

  /** As `add`, for a place that calls a function of the guest's. */
  addCall(frames: readonly FrameState[]): string {
    this.deepestCall = Math.max(this.deepestCall, frames.reduce((depth, { code }) => depth + code.body.depth, 0));
    return this.add(frames);
  }

  /** As `add`, for a place that can fail but never suspend, where only the trace matters. */
  addTraceOnly(frames: readonly FrameState[]): string {
    return String(this.#sites.push({ frames, passed: [], reason: "slow", debt: NO_COST }) - 1);
  }

  /** Finishes the call in the interpreter, from the start of the instruction at a site. */
  readonly leave = (call: Call, stack: number, index: number, ...values: unknown[]): Value => {
    const site = this.#sites[index];
    call.fuel = (call.fuel - site.debt.steps) | 0;
    call.allowance = (call.allowance - site.debt.bytes) | 0;
    if (site.reason !== "slow") this.onWrongGuess(site.reason);
    return resumeInInterpreter(call, stack, framesAt(site, values)!);
  };

  /**
   * Undefined if the meter gives what is asked, and otherwise as `leave`. One call serves for both, because a host
   * throws away its optimised code on reaching a call that has never run, as it would when a guest's turn first ended.
   */
  readonly refill = (
    call: Call,
    stack: number,
    steps: number,
    bytes: number,
    index: number,
    ...values: unknown[]
  ): Value | undefined => {
    const site = this.#sites[index];
    const isGiven = call.reserve(steps, bytes, site.reason === "early");
    return isGiven ? undefined : resumeInInterpreter(call, stack, framesAt(site, values)!);
  };

  /** Adds a site's frames to an error or a suspension on its way out, and gives it back. */
  readonly passing = (thrown: unknown, index: number, ...values: unknown[]): unknown => {
    const site = this.#sites[index];
    if (thrown instanceof Suspension) return thrown.addCallers(framesAt(site, values));
    const error = asGuestError(thrown);
    if (error instanceof IrisError) site.frames.forEach(({ code, pc }) => addToTrace(error, code, pc));
    return error;
  };
}
