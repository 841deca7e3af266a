// One call of one function: it feeds the machine from the meter and does what the machine's loop leaves to it.
import type { Call } from "../sandbox/call.ts";
import { clip, IrisError, messageOf } from "../sandbox/errors.ts";
import { Channels } from "./channels.ts";
import { build, type Constant, matches, release } from "./constants.ts";
import { fromHost } from "./from-host.ts";
import { FIRST, Heap, SECOND } from "./heap.ts";
import { Machine } from "./machine.ts";
import type { ReversibleCallOptions, ReversibleStep } from "./options.ts";
import { instructionText, operandType, type Program, type Routine } from "./program.ts";
import { toHost } from "./to-host.ts";
import type { Type } from "./types.ts";
import { valueText } from "./value-text.ts";
import { familyOf, immediateOf, inverse, Op, opcodeOf } from "./words.ts";

const MAX_TRACE_FRAMES = 64;
const CHANNEL_ENTRY_BYTES = 16;

export interface ExecutionOptions extends ReversibleCallOptions {
  readonly fromIris?: boolean;
}

class Execution {
  readonly #heap: Heap;
  readonly #machine: Machine;
  readonly #channels: Channels;
  #instructions = 0;

  constructor(
    private readonly call: Call,
    private readonly program: Program,
    private readonly entry: Routine,
    private readonly options: ExecutionOptions,
  ) {
    this.#channels = new Channels(options.channels);
    this.#heap = new Heap(call);
    this.#machine = new Machine(program, this.#heap, entry, options.reverse === true);
  }

  run(argument: unknown): unknown {
    try {
      this.#begin(argument);
      return this.#advance() ? this.#finish() : this.#runWithBreaks();
    } catch (thrown) {
      throw this.#located(thrown);
    }
  }

  async #runWithBreaks(): Promise<unknown> {
    try {
      do await this.call.breathe(); while (!this.#advance());
      return this.#finish();
    } catch (thrown) {
      throw this.#located(thrown);
    }
  }

