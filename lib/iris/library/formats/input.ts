// What a parser of a file format is given: a String, or the Bytes of a saved file.
import { decodeBytes } from "../../../sandbox/decode.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import { chargeString } from "../../values/sizes.ts";
import { mismatch } from "../../values/strict/need.ts";
import { isStr, readStr } from "../../values/text.ts";
import type { Value } from "../../values/value.ts";
import { failure } from "../edition2/entry.ts";

const BYTE_ORDER_MARKS = /^\uFEFF+/;

function decoded(meter: Meter, user: string, bytes: Uint8Array): string {
  chargeString(meter, bytes.length);
  try {
    return decodeBytes("the text", bytes);
  } catch (error) {
    if (!(error instanceof IrisError)) throw error;
    const [place] = error.trace;
    throw failure(`${user}: ${place ? `line ${place.line}, column ${place.column}: ` : ""}${error.message}`);
  }
}

/** Without its byte-order mark. One pass over it is paid for, and so are the characters of the pieces cut from it. */
export function needDocument(meter: Meter, user: string, value: Value): string {
  if (!isStr(value) && !(value instanceof Uint8Array)) throw mismatch(user, "a String or Bytes", value);
  const text = isStr(value) ? readStr(meter, value) : decoded(meter, user, value);
  chargeString(meter, text.length);
  return text.startsWith("\uFEFF") ? text.replace(BYTE_ORDER_MARKS, "") : text;
}
