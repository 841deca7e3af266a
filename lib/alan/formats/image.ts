// A program as both file formats hold it. Readers check its form; the linker checks what it refers to.
import { type ErrorCode, IrisError } from "../../sandbox/errors.ts";
import { endsStage } from "../../sandbox/stages.ts";
import { EVENT, FIXED, type Kind, SIZE, VARIABLE } from "../opcodes/kinds.ts";
import type { Opcode } from "../opcodes/opcode.ts";
import type { Int, Word } from "../values.ts";

export const WORD_BYTES = 8;

/** What an event carries: nothing, a fixed value or a variable one. */
export type PayloadSize = 0 | 8 | -1;

export const isPayloadSize = (size: unknown): size is PayloadSize => size === 0 || size === 8 || size === -1;

/** Each `at` is an offset in the origin. */
export interface Origin {
  readonly name: string;
  /** Adds a place to an error's trace. */
  locate(error: IrisError, at: number, functionName?: string): IrisError;
}

export interface Global {
  readonly address: number;
  readonly value: Word | string;
  readonly at: number;
}

export interface EventDeclaration {
  readonly name: string;
  readonly payload: PayloadSize;
}

export interface Statement {
  readonly opcode: Opcode;
  /** Three words. An event is its index in the image's `events`. */
  readonly args: readonly Int[];
  readonly id: Int;
  /** Kept for converting between the formats. Statements run in written order. */
  readonly dependencies: readonly Int[];
  readonly at: number;
  readonly argsAt: readonly number[];
}

/** A handler or a closure. Only the way that its event is used tells which. */
export interface Block {
  readonly event: number;
  readonly size: Int;
  readonly statements: readonly Statement[];
  readonly at: number;
}

export interface Image {
  readonly origin: Origin;
  readonly globals: readonly Global[];
  /** The built-in events come first. */
  readonly events: readonly EventDeclaration[];
  readonly blocks: readonly Block[];
}

export const START = 0;
export const CONNECTION = 1;
export const BUILT_IN_EVENTS: readonly EventDeclaration[] = [
  { name: "_start", payload: 0 },
  { name: "__conn", payload: -1 },
];

export function errorAt(origin: Origin, code: ErrorCode, message: string, at: number): IrisError {
  return origin.locate(new IrisError(code, message), at);
}

/** Each takes about a kilobyte while it is loaded. */
export const MOST_PARTS = 2 ** 18;

/** Counts a program's globals, events, blocks and statements as a reader meets them. */
export class PartCounter {
  #count = 0;
  #timesAsked = 0;

  constructor(private readonly origin: Origin) {}

  /** Whether the reader should yield now. */
  endsStage(): boolean {
    return endsStage(this.#timesAsked++);
  }

  add(at: number): void {
    if (++this.#count <= MOST_PARTS) return;
    const message = `a program can have ${MOST_PARTS} globals, events, blocks and statements in all; split it up`;
    throw errorAt(this.origin, "MemoryLimit", message, at);
  }
}

/** The bytes that a string of this many bytes takes among the globals: its length, then whole words. */
export const storedSize = (byteLength: number): number => WORD_BYTES * (1 + Math.ceil(byteLength / WORD_BYTES));

export type Role = "input" | "literal" | "event" | "closure" | "output" | "unused";

export function roleOf({ inputs, result, flow, takesLiteral }: Opcode, position: number): Role {
  if (position === 1 && flow === "closure") return "closure";
  if (position >= inputs.length) return position === 2 && result !== undefined ? "output" : "unused";
  return takesLiteral ? "literal" : inputs[position] === EVENT ? "event" : "input";
}

export const namesEvent = (role: Role): boolean => role === "event" || role === "closure";

/**
 * How a statement reads the address in one position, or undefined if it does not. This says more than the opcode alone
 * where a payload's event is declared, or where a global size follows the value.
 */
export function inputKind(
  { opcode, args }: Statement,
  position: number,
  events: Image["events"],
  globalWord: (address: Int) => Int | undefined,
): Kind<unknown> | undefined {
  if (roleOf(opcode, position) !== "input") return undefined;
  if (opcode.inputs[0] === EVENT) {
    const { payload } = events[args[0] as number];
    return payload === 0 ? undefined : payload === 8 ? FIXED : VARIABLE;
  }
  const kind = opcode.inputs[position];
  if (kind === SIZE && args[position] === 0) return undefined;
  const size = opcode.inputs[position + 1] === SIZE ? globalWord(args[position + 1]) : undefined;
  if (size !== 0 && size !== WORD_BYTES) return kind;
  return { ...kind, holds: size === 0 ? "variable" : "fixed" };
}
