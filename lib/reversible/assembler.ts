// Source to words. Words count variants, which depend on what a type variable stands for, so a generic function is
// encoded once for the host, which sees its variables as opaque, and once more for each other way that it is called.
import { decodingSource } from "../sandbox/decode.ts";
import { IrisError } from "../sandbox/errors.ts";
import { getOrCreate } from "../sandbox/get-or-create.ts";
import type { SourceFile } from "../sandbox/source.ts";
import { atOnce, endsStage, type Stages } from "../sandbox/stages.ts";
import { check, type CheckedFunction, type Instruction } from "./checker.ts";
import { type Constant, layOutFractionPair } from "./constants.ts";
import { located, MAX_SPECIALISATIONS, MAX_WORDS, tooLarge, tooManyWords } from "./limits.ts";
import { parse } from "./parser.ts";
import { operandType, type Program, type Routine, type Site } from "./program.ts";
import { type Literal, literalText } from "./syntax.ts";
import { TypeWriter } from "./type-text.ts";
import { type Type, TypeTable } from "./types.ts";
import { encodeC, encodeI, encodeS, familyOf, FOLD_CELL, FOLD_NAT, Op } from "./words.ts";

/** Types grow with each copy of a function that calls itself at a larger type; this stops it early. */
const MAX_RECURSIVE_COPIES = 64;
const LONGEST_LABEL_STEM = 200;

interface Instance {
  readonly checked: CheckedFunction;
  readonly typeArguments: readonly Type[];
  readonly routine: Routine;
  /** The instance whose call first asked for this one. */
  readonly caller: Instance | undefined;
}

class Assembler {
  readonly #functions: ReadonlyMap<string, CheckedFunction>;
  readonly #instances: Instance[] = [];
  readonly #instanceIndexes = new Map<string, number>();
  readonly #constants: Constant[] = [];
  readonly #constantIndexes = new Map<string, number>();
  readonly #words: number[] = [];
  readonly #sites: Site[] = [];
  #reservedWords = 0;
  #lastSuffix = 0;

  constructor(
    private readonly source: SourceFile,
    private readonly types: TypeTable,
    functions: readonly CheckedFunction[],
  ) {
    this.#functions = new Map(functions.map((checked) => [checked.name, checked]));
  }

  *assemble(): Stages<Program> {
    for (const checked of this.#functions.values()) {
      try {
        this.#instanceOf(checked, checked.signature.variables.map((_, index) => this.types.leaf("variable", index)));
      } catch (thrown) {
        throw located(thrown, this.source, checked.instructions[0].offset, checked.name);
      }
      yield;
    }
    // Encoding a call may add to the list.
    for (const instance of this.#instances) yield* this.#encodeInstance(instance);
    return {
      source: this.source,
      types: this.types,
      code: Int32Array.from(this.#words),
      sites: this.#sites,
      routines: this.#instances.map((instance) => instance.routine),
      publicCount: this.#functions.size,
      constants: this.#constants,
    };
  }

  #substitution(typeArguments: readonly Type[]): (type: Type) => Type {
    return this.types.substitution((variable) => typeArguments[variable] ?? this.types.anything);
  }

  #instanceOf(checked: CheckedFunction, given: readonly Type[], caller?: Instance): number {
    // Variables are renumbered so that calls which differ only in their names share one copy.
    this.types.spend(given.length);
    let variables = 0;
    const typeArguments = given.map(this.types.substitution(() => this.types.leaf("variable", variables++)));
    const key = `${checked.name} ${typeArguments.map((type) => type.id)}`;
    const known = this.#instanceIndexes.get(key);
    if (known !== undefined) return known;

    if (caller) this.#checkGrowth(checked, caller);
    const start = this.#reservedWords;
    this.#reservedWords += checked.instructions.length;
    if (this.#reservedWords > MAX_WORDS) throw tooManyWords();
    const substitute = this.#substitution(typeArguments);
    const routine = {
      name: checked.name,
      label: caller ? this.#unusedLabel(checked.name) : checked.name,
      input: substitute(checked.signature.input),
      output: substitute(checked.signature.output),
      start,
      end: this.#reservedWords - 1,
    };
    this.#instanceIndexes.set(key, this.#instances.length);
    return this.#instances.push({ checked, typeArguments, routine, caller }) - 1;
  }

  #checkGrowth(checked: CheckedFunction, caller: Instance): void {
    let copies = 0;
    for (let outer: Instance | undefined = caller; outer; outer = outer.caller) {
      this.types.spend();
      if (outer.checked === checked) copies++;
    }
    if (copies >= MAX_RECURSIVE_COPIES) {
      const cause = `\`${checked.name}\` calls itself at ever larger types, and each needs its own code`;
      throw new IrisError("TypeError", `${cause}; make the recursive call at the function's own type`);
    }
    if (this.#instances.length - this.#functions.size >= MAX_SPECIALISATIONS) {
      throw tooLarge("generic functions are used at too many types", MAX_SPECIALISATIONS, "split the program");
    }
  }

