import { describeCharacter } from "../../sandbox/decode.ts";
import { clip } from "../../sandbox/errors.ts";
import type { SourceFile } from "../../sandbox/source.ts";
import type { BinaryOperator, Span } from "./tree.ts";

/** Reserved words. `val`, `class`, `instance`, `where`, `allow`, `deny`, `and`, `when` and `exists` are not. */
export const KEYWORDS = [
  "let",
  "rec",
  "in",
  "type",
  "import",
  "as",
  "match",
  "with",
  "if",
  "then",
  "else",
  "forall",
  "true",
  "false",
  "requires",
  "ensures",
] as const;

type Punctuation = "(" | ")" | "[" | "]" | "{" | "}" | "," | ":" | "." | "=" | "->" | "\\" | "|" | "!";
type Keyword = typeof KEYWORDS[number];
export type TokenKind = Keyword | Punctuation | BinaryOperator | "name" | "int" | "float" | "string" | "hash" | "end";

export interface Token {
  readonly kind: TokenKind;
  readonly start: number;
  readonly end: number;
  /** A name or a number as written, the digits of a hash, or the value of a string. */
  readonly text: string;
}

const KEYWORDS_BY_INITIAL: readonly Keyword[][] = Array.from(
  { length: 128 },
  (_, code) => KEYWORDS.filter((word) => word.charCodeAt(0) === code),
);

const SINGLE_KINDS: (TokenKind | undefined)[] = new Array(128).fill(undefined);
for (const symbol of "()[]{},:.=\\|!+-*/%<>") SINGLE_KINDS[symbol.charCodeAt(0)] = symbol as TokenKind;

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r", "0": "\0", "\\": "\\", '"': '"' };

const HINTS: Readonly<Record<string, string>> = {
  "'": "strings take double quotes",
  "`": "strings take double quotes",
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
const PLUS = 43;
const MINUS = 45;
const DOT = 46;
const ZERO = 48;
const LESS = 60;
const EQUALS = 61;
const GREATER = 62;
const BACKSLASH = 92;
const UNDERSCORE = 95;
const LOWER_E = 101;
const LOWER_X = 120;
const BAR = 124;

const lowered = (code: number): number => code | 32;
const isDigit = (code: number): boolean => code >= ZERO && code <= ZERO + 9;
const isHexDigit = (code: number): boolean => isDigit(code) || (lowered(code) >= 97 && lowered(code) <= 102);
const startsName = (code: number): boolean => (lowered(code) >= 97 && lowered(code) <= 122) || code === UNDERSCORE;
const codeAt = (text: string, at: number): number => at < text.length ? text.charCodeAt(at) : 0;

/** Splits a source into tokens, the last of kind "end", and the spans of its comments. */
export function tokenize(source: SourceFile): { tokens: Token[]; comments: Span[] } {
  const { text } = source;
  const tokens: Token[] = [];
  const comments: Span[] = [];
  let afterDot = false;
  let at = 0;
  while (at < text.length) {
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
    if (startsName(code)) token = readWord(text, at);
    else if (isDigit(code)) token = readNumber(source, at, afterDot);
    else if (code === QUOTE) token = readString(source, at);
    else if (code === HASH) token = readHash(source, at);
    else token = readSymbol(source, at, code);
    tokens.push(token);
    afterDot = code === DOT;
    at = token.end;
  }
  // An error at the end points just past the last token, not at a blank line below it.
  const end = tokens.length > 0 ? tokens[tokens.length - 1].end : 0;
  tokens.push({ kind: "end", start: end, end, text: "" });
  return { tokens, comments };
}

function endOfWord(text: string, at: number): number {
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (!startsName(code) && !isDigit(code)) break;
  }
  return at;
}

function endOfDigits(text: string, at: number): number {
  while (isDigit(codeAt(text, at))) at++;
  return at;
}

function endOfHexDigits(text: string, at: number): number {
  while (isHexDigit(codeAt(text, at))) at++;
  return at;
}

function readWord(text: string, start: number): Token {
  const end = endOfWord(text, start + 1);
  for (const keyword of KEYWORDS_BY_INITIAL[text.charCodeAt(start)]) {
    if (keyword.length !== end - start || !text.startsWith(keyword, start)) continue;
    return { kind: keyword, start, end, text: keyword };
  }
  return { kind: "name", start, end, text: text.slice(start, end) };
}

