// Checks and reads that would give the same on every turn of a loop are made once, before it.
import type { Block } from "./output.ts";

const MOST_FAILURES = 3;

export interface OpenLoop {
  /** Variables from this number on are assigned inside it. */
  readonly firstVariable: number;
  readonly before: Block;
  /** The statement that starts the loop in the interpreter. */
  readonly exit: () => string;
}

export class Hoisting {
  /** The outermost first. */
  readonly loops: OpenLoop[] = [];
  /** For variables that are not assigned where their number suggests: the first loop in which they stay the same. */
  readonly #steadyFrom = new Map<string, number>();

  /** Whether to check the size of numbers too, which is the first thing to give up. */
  readonly guessesBounds: boolean;
  readonly #isEnabled: boolean;

  /** `failures` counts the versions of the function that were thrown away for a hoisted check. */
  constructor(failures: number) {
    this.guessesBounds = failures === 0;
    this.#isEnabled = failures < MOST_FAILURES;
  }

  /** The outermost loop during which `expression` cannot change. */
  loopFor(expression: string): OpenLoop | undefined {
    if (!this.#isEnabled || this.loops.length === 0) return undefined;
    const variables = expression.match(/\bv\d+/g) ?? [];
    return this.loops.find(({ firstVariable }, depth) =>
      variables.every((name) => {
        const steadyFrom = this.#steadyFrom.get(name);
        return steadyFrom !== Infinity && (Number(name.slice(1)) < firstVariable || steadyFrom! <= depth);
      })
    );
  }

  /** How many loops enclose a line that is written before `loop`, or without one, here. */
  depthOf(loop: OpenLoop | undefined): number {
    return loop === undefined ? this.loops.length : this.loops.indexOf(loop);
  }

  assignedAt(depth: number, name: string): void {
    this.#steadyFrom.set(name, depth);
  }

  /** For a variable that is filled in on first use. */
  mayChange(name: string): void {
    this.#steadyFrom.set(name, Infinity);
  }
}
