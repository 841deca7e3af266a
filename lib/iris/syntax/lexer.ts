import { describeCharacter } from "../../sandbox/decode.ts";
import type { SourceFile } from "../../sandbox/source.ts";
import { atOnce, type Stages } from "../../sandbox/stages.ts";
import { codeAt, endOfWord, isDigit, isHexDigit, startsName } from "./characters.ts";
import { readNumber } from "./numbers.ts";
import { type OpenString, readString, resumeString, unclosedInterpolation } from "./strings.ts";
import { type Keyword, KEYWORDS, type Token, type TokenKind } from "./token.ts";
import type { Edition, Span } from "./tree.ts";

const KEYWORDS_BY_INITIAL: (readonly Keyword[])[] = new Array(128).fill([]);
for (const word of KEYWORDS) {
  KEYWORDS_BY_INITIAL[word.charCodeAt(0)] = [...KEYWORDS_BY_INITIAL[word.charCodeAt(0)], word];
}

const SINGLE_KINDS: (TokenKind | undefined)[] = new Array(128).fill(undefined);
for (const symbol of "()[]{},:.=\\|!+-*/%<>") SINGLE_KINDS[symbol.charCodeAt(0)] = symbol as TokenKind;

const HINTS: Readonly<Record<string, string>> = {
  "'": "strings take double quotes",
  "`": "strings take double quotes",
  "?": "`?.` and `??` come with `edition 2` at the top of the file",
  ";": "to do one thing and then another, write `let _ = first in second`",
  "&": "write `&&` for logic or `bitand a b` for bits",
  "^": "write `pow a b` or `bitxor a b`",
  "#": "comments start with `--`",
  "\u2014": "two hyphens start a comment",
  "\0": "the file may be binary or damaged",
  "\x1b": "it starts a terminal's colour code; copy the text without colours",
};

const TAB = 9;
const LINE_FEED = 10;
const RETURN = 13;
const SPACE = 32;
const BANG = 33;
const QUOTE = 34;
const HASH = 35;
const AMPERSAND = 38;
const MINUS = 45;
const LESS = 60;
const EQUALS = 61;
const GREATER = 62;
const LOWER_R = 114;
const BAR = 124;

const CHARACTERS_PER_STAGE = 2 ** 14;

/** A source's tokens, the last of kind "end", and the spans of its comments. */
export interface Lexed {
  readonly tokens: Token[];
  readonly comments: Span[];
}

/** For each open brace, the string that its closing one goes back to, if it is a `${`. */
type Braces = (OpenString | undefined)[];

export const tokenize = (source: SourceFile, edition: Edition): Lexed => atOnce(tokenizing(source, edition));

export function* tokenizing(source: SourceFile, edition: Edition): Stages<Lexed> {
  const lexed: Lexed = { tokens: [], comments: [] };
  const braces: Braces = [];
  let at = 0;
  while ((at = readStretch(source, edition, at, lexed, braces)) < source.text.length) yield;
  const unclosed = braces.find((open) => open !== undefined);
  if (unclosed) throw unclosedInterpolation(source, unclosed);
  // An error at the end points just past the last token, not at a blank line below it.
  const end = lexed.tokens.at(-1)?.end ?? 0;
  lexed.tokens.push({ kind: "end", start: end, end, text: "" });
  return lexed;
}

function endsWithDot(tokens: readonly Token[]): boolean {
  const kind = tokens.length > 0 ? tokens[tokens.length - 1].kind : undefined;
  return kind === "." || kind === "?.";
}