  #unusedLabel(name: string): string {
    for (;;) {
      const label = `${name.slice(0, LONGEST_LABEL_STEM)}__${++this.#lastSuffix}`;
      if (!this.#functions.has(label)) return label;
    }
  }

  *#encodeInstance(instance: Instance): Stages {
    const { checked, routine } = instance;
    const substitute = this.#substitution(instance.typeArguments);
    for (const instruction of checked.instructions) {
      const { offset, before, after } = instruction;
      try {
        const site = { routine, offset, before: substitute(before), after: substitute(after) };
        this.#words.push(this.#encode(instruction, site, instance, substitute));
        this.#sites.push(site);
      } catch (thrown) {
        throw located(thrown, this.source, offset, checked.name);
      }
      if (endsStage(this.#words.length)) yield;
    }
  }

  #encode(instruction: Instruction, site: Site, instance: Instance, substitute: (type: Type) => Type): number {
    const { opcode, term, lengths } = instruction;
    switch (familyOf(opcode)) {
      case Op.SWAPS:
      case Op.DIST: {
        const sum = opcode === Op.SWAPS ? site.before : (opcode === Op.DIST ? site.before : site.after).parts[0];
        return encodeS(opcode, sum.parts[0].variants, sum.parts[1].variants);
      }
      case Op.SUMS:
        return encodeC(opcode, site.before.parts[0].variants, ...lengths!);
      case Op.PRODS:
        return encodeI(opcode, lengths![opcode === Op.PRODS ? 0 : 1] + 1);
      case Op.FOLD:
        return encodeI(opcode, operandType(opcode, site) === this.types.nat ? FOLD_NAT : FOLD_CELL);
      case Op.EXPN:
        return encodeI(opcode, operandType(opcode, site).variants);
      case Op.EXPF:
        return encodeI(opcode, this.#constantOf(term!.literal!, operandType(opcode, site)));
      case Op.READ:
        this.#checkChannelType(operandType(opcode, site));
        return encodeI(opcode, term!.channel);
      case Op.CALL: {
        const typeArguments = instruction.typeArguments!.map(substitute);
        return encodeI(opcode, this.#instanceOf(this.#functions.get(term!.callee!)!, typeArguments, instance));
      }
      default:
        return encodeI(opcode);
    }
  }

  /** A negative value from outside would send the machine out through the wrong end of the entry function. */
  #checkChannelType(type: Type): void {
    if (!type.hasNegative) return;
    const found = new TypeWriter(this.types).quoted(type);
    throw new IrisError("TypeError", `a channel cannot carry ${found}, as the host has no negative values`);
  }

  #constantOf(literal: Literal, type: Type): number {
    const layout = layOutFractionPair(literal, type, this.types);
    const text = literalText(literal);
    const key = `${type.id} ${text}`;
    return getOrCreate(this.#constantIndexes, key, () => this.#constants.push({ text, layout }) - 1);
  }
}

export const loadProgram = (name: string, content: string | Uint8Array): Program =>
  atOnce(loadingProgram(name, content));

export function* loadingProgram(name: string, content: string | Uint8Array): Stages<Program> {
  const source = yield* decodingSource(name, content);
  const types = new TypeTable();
  const functions = yield* check(source, yield* parse(source, types), types);
  return yield* new Assembler(source, types, functions).assemble();
}
