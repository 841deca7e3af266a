import { describeCharacter } from "../../sandbox/decode.ts";
import { clip, type IrisError } from "../../sandbox/errors.ts";
import type { SourceFile } from "../../sandbox/source.ts";

const PUNCTUATION = "{}()[]=_@$?#";
type Punctuation = "{" | "}" | "(" | ")" | "[" | "]" | "=" | "_" | "@" | "$" | "?" | "#";
export type TokenKind = Punctuation | "name" | "global" | "natural" | "float" | "end";

const COMMENT_MARK = /\/\*|\*\//g;

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isLetter = (code: number): boolean => (code | 32) >= 97 && (code | 32) <= 122;
const isSpace = (code: number): boolean => code === 32 || code === 10 || code === 9 || code === 12;

/** A cursor over the tokens of one source. */
export class Lexer {
  kind: TokenKind = "end";
  start = 0;
  #end = 0;

  constructor(readonly source: SourceFile) {
    this.advance();
  }

  get text(): string {
    return this.source.text.slice(this.start, this.#end);
  }

  advance(): void {
    this.start = this.#skipBlanks(this.#end);
    this.#end = this.start;
    this.kind = this.#scan();
  }

  accept(kind: TokenKind): boolean {
    if (this.kind !== kind) return false;
    this.advance();
    return true;
  }

  expect(kind: TokenKind, purpose: string): void {
    if (!this.accept(kind)) throw this.unexpected(`\`${kind}\` ${purpose}`);
  }

  unexpected(wanted: string): IrisError {
    const found = this.kind === "end" ? "the end of the file" : `\`${clip(this.text)}\``;
    return this.error(`expected ${wanted}, but found ${found}`);
  }

  error(message: string, offset = this.start): IrisError {
    return this.source.error("SyntaxError", message, offset);
  }

  #scan(): TokenKind {
    const { text } = this.source;
    if (this.start >= text.length) return "end";
    const first = text[this.start];
    if (PUNCTUATION.includes(first)) {
      this.#end++;
      return first as Punctuation;
    }
    if (first === ":") return this.#scanGlobal();
    if (first === "+" || first === "-") return this.#scanNumber("float");
    const code = text.codePointAt(this.start)!;
    if (isDigit(code)) return this.#scanNumber("natural");
    if (isLetter(code) || (code > 127 && /\p{ID_Start}/u.test(String.fromCodePoint(code)))) {
      this.#skipWord();
      return "name";
    }
    const hint = first === "," || first === ";" ? "; Ivy separates trees with spaces alone" : "";
    throw this.error(`unexpected character ${describeCharacter(code)}${hint}`);
  }

  #scanGlobal(): TokenKind {
    const { text } = this.source;
    do {
      const group = this.#end;
      this.#end += 2;
      if (!text.startsWith("::", group) || !this.#skipWord()) {
        throw this.error("a global name is written `::name` or `::group::name`", group);
      }
    } while (text[this.#end] === ":");
    return "global";
  }

  /** Takes in more than a number can hold, so that `1.5` or `+1x` is refused whole. */
  #scanNumber(kind: TokenKind): TokenKind {
    const { text } = this.source;
    const joiners = kind === "float" ? ".+-" : ".";
    this.#skipWord();
    while (this.#end < text.length && joiners.includes(text[this.#end])) {
      this.#end++;
      this.#skipWord();
    }
    return kind;
  }

  #skipWord(): boolean {
    const { text } = this.source;
    const start = this.#end;
    while (this.#end < text.length) {
      const code = text.codePointAt(this.#end)!;
      const continues = code < 128
        ? isLetter(code) || isDigit(code) || code === 95
        : /\p{ID_Continue}/u.test(String.fromCodePoint(code));
      if (!continues) break;
      this.#end += code > 0xffff ? 2 : 1;
    }
    return this.#end > start;
  }

  #skipBlanks(offset: number): number {
    const { text } = this.source;
    while (offset < text.length) {
      if (isSpace(text.charCodeAt(offset))) offset++;
      else if (text[offset] !== "/") break;
      else if (text[offset + 1] === "/") offset = text.indexOf("\n", offset) + 1 || text.length;
      else if (text[offset + 1] === "*") offset = this.#skipBlockComment(offset);
      else break;
    }
    return offset;
  }

  /** Block comments nest, and one left open runs to the end of the file. */
  #skipBlockComment(offset: number): number {
    const { text } = this.source;
    let depth = 0;
    do {
      COMMENT_MARK.lastIndex = offset;
      if (!COMMENT_MARK.test(text)) return text.length;
      offset = COMMENT_MARK.lastIndex;
      depth += text[offset - 1] === "*" ? 1 : -1;
    } while (depth > 0);
    return offset;
  }
}