/** Gives where it stopped. */
function readStretch(
  source: SourceFile,
  edition: Edition,
  at: number,
  { tokens, comments }: Lexed,
  braces: Braces,
): number {
  const { text } = source;
  const stop = Math.min(at + CHARACTERS_PER_STAGE, text.length);
  while (at < stop) {
    const code = text.charCodeAt(at);
    if (code === SPACE || code === LINE_FEED || code === TAB || code === RETURN) {
      at++;
      continue;
    }
    if (code === MINUS && codeAt(text, at + 1) === MINUS) {
      const lineEnd = text.indexOf("\n", at);
      const end = lineEnd < 0 ? text.length : lineEnd;
      comments.push({ start: at, end });
      at = end;
      continue;
    }
    let token: Token;
    if (code === QUOTE || (code === LOWER_R && edition === 2 && codeAt(text, at + 1) === QUOTE)) {
      token = readString(source, at, edition, braces);
    } else if (startsName(code)) token = readWord(text, at, edition);
    else if (isDigit(code)) token = readNumber(source, at, endsWithDot(tokens), edition);
    else if (code === HASH) token = readHash(source, at);
    else if (edition === 1) token = readSymbol(source, at, code);
    else token = readSecondEditionSymbol(source, at, braces);
    tokens.push(token);
    at = token.end;
  }
  return at;
}

/** The first character is known to be the same. */
function goesOnAs(text: string, start: number, word: string): boolean {
  for (let at = 1; at < word.length; at++) if (text.charCodeAt(start + at) !== word.charCodeAt(at)) return false;
  return true;
}

function readWord(text: string, start: number, edition: Edition): Token {
  const end = endOfWord(text, start + 1);
  const candidates = KEYWORDS_BY_INITIAL[text.charCodeAt(start)];
  for (let index = 0; index < candidates.length; index++) {
    const keyword = candidates[index];
    if (keyword.length === end - start && goesOnAs(text, start, keyword)) {
      return { kind: keyword, start, end, text: keyword };
    }
  }
  const word = text.slice(start, end);
  return { kind: edition === 2 && (word === "null" || word === "try") ? word : "name", start, end, text: word };
}

function readHash(source: SourceFile, start: number): Token {
  let end = start + 1;
  while (isHexDigit(codeAt(source.text, end))) end++;
  if (end === start + 1 || startsName(codeAt(source.text, end))) throw unexpectedCharacter(source, start);
  return { kind: "hash", start, end, text: source.text.slice(start + 1, end) };
}

function pairKind(first: number, second: number): TokenKind | undefined {
  switch (second) {
    case EQUALS:
      if (first === EQUALS) return "==";
      if (first === BANG) return "!=";
      if (first === LESS) return "<=";
      return first === GREATER ? ">=" : undefined;
    case GREATER:
      if (first === MINUS) return "->";
      return first === BAR ? "|>" : undefined;
    case BAR:
      return first === BAR ? "||" : undefined;
    case AMPERSAND:
      return first === AMPERSAND ? "&&" : undefined;
  }
}

function readSymbol(source: SourceFile, start: number, code: number): Token {
  const pair = pairKind(code, codeAt(source.text, start + 1));
  if (pair) return { kind: pair, start, end: start + 2, text: "" };
  const single = SINGLE_KINDS[code];
  if (!single) throw unexpectedCharacter(source, start);
  return { kind: single, start, end: start + 1, text: "" };
}

/** The longer before the shorter. */
const SECOND_EDITION_SYMBOLS = ["...", "?.", "??", "?", "++", "//"] as const;

function readSecondEditionSymbol(source: SourceFile, start: number, braces: Braces): Token {
  const { text } = source;
  if (text[start] === "{") braces.push(undefined);
  const resumed = text[start] === "}" ? braces.pop() : undefined;
  if (resumed) return resumeString(source, start, resumed, braces);
  for (const symbol of SECOND_EDITION_SYMBOLS) {
    if (text.startsWith(symbol, start)) return { kind: symbol, start, end: start + symbol.length, text: "" };
  }
  return readSymbol(source, start, text.charCodeAt(start));
}

function unexpectedCharacter(source: SourceFile, at: number): Error {
  const codePoint = source.text.codePointAt(at)!;
  const character = String.fromCodePoint(codePoint);
  const hint = /\p{L}/u.test(character) ? "names are made of ASCII letters, digits and _" : HINTS[character];
  const message = `unexpected character ${describeCharacter(codePoint)}${hint ? `; ${hint}` : ""}`;
  return source.error("SyntaxError", message, at);
}
