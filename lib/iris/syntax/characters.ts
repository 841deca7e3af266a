// The classes of ASCII characters that tokens are made of.

export const ZERO = 48;
export const UNDERSCORE = 95;

export const lowered = (code: number): number => code | 32;
export const isDigit = (code: number): boolean => code >= ZERO && code <= ZERO + 9;
export const isHexDigit = (code: number): boolean => isDigit(code) || (lowered(code) >= 97 && lowered(code) <= 102);
export const startsName = (code: number): boolean =>
  (lowered(code) >= 97 && lowered(code) <= 122) || code === UNDERSCORE;
export const codeAt = (text: string, at: number): number => at < text.length ? text.charCodeAt(at) : 0;

const IS_IN_WORDS = new Uint8Array(128).map((_, code) => Number(startsName(code) || isDigit(code)));

export function endOfWord(text: string, at: number): number {
  for (const { length } = text; at < length; at++) {
    const code = text.charCodeAt(at);
    if (code >= 128 || IS_IN_WORDS[code] === 0) break;
  }
  return at;
}
