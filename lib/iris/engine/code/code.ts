import type { Call } from "../../../sandbox/call.ts";
import { Meter } from "../../../sandbox/meter.ts";
import type { Clocked } from "../../../sandbox/pace.ts";
import type { Origin } from "../../graph/origin.ts";
import type { Closure, Routine, Value } from "../../values/value.ts";
import { enterInterpreter } from "../interpreter/bridge.ts";
import type { Feedback } from "../interpreter/feedback.ts";
import type { Body } from "./instruction.ts";

/** How compiled code calls a function. `stack` is how much of the native stack the callee may use. */
export type Entry = (call: Call, stack: number, closure: Closure, ...args: Value[]) => Value;

/** If the meter ends the work with an error, the next attempt starts afresh. */
type MakeBody = (meter: Clocked | undefined) => Body;

let codesMade = 0;

/** One function. It holds nothing of any plugin, so every load of the same source shares it. */
export class Code implements Routine {
  readonly id: number = ++codesMade;
  parameterCount: number;
  isOperator = false;
  /** The compiled version, or a way into the interpreter. */
  entry: Entry = enterInterpreter;
  /** The native stack that the compiled version needs; Infinity while there is none. */
  stackNeed = Infinity;
  /** The functions that the compiled version has taken in. */
  inlined: ReadonlySet<Code> | undefined = undefined;
  /** Interpreted calls since it was last compiled, and how often that has been. */
  heat = 0;
  compilations = 0;
  /** Whether it is hot, but a caller that would take it in is about to be compiled. */
  awaitsCaller = false;
  /** How often the interpreter has called its compiled versions, and the steps that those calls took. */
  runs = 0;
  stepsOfRuns = 0;
  /** Versions that were discarded for a check made ahead of a loop. */
  failedHoists = 0;
  feedback: Feedback | undefined = undefined;
  private made: Body | undefined = undefined;
  /** Dropped after use, with all that it holds on to. */
  private makeBody: MakeBody | undefined;

  constructor(
    readonly name: string,
    readonly arity: number,
    readonly origin: Origin,
    makeBody: MakeBody,
  ) {
    this.makeBody = makeBody;
    this.parameterCount = arity;
  }

  get hasBody(): boolean {
    return this.made !== undefined;
  }

  /** For a function that has run. */
  get body(): Body {
    return this.made ?? this.make(undefined);
  }

  /** Made on first use, so that loading pays nothing for functions that never run. It takes time but no steps. */
  bodyFor(meter: Meter): Body {
    if (this.made !== undefined) return this.made;
    meter.checkTime();
    return this.make(meter);
  }

  private make(meter: Clocked | undefined): Body {
    this.made = this.makeBody!(meter);
    this.makeBody = undefined;
    return this.made;
  }

  /** Goes back to the interpreter, after a guess of the compiler's has failed. */
  discardCompiled(): void {
    this.entry = enterInterpreter;
    this.stackNeed = Infinity;
    this.inlined = undefined;
    this.heat = 0;
  }
}

/** Only the engine makes closures, so each has a Code. */
export const codeOf = (closure: Closure): Code => closure.code as Code;
