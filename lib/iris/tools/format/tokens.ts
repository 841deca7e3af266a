import type { SourceFile } from "../../../sandbox/source.ts";
import { tokenize } from "../../syntax/lexer.ts";
import type { Token, TokenKind } from "../../syntax/token.ts";
import type { Edition, Span } from "../../syntax/tree.ts";
import { BLANK, type Doc, verbatim } from "./layout.ts";

/**
 * Hands out the source's tokens in order, each with its comments. The formatter can only choose the space between
 * them, so it cannot drop a comment, move one past code, or respell a literal.
 */
export class Tokens {
  readonly edition: Edition;
  readonly #text: string;
  readonly #tokens: Token[];
  readonly #comments: Span[];
  #nextToken = 0;
  #nextComment = 0;
  /** Where the last token or comment handed out ends. */
  #end = 0;

  constructor(source: SourceFile, edition: Edition) {
    const { tokens, comments } = tokenize(source, edition);
    this.edition = edition;
    this.#text = source.text;
    this.#tokens = tokens;
    this.#comments = comments;
  }

  get next(): Token {
    return this.#tokens[this.#nextToken];
  }

  get previous(): Token {
    return this.#tokens[this.#nextToken - 1];
  }

  at(kind: TokenKind): boolean {
    return this.next.kind === kind;
  }

  /** Whether the author began a line with the next token. */
  get startsLine(): boolean {
    return this.#text.slice(this.previous.end, this.next.start).includes("\n");
  }

  /** The comments on lines of their own before the next token. */
  commentsBefore(): Doc {
    const docs: Doc[] = [];
    while (this.#commentIsNext()) docs.push(this.#blankBefore(this.#comments[this.#nextComment]), this.#comment(true));
    return docs.length === 0 ? "" : [docs, this.#blankBefore(this.next)];
  }

  /** The same, at a place where an empty line is kept even without a comment. */
  paragraph(): Doc {
    return [this.commentsBefore(), this.#blankBefore(this.next)];
  }

  /** Whether a line ends within this part of the source. */
  spansLines({ start, end }: Span): boolean {
    return this.#text.slice(start, end).includes("\n");
  }

  /** The next token or, as it is written, all up to `end`. */
  take(end = this.next.end): Doc {
    const before = this.commentsBefore();
    const written = this.#text.slice(this.next.start, end);
    const text = this.edition === 2 && written.includes("\n") ? verbatim(written) : written;
    while (this.next.start < end) this.#nextToken++;
    while (this.#comments[this.#nextComment]?.start < end) this.#nextComment++;
    this.#end = end;
    const trails = this.#commentIsNext() && !this.#gapBefore(this.#comments[this.#nextComment]).includes("\n");
    return before === "" && !trails ? text : [before, text, trails ? this.#comment(false) : ""];
  }

  /** Takes only the `>` of a `>=` that closes type arguments. */
  takeClosingAngle(): Doc {
    if (!this.at(">=")) return this.take();
    const before = this.commentsBefore();
    const { start, end } = this.next;
    this.#tokens[this.#nextToken] = { kind: "=", start: start + 1, end, text: "" };
    this.#end = start + 1;
    return [before, ">"];
  }

  #commentIsNext(): boolean {
    const comment = this.#comments[this.#nextComment];
    return comment !== undefined && (this.at("end") || comment.start < this.next.start);
  }

  #comment(ownLine: boolean): Doc {
    const { start, end } = this.#comments[this.#nextComment++];
    this.#end = end;
    return { kind: "comment", text: this.#text.slice(start, end).trimEnd(), ownLine };
  }

  #gapBefore({ start }: Span): string {
    return this.#text.slice(this.#end, start);
  }

  #blankBefore(span: Span): Doc {
    const gap = this.#gapBefore(span);
    return gap.indexOf("\n") === gap.lastIndexOf("\n") ? "" : BLANK;
  }
}
