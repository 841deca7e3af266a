import { IrisError } from "../../../sandbox/errors.ts";
import type { Driver, Pause } from "../../graph/driver.ts";
import type { Closure, Value } from "../../values/value.ts";
import { type Code, codeOf } from "../code/code.ts";
import type { Body } from "../code/instruction.ts";

/** `room` is how much of the depth limit is left for a frame and all that it calls. */
export type Frame = CodeFrame | DriverFrame | RestFrame;

export class CodeFrame {
  declare readonly closure: Closure;
  declare readonly body: Body;
  declare readonly registers: Value[];
  /** The instruction in progress; while a callee runs, the call. */
  declare pc: number;
  declare parent: Frame | undefined;
  declare room: number;

  constructor(closure: Closure, registers: Value[], pc: number, parent: Frame | undefined, room: number) {
    this.closure = closure;
    this.body = codeOf(closure).body;
    this.registers = registers;
    this.pc = pc;
    this.parent = parent;
    this.room = room;
  }
}

export class DriverFrame {
  /** `args` are what the driver was given, which a survey cannot see in it. */
  constructor(
    readonly driver: Driver,
    readonly args: readonly Value[],
    public parent: Frame | undefined,
    public room: number,
  ) {}
}

/** Holds the arguments beyond a function's parameters, for the function that it returns. */
export class RestFrame {
  constructor(
    readonly args: Value[],
    readonly callee: Code,
    /** The tail call that made it, whose own frame is gone. */
    readonly site: CodeFrame | undefined,
    public parent: Frame | undefined,
    public room: number,
  ) {}
}

export function depthOf(frame: Frame): number {
  return frame instanceof CodeFrame ? frame.body.depth : 1;
}

/**
 * Thrown to take a computation off the native stack. Compiled code and nested interpreters each add their frames as
 * it passes, and the fiber at the bottom ends up with all of them.
 */
export class Suspension {
  top: Frame | undefined = undefined;
  private bottom: Frame | undefined = undefined;

  /**
   * A promise or a Pause supplies the value that the top frame waits for. With "breathe" the event loop gets a turn,
   * and with "unwind" nothing more is needed; after those two the top frame simply runs on.
   */
  constructor(readonly reason: Promise<Value> | Pause | "breathe" | "unwind") {}

  /** Adds a chain of frames as the callers of those already here. */
  addCallers(top: Frame | undefined): this {
    if (top === undefined) return this;
    if (this.bottom === undefined) this.top = top;
    else this.bottom.parent = top;
    let bottom = top;
    while (bottom.parent !== undefined) bottom = bottom.parent;
    this.bottom = bottom;
    return this;
  }
}

const LONGEST_TRACE = 64;

/** Adds a place in a function to an error's trace, unless the function is the runtime's own. */
/** The message that an error takes if the first place in its trace is in edition 2. Both engines agree on that place. */
export const strictMessages: WeakMap<IrisError, string> = new WeakMap();

export function addToTrace(error: IrisError, code: Code, pc: number): void {
  const { source } = code.origin;
  if (source === undefined || error.trace.length >= LONGEST_TRACE) return;
  if (error.trace.length === 0 && code.origin.primitives.edition === 2) {
    error.message = strictMessages.get(error) ?? error.message;
  }
  const { at } = code.body.instructions[pc];
  if (at >= 0) source.locate(error, at, code.name);
}

/** Hosts report their own size and stack limits as RangeErrors. The meter should come first; this is the net. */
export function asGuestError(thrown: unknown): unknown {
  if (!(thrown instanceof RangeError)) return thrown;
  // Not a regular expression: compiling one here could overflow the stack again, as a SyntaxError.
  if (thrown.message.includes("call stack")) {
    return new IrisError("RecursionLimit", "the host's own stack is nearly full; call from less deep", {
      cause: thrown,
    });
  }
  return new IrisError("MemoryLimit", `a value grew beyond what the host can hold (${thrown.message})`, {
    cause: thrown,
  });
}
