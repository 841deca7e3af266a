// Parses text with faults in it, with the one parser. A declaration that does not parse is cut off where the layout
// suggests that the next begins. It is then read again, imagining what is missing and dropping what is in the way.
import { caught, IrisError, unlessRefused } from "../../../sandbox/errors.ts";
import { SourceFile } from "../../../sandbox/source.ts";
import { Cursor } from "../../syntax/cursor.ts";
import { parseLetItem } from "../../syntax/expressions.ts";
import { hintAt } from "../../syntax/hints.ts";
import { atCapabilities, parseCapabilities, parseItem } from "../../syntax/items.ts";
import { type Lexed, tokenize } from "../../syntax/lexer.ts";
import { editionOf, parseBounded } from "../../syntax/parser.ts";
import { unclosedString } from "../../syntax/strings.ts";
import type { Token, TokenKind } from "../../syntax/token.ts";
import type { CapabilityDeclaration, Edition, Item, Module, Name, Span } from "../../syntax/tree.ts";
import { edited } from "./document.ts";
import { type Fault, faultOf, offsetOf } from "./faults.ts";

const MOST_FAULTS = 100;
const MOST_DROPPED = 24;
const MOST_IMAGINED = 300;
/** A fault this few tokens after another is likely its echo. */
const ECHO_TOKENS = 3;
const OPENING_WORDS = new Set(["let", "type", "import", "val", "class", "instance", "allow", "deny"]);

type Declaration = Item | CapabilityDeclaration;

export interface Recovered {
  readonly syntax: Module;
  readonly tokens: readonly Token[];
  readonly faults: readonly Fault[];
  /** The declarations whose trees are partly guessed. */
  readonly damaged: readonly Span[];
}

/** Notes what is missing, and goes on as if it were there. */
class ForgivingCursor extends Cursor {
  readonly errors: IrisError[] = [];

  override missing(wanted: string, hint?: string): Span {
    this.#note(this.unexpected(wanted, hint));
    return { start: this.end, end: this.end };
  }

  override expect(kind: TokenKind, wanted?: string): Token {
    return this.at(kind) ? this.take() : { kind, text: "", ...this.missing(wanted ?? `\`${kind}\``) };
  }

  override close(kind: TokenKind, opener: Token, remedy?: string): void {
    const error = caught(() => super.close(kind, opener, remedy));
    if (error instanceof IrisError) this.#note(error);
  }

  override name(wanted: string): Name {
    return this.at("name") ? super.name(wanted) : { text: "", ...this.missing(wanted, hintAt(this)) };
  }

  #note(error: IrisError): void {
    if (this.errors.push(error) > MOST_IMAGINED) throw error;
  }
}

/**
 * Strings may span lines, so a quote that is left open takes the next for its end, and the lexer fails far below.
 * Gives the quote that is more likely to blame.
 */
