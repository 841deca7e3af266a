import type { Call } from "../../sandbox/call.ts";
import type { Scope } from "../../sandbox/gate.ts";
import type { SourceFile } from "../../sandbox/source.ts";
import type { Feedback } from "../interpreter/feedback.ts";
import { enterInterpreter } from "../interpreter/bridge.ts";
import type { Closure, Value } from "../values/value.ts";
import type { Body } from "./instruction.ts";

/** Where code comes from. */
export interface Origin {
  /** Undefined for the runtime's own code, which traces leave out. */
  readonly source: SourceFile | undefined;
  /** The capabilities that its module keeps. */
  readonly scope: Scope;
  /** Set for a module of the built-in library. */
  readonly isLibrary?: boolean;
  /** Set for the runtime's own code that fills lists in place, whose items the compiler must not keep in variables. */
  readonly changesLists?: boolean;
}

/** How compiled code calls a function. `stack` is how much of the native stack the callee may use. */
export type Entry = (call: Call, stack: number, closure: Closure, ...args: Value[]) => Value;

let codesMade = 0;

/** One function. It holds nothing of any plugin, so every load of the same source shares it. */
export class Code {
  readonly id: number = ++codesMade;
  /** What `fold` and `map` take it for: `let f a = \b -> …` has two. */
  parameterCount: number;
  /** Whether it is a primitive used as a value. */
  isOperator = false;
  /** The compiled version, or a way into the interpreter. */
  entry: Entry = enterInterpreter;
  /** The native stack that the compiled version needs; Infinity while there is none. */
  stackNeed = Infinity;
  /** Interpreted calls since it was last compiled, and how often that has been. */
  heat = 0;
  compilations = 0;
  /** Versions that were discarded for a check made ahead of a loop. */
  failedHoists = 0;
  feedback: Feedback | undefined = undefined;
  private resolved: Body | undefined = undefined;
  /** Dropped after use, with all that it holds on to. */
  private resolve: (() => Body) | undefined;

  constructor(
    readonly name: string,
    readonly arity: number,
    readonly origin: Origin,
    resolve: () => Body,
  ) {
    this.resolve = resolve;
    this.parameterCount = arity;
  }

  get isResolved(): boolean {
    return this.resolved !== undefined;
  }

  /** Resolved on first use, so that loading pays nothing for functions that never run. */
  get body(): Body {
    if (this.resolved === undefined) {
      this.resolved = this.resolve!();
      this.resolve = undefined;
    }
    return this.resolved;
  }

  /** Goes back to the interpreter, after a guess of the compiler's has failed. */
  discardCompiled(): void {
    this.entry = enterInterpreter;
    this.stackNeed = Infinity;
    this.heat = 0;
  }
}
