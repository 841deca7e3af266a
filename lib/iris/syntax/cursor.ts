import { clip, type IrisError } from "../../sandbox/errors.ts";
import type { SourceFile } from "../../sandbox/source.ts";
import { hintAt } from "./hints.ts";
import { type Lexed, tokenize } from "./lexer.ts";
import { isKeyword, isWord, type Token, type TokenKind } from "./token.ts";
import type { Edition, Name, Span } from "./tree.ts";

/** The deepest that brackets and the tree may nest, so that every pass can recurse. */
export const MAX_NESTING = 256;

export const TOO_DEEP = `this is nested more than ${MAX_NESTING} levels deep; move some of it into a \`let\``;

export const isCapitalized = (name: string): boolean => name.charCodeAt(0) >= 65 && name.charCodeAt(0) <= 90;

/** The parser's place in the tokens of one source. */
export class Cursor {
  readonly source: SourceFile;
  readonly edition: Edition;
  readonly tokens: Token[];
  readonly comments: Span[];
  readonly qualifiers: Set<string> = new Set();
  index = 0;
  token: Token;
  /** Where the last token taken ends. */
  end = 0;
  /** In an instance, `name =` starts the next method. */
  inInstance = false;
  /** How far the last look past an `and` got, so that no token is scanned twice. */
  parametersEnd = 0;
  #depth = 0;

  constructor(source: SourceFile, edition: Edition, { tokens, comments }: Lexed = tokenize(source, edition)) {
    this.source = source;
    this.edition = edition;
    this.tokens = tokens;
    this.comments = comments;
    this.token = tokens[0];
  }

  at(kind: TokenKind): boolean {
    return this.token.kind === kind;
  }

  atWord(word: string): boolean {
    return this.token.kind === "name" && this.token.text === word;
  }

  peek(distance = 1): Token {
    return this.tokens[Math.min(this.index + distance, this.tokens.length - 1)];
  }

  take(): Token {
    const taken = this.token;
    this.end = taken.end;
    this.token = this.tokens[++this.index];
    return taken;
  }

  rewind(index: number): void {
    this.index = index - 1;
    this.token = this.tokens[index - 1];
    this.take();
  }

  accept(kind: TokenKind): boolean {
    if (this.token.kind !== kind) return false;
    this.take();
    return true;
  }

  acceptWord(word: string): boolean {
    return this.atWord(word) && this.accept("name");
  }

  expect(kind: TokenKind, wanted?: string): Token {
    if (this.token.kind !== kind) throw this.unexpected(wanted ?? `\`${kind}\``);
    return this.take();
  }

  /** Something that the grammar needs is not here. The editor's cursor goes on, and gives the empty span for it. */
  missing(wanted: string, hint?: string): Span {
    throw this.unexpected(wanted, hint);
  }

  /** Expects the token that pairs with `opener`, and says where that was if it is missing. */
  close(kind: TokenKind, opener: Token, remedy?: string): void {
    if (this.accept(kind)) return;
    const { line } = this.source.position(opener.start);
    throw this.unexpected(`\`${kind}\` to go with the \`${opener.kind}\` on line ${line}`, hintAt(this) ?? remedy);
  }

  name(wanted: string): Name {
    const { text, start, end } = this.token;
    if (this.accept("name")) return { text, start, end };
    const reserved = isKeyword(this.token.kind);
    throw this.unexpected(wanted, reserved ? "that is a keyword, so it cannot be a name" : undefined);
  }

  /** In edition 2, any word or a string can name a field. */
  atFieldName(): boolean {
    return this.edition === 1 ? this.at("name") : isWord(this.token) || this.at("string");
  }

  fieldName(wanted = "a field name"): Name {
    if (!this.atFieldName()) return this.name(wanted);
    const { text, start, end } = this.take();
    return { text, start, end };
  }

  /** Whether no space stands before the current token. */
  get isTouching(): boolean {
    return this.token.start === this.end;
  }

  /** Items separated by commas, perhaps with a trailing one, up to and including `closer`. */
  list<Item>(opener: Token, closer: TokenKind, parseItem: (cursor: Cursor) => Item): Item[] {
    const items: Item[] = [];
    while (!this.at(closer)) {
      items.push(parseItem(this));
      if (!this.accept(",")) break;
    }
    this.close(closer, opener);
    return items;
  }

  /** Whether the list just closed was `(x)`, which groups, and not `(x,)`. */
  closedGroup(length: number): boolean {
    return length === 1 && this.tokens[this.index - 2].kind !== ",";
  }

  refuseDuplicates(names: readonly Name[], what: string): void {
    if (names.length < 2) return;
    const seen = new Set<string>();
    for (const { text, start } of names) {
      if (seen.has(text)) throw this.error(`the ${what} \`${clip(text)}\` appears twice; rename or remove one`, start);
      seen.add(text);
    }
  }

  descend(): void {
    if (++this.#depth > MAX_NESTING) throw this.error(TOO_DEEP);
  }

  ascend(): void {
    this.#depth--;
  }

  error(message: string, offset = this.token.start): IrisError {
    return this.source.error("SyntaxError", message, offset);
  }

  unexpected(wanted: string, hint = hintAt(this)): IrisError {
    const { kind, start, end } = this.token;
    let found = `\`${clip(this.source.text.slice(start, end), 40)}\``;
    if (kind === "end") found = "the end of the input";
    if (kind === "string" || kind === "templateHead") found = "a string";
    return this.error(`expected ${wanted}, found ${found}${hint ? `; ${hint}` : ""}`);
  }
}
