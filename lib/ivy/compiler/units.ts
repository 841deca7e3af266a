// Decides what to compile, and keeps the results for every call of the plugin.
import { canGenerateCode } from "../../sandbox/codegen.ts";
import { getOrCreate } from "../../sandbox/get-or-create.ts";
import { BRANCH, CALL, GLOBAL, KIND_MASK, NO_PORT, NODE, TAG_BITS, TAG_MASK } from "../ports.ts";
import type { Program } from "../program.ts";
import { Arena, type Occupant } from "./arena.ts";
import { Core } from "./core.ts";
import { Flow } from "./flow.ts";
import { UNIT_IMPORTS } from "./routines.ts";
import { Shape } from "./shape.ts";
import { specialise } from "./specialise.ts";
import { type Definition, encodeModule } from "./wasm.ts";

/**
 * Nodes and leaves that the interpreter builds, over all calls, before anything is compiled. That takes about as long
 * as compiling a typical program, so short runs are spared it.
 */
export const OPENING_WORK = 300_000;
/** Calls that make a unit worth compiling. */
const WARM = 50;
/** A module costs more than a unit, so units wait for company until they have been missed this often. */
const PATIENCE = 1000;
/** Of each entry, to learn the flow through its root. */
const OBSERVED_CALLS = 32;
/** The clock is not read while a module is made. */
const UNITS_PER_MODULE = 16;
const LARGEST_NET = 400;
const SHAPES_PER_NET = 16;
const MISSES_PER_REVIEW = 32;

// These bound what a plugin keeps between calls. Beyond them, nets stay in the interpreter.
const MOST_CODE_BYTES = 2 ** 22;
const MOST_MODULES = 256;
/** Over all plugins. Each module takes a mapping, of which a process has only so many. */
const MOST_LIVE_MODULES = 8192;

let plugins = 0;
let liveModules = 0;
const moduleCollector = new FinalizationRegistry<undefined>(() => liveModules--);

/**
 * - `entry`: expands a net against any port.
 * - `pair`: reduces a nilary port, most often a global, against an argument of a known shape.
 * - `tree`: builds a shape.
 * - `data`: expands a net that is one tree of combinators, such as an empty list.
 */
export type UnitKind = "entry" | "pair" | "tree" | "data";

/** One function of compiled code. */
export class Unit {
  state: "cold" | "waiting" | "compiled" = "cold";
  /** While it was cold. */
  calls = 0;
  /** The origins of the combinators that are built without a look at what they meet. */
  readonly outputs = new Set<number>();
  /** For each leaf, the set of types that it has been seen to have. The code is made for those. */
  readonly leafTypes: number[];
  /** Whether its net has too many shapes, so that it only builds its own and goes on with the net's entry. */
  isSurplus = false;

  constructor(readonly slot: number, readonly kind: UnitKind, readonly head: number, readonly shape: Shape) {
    this.leafTypes = new Array(shape.leafCount).fill(0);
  }

  observe(arena: Arena): void {
    if (this.kind !== "pair") return;
    const types = this.leafTypes;
    for (let leaf = 0; leaf < types.length; leaf++) types[leaf] |= arena.typeOfLeaf(leaf);
  }
}

/** The slots of the units that expand a global against some header, and that build it if it is data. Zero is none. */
export interface Meeting {
  readonly expander: number;
  readonly builder: number;
}

/**
 * A place where compiled code expects to take a node apart. A combinator that keeps finding nothing there is an
 * output after all, and the unit is compiled again.
 */
interface Match {
  readonly unit: Unit;
  readonly origin: number;
  misses: number;
  /** The unit's tally at the first of these misses. */
  tally: number;
}

