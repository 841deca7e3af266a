// An HTTP response as a record.
import type { HeaderList } from "../../../effects/http-headers.ts";
import type { HttpResponse } from "../../../effects/http.ts";
import { Call } from "../../../sandbox/call.ts";
import { decodeExactly, withoutMark } from "../../../sandbox/utf8.ts";
import { chargeList, chargeString } from "../../values/sizes.ts";
import { makeRecord } from "../../values/strict/records.ts";
import { makeStr, stringValue } from "../../values/text.ts";
import type { Value } from "../../values/value.ts";

/** These stay Bytes even when they happen to be valid text. */
const BINARY_TYPE =
  /^((image|audio|video|font)\/(?![^;]*\+xml)|application\/(octet-stream|pdf|g?zip|wasm|cbor|(x-)?(protobuf|msgpack))\b)/;

/** The charsets that every host decodes alike. As in browsers, Latin-1 is read as Windows-1252. */
const ENCODINGS: readonly (readonly [labels: RegExp, encoding: string])[] = [
  [/^(utf-?8|(us-)?ascii)$/, "utf-8"],
  [/^(iso-8859-1|latin1|windows-1252)$/, "windows-1252"],
  [/^utf-16(le)?$/, "utf-16le"],
  [/^utf-16be$/, "utf-16be"],
];

/** Undefined if the body is not text in a known encoding. A byte-order mark outranks the header. */
function encodingOf({ headers, body }: HttpResponse): string | undefined {
  const valueOf = (name: string): string => headers.findLast(([each]) => each === name)?.[1].toLowerCase() ?? "";
  const type = valueOf("content-type");
  if (BINARY_TYPE.test(type) || !["", "identity"].includes(valueOf("content-encoding"))) return undefined;
  const charset = /;\s*charset="?([\w-]+)/.exec(type)?.[1] ?? "utf-8";
  if (body[0] === 0xef && body[1] === 0xbb && body[2] === 0xbf) return "utf-8";
  if (charset === "utf-16" && body[0] === 0xfe && body[1] === 0xff) return "utf-16be";
  return ENCODINGS.find(([labels]) => labels.test(charset))?.[1];
}

/** A String if it is text that decodes without loss, and otherwise the Bytes. */
export function bodyOf(call: Call, response: HttpResponse): Value {
  const { body } = response;
  const encoding = encodingOf(response);
  if (encoding === undefined) return body;
  chargeString(call, body.length);
  const text = decodeExactly(body, encoding);
  return text === undefined ? body : makeStr(withoutMark(text));
}

/** It arrives with a character for each byte, and stays so unless those are UTF-8. */
function headerText(raw: string): string {
  if (!/[\x80-\xff]/.test(raw)) return raw;
  return decodeExactly(Uint8Array.from(raw, (character) => character.charCodeAt(0))) ?? raw;
}

/** Repeated headers are joined with commas. Cookies hold commas of their own, so they make a list. */
export function headersOf(call: Call, headers: HeaderList): Value {
  chargeList(call, headers.length);
  const grouped = Map.groupBy(headers, ([name]) => name);
  const values = [...grouped].map(([name, pairs]) => {
    chargeString(call, name.length);
    const texts = pairs.map(([, raw]) => headerText(raw));
    return name === "set-cookie" ? texts.map((text) => stringValue(call, text)) : stringValue(call, texts.join(", "));
  });
  return makeRecord(call, [...grouped.keys()], values);
}
