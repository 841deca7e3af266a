import type { Assembler, Operand } from "./assembler.ts";
import { Code } from "./code.ts";
import { Op } from "./instruction.ts";

/** A value in the function at nesting `level`. A Code stands for a member of that function's recursive group. */
export interface Variable {
  readonly level: number;
  readonly place: Operand | Code;
}

/** The outer variables that a function uses, with their positions in its closure. */
export type Captures = Map<Variable, number>;

/** Of the outermost function, which has nothing to capture from. */
const NO_CAPTURES: Captures = new Map();

interface Mark {
  readonly undoCount: number;
  readonly nextRegister: number;
}

interface OuterFunction {
  readonly assembler: Assembler;
  readonly captures: Captures;
  readonly mark: Mark;
}

/** What the linearizer knows at one point: which nodes have been evaluated and which inputs are bound. */
export class Scopes {
  assembler: Assembler;
  #captures: Captures = NO_CAPTURES;
  #level = 0;
  readonly #evaluated: (Variable | undefined)[];
  readonly #inputs = new Map<number, readonly Variable[] | undefined>();
  /** A node to forget, or an input to set back. */
  readonly #undo: (number | [number, readonly Variable[] | undefined])[] = [];

  constructor(assembler: Assembler, nodeCount: number) {
    this.#evaluated = new Array(nodeCount);
    this.assembler = assembler;
  }

  variable(place: Operand | Code): Variable {
    return { level: this.#level, place };
  }

  evaluated(node: number): Variable | undefined {
    return this.#evaluated[node];
  }

  remember(node: number, result: Operand): void {
    this.#evaluated[node] = this.variable(result);
    this.#undo.push(node);
  }

  input(input: number): readonly Variable[] | undefined {
    return this.#inputs.get(input);
  }

  bindInput(input: number, parts: readonly Variable[]): void {
    this.#undo.push([input, this.#inputs.get(input)]);
    this.#inputs.set(input, parts);
  }

  /** Makes a variable available in the current function, capturing it if it belongs to an outer one. */
  use(variable: Variable, at: number): Operand {
    const { level, place } = variable;
    if (typeof place !== "number" && !(place instanceof Code)) return place;
    if (level < this.#level) {
      if (!this.#captures.has(variable)) this.#captures.set(variable, this.#captures.size);
      const load = this.assembler.compute(Op.Capture, [], at);
      load.index = this.#captures.get(variable)!;
      return load.target;
    }
    if (typeof place === "number") return place;
    const sibling = this.assembler.compute(Op.Sibling, [], at);
    sibling.code = place;
    return sibling.target;
  }

  mark(): Mark {
    return { undoCount: this.#undo.length, nextRegister: this.assembler.nextRegister };
  }

  /** Forgets what was learnt since the mark. */
  forget(mark: Mark): void {
    while (this.#undo.length > mark.undoCount) {
      const change = this.#undo.pop()!;
      if (typeof change === "number") this.#evaluated[change] = undefined;
      else this.#inputs.set(change[0], change[1]);
    }
  }

  /** As `forget`, and frees the registers used since. */
  restore(mark: Mark): void {
    this.forget(mark);
    this.assembler.nextRegister = mark.nextRegister;
  }

  enterFunction(assembler: Assembler, captures: Captures): OuterFunction {
    const outer = { assembler: this.assembler, captures: this.#captures, mark: this.mark() };
    this.assembler = assembler;
    this.#captures = captures;
    this.#level++;
    return outer;
  }

  leaveFunction(outer: OuterFunction): void {
    this.forget(outer.mark);
    this.assembler = outer.assembler;
    this.#captures = outer.captures;
    this.#level--;
  }
}
