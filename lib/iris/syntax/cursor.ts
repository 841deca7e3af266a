import { clip, type IrisError } from "../../sandbox/errors.ts";
import type { SourceFile } from "../../sandbox/source.ts";
import { KEYWORDS, type Token, tokenize, type TokenKind } from "./lexer.ts";
import type { Name, Span } from "./tree.ts";

/** The deepest that brackets and the tree may nest, so that every pass can recurse. */
export const MAX_NESTING = 256;

export const TOO_DEEP = `this is nested more than ${MAX_NESTING} levels deep; move some of it into a \`let\``;

export const isCapitalized = (name: string): boolean => name.charCodeAt(0) >= 65 && name.charCodeAt(0) <= 90;

/** The parser's place in the tokens of one source. */
export class Cursor {
  readonly source: SourceFile;
  readonly tokens: Token[];
  readonly comments: Span[];
  index = 0;
  token: Token;
  /** Where the last token taken ends. */
  end = 0;
  /** In an instance, `name =` starts the next method. */
  inInstance = false;
  /** How far the last look past an `and` got, so that no token is scanned twice. */
  parametersEnd = 0;
  #depth = 0;

  constructor(source: SourceFile) {
    const { tokens, comments } = tokenize(source);
    this.source = source;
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

  /** Expects the token that pairs with `opener`, and says where that was if it is missing. */
  close(kind: TokenKind, opener: Token): void {
    if (this.accept(kind)) return;
    const { line } = this.source.position(opener.start);
    throw this.unexpected(`\`${kind}\` to go with the \`${opener.kind}\` on line ${line}`);
  }

  name(wanted: string): Name {
    const { text, start, end } = this.token;
    if (this.accept("name")) return { text, start, end };
    const reserved = (KEYWORDS as readonly string[]).includes(this.token.kind);
    throw this.unexpected(wanted, reserved ? "that is a keyword, so it cannot be a name" : undefined);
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

  unexpected(wanted: string, hint = this.#hint()): IrisError {
    const { kind, start, end } = this.token;
    let found = `\`${clip(this.source.text.slice(start, end), 40)}\``;
    if (kind === "end") found = "the end of the input";
    if (kind === "string") found = "a string";
    return this.error(`expected ${wanted}, found ${found}${hint ? `; ${hint}` : ""}`);
  }

  /** The likely remedy for a habit from another language. */
  #hint(): string | undefined {
    const { kind, start, end } = this.token;
    const pair = this.source.text.slice(start, start + 2);
    const withPrevious = this.end === start ? this.source.text.slice(start - 1, end) : "";
    if (pair === "=>" || withPrevious === "=>") return "an arrow is written `->`";
    if (pair === "//" || pair === "/*" || withPrevious === "//" || withPrevious === "/*") {
      return "comments start with `--`";
    }
    if (withPrevious === "++") return "join strings with `str_concat a b` and lists with `list_concat a b`";
    if (withPrevious === "**") return "write `pow a b`";
    if (kind === "[") return "a list is a tuple: write `(1, 2, 3)`, and `list_nth xs i` for an item";
    if (kind === "=") return "to compare, write `==`";
    if (kind === "hash") return "a hash belongs after `import`, and comments start with `--`";
    if (kind === "\\" || kind === "if" || kind === "match") return "as an argument, it needs parentheses";
    if (this.atWord("and")) return "only `let rec` goes on with `and`; for logic, write `&&`";
  }
}
