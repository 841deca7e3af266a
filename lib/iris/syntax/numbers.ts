// Number tokens.

import { clip } from "../../sandbox/errors.ts";
import { SourceFile } from "../../sandbox/source.ts";
import { codeAt, endOfWord, isDigit, isHexDigit, lowered, startsName, UNDERSCORE, ZERO } from "./characters.ts";
import type { Token } from "./token.ts";
import type { Edition } from "./tree.ts";

const PLUS = 43;
const MINUS = 45;
const DOT = 46;
const LOWER_D = 100;
const LOWER_E = 101;
const LOWER_X = 120;

/** In edition 2, a `_` may stand between two digits. */
function endOfDigits(text: string, at: number, edition: Edition, accepts = isDigit): number {
  for (const start = at;; at++) {
    const code = codeAt(text, at);
    if (accepts(code)) continue;
    if (code !== UNDERSCORE || edition === 1 || at === start || !accepts(codeAt(text, at + 1))) return at;
  }
}

/** Where the fraction and the exponent end that follow a whole part. */
function endOfReal(text: string, end: number, edition: Edition): number {
  if (codeAt(text, end) === DOT && !startsName(codeAt(text, end + 1))) end = endOfDigits(text, end + 1, edition);
  if (lowered(codeAt(text, end)) !== LOWER_E) return end;
  const sign = codeAt(text, end + 1);
  const digits = sign === PLUS || sign === MINUS ? end + 2 : end + 1;
  return isDigit(codeAt(text, digits)) ? endOfDigits(text, digits, edition) : end;
}

/** After a dot only digits are read, so that `t.0.1` is two projections. */
export function readNumber(source: SourceFile, start: number, afterDot: boolean, edition: Edition): Token {
  const { text } = source;
  const wholeEnd = endOfDigits(text, start, edition);
  const isHex = !afterDot && wholeEnd === start + 1 && codeAt(text, start) === ZERO &&
    lowered(codeAt(text, wholeEnd)) === LOWER_X && isHexDigit(codeAt(text, wholeEnd + 1));
  let digitsEnd = wholeEnd;
  if (isHex) digitsEnd = endOfDigits(text, wholeEnd + 1, edition, isHexDigit);
  else if (!afterDot) digitsEnd = endOfReal(text, wholeEnd, edition);
  const isDecimal = edition === 2 && !afterDot && codeAt(text, digitsEnd) === LOWER_D;
  const end = isDecimal ? digitsEnd + 1 : digitsEnd;
  if (endOfWord(text, end) > end) {
    const written = clip(text.slice(start, endOfWord(text, end)));
    const examples = edition === 2 ? "42, 1_000, 0xFF, 3.14, 1e10 or the Decimal 19.99d" : "42, 0xFF, 3.14 or 1e10";
    throw source.error("SyntaxError", `\`${written}\` is not a number; write one like ${examples}`, start);
  }
  const digits = text.slice(start, digitsEnd);
  const kind = isDecimal ? "decimal" : digitsEnd > wholeEnd && !isHex ? "float" : "int";
  return { kind, start, end, text: edition === 2 ? digits.replaceAll("_", "") : digits };
}