/** After a dot only digits are read, so that `t.0.1` is two projections. */
function readNumber(source: SourceFile, start: number, afterDot: boolean): Token {
  const { text } = source;
  let kind: TokenKind = "int";
  let end = endOfDigits(text, start);
  if (!afterDot) {
    const hexPrefix = end === start + 1 && codeAt(text, start) === ZERO && lowered(codeAt(text, end)) === LOWER_X;
    if (hexPrefix && isHexDigit(codeAt(text, end + 1))) {
      end = endOfHexDigits(text, end + 1);
    } else {
      const wholeEnd = end;
      if (codeAt(text, end) === DOT && !startsName(codeAt(text, end + 1))) end = endOfDigits(text, end + 1);
      if (lowered(codeAt(text, end)) === LOWER_E) {
        const sign = codeAt(text, end + 1);
        const digits = sign === PLUS || sign === MINUS ? end + 2 : end + 1;
        if (isDigit(codeAt(text, digits))) end = endOfDigits(text, digits);
      }
      if (end > wholeEnd) kind = "float";
    }
  }
  if (startsName(codeAt(text, end))) {
    const written = clip(text.slice(start, endOfWord(text, end)));
    throw source.error("SyntaxError", `\`${written}\` is not a number; write one like 42, 0xFF, 3.14 or 1e10`, start);
  }
  return { kind, start, end, text: text.slice(start, end) };
}

function readHash(source: SourceFile, start: number): Token {
  const end = endOfHexDigits(source.text, start + 1);
  if (end === start + 1 || startsName(codeAt(source.text, end))) throw unexpectedCharacter(source, start);
  return { kind: "hash", start, end, text: source.text.slice(start + 1, end) };
}

function readString(source: SourceFile, start: number): Token {
  const { text } = source;
  let value = "";
  let plainFrom = start + 1;
  for (let at = plainFrom; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) return { kind: "string", start, end: at + 1, text: value + text.slice(plainFrom, at) };
    if (code !== BACKSLASH || at + 1 === text.length) continue;
    const [character, length] = readEscape(source, at);
    value += text.slice(plainFrom, at) + character;
    plainFrom = at + length;
    at = plainFrom - 1;
  }
  throw unclosedString(source, start);
}

/** A curly quote in place of a closing one throws every later quote on its line out of step. */
function unclosedString(source: SourceFile, start: number): Error {
  const { line, column } = source.position(start);
  const curly = source.lineText(line).search(/[\u201C-\u201F]/);
  if (curly < 0) return source.error("SyntaxError", 'this string is never closed; end it with "', start);
  const at = start - (column - 1) + curly;
  const message = `a string is never closed: this is ${describeCharacter(source.text.charCodeAt(at))}`;
  return source.error("SyntaxError", message, at);
}

function readEscape(source: SourceFile, at: number): [character: string, length: number] {
  const letter = source.text[at + 1];
  if (letter !== "u") {
    if (letter in ESCAPES) return [ESCAPES[letter], 2];
    const message = 'unknown escape; the escapes are \\n \\t \\r \\0 \\" \\u{…}, and \\\\ for a backslash';
    throw source.error("SyntaxError", message, at);
  }
  const match = /^\\u\{([0-9a-fA-F]{1,6})\}/.exec(source.text.slice(at, at + 10));
  if (!match) throw source.error("SyntaxError", "`\\u` takes one to six hex digits in braces, as in \\u{e9}", at);
  const codePoint = parseInt(match[1], 16);
  if (codePoint > 0x10ffff || (codePoint >= 0xd800 && codePoint <= 0xdfff)) {
    throw source.error("SyntaxError", `${match[0]} is not a character; use 0 to D7FF or E000 to 10FFFF`, at);
  }
  return [String.fromCodePoint(codePoint), match[0].length];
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

function unexpectedCharacter(source: SourceFile, at: number): Error {
  const codePoint = source.text.codePointAt(at)!;
  const character = String.fromCodePoint(codePoint);
  const hint = /\p{L}/u.test(character) ? "names are made of ASCII letters, digits and _" : HINTS[character];
  const message = `unexpected character ${describeCharacter(codePoint)}${hint ? `; ${hint}` : ""}`;
  return source.error("SyntaxError", message, at);
}