export class Units {
  readonly modules: WebAssembly.Module[] = [];
  readonly #number = ++plugins;
  readonly #cores = new WeakMap<Arena, Core>();
  readonly #warm: number;
  readonly #patience: number;
  readonly #byKey = new Map<string, Unit>();
  readonly #bySlot: (Unit | undefined)[] = [undefined];
  readonly #matches: Match[] = [];
  readonly #flow: Flow;
  /** The nets in the order of their first expansions, counting from 1, which puts callers before those that they call. */
  readonly #ranks: Int32Array;
  #lastRank = 0;
  /** The nets that the module in the making inlines or calls with a shape. */
  readonly #covered = new Set<number>();
  /** By net. */
  readonly #shapeCounts: Uint8Array;
  /** The units for the next module, new or outdated, and how often their code has been missed. */
  readonly #waiting = new Set<Unit>();
  #missed = 0;
  #codeBytes = 0;
  #openingLeft: number;

  constructor(readonly program: Program, eager: boolean) {
    this.#openingLeft = eager ? 0 : OPENING_WORK;
    this.#warm = eager ? 0 : WARM;
    this.#patience = eager ? 0 : PATIENCE;
    this.#flow = new Flow(program);
    this.#ranks = new Int32Array(program.nets.length);
    this.#shapeCounts = new Uint8Array(program.nets.length);
  }

  get isHot(): boolean {
    return this.#openingLeft <= 0;
  }

  get slotCount(): number {
    return this.#bySlot.length;
  }

