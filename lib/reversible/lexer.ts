import { describeCharacter } from "../sandbox/decode.ts";
import { clip, type IrisError } from "../sandbox/errors.ts";
import type { SourceFile } from "../sandbox/source.ts";
import { MAX_TOKENS, tooLarge } from "./limits.ts";

const LONGEST_WORD = 256;
const TOKEN = /([A-Za-z_]\w*)|(\d+)|<->|[+*]\{|\}[+*]|[-+*\/().,:;=?]/y;
const BLANKS = " \t\n\f\v";

export interface Token {
  readonly kind: "name" | "digits" | "symbol" | "end";
  readonly text: string;
  /** The text in lower case, for comparing with keywords. */
  readonly key: string;
  readonly offset: number;
}

/** A cursor over a source's tokens. */
export class Lexer {
  token: Token;
  #count = 0;

  constructor(readonly source: SourceFile) {
    this.token = this.#scan(0);
  }

  next(): Token {
    const token = this.token;
    this.token = this.#scan(token.offset + token.text.length);
    return token;
  }

  accept(key: string): boolean {
    if (this.token.key !== key) return false;
    this.next();
    return true;
  }

  expect(key: string, purpose: string): Token {
    if (this.token.key !== key) throw this.unexpected(`\`${key}\` ${purpose}`);
    return this.next();
  }

  expectKind(kind: Token["kind"], wanted: string): Token {
    if (this.token.kind !== kind) throw this.unexpected(wanted);
    return this.next();
  }

  unexpected(wanted: string, token = this.token): IrisError {
    const found = token.kind === "end" ? "the end of the file" : `\`${clip(token.text)}\``;
    return this.source.error("SyntaxError", `expected ${wanted}, but found ${found}`, token.offset);
  }

  #skipBlanks(offset: number): number {
    const { text } = this.source;
    while (offset < text.length) {
      if (BLANKS.includes(text[offset])) offset++;
      else if (text.startsWith("//", offset)) offset = text.indexOf("\n", offset) + 1 || text.length;
      else break;
    }
    return offset;
  }

  #scan(from: number): Token {
    const { source } = this;
    const offset = this.#skipBlanks(from);
    // An error at the end points just after the last token, where something is missing.
    if (offset === source.text.length) return { kind: "end", text: "", key: "", offset: from };
    if (++this.#count > MAX_TOKENS) {
      throw source.locate(tooLarge("the source has too many tokens", MAX_TOKENS, "split it"), offset);
    }
    TOKEN.lastIndex = offset;
    const match = TOKEN.exec(source.text);
    if (match === null) {
      const hint = "{}".includes(source.text[offset]) ? "; combinators are written `+{ … }+` and `*{ … }*`" : "";
      const character = describeCharacter(source.text.codePointAt(offset)!);
      throw source.error("SyntaxError", `unexpected ${character}${hint}`, offset);
    }
    const [text, name, digits] = match;
    if (text.length > LONGEST_WORD) {
      throw source.locate(tooLarge("this word has too many characters", LONGEST_WORD, "shorten it"), offset);
    }
    return { kind: name ? "name" : digits ? "digits" : "symbol", text, key: text.toLowerCase(), offset };
  }
}
