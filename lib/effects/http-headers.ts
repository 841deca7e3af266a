import { IrisError } from "../sandbox/errors.ts";
import { quoted } from "./failure.ts";

export type HeaderList = readonly (readonly [name: string, value: string])[];

const MOST_HEADER_BYTES = 1 << 16;
const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
const FIELD_VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;
/** These say where a message goes and where it ends, so only the runtime sets them. */
const FRAMING = /^(host|connection|content-length|transfer-encoding|upgrade|expect|te|trailer|keep-alive|proxy-.*)$/;

/** Checks a guest's headers, and groups them by lower-case name. Framing headers are dropped. */
export function checkedHeaders(headers: HeaderList): Map<string, string[]> {
  const grouped = new Map<string, string[]>();
  let size = 0;
  for (const [written, value] of headers) {
    size += written.length + value.length + 4;
    if (size > MOST_HEADER_BYTES) throw new IrisError("IoError", "the headers are over 64 KB; send fewer");
    if (!TOKEN.test(written)) throw new IrisError("IoError", `${quoted(written)} cannot be the name of a header`);
    if (!FIELD_VALUE.test(value)) {
      throw new IrisError("IoError", `the header ${quoted(written)} holds a line break or a character beyond Latin-1`);
    }
    const name = written.toLowerCase();
    if (!FRAMING.test(name)) grouped.get(name)?.push(value) ?? grouped.set(name, [value]);
  }
  return grouped;
}

/** Pairs up a message's `rawHeaders`, with names in lower case. */
export function headerPairs(raw: readonly string[]): [name: string, value: string][] {
  return Array.from({ length: raw.length / 2 }, (_, index) => [raw[2 * index].toLowerCase(), raw[2 * index + 1]]);
}
