// The one place where a saved file becomes text, for every guest language and for manifests.
import { IrisError } from "./errors.ts";
import { SourceFile } from "./source.ts";
import { atOnce, type Stages } from "./stages.ts";

const UNITS_AT_ONCE = 2 ** 16;

/** Decodes UTF-8 or UTF-16, drops a byte-order mark, blanks a `#!` line and ends every line with LF. */
export function decodeSource(name: string, content: string | Uint8Array): SourceFile {
  return atOnce(decodingSource(name, content));
}

export function* decodingSource(name: string, content: string | Uint8Array): Stages<SourceFile> {
  let text = typeof content === "string" ? content : decodeBytes(name, content);
  if (text.startsWith("\uFEFF")) text = text.replace(/^\uFEFF+/, "");
  if (text.includes("\r")) text = yield* withLineFeeds(text);
  if (text.startsWith("#!")) text = text.replace(/^.*/, "");
  return new SourceFile(name, text.toWellFormed());
}

function* withLineFeeds(text: string): Stages<string> {
  const pieces: string[] = [];
  for (let start = 0, end; start < text.length; start = end) {
    end = start + UNITS_AT_ONCE;
    if (text[end] === "\n") end++;
    pieces.push(text.slice(start, end).split(/\r\n?/).join("\n"));
    yield;
  }
  return pieces.join("");
}

export function detectEncoding(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return "utf-8";
}

/** Decoded leniently, and only a little beyond the first bad byte: the hosts are slow on those. */
function upToFirstFault(bytes: Uint8Array, encoding: string): string {
  const decoder = new TextDecoder(encoding);
  let text = "";
  for (let start = 0, hasFault = false; start < bytes.length; start += UNITS_AT_ONCE) {
    const end = start + UNITS_AT_ONCE;
    const piece = decoder.decode(bytes.subarray(start, end), { stream: end < bytes.length });
    text += piece;
    if (hasFault) break;
    hasFault = piece.includes("\uFFFD");
  }
  return text;
}

/** Drops a byte-order mark. Its SyntaxError has the place of the first bad byte, if one is to blame. */
export function decodeBytes(name: string, bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  if ((encoding === "utf-16le" && bytes[2] === 0 && bytes[3] === 0) || (bytes[0] === 0 && bytes[1] === 0)) {
    throw new IrisError("SyntaxError", `${name} is binary or UTF-32; save it as UTF-8 text`);
  }
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lossy = new SourceFile(name, upToFirstFault(bytes, encoding));
    const cause = encoding === "utf-8" ? "it may be in a legacy encoding such as Windows-1252" : "it may be cut short";
    const message = `${name} is not valid ${encoding.toUpperCase()}: ${cause}; save it as UTF-8`;
    throw lossy.error("SyntaxError", message, Math.max(lossy.text.indexOf("\uFFFD"), 0));
  }
}

const LOOKALIKES: readonly (readonly [RegExp, string])[] = [
  [/[\u201C-\u201F\u00AB\u00BB]/, 'a curly quote; type a straight " instead'],
  [/[\u2018-\u201B]/, "a curly single quote; type a straight quote instead"],
  [/[\u00A0\u2007\u202F]/, "a non-breaking space; type an ordinary space instead"],
  [/[\u2000-\u200A\u3000]/, "a typographic space; type an ordinary space instead"],
  [/[\u200B-\u200F\u2060\uFEFF\u00AD]/, "an invisible character; delete it"],
  [/[\u2010-\u2015\u2212]/, "a typographic dash; type - instead"],
];

/** Says so if `text` holds a character that a word processor put there, for a message that refuses the text. */
export function lookalikeNote(text: string): string {
  const known = LOOKALIKES.map(([pattern]) => pattern.exec(text)?.[0]).find((found) => found !== undefined);
  return known === undefined ? "" : ` (it has ${describeCharacter(known.charCodeAt(0))})`;
}

/** Names a character that a lexer does not accept, with the remedy if a word processor put it there. */
export function describeCharacter(codePoint: number): string {
  const character = String.fromCodePoint(codePoint);
  const number = `U+${codePoint.toString(16).toUpperCase().padStart(4, "0")}`;
  const known = LOOKALIKES.find(([pattern]) => pattern.test(character));
  if (known) return `${number}, ${known[1]}`;
  return /\p{C}/u.test(character) ? number : `"${character}" (${number})`;
}
