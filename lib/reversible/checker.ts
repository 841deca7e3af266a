// Pushes a definition's input type through its terms, and flattens them into typed instructions.
import { clip, type IrisError } from "../sandbox/errors.ts";
import type { SourceFile } from "../sandbox/source.ts";
import { didYouMean } from "../sandbox/suggest.ts";
import type { Stages } from "../sandbox/stages.ts";
import { located } from "./limits.ts";
import { KEYWORDS } from "./parser.ts";
import { rulesFor } from "./rules.ts";
import { type Definition, type Literal, literalText, type Module, type Term } from "./syntax.ts";
import { TypeWriter } from "./type-text.ts";
import type { Signature, Type, TypeTable } from "./types.ts";
import { Unifier } from "./unifier.ts";
import { familyOf, inverse, MNEMONICS, Op } from "./words.ts";

export interface Instruction {
  readonly opcode: number;
  readonly offset: number;
  readonly term?: Term;
  /** The types on either side of it, read forwards. Both delimiters of a combinator have the whole value's. */
  before: Type;
  after: Type;
  /** For a call, what the callee's variables stand for. */
  typeArguments?: readonly Type[];
  /** For a delimiter, the number of instructions in each half. */
  lengths?: readonly [number, number];
}

export interface CheckedFunction {
  readonly name: string;
  readonly signature: Signature;
  /** From START to END. */
  readonly instructions: readonly Instruction[];
}

interface Surroundings {
  readonly source: SourceFile;
  readonly types: TypeTable;
  readonly module: Module;
  readonly rule: (family: number) => Signature;
}

class DefinitionChecker {
  readonly #unifier: Unifier;
  readonly #instructions: Instruction[] = [];
  /** Annotations share the signature's variables; any other name stands for a type to infer. */
  readonly #scoped: (annotation: Type) => Type;
  /** A `fold` constant does not name its type, so it waits until the rest of the definition has. */
  #waitingFolds: { literal: Literal; type: Type }[] = [];
  offset: number;