  #begin(argument: unknown): void {
    const heap = this.#heap;
    const { reverse, fromIris = false } = this.options;
    const { name, input, output } = this.entry;
    const origin = { name: `the argument of \`${reverse ? "uncall " : ""}${name}\``, fromIris };
    const slot = heap.allocate();
    fromHost(heap, this.program.types, argument, reverse ? output : input, slot, origin);
    this.#focusOn(slot);
    heap.release(slot);
  }

  #finish(): unknown {
    const { tag, payload } = this.#machine;
    const type = this.options.reverse ? this.entry.input : this.entry.output;
    const result = toHost(this.#heap, this.program.types, type, tag, payload);
    this.#channels.commit();
    if (!this.options.fromIris) this.call.details = { instructions: this.#instructions };
    return result;
  }

  #focusOn(slot: number): void {
    this.#machine.tag = this.#heap.tagAt(slot);
    this.#machine.payload = this.#heap.payloadAt(slot);
  }

  /** True when the machine has halted, and false when the host's event loop is due a turn. */
  #advance(): boolean {
    const call = this.call;
    const machine = this.#machine;
    const { trace } = this.options;
    for (;;) {
      // Paying for the first instruction renews the slice of fuel, or throws; the rest fit in that slice.
      call.charge(1);
      const { direction } = machine;
      const ran = machine.run(trace ? 1 : call.fuel + 1);
      call.charge(ran - 1);
      this.#instructions += ran;
      if (machine.pause === "service") this.#service();
      if (trace) this.#report(trace, direction);
      if (machine.pause === "halt") return true;
      if (call.yieldDue) return false;
    }
  }

  #service(): void {
    const { code, sites, constants } = this.program;
    const { executed, direction } = this.#machine;
    const written = opcodeOf(code[executed]);
    const operand = immediateOf(code[executed]);
    const type = operandType(written, sites[executed]);
    switch (direction > 0 ? written : inverse(written)) {
      case Op.EXPF:
        return this.#expand(constants[operand]);
      case Op.COLF:
        return this.#collapse(constants[operand], type);
      case Op.READ:
        return this.#read(operand, type);
      default:
        return this.#write(operand, type);
    }
  }

  #expand({ layout }: Constant): void {
    this.call.charge(layout.cells);
    this.#machine.payload = build(this.#heap, layout);
  }

  #collapse({ layout, text }: Constant, type: Type): void {
    const heap = this.#heap;
    const { payload } = this.#machine;
    this.call.charge(layout.cells);
    if (!matches(heap, layout, 0, payload)) {
      const [fraction, value] = [heap.payloadAt(payload + FIRST), payload + SECOND]
        .map((slot) => valueText(heap, this.program.types, type, heap.tagAt(slot), heap.payloadAt(slot)));
      const cause = `(1/${fraction}, ${value}) does not cancel, as both must be ${clip(text)}`;
      throw new IrisError("ERRFRAC", `${cause}; the function is undefined for this input`);
    }
    release(heap, layout, payload);
    this.#machine.payload = 0;
  }

  #read(channel: number, type: Type): void {
    const machine = this.#machine;
    const value = this.#channels.read(channel);
    const pair = this.#heap.allocate();
    const origin = { name: `the value from channel ${channel}`, fromIris: false };
    try {
      fromHost(this.#heap, this.program.types, value, type, pair + FIRST, origin);
    } catch (thrown) {
      const illTyped = thrown instanceof IrisError && (thrown.code === "TypeError" || thrown.code === "ERRSIZE");
      throw illTyped ? new IrisError("ERRIO", thrown.message) : thrown;
    }
    this.#heap.store(pair + SECOND, machine.tag, machine.payload);
    machine.tag = 0;
    machine.payload = pair;
  }

  #write(channel: number, type: Type): void {
    const heap = this.#heap;
    const pair = this.#machine.payload;
    this.call.allocate(CHANNEL_ENTRY_BYTES);
    const value = toHost(heap, this.program.types, type, heap.tagAt(pair + FIRST), heap.payloadAt(pair + FIRST));
    this.#channels.write(channel, value);
    this.#focusOn(pair + SECOND);
    heap.release(pair);
  }

  /** The type in focus after the latest instruction, which was met going in `direction`. */
  #focusType(direction: number): Type {
    const machine = this.#machine;
    const { before, after } = this.program.sites[machine.executed];
    const written = opcodeOf(this.program.code[machine.executed]);
    const opcode = direction > 0 ? written : inverse(written);
    const [met, passed] = direction > 0 ? [before, after] : [after, before];
    if (opcode === Op.SUMS || opcode === Op.PRODS) return met.parts[machine.inFirstHalf ? 0 : 1];
    return opcode === Op.COLN || familyOf(opcode) === Op.CALL ? met : passed;
  }

  #report(trace: (step: ReversibleStep) => void, direction: number): void {
    const { code, routines, constants, types } = this.program;
    const { executed, tag, payload } = this.#machine;
    const step: ReversibleStep = {
      direction: direction > 0 ? "forward" : "backward",
      instruction: instructionText(code[executed], (i) => routines[i].name, (i) => clip(constants[i].text)),
      value: valueText(this.#heap, types, this.#focusType(direction), tag, payload),
    };
    this.call.poll();
    try {
      trace(step);
    } catch (cause) {
      throw new IrisError("HostError", `the \`trace\` callback failed: ${messageOf(cause)}`, { cause });
    }
  }

  #located(thrown: unknown): unknown {
    const error = asMachineException(thrown);
    if (!(error instanceof IrisError)) return error;
    const { source, sites } = this.program;
    const addFrame = (address: number): IrisError =>
      source.locate(error, sites[address].offset, sites[address].routine.name);
    addFrame(this.#machine.executed);
    for (const address of this.#machine.callers()) {
      if (error.trace.length >= MAX_TRACE_FRAMES) break;
      addFrame(address);
    }
    return error;
  }
}

/** The machine has its own name for running out of memory. */
function asMachineException(thrown: unknown): unknown {
  const outOfMemory = thrown instanceof IrisError && thrown.code === "MemoryLimit";
  return outOfMemory ? new IrisError("ERRALLOC", thrown.message, { cause: thrown }) : thrown;
}

/** Gives the result, or a promise of it if the run is long enough to share the event loop. */
export function execute(
  call: Call,
  program: Program,
  entry: Routine,
  argument: unknown,
  options: ExecutionOptions,
): unknown {
  try {
    return new Execution(call, program, entry, options).run(argument);
  } catch (thrown) {
    throw asMachineException(thrown);
  }
}
