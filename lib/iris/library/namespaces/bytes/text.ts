// Bytes as text.
import type { Meter } from "../../../../sandbox/meter.ts";
import { decodeExactly, utf8Text, withoutMark } from "../../../../sandbox/utf8.ts";
import { chargeString } from "../../../values/sizes.ts";
import { makeStr } from "../../../values/text.ts";
import type { Str } from "../../../values/value.ts";
import { failure } from "../../edition2/entry.ts";

const hasAt = (bytes: Uint8Array, offset: number, part: readonly number[]): boolean =>
  part.every((byte, index) => bytes[offset + index] === byte);

/** Only a byte-order mark with something after it tells UTF-16. UTF-32's starts like one. */
function encodingOf(bytes: Uint8Array): string {
  if (bytes.length <= 2) return "utf-8";
  if (hasAt(bytes, 0, [0xfe, 0xff])) return "utf-16be";
  return hasAt(bytes, 0, [0xff, 0xfe]) && !hasAt(bytes, 2, [0, 0]) ? "utf-16le" : "utf-8";
}

/** Drops a byte-order mark. */
export function textOfBytes(meter: Meter, user: string, bytes: Uint8Array): Str {
  chargeString(meter, bytes.length);
  const encoding = encodingOf(bytes);
  const subject = `the text given to ${user}`;
  const text = encoding === "utf-8"
    ? utf8Text(bytes, subject, "read it with `Bytes.to_list`")
    : decodeExactly(bytes, encoding);
  if (text !== undefined) return makeStr(withoutMark(text));
  const fault = bytes.length % 2 === 1 ? "has an odd number of bytes" : "holds half of a surrogate pair";
  throw failure(`${subject} is not UTF-8: it starts as UTF-16 does, but ${fault}`);
}
