// Words back to source, one instruction a line. The nesting is recovered from the lengths in the words alone.
import { clip, type IrisError } from "../sandbox/errors.ts";
import { damaged, type Image, type ImageFunction, isAnnotated, listingTooLong } from "./image.ts";
import { MAX_LISTING_LENGTH } from "./limits.ts";
import { instructionText } from "./program.ts";
import * as words from "./words.ts";
import { Op } from "./words.ts";

const COMMENT_COLUMN = 36;
const DEEPEST_INDENT = 16;

interface OpenCombinator {
  readonly opcode: number;
  /** The index of the first word of its second half. */
  readonly middle: number;
  separated: boolean;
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

/** The number of words between a delimiter and the middle of its combinator. */
function adjacentLength(word: number): number {
  const opcode = words.opcodeOf(word);
  if (opcode === Op.SUMS) return words.leftLengthOf(word);
  return opcode === Op.SUME ? words.rightLengthOf(word) : words.immediateOf(word) - 1;
}

class Disassembler {
  readonly #name: string;
  readonly #image: Image;
  readonly #lines: string[] = [];
  #length = 0;

  constructor(name: string, image: Image) {
    this.#name = name;
    this.#image = image;
  }

  text(): string {
    for (const routine of this.#image.functions) this.#function(routine);
    return this.#lines.join("\n");
  }

  #line(depth: number, text: string, word?: number): void {
    let line = "  ".repeat(Math.min(depth, DEEPEST_INDENT)) + text;
    if (word !== undefined) {
      line = `${line.padEnd(COMMENT_COLUMN)} // ${word.toString(16).padStart(8, "0")}  ${fieldsOf(word)}`;
    }
    this.#length += line.length + 1;
    if (this.#length > MAX_LISTING_LENGTH) throw listingTooLong(this.#name);
    this.#lines.push(line);
  }

  #entry<T>(table: readonly T[], index: number, what: string): T {
    if (index < table.length) return table[index];
    throw damaged(this.#name, `an instruction needs ${what} ${index}, which is missing`);
  }

  #function({ name, signature, words: code, annotations }: ImageFunction): void {
    const misnested = (index: number): IrisError =>
      damaged(this.#name, `the nesting of \`${clip(name)}\` is malformed at word ${index}`, "ERRCXT");
    const { functions, constants } = this.#image;
    const functionName = (index: number): string => this.#entry(functions, index, "function").name;
    const constantText = (index: number): string => this.#entry(constants, index, "constant");
    const last = code.length - 1;
    if (code[0] !== Op.START) throw misnested(0);
    this.#line(0, `${name}: ${signature}`);
    this.#line(0, `${name} =`, code[0]);

    const open: OpenCombinator[] = [];
    let annotationsUsed = 0;
    for (let index = 1; index < last; index++) {
      const word = code[index];
      const opcode = words.opcodeOf(word);
      const inner = open.at(-1);
      if (inner?.middle === index) {
        this.#line(open.length, inner.opcode === Op.SUMS ? "+" : "*");
        inner.separated = true;
      }
      if (opcode === Op.START || opcode === Op.END) throw misnested(index);
      if (opcode === Op.SUME || opcode === Op.PRODE) {
        const closes = inner?.separated && inner.opcode === words.inverse(opcode);
        if (!closes || inner.middle + adjacentLength(word) !== index) throw misnested(index);
        open.pop();
      }
      const annotation = isAnnotated(word) ? `:${this.#entry(annotations, annotationsUsed++, "annotation")}` : "";
      this.#line(open.length + 1, instructionText(word, functionName, constantText) + annotation, word);
      if (opcode === Op.SUMS || opcode === Op.PRODS) {
        open.push({ opcode, middle: index + 1 + adjacentLength(word), separated: false });
      }
    }
    if (open.length > 0 || code[last] !== Op.END) throw misnested(last);
    this.#line(1, ".", code[last]);
    this.#line(0, "");
  }
}

export function disassemble(name: string, image: Image): string {
  return new Disassembler(name, image).text();
}
