// Reads definitions into flat code. It keeps its own stack, so trees may nest to any depth.
import { clip } from "../../sandbox/errors.ts";
import { Numbering } from "../../sandbox/numbering.ts";
import type { SourceFile } from "../../sandbox/source.ts";
import type { Stages } from "../../sandbox/stages.ts";
import { BUILT_IN } from "../extrinsics.ts";
import {
  branchHeader,
  callHeader,
  combinatorHeader,
  ERASER,
  EXTRINSIC_MASK,
  FLOAT,
  GLOBAL,
  LARGE,
  MAX_SITE,
  NODE,
  SMALL,
  SMALL_LIMIT,
  WIRE,
} from "../ports.ts";
import { Lexer } from "./lexer.ts";
import { readFloat, readNatural } from "./numbers.ts";

export const MAX_LABELS = 2 ** 16;
export const MAX_NETS = 2 ** 17;
/** The label of function application. It has this number in every program. */
export const FN_LABEL = 0;

/** Where a net's trees lie in `Code`: the root, then both sides of each pair. */
export interface Net {
  readonly name: string;
  readonly offset: number;
  readonly start: number;
  readonly end: number;
  readonly wires: number;
}

/** Every tree in prefix order, one entry for each node or leaf. */
export interface Code {
  /** The tag of the port that the entry makes. */
  readonly tags: Uint8Array;
  /** A node's header, a wire's number within its net, a global's index, or the 32 bits of a number. */
  readonly operands: Int32Array;
  readonly offsets: Int32Array;
}

export interface Syntax {
  readonly code: Code;
  /** By the index of their name in `globals`, with holes for names that are never defined. */
  readonly nets: readonly (Net | undefined)[];
  readonly globals: readonly string[];
  readonly labels: readonly string[];
  readonly extrinsics: readonly string[];
  /** The source offset of each call and branch. Site 0 is nowhere. */
  readonly sites: readonly number[];
}

export function parse(source: SourceFile): Stages<Syntax> {
  return new Parser(source).parseFile();
}

// What an unfinished tree still needs.
const TREE = 0;
const CLOSE_NODE = 1;
const CLOSE_BOX = 2;

const NEEDS_PER_STAGE = 2048;

const scratchFloat = new Float32Array(1);
const scratchBits = new Int32Array(scratchFloat.buffer);

class Parser {
  readonly #lexer: Lexer;
  readonly #code: Code;
  #size = 0;
  #needsMet = 0;
  readonly #globals = new Numbering<string>();
  readonly #labels = new Numbering(["fn"]);
  readonly #extrinsics = new Numbering<string>(BUILT_IN);
  readonly #sites = [0];
  readonly #needs: number[] = [];
  readonly #variables = new Map<string, { wire: number; offset: number; closed: boolean }>();

  constructor(source: SourceFile) {
    this.#lexer = new Lexer(source);
    // Every entry takes at least one character to write.
    const most = source.text.length;
    this.#code = { tags: new Uint8Array(most), operands: new Int32Array(most), offsets: new Int32Array(most) };
  }

