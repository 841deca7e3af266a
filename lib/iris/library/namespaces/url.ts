import { utf8Length } from "../../../platform/bytes.ts";
import { clip } from "../../../sandbox/errors.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import { changeInPieces, pace } from "../../../sandbox/pace.ts";
import type { Primitive } from "../../graph/primitive.ts";
import { itemAt } from "../../values/list.ts";
import {
  chargeCharacters,
  chargeItems,
  chargeString,
  checkLength,
  ENTRY_BYTES,
  MAX_STATE_SIZE,
} from "../../values/sizes.ts";
import { State } from "../../values/state.ts";
import { listOf, needRecord, needString, needText } from "../../values/strict/need.ts";
import { makeRecord } from "../../values/strict/records.ts";
import { chargePiece, joinTexts, splitText, SUBSTRING_BYTES } from "../../values/text-operations.ts";
import { makeStr, readStr } from "../../values/text.ts";
import type { Value } from "../../values/value.ts";
import { namespace } from "../edition2/entry.ts";
import { indexText, unexpectedAt, unreadable } from "./text-arguments.ts";

/** Pays for `text` with every byte written as an escape. */
function chargeEscaped(meter: Meter, text: string): void {
  chargeString(meter, 3 * utf8Length(text));
  chargeItems(meter, text.length);
}

/** What `encodeURIComponent` leaves. */
const MARKS = Object.entries({ "!": "%21", "'": "%27", "(": "%28", ")": "%29", "*": "%2A" });

/** Leaves only what RFC 3986 calls unreserved, as the signatures of web APIs expect. */
function encoded(meter: Meter, text: string): string {
  chargeEscaped(meter, text);
  return changeInPieces(
    meter,
    text,
    (piece) => MARKS.reduce((escaped, [mark, escape]) => escaped.replaceAll(mark, escape), encodeURIComponent(piece)),
  );
}

const NEXT = "%[89ab][\\da-f]";
/** The escapes of one character, or else a percent sign that starts none. */
const ESCAPE = new RegExp(
  `%(?:[0-7][\\da-f]|[cd][\\da-f]${NEXT}|e[\\da-f]${NEXT}${NEXT}|f[\\da-f]${NEXT}${NEXT}${NEXT})?`,
  "gi",
);

function unescaped(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}

function decoded(meter: Meter, user: string, text: string): string {
  chargeString(meter, text.length);
  chargeItems(meter, text.length);
  const plain = unescaped(text);
  if (plain !== undefined) return plain;
  meter.charge(text.length);
  const { index } = text.matchAll(ESCAPE).find(([escape], turn) => {
    pace(meter, turn);
    return unescaped(escape) === undefined;
  })!;
  const fault = /^%[\da-f]{2}/i.test(text.slice(index)) ? "escapes that are not UTF-8" : "a % without two hex digits";
  throw unreadable(user, text, `at ${indexText(text, index)} it has ${fault}`);
}

/** The `key=value` texts of a record. `name` is the function that was given it. */
function pairsOf(meter: Meter, name: string, fields: State): string[] {
  const pairs: string[] = [];
  for (const [key, field] of fields.orderedEntries(meter)) {
    meter.charge(1);
    if (field === null) continue;
    const user = `the field \`${clip(key)}\` of ${name}`;
    const items = listOf(field) ?? [field];
    for (let index = 0; index < items.length; index++) {
      chargePiece(meter, pairs.length);
      const text = readStr(meter, needText(meter, user, itemAt(items, index)));
      pairs.push(`${encoded(meter, key)}=${encoded(meter, text)}`);
    }
  }
  return pairs;
}

function query(meter: Meter, fields: Value): Value {
  return joinTexts(meter, pairsOf(meter, "Url.query", needRecord("Url.query", fields)), "&");
}

const PAIR_STEPS = 4;

/** The text before the first `mark`, and the rest from the mark on. */
function cutAt(text: string, mark: string): [string, string] {
  const at = text.indexOf(mark);
  return at < 0 ? [text, ""] : [text.slice(0, at), text.slice(at)];
}

/** Works on the text, so that whatever is not replaced keeps its spelling. */
function withQuery(meter: Meter, value: Value, url: Value): Value {
  const user = "Url.with_query";
  const fields = needRecord(user, value);
  const [beforeFragment, fragment] = cutAt(needString(meter, user, url), "#");
  const [address, old] = cutAt(beforeFragment, "?");
  const kept = splitText(meter, old.slice(1), "&").filter((pair) => {
    meter.charge(PAIR_STEPS);
    const [key] = cutAt(pair, "=");
    return pair !== "" && fields.get(meter, decoded(meter, user, key.replaceAll("+", " "))) === undefined;
  });
  const pairs = kept.concat(pairsOf(meter, user, fields));
  const text = readStr(meter, joinTexts(meter, pairs, "&"));
  return joinTexts(meter, [address, pairs.length > 0 ? "?" : "", text, fragment], "");
}