  noteExpansion(index: number): void {
    this.#ranks[index] ||= ++this.#lastRank;
    const { start, end } = this.program.nets[index];
    if (this.#openingLeft > 0) this.#openingLeft -= end - start;
  }

  /** The caller releases its arena. Without one, the plugin is interpreted for a while before it asks again. */
  coreFor(occupant: Occupant): Core | undefined {
    let arena: Arena | undefined;
    try {
      arena = canGenerateCode() ? Arena.take(occupant, this.#number) : undefined;
      if (arena !== undefined) return getOrCreate(this.#cores, arena, () => new Core(this, arena!));
    } catch {
      // The host lacks WebAssembly or its tail calls, or has no room.
      arena?.release(occupant, 0);
    }
    this.#openingLeft = OPENING_WORK;
    return undefined;
  }

  unitAt(slot: number): Unit {
    return this.#bySlot[slot]!;
  }

  /** Its slot starts with a stub, which leaves the work to the interpreter until the unit is warm. */
  #unitFor(kind: UnitKind, head: number, shape: Shape): Unit {
    return getOrCreate(this.#byKey, `${kind}:${head}:${shape.key}`, () => {
      const unit = new Unit(this.#bySlot.length, kind, head, shape);
      this.#bySlot.push(unit);
      return unit;
    });
  }

  /** Notes that the unit being compiled has a net inlined. */
  cover(index: number): void {
    this.#covered.add(index);
  }

  callee(head: number, shape: Shape): Unit {
    if ((head & TAG_MASK) === GLOBAL) this.cover(head >> TAG_BITS);
    return this.#unitFor("pair", head, shape);
  }

  entryOf(global: number): Unit {
    return this.#unitFor("entry", global, Shape.UNKNOWN);
  }

  builderOf(shape: Shape): Unit {
    return this.#unitFor("tree", NO_PORT, shape);
  }

  meeting(global: number, header: number): Meeting {
    const index = global >> TAG_BITS;
    if (!this.program.expandsAgainst(index, header)) return { expander: 0, builder: 0 };
    this.#ranks[index] ||= ++this.#lastRank;
    return {
      expander: this.entryOf(global).slot,
      builder: isData(this.program, index) ? this.#unitFor("data", global, Shape.UNKNOWN).slot : 0,
    };
  }

  /** Notes a call that has found the stub, and says whether the unit has code by now. */
  earnsCode(unit: Unit, arena: Arena): boolean {
    if (unit.kind === "entry" && unit.calls < OBSERVED_CALLS) this.#observeRoot(unit.head >> TAG_BITS, arena);
    unit.observe(arena);
    if (unit.state === "cold" && unit.calls++ >= this.#warm) this.#admit(unit);
    if (unit.state === "waiting") this.#missCode(1);
    return unit.state === "compiled";
  }

  noteMisfit(unit: Unit, core: Core): void {
    unit.observe(core.arena);
    this.#waiting.add(unit);
    this.#missCode(1);
    core.catchUp();
  }

  isOutput(unit: Unit, origin: number): boolean {
    return unit.outputs.has(origin) || this.#flow.isOutput(origin);
  }

  /** Returns the number by which `miss` knows it. */
  addMatch(unit: Unit, origin: number): number {
    return this.#matches.push({ unit, origin, misses: 0, tally: 0 }) - 1;
  }

  /** A match has found an empty wire, or a global that has to run first. */
  miss(number: number, core: Core): void {
    const match = this.#matches[number];
    const { unit, origin } = match;
    if (match.misses++ === 0) match.tally = core.arena.tally(unit.slot);
    if (match.misses < MISSES_PER_REVIEW) return;
    match.misses = 0;
    const calls = (core.arena.tally(unit.slot) - match.tally) | 0;
    if (calls <= 2 * MISSES_PER_REVIEW && !unit.outputs.has(origin)) {
      unit.outputs.add(origin);
      if (calls <= MISSES_PER_REVIEW) this.#flow.markOutput(origin);
      this.#waiting.add(unit);
    }
    if (!this.#waiting.has(unit)) return;
    this.#missCode(MISSES_PER_REVIEW / 4);
    core.catchUp();
  }

  #observeRoot(index: number, arena: Arena): void {
    const { start, end } = this.program.nets[index];
    if (end - start <= LARGEST_NET) this.#flow.observe(start, arena.leaf(0), arena);
  }

  #admit(unit: Unit): void {
    if ((unit.head & TAG_MASK) === GLOBAL) {
      const index = unit.head >> TAG_BITS;
      const { start, end } = this.program.nets[index];
      if (end - start > LARGEST_NET) return;
      if (unit.kind === "pair") {
        unit.isSurplus = this.#shapeCounts[index] === SHAPES_PER_NET;
        if (!unit.isSurplus) this.#shapeCounts[index]++;
      }
    }
    unit.state = "waiting";
    this.#waiting.add(unit);
  }

  #missCode(times: number): void {
    const { length } = this.modules;
    this.#missed += times;
    // Each module has to be missed for longer than the last, so that few are made.
    if (this.#missed <= this.#patience + (length * length >> 4)) return;
    this.#missed = 0;
    if (length < MOST_MODULES && this.#codeBytes < MOST_CODE_BYTES && liveModules < MOST_LIVE_MODULES) {
      this.#compileWaiting();
    }
  }

  #compileWaiting(): void {
    const batch: Unit[] = [];
    const definitions: (Definition & { slot: number })[] = [];
    const rankOf = ({ kind, head }: Unit): number => kind === "entry" ? this.#ranks[head >> TAG_BITS] : 0;
    this.#covered.clear();
    for (const unit of [...this.#waiting].sort((a, b) => rankOf(a) - rankOf(b))) {
      // An entry may have been warm only because its callers had no code, so it has to show that it is still needed.
      if (unit.kind === "entry" && unit.state === "waiting" && this.#covered.has(unit.head >> TAG_BITS)) {
        this.#waiting.delete(unit);
        unit.state = "cold";
        unit.calls = 0;
        continue;
      }
      definitions.push({ ...specialise(this, unit), slot: unit.slot });
      if (batch.push(unit) === UNITS_PER_MODULE) break;
    }
    const bytes = encodeModule({ imports: UNIT_IMPORTS, definitions });
    const module = new WebAssembly.Module(bytes);
    this.modules.push(module);
    liveModules++;
    moduleCollector.register(module, undefined);
    this.#codeBytes += bytes.length;
    for (const unit of batch) {
      unit.state = "compiled";
      this.#waiting.delete(unit);
    }
  }
}

function isData(program: Program, index: number): boolean {
  const { start, end } = program.nets[index];
  if (end - start > LARGEST_NET || program.tags[start] !== NODE || program.skipTree(start) !== end) return false;
  for (let at = start; at < end; at++) {
    const kind = program.operands[at] & KIND_MASK;
    if (program.tags[at] === NODE && (kind === CALL || kind === BRANCH)) return false;
  }
  return true;
}
