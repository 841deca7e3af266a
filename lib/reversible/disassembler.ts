// Words back to source, one instruction a line. The nesting is recovered from the lengths in the words alone.
import { loadProgram } from "./assembler.ts";
import { MAX_LISTING_LENGTH, tooLarge } from "./limits.ts";
import { instructionText, operandType, type Program, type Routine } from "./program.ts";
import { TypeWriter } from "./type-text.ts";
import * as words from "./words.ts";
import { Op } from "./words.ts";

const COMMENT_COLUMN = 36;
const DEEPEST_INDENT = 16;

interface OpenCombinator {
  readonly opcode: number;
  /** The index of the first word of its second half. */
  readonly middle: number;
}

function fieldsOf(word: number): string {
  switch (words.familyOf(words.opcodeOf(word))) {
    case Op.SWAPS:
    case Op.DIST:
      return `S lc=${words.leftVariantsOf(word)} rc=${words.rightVariantsOf(word)}`;
    case Op.SUMS:
      return `C div=${words.divisionOf(word)} lc=${words.leftLengthOf(word)} rc=${words.rightLengthOf(word)}`;
    default:
      return `I imm=${words.immediateOf(word)}`;
  }
}

/** The number of words in the first half of the combinator that `word` opens. */
function firstHalfLength(word: number): number {
  return words.opcodeOf(word) === Op.SUMS ? words.leftLengthOf(word) : words.immediateOf(word) - 1;
}

class Disassembler {
  readonly #writer: TypeWriter;
  readonly #lines: string[] = [];
  #length = 0;

  constructor(private readonly program: Program) {
    this.#writer = new TypeWriter(program.types);
  }

  text(): string {
    for (const routine of this.program.routines) this.#function(routine);
    return this.#lines.join("\n");
  }

  #function({ label, input, output, start, end }: Routine): void {
    const { code } = this.program;
    this.#line(0, `${label}: ${this.#writer.full(input)} <-> ${this.#writer.full(output)}`);
    this.#line(0, `${label} =`, code[start]);
    const open: OpenCombinator[] = [];
    for (let address = start + 1; address < end; address++) {
      const word = code[address];
      const opcode = words.opcodeOf(word);
      const inner = open.at(-1);
      if (inner?.middle === address) this.#line(open.length, inner.opcode === Op.SUMS ? "+" : "*");
      if (opcode === Op.SUME || opcode === Op.PRODE) open.pop();
      this.#line(open.length + 1, this.#instruction(address), word);
      if (opcode === Op.SUMS || opcode === Op.PRODS) open.push({ opcode, middle: address + 1 + firstHalfLength(word) });
    }
    this.#line(1, ".", code[end]);
    this.#line(0, "");
  }

  /** The words of FOLD and EXPN do not say which type they work on, so the listing adds it. */
  #instruction(address: number): string {
    const { code, sites, routines, constants } = this.program;
    const text = instructionText(code[address], (index) => routines[index].label, (index) => constants[index].text);
    const opcode = words.opcodeOf(code[address]);
    const family = words.familyOf(opcode);
    if (family !== Op.FOLD && family !== Op.EXPN) return text;
    return `${text}:${this.#writer.atom(operandType(opcode, sites[address]))}`;
  }

  #line(depth: number, text: string, word?: number): void {
    let line = "  ".repeat(Math.min(depth, DEEPEST_INDENT)) + text;
    if (word !== undefined) {
      line = `${line.padEnd(COMMENT_COLUMN)} // ${(word >>> 0).toString(16).padStart(8, "0")}  ${fieldsOf(word)}`;
    }
    this.#length += line.length + 1;
    if (this.#length > MAX_LISTING_LENGTH) {
      const { name } = this.program.source;
      throw tooLarge(`${name} has too many characters when written out in full`, MAX_LISTING_LENGTH, "split it");
    }
    this.#lines.push(line);
  }
}

/** A listing with each word beside its instruction. It is itself a source, and assembles to the same words. */
export function disassembleReversible(name: string, content: string | Uint8Array): string {
  return new Disassembler(loadProgram(name, content)).text();
}