function parseQuery(meter: Meter, value: Value): Value {
  const user = "Url.parse_query";
  const text = needString(meter, user, value);
  if (/^https?:\/\//i.test(text)) throw unreadable(user, text, "it is a whole URL; give it `(Url.parse url).query`");
  const fields = new Map<string, Value[]>();
  for (const pair of splitText(meter, text.replace(/^\?/, ""), "&")) {
    if (pair === "") continue;
    meter.charge(PAIR_STEPS);
    meter.allocate(ENTRY_BYTES);
    const [name, rest] = cutAt(pair, "=");
    const [key, item] = [name, rest.slice(1)]
      .map((part) => decoded(meter, user, changeInPieces(meter, part, (piece) => piece.replaceAll("+", " "))));
    checkLength(fields.size, MAX_STATE_SIZE, "record");
    if (!fields.has(key)) fields.set(key, []);
    fields.get(key)!.push(makeStr(item));
  }
  return makeRecord(meter, [...fields.keys()], [...fields.values()].map((all) => all.length === 1 ? all[0] : all));
}

const PARSE_STEPS = 32;
/** Turning a name into Punycode, or back, takes the square of its length. */
const LONGEST_AUTHORITY = 4096;
const AUTHORITY = new RegExp(String.raw`^(?:https?|wss?|ftp|file):[/\\]*([^/\\?#]{0,${LONGEST_AUTHORITY + 1}})`, "i");
const URL_FIELDS = ["scheme", "user", "password", "host", "port", "path", "query", "fragment"];

function parse(meter: Meter, value: Value): Value {
  const user = "Url.parse";
  const text = needString(meter, user, value).trim();
  // The host would drop these without a word.
  const control = text.search(/\p{Cc}/u);
  if (control >= 0) throw unexpectedAt(user, text, control);
  const authority = AUTHORITY.exec(text)?.[1].length ?? 0;
  if (authority > LONGEST_AUTHORITY) throw unreadable(user, text, "its host is too long");
  meter.charge(PARSE_STEPS);
  chargeCharacters(meter, authority ** 2);
  chargeEscaped(meter, text);
  const url = URL.parse(text);
  if (url === null) {
    const hasScheme = /^[a-z][-+.a-z\d]*:/i.test(text);
    throw unreadable(user, text, hasScheme ? "its host or port is not valid" : "it has no scheme, such as https://");
  }
  meter.allocate(URL_FIELDS.length * SUBSTRING_BYTES);
  return makeRecord(meter, URL_FIELDS, [
    url.protocol.slice(0, -1),
    url.username || null,
    url.password || null,
    url.hostname || null,
    url.port === "" ? null : Number(url.port),
    url.pathname,
    url.search.slice(1),
    url.hash.slice(1) || null,
  ]);
}

export const URL_FUNCTIONS: readonly Primitive[] = namespace("Url", {
  encode: {
    type: "String -> String",
    cost: "linear",
    doc: "`text` as one part of a path or query: all but ASCII letters, digits and `-._~` is escaped.",
    example: ['Url.encode "a b&é"', '"a%20b%26%C3%A9"'],
    run: (call, text) => encoded(call, needString(call, "Url.encode", text)),
  },
  decode: {
    type: "String -> String",
    cost: "linear",
    doc: "`text` with its escapes read as UTF-8. A `+` stays; a bad escape is a Failure.",
    example: ['Url.decode "a%20b+%C3%A9"', '"a b+é"'],
    run: (call, text) => makeStr(decoded(call, "Url.decode", needString(call, "Url.decode", text))),
  },
  parse: {
    type: "String -> { scheme: String, user: String?, password: String?, host: String?, port: Int?, path: String, " +
      "query: String, fragment: String? }",
    cost: "linear",
    doc: "The parts of the absolute URL `text`, as a browser reads it and still escaped. A scheme's own port is null.",
    example: [
      'let u = Url.parse "https://Example.com:8443/a?q=1" in [u.host, u.port, u.path, u.query]',
      '["example.com", 8443, "/a", "q=1"]',
    ],
    run: parse,
  },
  query: {
    type: "Record<Any> -> String",
    cost: "linear",
    doc: "The query of `fields`, without a `?`. A list repeats its key, and a null field is left out.",
    example: ['Url.query { q = "a b", tag = [1, 2], page = null }', '"q=a%20b&tag=1&tag=2"'],
    run: query,
  },
  parse_query: {
    type: "String -> Record<Any>",
    cost: "linear",
    doc: "The fields of a query or form `text`, where `+` is a space. Each is a String, or a list if its key repeats.",
    example: ['Url.parse_query "?q=a+b&tag=1&tag=2"', '{ q = "a b", tag = ["1", "2"] }'],
    run: parseQuery,
  },
  with_query: {
    type: "Record<Any> -> String -> String",
    cost: "linear",
    doc: "Puts `fields` at the end of the query of `url`, in place of any of the same name. A null field is removed.",
    example: ['Url.with_query { page = 2 } "/items?page=1&q=a+b#top"', '"/items?q=a+b&page=2#top"'],
    run: withQuery,
  },
});
