import { IrisError } from "../sandbox/errors.ts";
import { quoted } from "./failure.ts";

export type HeaderList = readonly (readonly [name: string, value: string])[];

const MOST_HEADER_BYTES = 1 << 16;
const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
const FIELD_VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;
const PLAIN_VALUE = /^[\t\x20-\x7e]*$/;
/** These say where a message goes and where it ends, so only the runtime sets them. */
const FRAMING = /^(host|connection|content-length|transfer-encoding|upgrade|expect|te|trailer|keep-alive|proxy-.*)$/;

/** Why a header would not arrive as it is written, if it would not. */
export function objectionTo(name: string, value: string): string | undefined {
  if (!TOKEN.test(name)) return `${quoted(name)} cannot be the name of a header`;
  if (FRAMING.test(name.toLowerCase())) return `only the runtime sets the header ${quoted(name)}; leave it out`;
  if (PLAIN_VALUE.test(value)) return undefined;
  const fault = /[\r\n]/.test(value) ? "a line break; remove it" : "a character that is not plain ASCII; encode it";
  return `the header ${quoted(name)} holds ${fault}`;
}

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
