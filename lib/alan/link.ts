// Checks every address and event of an image, and resolves them.
import { clip, type ErrorCode, IrisError } from "../sandbox/errors.ts";
import { endsStage, type Stages } from "../sandbox/stages.ts";
import { errorAt, type Image, inputKind, roleOf, type Statement } from "./formats/image.ts";
import { CLOSURE_CELLS, LARGEST_FRAME } from "./frame.ts";
import { ANY, type Kind } from "./opcodes/kinds.ts";
import { type Instruction, NO_SLOT, type Operand, type Program, type ProgramEvent, Routine } from "./program.ts";
import { asInt, type Int, MIN_INT, type Word } from "./values.ts";

const constant = (value: unknown): Operand => ({ slot: NO_SLOT, read: ANY.read, constant: value });
const UNUSED = constant(0);

/** Refuses the argument that is being linked. */
type Refuse = (code: ErrorCode, message: string) => IrisError;

class Linker {
  readonly #events: ProgramEvent[];
  readonly #globals: ReadonlyMap<Int, Word | string>;

  constructor(private readonly image: Image) {
    this.#events = image.events.map(({ name, payload }) => ({ name, payload, handlers: [], isClosure: false }));
    this.#globals = new Map(image.globals.map(({ address, value }) => [address, value]));
  }

  *link(): Stages<Program> {
    const { origin, blocks } = this.image;
    const routines = blocks.map(({ event, size, at }) => {
      if (size < 0 || size > LARGEST_FRAME) {
        throw errorAt(origin, "SyntaxError", `a frame has from 0 to ${LARGEST_FRAME} cells, not ${size}`, at);
      }
      const routine = new Routine(this.#events[event].name, Number(size), at);
      this.#events[event].handlers.push(routine);
      return routine;
    });
    let count = 0;
    for (const [index, routine] of routines.entries()) {
      const instructions: Instruction[] = [];
      for (const statement of blocks[index].statements) {
        instructions.push(this.#instruction(statement, routine));
        if (endsStage(count++)) yield;
      }
      routine.instructions = instructions;
      const written = routine.instructions.flatMap(({ opcode, operands, output }) =>
        opcode.inPlace ? [output, operands[0].slot] : output
      );
      routine.written = [...new Set(written)].filter((slot) => slot !== NO_SLOT);
      if (endsStage(count++)) yield;
    }
    return { origin, events: this.#events };
  }

  #instruction(statement: Statement, routine: Routine): Instruction {
    const { opcode, args, argsAt, at } = statement;
    let output = NO_SLOT;
    let closure: Routine | undefined;
    const operands = args.map((word, position) => {
      const refuse: Refuse = (code, message) =>
        this.image.origin.locate(new IrisError(code, message), argsAt[position], routine.name);
      const role = roleOf(opcode, position);
      if (role === "literal" || role === "event") return constant(opcode.inputs[position].read(word));
      if (role === "closure") closure = this.#closure(word as number, routine, refuse);
      if (role === "output") output = this.#slot(word, routine, refuse);
      const kind = inputKind(statement, position, this.image.events, this.#globalWord);
      if (kind === undefined) return UNUSED;
      if (this.#globals.has(word) && !(opcode.inPlace && position === 0)) return this.#global(word, kind, refuse);
      return { slot: this.#slot(word, routine, refuse), read: kind.read, constant: undefined };
    });
    return { opcode, operands, output, closure, at };
  }

  readonly #globalWord = (address: Int): Int | undefined => {
    const value = this.#globals.get(address);
    return value === undefined || typeof value === "string" ? undefined : asInt(value);
  };

  #global(address: Int, kind: Kind<unknown>, refuse: Refuse): Operand {
    // A word of zeros is also the empty string, whatever type it was written with.
    const value = this.#globalWord(address) === 0 ? 0 : this.#globals.get(address)!;
    const isFixed = typeof value !== "string";
    if (value !== 0 && kind.holds === (isFixed ? "variable" : "fixed")) {
      throw refuse(
        "TypeError",
        `@${address} is ${isFixed ? "a fixed value" : "a string"}, where a ${kind.holds} value must stand`,
      );
    }
    try {
      return constant(kind.read(value));
    } catch (error) {
      throw error instanceof IrisError ? refuse(error.code, `${error.message} at @${address}`) : error;
    }
  }

  #slot(address: Int, { cells }: Routine, refuse: Refuse): number {
    if (address >= 0 && address < cells) return CLOSURE_CELLS + Number(address);
    if (address < MIN_INT + BigInt(CLOSURE_CELLS)) return Number(BigInt(address) - MIN_INT);
    if (address >= 0) throw refuse("NameError", `@${address} is outside this frame, whose size is ${cells}`);
    if (this.#globals.has(address)) throw refuse("TypeError", `@${address} is a global, which cannot be changed`);
    throw refuse("NameError", `no global starts at @${address}`);
  }

  #closure(index: number, caller: Routine, refuse: Refuse): Routine {
    const event = this.#events[index];
    const [body] = event.handlers;
    const name = `\`${clip(event.name)}\``;
    if (body === undefined) throw refuse("NameError", `the closure ${name} has no body; the file may be cut short`);
    if (body.cells > caller.cells) {
      const sizes = `${name} has size ${body.cells}, but it runs in this frame, whose size is ${caller.cells}`;
      throw refuse("NameError", `the closure ${sizes}; make them the same`);
    }
    event.isClosure = true;
    return body;
  }
}

export function link(image: Image): Stages<Program> {
  return new Linker(image).link();
}
