// AGA, the text format.
import { quickUtf8Length } from "../../platform/bytes.ts";
import { clip } from "../../sandbox/errors.ts";
import type { SourceFile } from "../../sandbox/source.ts";
import { endsStage, type Stages } from "../../sandbox/stages.ts";
import { didYouMean } from "../../sandbox/suggest.ts";
import { EVENT, FLOATS, SIZE } from "../opcodes/kinds.ts";
import type { Opcode } from "../opcodes/opcode.ts";
import { OPCODES } from "../opcodes/table.ts";
import { asInt, type Int } from "../values.ts";
import { Scanner } from "./aga-scanner.ts";
import {
  type Block,
  BUILT_IN_EVENTS,
  type EventDeclaration,
  type Global,
  type Image,
  isPayloadSize,
  namesEvent,
  PartCounter,
  roleOf,
  type Statement,
  storedSize,
  WORD_BYTES,
} from "./image.ts";

export const AGA_HEADER = "Alan Graphcode Assembler v0.0.1";

const HEADER_START = /Alan[ \t\n]+Graphcode[ \t\n]+Assembler\b/y;
const BLOCK_START = /(?:handler|closure)[ \t\n]+for\b/y;
const DECLARATION_START = /[A-Za-z_]\w*[ \t\n]*:/y;
/** Hosts hash very long strings by their length alone, which would make look-ups slow. */
const LONGEST_NAME = 1024;

class Reader {
  readonly #scanner: Scanner;
  readonly #parts: PartCounter;
  readonly #events: EventDeclaration[] = [...BUILT_IN_EVENTS];
  readonly #indexes = new Map(BUILT_IN_EVENTS.map(({ name }, index) => [name, index]));
  /** For each event that has a body, whether it was written as a closure. */
  readonly #isClosure = new Map<number, boolean>();

  constructor(source: SourceFile) {
    this.#scanner = new Scanner(source);
    this.#parts = new PartCounter(source);
  }

