import type { SourceFile } from "../sandbox/source.ts";
import type { Constant } from "./constants.ts";
import type { Type, TypeTable } from "./types.ts";
import { familyOf, immediateOf, MNEMONICS, Op, opcodeOf } from "./words.ts";

/** A function's words, for one choice of its type variables. */
export interface Routine {
  /** As the source names it. */
  readonly name: string;
  /** Unique: a specialised copy has a suffix. */
  readonly label: string;
  readonly input: Type;
  readonly output: Type;
  /** The addresses of its START and END. */
  readonly start: number;
  readonly end: number;
}

/** What is known of a word beyond its bits. Channels, traces and errors use it; the machine's loop does not. */
export interface Site {
  readonly routine: Routine;
  readonly offset: number;
  readonly before: Type;
  readonly after: Type;
}

export interface Program {
  readonly source: SourceFile;
  readonly types: TypeTable;
  readonly code: Int32Array;
  /** By address. */
  readonly sites: readonly Site[];
  /** The first `publicCount` are the source's definitions, and the rest are specialised copies. */
  readonly routines: readonly Routine[];
  readonly publicCount: number;
  readonly constants: readonly Constant[];
}

/** The type that a FOLD, EXPN, EXPF or READ, or the inverse of one, works on. */
export function operandType(opcode: number, { before, after }: Pick<Site, "before" | "after">): Type {
  const family = familyOf(opcode);
  const introduced = opcode === family ? after : before;
  if (family === Op.FOLD) return introduced;
  return introduced.parts[family === Op.READ ? 0 : 1];
}

/** An instruction with its operand, but without a type annotation. */
export function instructionText(
  word: number,
  functionName: (index: number) => string,
  constantText: (index: number) => string,
): string {
  const opcode = opcodeOf(word);
  const mnemonic = MNEMONICS[opcode];
  switch (familyOf(opcode)) {
    case Op.CALL:
      return `${mnemonic} ${functionName(immediateOf(word))}`;
    case Op.EXPF:
      return `${mnemonic}:${constantText(immediateOf(word))}`;
    case Op.READ:
      return `${mnemonic}:${immediateOf(word)}`;
    default:
      return mnemonic;
  }
}