  *parseFile(): Stages<Syntax> {
    const nets: (Net | undefined)[] = [];
    while (this.#lexer.kind !== "end") {
      if (this.#lexer.kind !== "global") throw this.#lexer.unexpected("a definition, such as `::name { … }`");
      const index = this.#globalIndex();
      nets[index] = yield* this.#parseNet();
    }
    const { tags, operands, offsets } = this.#code;
    return {
      code: { tags: tags.slice(0, this.#size), operands: operands.slice(0, this.#size), offsets },
      nets,
      globals: this.#globals.items,
      labels: this.#labels.items,
      extrinsics: this.#extrinsics.items,
      sites: this.#sites,
    };
  }

  *#parseNet(): Stages<Net> {
    const lexer = this.#lexer;
    const { text: name, start: offset } = lexer;
    const start = this.#size;
    this.#variables.clear();
    lexer.advance();
    lexer.expect("{", "to open the net");
    while (!this.#parsesTree()) yield;
    while (!lexer.accept("}")) {
      if (lexer.kind === "end") throw lexer.unexpected(`\`}\` to close \`${clip(name)}\``);
      while (!this.#parsesTree()) yield;
      lexer.expect("=", "between the two trees of a pair");
      while (!this.#parsesTree()) yield;
    }
    for (const [variable, { offset, closed }] of this.#variables) {
      if (closed) continue;
      throw lexer.error(
        `\`${clip(variable)}\` occurs only once; a wire has two ends, so use it again or write _`,
        offset,
      );
    }
    return { name, offset, start, end: this.#size, wires: this.#variables.size };
  }

  /** Starts a tree, or goes on with one. False if it has stopped short, for the sake of a turn. */
  #parsesTree(): boolean {
    const needs = this.#needs;
    if (needs.length === 0) needs.push(TREE);
    while (needs.length > 0) {
      if (++this.#needsMet % NEEDS_PER_STAGE === 0) return false;
      const need = needs.pop();
      if (need === TREE) this.#parseHead();
      else if (need === CLOSE_NODE) this.#lexer.expect(")", "after the node's last port");
      else this.#lexer.expect("]", "to close `#[`");
    }
    return true;
  }

  /** Reads a leaf, or a node up to its opening bracket. */
  #parseHead(): void {
    const lexer = this.#lexer;
    const { start } = lexer;
    switch (lexer.kind) {
      case "name":
        return this.#parseNamed();
      case "@":
        return this.#parseCall();
      case "?":
        return this.#parseBranch();
      case "#":
        lexer.advance();
        lexer.expect("[", "after `#`");
        this.#needs.push(CLOSE_BOX, TREE);
        return;
      case "_":
        this.#add(ERASER, 0, start);
        break;
      case "global":
        this.#add(GLOBAL, this.#globalIndex(), start);
        break;
      case "natural":
        this.#addNatural();
        break;
      case "float":
        this.#addFloat();
        break;
      default:
        throw lexer.unexpected("a tree");
    }
    lexer.advance();
  }

  #parseNamed(): void {
    const lexer = this.#lexer;
    const { text: name, start } = lexer;
    lexer.advance();
    if (!lexer.accept("(")) return this.#addVariable(name, start);
    const label = this.#labels.add(name);
    if (label >= MAX_LABELS) throw lexer.error(`a program may have ${MAX_LABELS} labels; reuse some`, start);
    this.#add(NODE, combinatorHeader(label), start);
    this.#needs.push(CLOSE_NODE, TREE, TREE);
  }

  #parseCall(): void {
    const lexer = this.#lexer;
    const { start } = lexer;
    lexer.advance();
    if (lexer.kind !== "name") throw lexer.unexpected("the name of an extrinsic after `@`");
    const extrinsic = this.#extrinsics.add(lexer.text);
    if (extrinsic > EXTRINSIC_MASK) {
      throw lexer.error(`a program may name ${EXTRINSIC_MASK + 1} extrinsics, the built-in ones included; use fewer`);
    }
    lexer.advance();
    const swapped = lexer.accept("$");
    lexer.expect("(", "after the extrinsic's name");
    this.#add(NODE, callHeader(extrinsic, swapped, this.#site(start)), start);
    this.#needs.push(CLOSE_NODE, TREE, TREE);
  }

  /** `?(Z N R)` is two nodes, outer(inner(Z N) R). */
  #parseBranch(): void {
    const { start } = this.#lexer;
    this.#lexer.advance();
    this.#lexer.expect("(", "after `?`");
    const header = branchHeader(this.#site(start));
    this.#add(NODE, header, start);
    this.#add(NODE, header, start);
    this.#needs.push(CLOSE_NODE, TREE, TREE, TREE);
  }

  #addVariable(name: string, offset: number): void {
    let variable = this.#variables.get(name);
    if (variable === undefined) {
      this.#variables.set(name, variable = { wire: this.#variables.size, offset, closed: false });
    } else if (variable.closed) {
      const message = `\`${clip(name)}\` occurs a third time; a wire has two ends, so copy the value with dup(a b)`;
      throw this.#lexer.error(message, offset);
    } else {
      variable.closed = true;
    }
    this.#add(WIRE, variable.wire, offset);
  }

  #addNatural(): void {
    const { text, start } = this.#lexer;
    const value = readNatural(text);
    if (value === undefined) {
      const remedy = text.includes(".") ? "an F32 needs its sign, as in +1.5" : "write it like 42, 0xff, 0o17 or 0b101";
      throw this.#lexer.error(`\`${clip(text)}\` is not an N32; ${remedy}`);
    }
    if (value >= 2 ** 32) throw this.#lexer.error(`${clip(text)} is too large for an N32, which ends at 4294967295`);
    this.#add(value < SMALL_LIMIT ? SMALL : LARGE, value | 0, start);
  }

  #addFloat(): void {
    const { text, start } = this.#lexer;
    const value = readFloat(text);
    if (value === undefined) {
      throw this.#lexer.error(`\`${clip(text)}\` is not an F32; write it like +1.5, -2e-3, +inf or +nan`);
    }
    scratchFloat[0] = value;
    this.#add(FLOAT, scratchBits[0], start);
  }

  #globalIndex(): number {
    const index = this.#globals.add(this.#lexer.text);
    if (index >= MAX_NETS) throw this.#lexer.error(`a program may have ${MAX_NETS} global nets; split it up`);
    return index;
  }

  #site(offset: number): number {
    return this.#sites.length > MAX_SITE ? 0 : this.#sites.push(offset) - 1;
  }

  #add(tag: number, operand: number, offset: number): void {
    const at = this.#size++;
    this.#code.tags[at] = tag;
    this.#code.operands[at] = operand;
    this.#code.offsets[at] = offset;
  }
}