  *read(): Stages<Image> {
    const scanner = this.#scanner;
    scanner.require(HEADER_START, `the header \`${AGA_HEADER}\``);
    scanner.require(/v0\.0\.1(?![\w.])/y, "`v0.0.1`, the one version of AGA that can be read");
    const globals = scanner.take(/globalMem\b/y) ? yield* this.#globals() : [];
    if (scanner.take(/customEvents\b/y)) {
      while (scanner.peek(DECLARATION_START)) {
        this.#declaration();
        if (this.#parts.endsStage()) yield;
      }
    }
    const blocks: Block[] = [];
    do {
      blocks.push(yield* this.#block());
      if (this.#parts.endsStage()) yield;
    } while (!scanner.atEnd);
    return { origin: scanner.source, globals, events: this.#events, blocks };
  }

  *#globals(): Stages<Global[]> {
    const scanner = this.#scanner;
    const globals: Global[] = [];
    for (let address = -1; scanner.sees("@");) {
      const { at } = scanner;
      this.#parts.add(at);
      if (scanner.address() !== address) {
        const rule = "a number takes 8 bytes, and a string 8 more than its UTF-8 length rounded up to a multiple of 8";
        throw scanner.error(`this global's address must be @${address}: ${rule}`, at);
      }
      scanner.require(":");
      const value = scanner.sees('"') ? scanner.string() : scanner.literal("a number, `true`, `false` or a string");
      globals.push({ address, value, at });
      address -= typeof value === "string" ? storedSize(quickUtf8Length(value)) : WORD_BYTES;
      if (this.#parts.endsStage()) yield;
    }
    return globals;
  }

  #declaration(): void {
    const scanner = this.#scanner;
    const { at } = scanner;
    this.#parts.add(at);
    const name = scanner.name("an event's name");
    if (name.length > LONGEST_NAME) throw scanner.error(`an event's name can have ${LONGEST_NAME} characters`, at);
    if (this.#indexes.has(name)) throw scanner.error(`there is already an event \`${clip(name)}\``, at);
    scanner.require(":");
    const sizeAt = scanner.at;
    const payload = scanner.integer("the size of the event's payload");
    if (!isPayloadSize(payload)) {
      throw scanner.error("a payload's size must be 0 for none, 8 for a fixed value or -1 for a variable one", sizeAt);
    }
    this.#indexes.set(name, this.#events.push({ name, payload }) - 1);
  }

  #event(): number {
    const { at, source } = this.#scanner;
    const name = this.#scanner.name("an event's name");
    const index = this.#indexes.get(name);
    if (index !== undefined) return index;
    const remedy = didYouMean(name, this.#indexes.keys()) || "; declare it under `customEvents`";
    throw source.error("NameError", `there is no event \`${clip(name)}\`${remedy}`, at);
  }

  *#block(): Stages<Block> {
    const scanner = this.#scanner;
    const { at } = scanner;
    this.#parts.add(at);
    const isClosure = scanner.require(BLOCK_START, "`handler for` or `closure for`").startsWith("closure");
    const event = this.#event();
    if (this.#isClosure.has(event) && (isClosure || this.#isClosure.get(event))) {
      throw scanner.error(`\`${clip(this.#events[event].name)}\` has a body already, and a closure has only one`, at);
    }
    this.#isClosure.set(event, isClosure);
    scanner.require(/with[ \t\n]+size\b/y, "`with size`");
    const size = scanner.integer("the number of cells in the frame");
    const statements: Statement[] = [];
    while (!scanner.atEnd && !scanner.peek(BLOCK_START)) {
      statements.push(yield* this.#statement());
      if (this.#parts.endsStage()) yield;
    }
    return { event, size, statements, at };
  }

  *#statement(): Stages<Statement> {
    const scanner = this.#scanner;
    const start = scanner.at;
    this.#parts.add(start);
    const output = scanner.sees("@") ? scanner.address() : undefined;
    if (output !== undefined) scanner.require("=");
    const { at } = scanner;
    const name = scanner.name(output === undefined ? "a statement, `handler for` or `closure for`" : "an opcode");
    if (scanner.atEnd) throw scanner.expected("the rest of the statement");
    const opcode = OPCODES.get(name);
    if (opcode === undefined) {
      const message = `there is no opcode \`${clip(name)}\`${didYouMean(name, OPCODES.keys())}`;
      throw scanner.source.error("NameError", message, at);
    }

    const args: Int[] = [0, 0, 0];
    const argsAt = [at, at, at];
    let count = 0;
    scanner.require("(");
    while (!scanner.take(")")) {
      if (count > 0) scanner.require(",", "`,` or `)`");
      if (count === args.length) throw scanner.error("an opcode takes at most three arguments");
      argsAt[count] = scanner.at;
      args[count] = this.#argument(opcode, count++);
    }
    const least = this.#argumentsNeeded(opcode, args);
    if (count < least) {
      throw scanner.error(`\`${name}\` takes ${least} argument${least > 1 ? "s" : ""}, not ${count}`, at);
    }
    if (output !== undefined && opcode.inputs.length < args.length) {
      if (count === args.length) throw scanner.error("the third argument is the output; write it only once", argsAt[2]);
      [args[2], argsAt[2]] = [output, start];
    }
    return { opcode, args, id: this.#id(), dependencies: yield* this.#dependencies(), at, argsAt };
  }

  #argumentsNeeded({ inputs, flow }: Opcode, args: readonly Int[]): number {
    if (inputs[0] === EVENT && this.#events[args[0] as number].payload === 0) return 1;
    return flow === "closure" ? 2 : inputs.filter((kind) => kind !== SIZE).length;
  }

  #argument(opcode: Opcode, position: number): Int {
    const scanner = this.#scanner;
    const role = roleOf(opcode, position);
    if (namesEvent(role)) return this.#event();
    if (role === "literal") {
      const floatBits = FLOATS.find((kind) => kind === opcode.result)?.bits;
      return asInt(scanner.literal("a literal such as `5i64`", floatBits));
    }
    if (!scanner.seesLiteral) return scanner.address();
    const { at } = scanner;
    const word = asInt(scanner.literal("a literal"));
    if (role === "unused" || word === 0) return word;
    throw scanner.error(
      `\`${opcode.name}\` takes an address here; put the value in \`globalMem\` or \`seti64\` it`,
      at,
    );
  }

  #id(): Int {
    this.#scanner.require("#", "the statement's number, such as `#0`");
    return this.#scanner.integer("a number after `#`");
  }

  *#dependencies(): Stages<Int[]> {
    const scanner = this.#scanner;
    const dependencies: Int[] = [];
    if (!scanner.take("<-")) return dependencies;
    scanner.require("[");
    while (!scanner.take("]")) {
      if (dependencies.length > 0) scanner.require(",", "`,` or `]`");
      if (endsStage(dependencies.push(this.#id()))) yield;
    }
    return dependencies;
  }
}

export function readAga(source: SourceFile): Stages<Image> {
  return new Reader(source).read();
}
