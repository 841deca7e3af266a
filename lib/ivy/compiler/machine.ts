// The reducer, which moves its heap into an arena once the plugin is hot, and then serves the compiled code.
import type { Store } from "../heap.ts";
import { TAG_BITS } from "../ports.ts";
import type { Program } from "../program.ts";
import { Reducer, type Surroundings } from "../reducer.ts";
import type { Occupant } from "./arena.ts";
import type { Core, Host } from "./core.ts";
import * as layout from "./layout.ts";
import type { Unit, Units } from "./units.ts";

// The host folds local constants into optimised code, but loads imported ones at each use.
const { REGISTERS, TOO_DEEP } = layout;

export class Machine extends Reducer implements Occupant {
  isRunning = false;
  private core: Core | undefined = undefined;
  private host: Host | undefined = undefined;

  constructor(program: Program, surroundings: Surroundings, private readonly units: Units | undefined) {
    super(program, surroundings);
  }

  override reduce(): void {
    const { units } = this;
    if (units === undefined) return super.reduce();
    this.pausing = false;
    while (this.slow !== 0 && !this.mustPause()) {
      const core = this.core ?? (units.isHot ? this.moveIn(units) : undefined);
      if (core !== undefined) return this.reduceCompiled(core);
      this.reduceSlow();
    }
  }

  override expand(index: number, port: number): void {
    this.units?.noteExpansion(index);
    super.expand(index, port);
  }

  moveOut(): void {
    const words = this.words.slice(0, this.paidWords);
    this.use({ words, floats: new Float32Array(words.buffer) });
    this.close();
  }

  /** Ends the use of the heap. */
  close(): void {
    const { core } = this;
    if (core === undefined) return;
    this.core = core.host = undefined;
    core.arena.release(this, this.paidWords);
  }

  protected override enlarged(length: number): Store {
    return this.core === undefined ? super.enlarged(length) : this.core.arena.heap(length);
  }

  private moveIn(units: Units): Core | undefined {
    const core = this.core = units.coreFor(this);
    if (core === undefined) return undefined;
    core.host = this.host ??= this.serve();
    const { words } = this;
    this.resize(this.paidWords);
    this.words.set(words.length > this.words.length ? words.subarray(0, this.top) : words);
    return core;
  }

  private reduceCompiled(core: Core): void {
    core.catchUp();
    this.push();
    this.isRunning = true;
    core.reduce();
    this.isRunning = false;
    this.pull();
  }

  /** Each routine takes the state from the registers and puts it back. If it throws, the run is over. */
  private serve(): Host {
    return {
      pay: () => {
        this.pull();
        this.pay();
        this.push();
      },
      mustPause: () => {
        this.pull();
        return this.pushing(this.mustPause());
      },
      mustQueue: (depth, slot) => {
        this.pull();
        if (depth >= TOO_DEEP) this.pause();
        const mustQueue = this.mustPause();
        if (mustQueue) this.queue(this.units!.unitAt(slot));
        return this.pushing(mustQueue);
      },
      standIn: (slot) => {
        this.pull();
        return this.pushing(this.standIn(this.units!.unitAt(slot)));
      },
      misfit: (slot) => {
        this.pull();
        const unit = this.units!.unitAt(slot);
        this.units!.noteMisfit(unit, this.core!);
        this.queue(unit);
        this.push();
      },
      compute: (header, principal, operand) => {
        this.pull();
        return this.pushing(this.compute(header, principal, operand));
      },
      refuseCondition: (value, header) => {
        this.pull();
        throw this.badCondition(value, header);
      },
    };
  }

  private standIn(unit: Unit): boolean {
    const core = this.core!;
    const { arena } = core;
    if (this.units!.earnsCode(unit, arena)) {
      core.catchUp();
      // Compiling takes far longer than an interaction, so the clock is due for a look.
      this.fuel = -1;
      return true;
    }
    if (unit.kind === "pair") {
      this.queue(unit);
    } else if (unit.kind === "tree") {
      const tree = unit.shape.build(this, arena);
      arena.words[REGISTERS.result] = tree;
    } else {
      this.expansions++;
      const root = this.instantiate(unit.head >> TAG_BITS);
      // The stub finishes the fast pairs.
      if (unit.kind === "entry") this.join(root, arena.leaf(0));
      else arena.words[REGISTERS.result] = root;
    }
    return false;
  }

  /** Makes the pair that a call to a unit stands for. */
  private queue(unit: Unit): void {
    this.link(unit.head, unit.shape.build(this, this.core!.arena));
  }

  private pull(): void {
    const registers = this.core!.arena.words;
    this.freeBlocks = registers[REGISTERS.freeBlocks];
    this.freeCells = registers[REGISTERS.freeCells];
    this.top = registers[REGISTERS.top];
    this.fast = registers[REGISTERS.fast];
    this.slow = registers[REGISTERS.slow];
    this.fuel = registers[REGISTERS.fuel];
    const choices = registers[REGISTERS.choices];
    this.erasures += registers[REGISTERS.erasures] + choices;
    this.expansions += registers[REGISTERS.expansions];
    this.copies += registers[REGISTERS.copies];
    this.annihilations += registers[REGISTERS.annihilations] + choices;
    this.commutations += registers[REGISTERS.commutations];
    this.calls += registers[REGISTERS.calls];
    this.branches += registers[REGISTERS.branches] + choices;
    for (let counter = REGISTERS.erasures; counter <= REGISTERS.choices; counter++) registers[counter] = 0;
  }

  private push(): void {
    const registers = this.core!.arena.words;
    registers[REGISTERS.freeBlocks] = this.freeBlocks;
    registers[REGISTERS.freeCells] = this.freeCells;
    registers[REGISTERS.top] = this.top;
    registers[REGISTERS.paidWords] = this.paidWords;
    registers[REGISTERS.fast] = this.fast;
    registers[REGISTERS.slow] = this.slow;
    registers[REGISTERS.fuel] = this.fuel;
  }

  private pushing<Result>(result: Result): Result {
    this.push();
    return result;
  }
}
