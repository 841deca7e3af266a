// Edition 2's readers of text against the host's, on short strings of awkward characters.
import { Buffer } from "node:buffer";
import { createRuntime } from "../../../mod.ts";
import { assertEquals } from "../../support/assert.ts";

const plugin = await createRuntime().load(`edition 2
let outcome result = match result with | Ok value -> value | Err error -> error.code
let base64 text = outcome (try Hex.encode (Base64.decode text))
let unescaped text = outcome (try Url.decode text)
let utf8 bytes = outcome (try Bytes.to_text bytes)
let float text = outcome (try Float.parse text)
let through_query key text = Url.parse_query (Url.query (Record.put key text {}))
let searched pattern text =
  [Regex.find_all pattern text |> map (\\m -> [m.index, m.text]), Regex.replace pattern "<$0>" text, Regex.split pattern text]
`);

const some = (random, most, parts) => Array.from({ length: random.below(most + 1) }, () => random.pick(parts));

function orFailure(read) {
  try {
    return read();
  } catch {
    return "Failure";
  }
}

/** Base64 is valid just if an encoder could have written it. */
function base64(text) {
  const bytes = Buffer.from(text, "base64");
  const padded = [bytes.toBase64(), bytes.toBase64({ alphabet: "base64url" })];
  return padded.some((each) => each === text || each.replace(/=+/, "") === text) ? bytes.toString("hex") : "Failure";
}

function searched(pattern, text) {
  const regex = new RegExp(pattern, "gu");
  const matches = [...text.matchAll(regex)].map((match) => [[...text.slice(0, match.index)].length, match[0]]);
  return [matches, text.replace(regex, "<$&>"), text.split(regex)];
}

export function fuzz(random) {
  const text = (most, parts) => some(random, most, parts).join("");
  const agree = (name, expectedOf, ...args) =>
    assertEquals([args, plugin.callSync(name, args)], [args, orFailure(() => expectedOf(...args))]);

  agree("base64", base64, text(9, [..."AAQQgw8+/-_== "]));
  agree("unescaped", decodeURIComponent, text(4, ["%", "%C3", "%a9", "%ED", "%80", "%F0%9F", "4", "+", "😀"]));
  const bytes = Uint8Array.from(some(random, 6, [0, 0x61, 0x80, 0xbb, 0xbd, 0xbf, 0xc3, 0xed, 0xef, 0xf0]));
  agree("utf8", (bytes) => new TextDecoder("utf-8", { fatal: true }).decode(bytes), bytes);
  const float = (text) => text.trim() === "" || Number.isNaN(Number(text)) ? "Failure" : Number(text);
  agree("float", float, text(4, [..."0159.e+ "]));
  const awkward = [..."a =&+%?#😀"];
  agree("through_query", (key, text) => ({ [key]: text }), text(3, awkward), text(4, awkward));
  const atoms = ["a", "a*", "b?", "😀", ".", "[^a]+", "a+?", "(?:ab|a)", "^", "$", "|"];
  agree("searched", searched, text(3, atoms), text(8, [..."aab😀 "]));
}
