// A core is a WebAssembly memory with the kernel and a plugin's units instantiated on it. One run uses it at a time.
import { canGenerateCode } from "../../sandbox/codegen.ts";
import { NO_PORT, TAG_BITS, TAG_MASK, WIRE } from "../ports.ts";
import { EMPTY_WIRE } from "./terms.ts";
import type { Store } from "../heap.ts";
import { encodeKernel } from "./kernel.ts";
import { HEAP, LEAVES, MEETINGS, tallyOf, WORD } from "./layout.ts";
import type { HostRoutine } from "./routines.ts";
import type { Units } from "./units.ts";

const PAGE_BYTES = 2 ** 16;
/** Each memory and each module takes mappings, of which a process has only so many. Beyond this, nets are interpreted. */
const MOST_MAPPED = 4096;

let mapped = 0;
const unmapping = new FinalizationRegistry<undefined>(() => mapped--);

export const canMapMore = (): boolean => mapped < MOST_MAPPED;

function counted<Mapped extends object>(made: Mapped): Mapped {
  mapped++;
  unmapping.register(made, undefined);
  return made;
}

export const compileModule = (bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module =>
  counted(new WebAssembly.Module(bytes));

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
  /** All of the memory, by word. Replaced when it grows. */
  words: Int32Array<ArrayBuffer>;
  /** Reduces until no pair is left, or until a pause. */
  readonly reduce: () => void;
  host: Host | undefined = undefined;
  readonly #memory = counted(new WebAssembly.Memory({ initial: 1 }));
  readonly #table = new WebAssembly.Table({ element: "anyfunc", initial: 0 });
  readonly #imports: { env: WebAssembly.ModuleImports };
  #heap: Store | undefined = undefined;
  #installed = 0;
  #slots = 0;

  /** Gives nothing where the host forbids generated code, lacks WebAssembly or its tail calls, or has no room. */
  static create(units: Units): Core | undefined {
    if (!canGenerateCode()) return undefined;
    try {
      return new Core(units, kernel ??= new WebAssembly.Module(encodeKernel()));
    } catch {
      return undefined;
    }
  }

  private constructor(private readonly units: Units, kernel: WebAssembly.Module) {
    this.words = new Int32Array(this.#memory.buffer);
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
    const env = { ...routines, memory: this.#memory, table: this.#table };
    const { exports } = new WebAssembly.Instance(kernel, { env });
    this.#imports = { env: { ...env, ...exports } };
    this.reduce = exports.reduce as () => void;
  }

  get bytes(): number {
    return this.words.length * WORD;
  }

  /** The heap's part of the memory, grown to at least this many words. */
  heap(words: number): Store {
    const missing = HEAP + words * WORD - this.bytes;
    if (missing > 0) {
      this.#memory.grow(Math.ceil(missing / PAGE_BYTES));
      this.words = new Int32Array(this.#memory.buffer);
      this.#heap = undefined;
    }
    return this.#heap ??= {
      words: this.words.subarray(HEAP / WORD),
      floats: new Float32Array(this.words.buffer, HEAP),
    };
  }

  /** Leaves nothing of a run that has used this many words of the heap. */
  wipe(usedWords: number): void {
    this.host = undefined;
    this.words.fill(0, 0, LEAVES / WORD).fill(0, HEAP / WORD, HEAP / WORD + usedWords);
  }

  leaf(index: number): number {
    return this.words[LEAVES / WORD + index];
  }

  heapWord(address: number): number {
    return this.words[HEAP / WORD + address];
  }

  /** What waits at the far end of a port's wires, or `NO_PORT`. It frees nothing. */
  peek(port: number): number {
    while ((port & TAG_MASK) === WIRE) port = this.heapWord(port >> TAG_BITS);
    return port;
  }

  /** What a leaf leads to: one bit, by its tag, or `EMPTY_WIRE`. */
  typeOfLeaf(index: number): number {
    const port = this.peek(this.leaf(index));
    return port === NO_PORT ? EMPTY_WIRE : 1 << (port & TAG_MASK);
  }

  /** Grows by one, and wraps, with each call of the unit. */
  tally(slot: number): number {
    return this.words[tallyOf(slot) / WORD];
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
    this.words.set([global, header, expander, builder], (MEETINGS + line) / WORD);
  }
}
