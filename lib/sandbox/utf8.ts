// Decoding that loses nothing: bytes that are not UTF-8 are refused, with their place and likely cause.
import { detectEncoding } from "./decode.ts";
import { IrisError } from "./errors.ts";

/** What a lenient decoder puts in place of bytes that it cannot read. */
export const REPLACEMENT = "\uFFFD";
const NEWLINE = 10;
const BYTES_AT_ONCE = 2 ** 16;

/** Undefined if the bytes are not in that encoding. A byte-order mark is kept. */
export function decodeExactly(bytes: Uint8Array, encoding = "utf-8"): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

export const withoutMark = (text: string): string => text.startsWith("\uFEFF") ? text.slice(1) : text;

/** The start of `bytes`, to a little beyond their first fault. The hosts are slow to mend bad bytes. */
function upToFault(bytes: Uint8Array): Uint8Array {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let end = 0;
  try {
    while (end < bytes.length) decoder.decode(bytes.subarray(end, end += BYTES_AT_ONCE), { stream: true });
  } catch {
    return bytes.subarray(0, end);
  }
  return bytes;
}

function faultIn(bytes: Uint8Array): string {
  if (bytes[0] >= 0xfe && detectEncoding(bytes) !== "utf-8") return "it starts with the byte-order mark of UTF-16";
  const mended = new TextEncoder().encode(new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes));
  let offset = 0;
  let line = 1;
  while (offset < bytes.length && bytes[offset] === mended[offset]) {
    if (bytes[offset++] === NEWLINE) line++;
  }
  // A broken character can start as the replacement does.
  while ((mended[offset] & 0xc0) === 0x80) offset--;
  const onLine = line > 1 ? `, on line ${line}` : "";
  const place = `the byte 0x${bytes[offset].toString(16).toUpperCase()} at offset ${offset}${onLine}`;
  return `it has ${place}, so it may be binary, cut short or in a legacy encoding such as Windows-1252`;
}

/** `subject` names the bytes in the Failure. A byte-order mark is kept. */
export function utf8Text(bytes: Uint8Array, subject: string, remedy: string): string {
  const text = decodeExactly(bytes);
  if (text !== undefined) return text;
  throw new IrisError("Failure", `${subject} is not UTF-8: ${faultIn(upToFault(bytes))}; ${remedy}`);
}
