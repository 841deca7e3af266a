// A core is the kernel and one plugin's units, instantiated on one arena.
import type { Arena } from "./arena.ts";
import { encodeKernel } from "./kernel.ts";
import { MEETINGS, WORD } from "./layout.ts";
import type { HostRoutine } from "./routines.ts";
import type { Units } from "./units.ts";

let kernel: WebAssembly.Module | undefined;

/** What compiled code asks of the run that it works for. */
export interface Host {
  /** Makes room above the top of the heap. */
  pay(): void;
  /** Asked when the fuel is spent. */
  mustPause(): boolean;
  /** Asked when a unit starts without fuel or too deep. True means that it has been queued instead. */
  mustQueue(depth: number, slot: number): boolean;
  /** Does the work of a unit that has no code in this core, or gives it some and returns true. */
  standIn(slot: number): boolean;
  /** Queues a unit whose leaves are not of the types that it was compiled for. */
  misfit(slot: number): void;
  compute(header: number, principal: number, operand: number): number;
  refuseCondition(value: number, header: number): void;
}

export class Core {
  /** Reduces until no pair is left, or until a pause. */
  readonly reduce: () => void;
  host: Host | undefined = undefined;
  readonly #table = new WebAssembly.Table({ element: "anyfunc", initial: 0 });
  readonly #imports: { env: WebAssembly.ModuleImports };
  #installed = 0;
  #slots = 0;

  constructor(private readonly units: Units, readonly arena: Arena) {
    const routines: Record<HostRoutine, (...args: number[]) => unknown> = {
      pay: () => this.host!.pay(),
      mustPause: () => this.host!.mustPause(),
      mustQueue: (depth, slot) => this.host!.mustQueue(depth, slot),
      standIn: (slot) => this.host!.standIn(slot),
      misfit: (slot) => this.host!.misfit(slot),
      compute: (header, principal, operand) => this.host!.compute(header, principal, operand),
      refuseCondition: (value, header) => this.host!.refuseCondition(value, header),
      learnMeeting: (line, global, header) => this.#learnMeeting(line, global, header),
      miss: (match) => units.miss(match, this),
    };
    const env = { ...routines, memory: arena.memory, table: this.#table };
    const { exports } = new WebAssembly.Instance(kernel ??= new WebAssembly.Module(encodeKernel()), { env });
    this.#imports = { env: { ...env, ...exports } };
    this.reduce = exports.reduce as () => void;
  }

  /** Gives every unit a slot, and installs the modules that have been compiled since the last time. */
  catchUp(): void {
    const { modules, slotCount } = this.units;
    const table = this.#table;
    // The typings lack the second parameter, which fills the new slots.
    const grow: (count: number, filler: unknown) => number = table.grow;
    if (this.#slots < slotCount) {
      grow.call(table, 2 * slotCount - this.#slots, this.#imports.env.stub);
      this.#slots = 2 * slotCount;
    }
    for (; this.#installed < modules.length; this.#installed++) {
      new WebAssembly.Instance(modules[this.#installed], this.#imports);
    }
  }

  #learnMeeting(line: number, global: number, header: number): void {
    const { expander, builder } = this.units.meeting(global, header);
    this.catchUp();
    this.arena.words.set([global, header, expander, builder], (MEETINGS + line) / WORD);
  }
}