  constructor(
    private readonly around: Surroundings,
    private readonly definition: Definition,
    private readonly signature: Signature,
  ) {
    this.#unifier = new Unifier(around.types);
    this.offset = definition.offset;
    const declared = new Map(signature.variables.map((name, index) => [name, index]));
    this.#scoped = around.types.substitution((variable) => {
      const index = declared.get(definition.variables[variable]);
      return index === undefined ? this.#unifier.unknown() : around.types.leaf("variable", index);
    });
  }

  check(): CheckedFunction {
    const { name, offset, endOffset, body } = this.definition;
    const { input, output } = this.signature;
    const instructions = this.#instructions;
    instructions.push({ opcode: Op.START, offset, before: input, after: input });
    const result = this.#sequence(body, input);
    this.offset = endOffset;
    if (!this.#unifier.unify(result, output)) {
      const [wanted, found] = this.#quote(output, result);
      throw this.#error("TypeError", `the signature of \`${name}\` promises ${wanted}, but its body gives ${found}`);
    }
    instructions.push({ opcode: Op.END, offset: endOffset, before: output, after: output });
    this.#settleFolds();
    const resolve = this.#unifier.resolver(this.around.types.anything);
    for (const instruction of instructions) {
      this.offset = instruction.offset;
      instruction.before = resolve(instruction.before);
      instruction.after = resolve(instruction.after);
      instruction.typeArguments = instruction.typeArguments?.map(resolve);
    }
    return { name, signature: this.signature, instructions };
  }

  #sequence(terms: readonly Term[], type: Type): Type {
    for (const term of terms) {
      this.offset = term.offset;
      type = term.halves ? this.#combinator(term, term.halves, type) : this.#instruction(term, type);
    }
    return type;
  }

  #combinator(term: Term, halves: NonNullable<Term["halves"]>, before: Type): Type {
    const instructions = this.#instructions;
    const { opcode } = term;
    const kind = opcode === Op.SUMS ? "sum" : "product";
    const parts: Type[] = [];
    this.#require(`the ${kind} combinator`, this.around.rule(opcode).input, before, parts);
    const opener: Instruction = { opcode, offset: term.offset, before, after: before };
    const start = instructions.push(opener);
    const first = this.#sequence(halves[0], parts[0]);
    const middle = instructions.length;
    const after = this.around.types.branch(kind, first, this.#sequence(halves[1], parts[1]));
    const lengths = opener.lengths = [middle - start, instructions.length - middle];
    instructions.push({ opcode: inverse(opcode), offset: term.endOffset!, before: after, after, lengths });
    return after;
  }

  #instruction(term: Term, before: Type): Type {
    const { opcode, offset, callee, annotation, literal } = term;
    const family = familyOf(opcode);
    const bindings: Type[] = [];
    const { input, output } = this.#signatureOf(term, bindings);
    if (family === Op.EXPN && annotation) bindings[0] = this.#scoped(annotation);
    if (literal) this.#literal(literal, bindings[0] = this.#unifier.unknown());
    this.offset = offset;

    const [from, to] = opcode === family ? [input, output] : [output, input];
    const what = opcode === Op.CALL ? callee : callee ? `uncall ${callee}` : MNEMONICS[opcode];
    const bare = family === Op.FOLD && !annotation;
    this.#require(
      `\`${what}\``,
      from,
      before,
      bindings,
      bare ? `; unless it is nat, name the type: \`${what}:T\`` : "",
    );
    const after = this.#unifier.instantiate(to, bindings);
    this.#instructions.push({ opcode, offset, term, before, after, typeArguments: callee ? bindings : undefined });
    return after;
  }

  #signatureOf({ opcode, callee, annotation }: Term, bindings: Type[]): Signature {
    const { types, module, rule } = this.around;
    if (callee !== undefined) {
      const signature = module.signatures.get(callee);
      if (signature) return signature;
      const remedy = didYouMean(callee, [...module.signatures.keys(), ...KEYWORDS.keys()]) || "; define it";
      throw this.#error("NameError", `there is no function or instruction \`${callee}\`${remedy}`);
    }
    if (familyOf(opcode) !== Op.FOLD) return rule(familyOf(opcode));
    const recursive = annotation ? this.#scoped(annotation) : types.nat;
    if (recursive.kind !== "recursive") {
      const [found] = this.#quote(recursive);
      throw this.#error("TypeError", `\`${MNEMONICS[opcode]}\` needs a recursive type, \`x.(…)\`, not ${found}`);
    }
    // Both sides are already in this definition's terms, so they go in as solved variables.
    bindings.push(types.unfold(recursive), recursive);
    return { input: types.leaf("variable", 0), output: types.leaf("variable", 1), variables: [] };
  }

  #require(what: string, pattern: Type, type: Type, bindings: Type[], remedy = ""): void {
    const given = [...bindings];
    if (this.#unifier.match(pattern, type, bindings)) return;
    const [wanted, found] = this.#quote(this.#unifier.instantiate(pattern, given), type);
    throw this.#error("TypeError", `${what} takes ${wanted}, but the value here has type ${found}${remedy}`);
  }

  #literal(literal: Literal, type: Type): void {
    const { types } = this.around;
    const unifier = this.#unifier;
    const shaped = (shape: Type): readonly Type[] => {
      if (unifier.unify(shape, type)) return shape.parts;
      throw this.#badLiteral(literal, this.#quote(shape, type));
    };
    this.offset = literal.offset;
    switch (literal.kind) {
      case "unit":
        return void shaped(types.one);
      case "true":
      case "false":
        return void shaped(types.bool);
      case "nat":
        return void shaped(types.nat);
      case "left":
      case "right": {
        const sides = shaped(types.branch("sum", unifier.unknown(), unifier.unknown()));
        return this.#literal(literal.inner, sides[literal.kind === "left" ? 0 : 1]);
      }
      case "negative":
      case "fraction":
        return this.#literal(literal.inner, shaped(types.branch(literal.kind, unifier.unknown()))[0]);
      case "pair": {
        const [first, second] = shaped(types.branch("product", unifier.unknown(), unifier.unknown()));
        this.#literal(literal.first, first);
        return this.#literal(literal.second, second);
      }
      case "fold": {
        const known = unifier.head(type);
        if (known.kind === "unknown") return void this.#waitingFolds.push({ literal, type });
        if (known.kind !== "recursive") throw this.#badLiteral(literal, ["`x.(…)`", ...this.#quote(known)]);
        return this.#literal(literal.inner, types.unfold(known));
      }
    }
  }

  /** Where nothing else names the type of a `fold` constant, it is nat, as for the bare instruction. */
  #settleFolds(): void {
    const { types } = this.around;
    while (this.#waitingFolds.length > 0) {
      const waiting = this.#waitingFolds;
      this.#waitingFolds = [];
      if (waiting.every(({ type }) => this.#unifier.head(type).kind === "unknown")) {
        this.#unifier.unify(waiting[0].type, types.nat);
      }
      for (const { literal, type } of waiting) {
        types.spend();
        this.#literal(literal, type);
      }
    }
  }

  #badLiteral(literal: Literal, [found, wanted]: string[]): IrisError {
    const text = clip(literalText(literal));
    return this.#error("TypeError", `the constant \`${text}\` has type ${found}, but ${wanted} is needed here`);
  }

  #quote(...types: Type[]): string[] {
    const writer = new TypeWriter(this.around.types, this.signature.variables);
    return types.map(this.#unifier.resolver()).map((type) => writer.quoted(type));
  }

  #error(code: "TypeError" | "NameError", message: string): IrisError {
    return this.around.source.error(code, message, this.offset, this.definition.name);
  }
}

function checkPairing(source: SourceFile, { signatures, definitions }: Module): void {
  for (const { name, offset } of definitions.values()) {
    if (signatures.has(name)) continue;
    const unused = [...signatures.keys()].filter((other) => !definitions.has(other));
    const remedy = didYouMean(name, unused) || `; add \`${name}: type <-> type\``;
    throw source.error("TypeError", `\`${name}\` has no signature${remedy}`, offset);
  }
  for (const [name, { offset }] of signatures) {
    if (definitions.has(name)) continue;
    throw source.error("NameError", `\`${name}\` has no definition; add \`${name} = instructions.\``, offset);
  }
}

export function* check(source: SourceFile, module: Module, types: TypeTable): Stages<CheckedFunction[]> {
  checkPairing(source, module);
  const around = { source, module, types, rule: rulesFor(types) };
  const checked: CheckedFunction[] = [];
  for (const definition of module.definitions.values()) {
    const checker = new DefinitionChecker(around, definition, module.signatures.get(definition.name)!);
    try {
      checked.push(checker.check());
    } catch (thrown) {
      throw located(thrown, source, checker.offset, definition.name);
    }
    yield;
  }
  return checked;
}
