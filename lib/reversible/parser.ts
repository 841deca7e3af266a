import type { SourceFile } from "../sandbox/source.ts";
import type { Stages } from "../sandbox/stages.ts";
import { Lexer, type Token } from "./lexer.ts";
import { located, MAX_TERM_NESTING, tooLarge } from "./limits.ts";
import { parseLiteral, TypeParser } from "./operand-parser.ts";
import type { Declaration, Definition, Module, Term } from "./syntax.ts";
import type { TypeTable } from "./types.ts";
import { familyOf, MNEMONICS, Op } from "./words.ts";

/** The instructions that a program may name. START and END are implied, so those words stay free. */
export const KEYWORDS: ReadonlyMap<string, number> = new Map(
  MNEMONICS.filter((text) => /^\w/.test(text) && text !== "start" && text !== "end")
    .map((text) => [text, MNEMONICS.indexOf(text)]),
);

/** Reads the body of one definition. */
class BodyParser {
  constructor(private readonly lexer: Lexer, private readonly annotations: TypeParser) {}

  sequence(depth: number, terms: Term[] = []): Term[] {
    if (depth > MAX_TERM_NESTING) {
      throw tooLarge("brackets nest too deeply", MAX_TERM_NESTING, "move the inner part into a function");
    }
    const lexer = this.lexer;
    for (;;) {
      const { kind, offset } = lexer.token;
      if (kind === "name") terms.push(this.#instruction(lexer.next()));
      else if (lexer.accept("+{")) terms.push(this.#combinator(Op.SUMS, offset, "+", "}+", depth));
      else if (lexer.accept("*{")) terms.push(this.#combinator(Op.PRODS, offset, "*", "}*", depth));
      else if (lexer.accept("(")) this.#parenthesised(offset, depth, terms);
      else if (!lexer.accept(";")) return terms;
    }
  }

  #parenthesised(offset: number, depth: number, terms: Term[]): void {
    const lexer = this.lexer;
    if (lexer.accept("+")) terms.push(this.#combinator(Op.SUMS, offset, ",", ")", depth));
    else if (lexer.accept("*")) terms.push(this.#combinator(Op.PRODS, offset, ",", ")", depth));
    else {
      this.sequence(depth + 1, terms);
      lexer.expect(")", "to close the group");
    }
  }

  #combinator(opcode: number, offset: number, separator: string, closer: string, depth: number): Term {
    const what = opcode === Op.SUMS ? "sum" : "product";
    const first = this.sequence(depth + 1);
    this.lexer.expect(separator, `between the halves of the ${what} combinator`);
    const second = this.sequence(depth + 1);
    const endOffset = this.lexer.expect(closer, `to close the ${what} combinator`).offset;
    return { opcode, offset, halves: [first, second], endOffset };
  }

  #instruction({ key, text, offset }: Token): Term {
    const lexer = this.lexer;
    const opcode = KEYWORDS.get(key);
    if (opcode === undefined) {
      if (lexer.token.key !== ":" && lexer.token.key !== "=") return { opcode: Op.CALL, offset, callee: text };
      const message = `\`${text}${lexer.token.text}\` begins a declaration; end the definition before it with \`.\``;
      throw lexer.source.error("SyntaxError", message, offset);
    }
    switch (familyOf(opcode)) {
      case Op.CALL:
        return { opcode, offset, callee: lexer.expectKind("name", `a function's name after \`${key}\``).text };
      case Op.FOLD:
      case Op.EXPN:
        return { opcode, offset, annotation: lexer.accept(":") ? this.annotations.atom() : undefined };
      case Op.EXPF:
        return { opcode, offset, literal: lexer.accept(":") ? parseLiteral(lexer) : { kind: "unit", offset } };
      case Op.READ:
        lexer.expect(":", `and a channel number after \`${key}\``);
        return { opcode, offset, channel: Number(lexer.expectKind("digits", "a channel number").text) };
      default:
        if (lexer.token.key === ":") throw lexer.source.error("SyntaxError", `\`${key}\` takes no operand`, offset);
        return { opcode, offset };
    }
  }
}

function* parseDeclarations(lexer: Lexer, types: TypeTable): Stages<Module> {
  const { source } = lexer;
  const signatures = new Map<string, Declaration>();
  const definitions = new Map<string, Definition>();
  while (lexer.token.kind !== "end") {
    const { text: name, key, offset } = lexer.expectKind("name", "`name: type <-> type` or `name = instructions.`");
    if (KEYWORDS.has(key)) {
      throw source.error("SyntaxError", `\`${name}\` is an instruction; give the function another name`, offset);
    }
    const isSignature = lexer.accept(":");
    if (!isSignature) lexer.expect("=", `or \`:\` after \`${name}\``);
    const earlier = (isSignature ? signatures : definitions).get(name);
    if (earlier) {
      const what = `${isSignature ? "signature" : "definition"} on line ${source.position(earlier.offset).line}`;
      throw source.error("NameError", `\`${name}\` already has a ${what}; rename or remove one`, offset);
    }
    const typeParser = new TypeParser(lexer, types);
    if (isSignature) {
      signatures.set(name, { ...typeParser.signature(), offset });
    } else {
      const body = new BodyParser(lexer, typeParser).sequence(0);
      const endOffset = lexer.expect(".", `to end the definition of \`${name}\``).offset;
      definitions.set(name, { name, offset, endOffset, body, variables: typeParser.variables });
    }
    yield;
  }
  return { signatures, definitions };
}

export function* parse(source: SourceFile, types: TypeTable): Stages<Module> {
  const lexer = new Lexer(source);
  try {
    return yield* parseDeclarations(lexer, types);
  } catch (thrown) {
    throw located(thrown, source, lexer.token.offset);
  }
}
