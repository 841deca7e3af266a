// Decides what to compile, and keeps the results for every call of the plugin.
import { BRANCH, CALL, GLOBAL, KIND_MASK, makePort, NODE, TAG_BITS, TAG_MASK } from "../ports.ts";
import type { Program } from "../program.ts";
import type { Machine } from "./machine.ts";
import { Shape } from "./shape.ts";
import { specialise } from "./specialise.ts";

/**
 * Nodes and leaves that the interpreter builds, over all calls, before anything is compiled. That takes about as long
 * as compiling a typical program and waiting for the host to optimise the result, so short runs are spared both.
 */
export const OPENING_WORK = 3_000_000;
/** Expansions by the interpreter, after that, that make a net hot. */
const HOT = 1000;
/** Calls from generated code, with one shape of argument, that make it worth compiling for that shape. */
const WARM = 300;
const LARGEST_NET = 400;
const SHAPES_PER_NET = 16;
/** Bounds what a plugin keeps between calls. Beyond it, nets stay in the interpreter. */
const MOST_SOURCE_CHARACTERS = 2 ** 21;
const MISSES_PER_REVIEW = 32;

/** Reduces a unit's head against its shape around these leaves. */
export type UnitCode = (machine: Machine, depth: number, ...leaves: number[]) => void;

/** A nilary port, most often a global, against an argument of a known shape. */
export class Unit {
  /** Since it was last compiled. */
  calls = 0;
  /** The origins of the combinators that are built without a look at what they meet. */
  readonly outputs = new Set<number>();

  constructor(readonly head: number, readonly shape: Shape, public run: UnitCode) {}
}

/**
 * A place where generated code expects to take a node apart. Nets do not say which way their data flows, so the
 * compiler learns it: a combinator that keeps finding nothing there is an output, and the unit is compiled again.
 */
export class Match {
  #misses = 0;

  constructor(private readonly units: Units, private readonly unit: Unit, private readonly origin: number) {}

  miss(): void {
    if (++this.#misses % MISSES_PER_REVIEW !== 0 || this.#misses * 2 < this.unit.calls) return;
    if (this.unit.outputs.has(this.origin)) return;
    this.unit.outputs.add(this.origin);
    this.units.invalidate(this.unit);
  }
}

export class Units {
  readonly #hot: number;
  readonly #warm: number;
  readonly #units = new Map<string, Unit>();
  /** By net: the unit for an argument of unknown shape, once it is hot. */
  readonly #entries: (Unit | undefined)[];
  readonly #heat: Int32Array;
  readonly #shapeCounts: Uint8Array;
  readonly #data: (boolean | undefined)[] = [];
  #sourceCharacters = 0;
  #openingLeft: number;

  constructor(readonly program: Program, eager: boolean) {
    this.#openingLeft = eager ? 0 : OPENING_WORK;
    this.#hot = eager ? 0 : HOT;
    this.#warm = eager ? 0 : WARM;
    this.#entries = new Array(program.nets.length).fill(undefined);
    this.#heat = new Int32Array(program.nets.length);
    this.#shapeCounts = new Uint8Array(program.nets.length);
  }

  /** The code that expands a net against any port, if the net has earned it. */
  entryFor(index: number, machine: Machine): UnitCode | undefined {
    if (this.#openingLeft > 0) {
      const { start, end } = this.program.nets[index];
      this.#openingLeft -= end - start;
      return undefined;
    }
    const entry = this.#entries[index];
    if (entry !== undefined) return entry.run;
    if (this.#heat[index] < this.#hot) {
      this.#heat[index]++;
      return undefined;
    }
    if (!this.#canCompile(index)) return undefined;
    const unit = this.#entries[index] = this.unitFor(makePort(GLOBAL, index), Shape.UNKNOWN);
    this.#compile(unit, machine);
    return unit.run;
  }

  /** It starts as a stub, which leaves its pair to the interpreter until it is warm. */
  unitFor(head: number, shape: Shape): Unit {
    const key = `${head}:${shape.key}`;
    const known = this.#units.get(key);
    if (known !== undefined) return known;
    const unit: Unit = new Unit(head, shape, (machine, depth, ...leaves) => {
      if (!this.#admit(unit)) return machine.queue(unit, leaves);
      this.#compile(unit, machine);
      unit.run(machine, depth, ...leaves);
    });
    this.#units.set(key, unit);
    return unit;
  }

  /** Compiles a unit again before its next call. */
  invalidate(unit: Unit): void {
    if (this.#sourceCharacters > MOST_SOURCE_CHARACTERS) return;
    unit.run = (machine, depth, ...leaves) => {
      this.#compile(unit, machine);
      unit.run(machine, depth, ...leaves);
    };
  }

  /** Whether a net is one tree of combinators, such as an empty list, which gains nothing from being compiled. */
  isData(index: number): boolean {
    return this.#data[index] ??= isData(this.program, index);
  }

  #canCompile(index: number): boolean {
    const { start, end } = this.program.nets[index];
    return end - start <= LARGEST_NET && this.#sourceCharacters <= MOST_SOURCE_CHARACTERS;
  }

  #admit(unit: Unit): boolean {
    const isWarm = unit.calls++ >= this.#warm;
    if ((unit.head & TAG_MASK) !== GLOBAL) return isWarm && this.#sourceCharacters <= MOST_SOURCE_CHARACTERS;
    const index = unit.head >> TAG_BITS;
    const shapes = this.#shapeCounts[index];
    // The first shape of a net takes over the heat that the net gained in the interpreter.
    if (!isWarm && (shapes > 0 || this.#heat[index] < this.#warm)) return false;
    if (shapes === SHAPES_PER_NET || !this.#canCompile(index)) return false;
    this.#shapeCounts[index]++;
    this.#heat[index] = 0;
    return true;
  }

  #compile(unit: Unit, machine: Machine): void {
    const { code, characters } = specialise(this, unit);
    unit.run = code;
    unit.calls = 0;
    this.#sourceCharacters += characters;
    // Compiling takes far longer than an interaction, so the clock is due for a look.
    machine.fuel = -1;
  }
}

function isData(program: Program, index: number): boolean {
  const { start, end } = program.nets[index];
  if (program.tags[start] !== NODE || program.skipTree(start) !== end) return false;
  for (let at = start; at < end; at++) {
    const kind = program.operands[at] & KIND_MASK;
    if (program.tags[at] === NODE && (kind === CALL || kind === BRANCH)) return false;
  }
  return true;
}
