// The grammar of types and of constants.
import { Numbering } from "../sandbox/numbering.ts";
import { didYouMean } from "../sandbox/suggest.ts";
import type { Lexer, Token } from "./lexer.ts";
import { MAX_DEPTH, tooLarge, typeTooDeep } from "./limits.ts";
import type { Literal } from "./syntax.ts";
import type { Signature, Type, TypeTable } from "./types.ts";
import { LARGEST_NAT } from "./words.ts";

/** Reads the types of one signature or definition, numbering their variables as they appear. */
export class TypeParser {
  readonly #variables = new Numbering<string>();
  readonly #binders: string[] = [];

  constructor(private readonly lexer: Lexer, private readonly types: TypeTable) {}

  get variables(): string[] {
    return [...this.#variables.items];
  }

  signature(): Signature {
    const input = this.#sum(1);
    this.lexer.expect("<->", "between the two types of a signature");
    return { input, output: this.#sum(1), variables: this.variables };
  }

  atom(depth = 1): Type {
    if (depth > MAX_DEPTH) throw typeTooDeep();
    const lexer = this.lexer;
    const types = this.types;
    const token = lexer.next();
    switch (token.key) {
      case "0":
        return types.zero;
      case "1":
        return lexer.accept("/") ? types.branch("fraction", this.atom(depth + 1)) : types.one;
      case "-":
        return types.branch("negative", this.atom(depth + 1));
      case "nat":
      case "int":
      case "bool":
        return types[token.key];
      case "list": {
        this.#binders.push("");
        const element = this.atom(depth + 1);
        this.#binders.pop();
        return types.list(element);
      }
      case "?":
        return types.leaf("variable", this.#variables.add(lexer.expectKind("name", "a name after `?`").text));
      case "(": {
        const type = this.#sum(depth + 1);
        lexer.expect(")", "to close the type");
        return type;
      }
    }
    if (token.kind !== "name") throw lexer.unexpected("a type", token);
    return this.#named(token, depth);
  }

  #named(name: Token, depth: number): Type {
    const lexer = this.lexer;
    const level = this.#binders.lastIndexOf(name.text);
    const dotted = lexer.accept(".");
    if (dotted && level >= 0 && lexer.token.key !== "(") throw lexer.unexpected("`(` to open the recursive type");
    if (dotted && lexer.accept("(")) {
      this.#binders.push(name.text);
      const body = this.#sum(depth + 1);
      this.#binders.pop();
      lexer.expect(")", "to close the recursive type");
      return this.types.branch("recursive", body);
    }
    if (level >= 0) return this.types.leaf("binder", this.#binders.length - 1 - level);
    const remedy = didYouMean(name.text, ["nat", "int", "bool", "list"]) || `; a variable is written \`?${name.text}\``;
    throw lexer.source.error("NameError", `there is no type \`${name.text}\`${remedy}`, name.offset);
  }

  #sum(depth: number): Type {
    const terms: Type[] = [];
    do {
      const factors = [this.atom(depth)];
      while (this.lexer.accept("*")) factors.push(this.atom(depth));
      terms.push(factors.reduceRight((rest, factor) => this.types.branch("product", factor, rest)));
    } while (this.lexer.accept("+"));
    return terms.reduceRight((rest, term) => this.types.branch("sum", term, rest));
  }
}

export function parseLiteral(lexer: Lexer, depth = 1): Literal {
  if (depth > MAX_DEPTH) throw tooLarge("a constant nests too deeply", MAX_DEPTH, "pass it as an argument");
  const token = lexer.next();
  const { offset } = token;
  switch (token.key) {
    case "true":
    case "false":
      return { kind: token.key, offset };
    case "left":
    case "right":
    case "fold":
      return { kind: token.key, offset, inner: parseLiteral(lexer, depth + 1) };
    case "-":
      return { kind: "negative", offset, inner: parseLiteral(lexer, depth + 1) };
    case "(": {
      if (lexer.accept(")")) return { kind: "unit", offset };
      const first = parseLiteral(lexer, depth + 1);
      const second = lexer.accept(",") ? parseLiteral(lexer, depth + 1) : undefined;
      lexer.expect(")", "to close the constant");
      return second ? { kind: "pair", offset, first, second } : first;
    }
  }
  if (token.kind !== "digits") throw lexer.unexpected("a constant, such as `()`, `3`, `true` or `left ()`", token);
  if (token.text === "1" && lexer.accept("/")) {
    return { kind: "fraction", offset, inner: parseLiteral(lexer, depth + 1) };
  }
  const value = Number(token.text);
  if (value > LARGEST_NAT) throw lexer.source.error("SyntaxError", `a nat is at most ${LARGEST_NAT}`, offset);
  return { kind: "nat", offset, value };
}
