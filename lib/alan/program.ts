// A program with every name and address resolved, so that running it looks nothing up.
import type { Origin, PayloadSize } from "./formats/image.ts";
import type { Loop } from "./opcodes/loops.ts";
import type { Handler, Opcode } from "./opcodes/opcode.ts";
import type { Value } from "./values.ts";

export const NO_SLOT = -1;

/** A slot of the frame and how to read it, or a constant that has been read already. */
export interface Operand {
  readonly slot: number;
  readonly read: (value: Value) => unknown;
  readonly constant: unknown;
}

export interface Instruction {
  readonly opcode: Opcode;
  /** Always three. */
  readonly operands: readonly Operand[];
  /** The slot for the result, or NO_SLOT. */
  readonly output: number;
  readonly closure: Routine | undefined;
  readonly at: number;
}

/** Makes a loop's calls until it ends or the guest should yield. On an error, `position.next` is past the culprit. */
export type CompiledLoop = (handler: Handler, frame: Value[], loop: Loop, position: { next: number }) => void;

/** The body of a handler or a closure. */
export class Routine {
  instructions: readonly Instruction[] = [];
  /** The slots that its own instructions may write. */
  written: readonly number[] = [];
  /** How often it has been interpreted as a private closure. */
  calls = 0;
  /** Null once it is known that it cannot be compiled. */
  compiled: CompiledLoop | null | undefined = undefined;

  constructor(readonly name: string, readonly cells: number, readonly at: number) {}

  /** Paid on entry, since a body has no jumps. */
  get steps(): number {
    return 1 + this.instructions.length;
  }
}

export interface ProgramEvent {
  readonly name: string;
  readonly payload: PayloadSize;
  readonly handlers: Routine[];
  /** Set if some opcode calls it. */
  isClosure: boolean;
}

export interface Program {
  readonly origin: Origin;
  readonly events: readonly ProgramEvent[];
}

export function instructionsOf({ events }: Program): Instruction[] {
  return events.flatMap(({ handlers }) => handlers.flatMap(({ instructions }) => instructions));
}
