import type { Meter } from "../../../sandbox/meter.ts";
import type { Primitive } from "../../graph/primitive.ts";
import { chargeBytes, chargeString } from "../../values/sizes.ts";
import { needString } from "../../values/strict/need.ts";
import type { Value } from "../../values/value.ts";
import { namespace } from "../edition2/entry.ts";
import { needBytesOrText, unexpectedAt, unreadable } from "./text-arguments.ts";

function encode(meter: Meter, user: string, value: Value, alphabet: "base64" | "base64url"): string {
  const bytes = needBytesOrText(meter, user, value);
  chargeString(meter, 4 * Math.ceil(bytes.length / 3));
  return bytes.toBase64({ alphabet, omitPadding: alphabet === "base64url" });
}

function decode(meter: Meter, value: Value): Uint8Array {
  const user = "Base64.decode";
  const text = needString(meter, user, value);
  chargeBytes(meter, text.length);
  const isUrl = /[-_]/.test(/[-_+/]/.exec(text)?.[0] ?? "");
  const found = text.search(isUrl ? /[^-\w]/ : /[^A-Za-z\d+/]/);
  const end = found < 0 ? text.length : found;
  const padding = "=".repeat((4 - end % 4) % 4);
  if (end % 4 === 1) throw unexpectedAt(user, text, end);
  if (end < text.length) {
    let offset = end;
    while (offset < end + padding.length && text[offset] === "=") offset++;
    if (offset < Math.max(text.length, end + padding.length)) throw unexpectedAt(user, text, offset);
  }
  try {
    const alphabet = isUrl ? "base64url" : "base64";
    return Uint8Array.fromBase64(text.slice(0, end) + padding, { alphabet, lastChunkHandling: "strict" });
  } catch {
    throw unreadable(user, text, `the character at index ${end - 1} has bits to spare, so it may be cut short`);
  }
}

export const BASE64_FUNCTIONS: readonly Primitive[] = namespace("Base64", {
  encode: {
    type: "Any -> String",
    cost: "linear",
    doc: "`data`, which is Bytes or a String as UTF-8, in Base64 with padding.",
    example: ['Base64.encode "Zoë"', '"Wm/Dqw=="'],
    run: (call, data) => encode(call, "Base64.encode", data, "base64"),
  },
  encode_url: {
    type: "Any -> String",
    cost: "linear",
    doc: "`data` in Base64's alphabet for URLs, without padding.",
    example: ['Base64.encode_url "Zoë"', '"Wm_Dqw"'],
    run: (call, data) => encode(call, "Base64.encode_url", data, "base64url"),
  },
  decode: {
    type: "String -> Bytes",
    cost: "linear",
    doc: "The Bytes of `text`, in either alphabet, padded or not. Anything else, white space included, is a Failure.",
    example: ['Bytes.to_text (Base64.decode "Wm_Dqw")', '"Zoë"'],
    run: decode,
  },
});
