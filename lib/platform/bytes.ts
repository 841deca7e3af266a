// What `Buffer` would do, which a browser lacks.
import { builtin, hasProcess } from "./process.ts";

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export function utf8Length(text: string): number {
  let bytes = text.length;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    if (unit >= 0x80) bytes += unit < 0x800 || (unit & 0xf800) === 0xd800 ? 1 : 2;
  }
  return bytes;
}

let measure: ((text: string) => number) | undefined;

/** By the host's own count where there is one, whose first use is slow on Deno. */
export function quickUtf8Length(text: string): number {
  measure ??= hasProcess() ? builtin("node:buffer").Buffer.byteLength : utf8Length;
  return measure(text);
}
