// String tokens. One with interpolations is cut into parts, between which the lexer reads ordinary tokens.

import { describeCharacter } from "../../sandbox/decode.ts";
import type { IrisError } from "../../sandbox/errors.ts";
import { SourceFile } from "../../sandbox/source.ts";
import type { Token } from "./token.ts";
import type { Edition } from "./tree.ts";

const QUOTE = 34;
const DOLLAR = 36;
const BACKSLASH = 92;

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r", "0": "\0", "\\": "\\", '"': '"' };
const SECOND_EDITION_ESCAPES: Readonly<Record<string, string>> = { ...ESCAPES, $: "$", "/": "/", b: "\b", f: "\f" };

/** A string that has begun. */
export interface OpenString {
  readonly start: number;
  readonly edition: Edition;
  readonly isRaw: boolean;
  readonly quotes: '"' | '"""';
}

/** For each open brace, the string that it interrupts. */
type Braces = (OpenString | undefined)[];

export function readString(source: SourceFile, start: number, edition: Edition, braces: Braces): Token {
  const isRaw = source.text.charCodeAt(start) !== QUOTE;
  const opening = isRaw ? start + 1 : start;
  const quotes = edition === 2 && source.text.startsWith('"""', opening) ? '"""' : '"';
  return readPart(source, start, opening + quotes.length, { start, edition, isRaw, quotes }, braces);
}

/** Goes on from the `}` that ends an interpolation. */
export function resumeString(source: SourceFile, start: number, open: OpenString, braces: Braces): Token {
  return readPart(source, start, start + 1, open, braces);
}

function readPart(source: SourceFile, start: number, from: number, open: OpenString, braces: Braces): Token {
  const { text } = source;
  const { edition, isRaw, quotes } = open;
  const isFirst = start === open.start;
  let value = "";
  let plainFrom = from;
  for (let at = from; at < text.length; at++) {
    const code = text.charCodeAt(at);
    // Of four quotes in a row, the last three close.
    if (code === QUOTE && (quotes === '"' || (text.startsWith(quotes, at) && text[at + 3] !== '"'))) {
      const kind = isFirst ? "string" : "templateTail";
      return { kind, start, end: at + quotes.length, text: value + text.slice(plainFrom, at) };
    }
    if (isRaw) continue;
    if (code === DOLLAR && edition === 2 && text[at + 1] === "{") {
      braces.push(open);
      return {
        kind: isFirst ? "templateHead" : "templateMiddle",
        start,
        end: at + 2,
        text: value + text.slice(plainFrom, at),
      };
    }
    if (code !== BACKSLASH || at + 1 === text.length) continue;
    const [character, length] = readEscape(source, at, edition);
    value += text.slice(plainFrom, at) + character;
    plainFrom = at + length;
    at = plainFrom - 1;
  }
  const outer = braces.find((each) => each !== undefined);
  throw outer ? unclosedInterpolation(source, outer) : unclosedString(source, open);
}

export function unclosedInterpolation(source: SourceFile, { start }: OpenString): Error {
  return source.error("SyntaxError", "a `${` in this string is never closed; end it with `}`, or write `\\${`", start);
}

/** A curly quote in place of a closing one throws every later quote on its line out of step. */
export function unclosedString(source: SourceFile, { start, quotes }: Pick<OpenString, "start" | "quotes">): IrisError {
  const { line, column } = source.position(start);
  const curly = source.lineText(line).search(/[\u201C-\u201F]/);
  if (curly < 0) return source.error("SyntaxError", `this string is never closed; end it with ${quotes}`, start);
  const at = start - (column - 1) + curly;
  const message = `a string is never closed: this is ${describeCharacter(source.text.charCodeAt(at))}`;
  return source.error("SyntaxError", message, at);
}

function readEscape(source: SourceFile, at: number, edition: Edition): [character: string, length: number] {
  const letter = source.text[at + 1];
  if (letter === "u") {
    return edition === 2 && source.text[at + 2] !== "{" ? readUtf16(source, at) : readCodePoint(source, at);
  }
  const escapes = edition === 2 ? SECOND_EDITION_ESCAPES : ESCAPES;
  if (letter in escapes) return [escapes[letter], 2];
  const message = edition === 2
    ? 'unknown escape; the escapes are JSON\'s, \\0, \\$ and \\u{…}, and a raw string such as r"\\d+" has none'
    : 'unknown escape; the escapes are \\n \\t \\r \\0 \\" \\u{…}, and \\\\ for a backslash';
  throw source.error("SyntaxError", message, at);
}

function readCodePoint(source: SourceFile, at: number): [character: string, length: number] {
  const match = /^\\u\{([0-9a-fA-F]{1,6})\}/.exec(source.text.slice(at, at + 10));
  if (!match) throw source.error("SyntaxError", "`\\u` takes one to six hex digits in braces, as in \\u{e9}", at);
  const codePoint = parseInt(match[1], 16);
  if (codePoint > 0x10ffff || (codePoint >= 0xd800 && codePoint <= 0xdfff)) {
    throw source.error("SyntaxError", `${match[0]} is not a character; use 0 to D7FF or E000 to 10FFFF`, at);
  }
  return [String.fromCodePoint(codePoint), match[0].length];
}

/** JSON's `\uXXXX`, of which two make a character beyond U+FFFF. */
function readUtf16(source: SourceFile, at: number): [character: string, length: number] {
  const match = /^\\u(d[89ab][\da-f]{2})\\u([\da-f]{4})|^\\u([\da-f]{4})/i.exec(source.text.slice(at, at + 12));
  if (!match) {
    throw source.error("SyntaxError", "`\\u` takes four hex digits, or up to six in braces: \\u00e9, \\u{e9}", at);
  }
  const character = String.fromCharCode(...match.slice(1).filter(Boolean).map((digits) => parseInt(digits, 16)));
  if (character.isWellFormed()) return [character, match[0].length];
  throw source.error(
    "SyntaxError",
    `${match[0].slice(0, 6)} is half of a character; give both halves, or use \\u{…}`,
    at,
  );
}