function strayQuote(text: string): number | undefined {
  const marks = [...text.matchAll(/--.*|"""[^]*?"""|\br"[^"\n]*"|"(?:\\.|[^"\\\n])*"|"/g)];
  const strays = marks.filter(([mark]) => mark === '"').map(({ index }) => index);
  if (strays.length % 2 === 0) return undefined;
  const swallowsDeclaration = (at: number): boolean =>
    /^(?:let|type) /m.test(text.slice(at, text.indexOf('"', at + 1)));
  return strays.find((at, index) => index % 2 === 0 && swallowsDeclaration(at)) ?? strays.at(-1);
}

/** Blanks what the lexer refuses, which keeps every offset. */
function tokenizeAround(source: SourceFile, edition: Edition, faults: Fault[]): Lexed {
  let { text } = source;
  for (let attempt = 0, lastLine = 0;; attempt++) {
    const lexed = caught(() => tokenize(new SourceFile(source.name, text), edition));
    if (!(lexed instanceof IrisError)) return lexed;
    const stray = strayQuote(text) ?? Infinity;
    const isMisplaced = stray < Infinity && source.position(stray).line < lexed.trace[0].line;
    const error = isMisplaced ? unclosedString(source, { start: stray, quotes: '"' }) : lexed;
    const { line, column } = error.trace[0];
    const at = source.offset(line, column);
    const lineStart = source.offset(line, 1);
    const lineEnd = lineStart + source.lineText(line).length;
    if (line !== lastLine) faults.push(faultOf(error, source));
    lastLine = line;
    if (attempt >= MOST_FAULTS) {
      text = attempt === MOST_FAULTS ? text.slice(0, lineStart) : "";
      continue;
    }
    const isString = /^r?"/.test(text.slice(at, at + 2));
    const start = /\S/.test(text[at] ?? "") ? at : lineStart;
    const end = isString || start < at ? lineEnd : at + 1;
    text = edited(text, [{ start, end, text: (isString ? "0" : "").padEnd(end - start) }]);
  }
}

const isOpening = ({ kind, text }: Token): boolean => (kind === "name" || kind === text) && OPENING_WORDS.has(text);

class Recovery {
  readonly faults: Fault[] = [];
  readonly damaged: Span[] = [];
  readonly qualifiers = new Set<string>();
  readonly capabilities: CapabilityDeclaration[] = [];
  readonly items: Item[] = [];
  readonly lexed: Lexed;
  readonly #source: SourceFile;
  readonly #edition: Edition;
  readonly #unreadable: readonly Fault[];

  constructor(source: SourceFile, edition: Edition) {
    this.#source = source;
    this.#edition = edition;
    this.lexed = tokenizeAround(source, edition, this.faults);
    this.#unreadable = [...this.faults];
  }

  readFrom(index: number): void {
    const { tokens } = this.lexed;
    while (tokens[index].kind !== "end") {
      const cursor = this.#cursorAt(index);
      const whole = unlessRefused(() => this.#declaration(cursor));
      const isSound = whole !== undefined && (cursor.at("end") || isOpening(cursor.token));
      const next = isSound ? cursor.index : this.#boundaryAfter(index);
      const span = { start: tokens[index].start, end: tokens[next].kind === "end" ? Infinity : tokens[next].start };
      const isUnreadable = this.#unreadable.some(({ start }) => span.start <= start && start < span.end);
      const { declaration, errors } = isSound ? { declaration: whole, errors: [] } : this.#mend(index, next);
      if (errors.length > 0 || isUnreadable) this.damaged.push(span);
      if (!isUnreadable) this.#report(errors, tokens.slice(index, next + 1));
      if (declaration && "entries" in declaration) this.capabilities.push(declaration);
      else if (declaration) this.items.push(declaration);
      index = next;
    }
  }

  #cursorAt(index: number): Cursor {
    const cursor = new Cursor(this.#source, this.#edition, this.lexed);
    if (index > 0) cursor.rewind(index);
    return cursor;
  }

  #declaration(cursor: Cursor): Declaration {
    if (this.items.length === 0 && atCapabilities(cursor)) return parseCapabilities(cursor);
    const item = parseBounded(cursor, parseItem, 0);
    for (const qualifier of cursor.qualifiers) this.qualifiers.add(qualifier);
    return item;
  }

  /** The next opening word that is first on its line and indented no further, unless it is a `let … in`. */
  #boundaryAfter(first: number): number {
    const { tokens } = this.lexed;
    const placeOf = (index: number): { line: number; column: number } => this.#source.position(tokens[index].start);
    const margin = placeOf(first).column;
    for (let index = first + 1;; index++) {
      if (tokens[index].kind === "end") return index;
      if (!isOpening(tokens[index])) continue;
      const { line, column } = placeOf(index);
      if (column > margin || placeOf(index - 1).line === line) continue;
      if (tokens[index].kind !== "let" || this.faults.length >= MOST_FAULTS) return index;
      if (!this.#isLocal(index)) return index;
    }
  }

  /** If the `let` has a fault of its own, its line has to tell. */
  #isLocal(index: number): boolean {
    const cursor = this.#cursorAt(index);
    if (unlessRefused(() => parseLetItem(cursor))) return cursor.at("in");
    const line = this.#source.lineText(this.#source.position(this.lexed.tokens[index].start).line);
    return /^\s*let\b(?!.*\blet\b).*\bin\s*$/.test(line);
  }

  #mend(first: number, next: number): { declaration?: Declaration; errors: IrisError[] } {
    const tokens = this.lexed.tokens.slice(first, next);
    const { end } = tokens.at(-1)!;
    tokens.push({ kind: "end", start: end, end, text: "" });
    const errors: IrisError[] = [];
    for (let dropped = 0; tokens.length > 1 && dropped < 2 * MOST_DROPPED; dropped++) {
      const cursor = new ForgivingCursor(this.#source, this.#edition, { tokens, comments: [] });
      const result = caught(() => this.#declaration(cursor));
      if (!(result instanceof IrisError) && cursor.at("end")) {
        return { declaration: result, errors: [...errors, ...cursor.errors] };
      }
      const obstacle = result instanceof IrisError ? result : this.#whyLeftOver(cursor);
      // What follows a dropped token may be wrong only for the want of it.
      if (dropped === 0) errors.push(cursor.errors[0] ?? obstacle);
      if (!isOpening(tokens[0])) break;
      const offset = offsetOf(obstacle, this.#source);
      const at = Math.min(tokens.findIndex(({ start }) => start >= offset), tokens.length - 2);
      tokens.splice(at, dropped < MOST_DROPPED ? 1 : tokens.length - 1 - at);
    }
    return { errors };
  }

  /** What the parser says when it takes the rest for a declaration. */
  #whyLeftOver({ tokens, index, token }: Cursor): IrisError {
    const cursor = new Cursor(this.#source, this.#edition, { tokens, comments: [] });
    cursor.rewind(index);
    const result = caught(() => parseItem(cursor));
    return result instanceof IrisError ? result : cursor.error("start this declaration on a new line", token.start);
  }

  /** `tokens` end with the first after the declaration. */
  #report(errors: readonly IrisError[], tokens: readonly Token[]): void {
    const faults = errors.map((error) => faultOf(error, this.#source));
    let last: { line: number; index: number } | undefined;
    for (const fault of faults.filter(({ start }) => start >= faults[0].start)) {
      const { line } = this.#source.position(fault.start);
      const index = tokens.findIndex(({ start }) => start >= fault.start);
      const isEcho = last !== undefined && (line === last.line || index - last.index < ECHO_TOKENS);
      last = { line, index };
      if (isEcho || this.faults.length >= MOST_FAULTS) continue;
      const isCutOff = tokens.at(-1)!.kind !== "end";
      const message = isCutOff ? fault.message.replace("end of the input", "end of the declaration") : fault.message;
      this.faults.push({ ...fault, message });
    }
  }
}

export function parseAround(source: SourceFile, usual: Edition): Recovered {
  const named = caught(() => editionOf(source));
  const edition = named instanceof IrisError ? 2 : named ?? usual;
  const recovery = new Recovery(source, edition);
  const { lexed: { tokens, comments }, faults, damaged, qualifiers, capabilities, items } = recovery;
  if (named instanceof IrisError) faults.push(faultOf(named, source));
  const header = named && tokens.length > 2 ? { start: tokens[0].start, end: tokens[1].end } : undefined;
  recovery.readFrom(header ? 2 : 0);
  return { syntax: { source, edition, header, qualifiers, capabilities, items, comments }, tokens, faults, damaged };
}
