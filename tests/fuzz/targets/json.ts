// The JSON module against the host's JSON.parse, on a valid document and on a damaged copy of it.
import { createRuntime } from "../../../mod.ts";
import { assertEquals, assertMatch } from "../../support/assert.ts";

const plugin = await createRuntime().load(`
import "stdlib/json.iris" as Json
import "stdlib/result.iris" as Result
let written text = map_ok (json_parse text) (\\value -> (json_stringify value, json_pretty value))
`);

const SPACES = ["", "", "", " ", "\n", "\r\n", "\t"];
const CHARACTERS = ["a", " ", "é", "😀", "\u2028", "\x7f", "/", "\\n", '\\"', "\\\\", "\\/", "\\b", "\\f", "\\u0000"];
const SURROGATES = ["\\ud83d\\uDE00", "\\ud800", "\\udc00"];
const KEYS = ['"a"', '"b"', '"__proto__"', '"constructor"', '"1"', '""', '"\\u0061"'];
const EDGES = [0n, 2n ** 31n, 2n ** 53n, 2n ** 63n, 2n ** 64n, 10n ** 25n];
const DAMAGE = [..."{}[],:\"\\-+.0eEux/'\n\t\0\v\u00a0\ufeff", "", "", "null", "tru", "NaN", "00"];

const some = (random, most, make) => Array.from({ length: random.below(most + 1) }, make);

function number(random) {
  const near = random.pick(EDGES) + BigInt(random.below(5) - 2);
  const whole = random.pick(["", "-"]) + (random.chance(0.5) && near >= 0n ? near : random.below(1000));
  const fraction = random.chance(0.3) ? `.${random.uint32()}${random.pick(["", "0"])}` : "";
  const exponent = random.chance(0.2) ? random.pick(["e", "E", "e+", "e-", "e0"]) + random.below(330) : "";
  return whole + fraction + exponent;
}

const string = (random) => `"${some(random, 6, () => random.pick([...CHARACTERS, ...SURROGATES])).join("")}"`;

function document(random, depth) {
  const spaced = (text) => random.pick(SPACES) + text + random.pick(SPACES);
  const inner = () => document(random, depth - 1);
  const member = () => `${spaced(random.chance(0.7) ? random.pick(KEYS) : string(random))}:${inner()}`;
  const scalars = [() => number(random), () => string(random), () => random.pick(["true", "false", "null"])];
  const containers = [() => `[${spaced(some(random, 4, inner))}]`, () => `{${spaced(some(random, 4, member))}}`];
  return spaced(random.pick(depth > 0 && random.chance(0.7) ? containers : scalars)());
}

function damaged(random, text) {
  const characters = [...text];
  const at = random.below(characters.length);
  characters.splice(at, random.chance(0.1) ? Infinity : random.below(2), random.pick(DAMAGE));
  return characters.join("");
}

/** What JSON.parse gives, but with 64-bit integers exact and lone surrogates replaced; undefined if it refuses. */
function expectedOf(marked) {
  const text = marked.replace(/^\uFEFF/, "");
  try {
    JSON.parse(text);
  } catch {
    return undefined;
  }
  // V8 can mistake a key with an escape for one that it has met before, so strings go through with none.
  const plain = text.replace(
    /"(?:[^"\\]|\\.)*"/g,
    (quoted) => `"${encodeURIComponent(JSON.parse(quoted).toWellFormed())}"`,
  );
  return JSON.parse(plain, (_key, value, { source }) => {
    if (typeof value === "string") return decodeURIComponent(value);
    if (typeof value === "object" && value !== null && !Array.isArray(value)) {
      return Object.fromEntries(Object.entries(value).map(([key, member]) => [decodeURIComponent(key), member]));
    }
    if (typeof value !== "number" || Number.isSafeInteger(value) || !/^-?\d+$/.test(source)) return value;
    return BigInt(source) >= -(2n ** 63n) && BigInt(source) < 2n ** 64n ? BigInt(source) : value;
  });
}

const hasInfinity = (value) =>
  typeof value === "object" && value !== null
    ? Object.values(value).some(hasInfinity)
    : value === Infinity || value === -Infinity;

/** Gives whether the text is JSON. */
function agree(text) {
  const expected = expectedOf(text);
  const { tag, value } = plugin.callSync("json_parse", [text]);
  assertEquals(tag, expected === undefined ? "Err" : "Ok", `${JSON.stringify(text)} gives ${tag}`);
  if (expected === undefined) {
    assertMatch(value, /^line \d+, column \d+: \w/);
    return false;
  }
  assertEquals(value, expected);
  if (hasInfinity(expected)) return true;
  for (const written of plugin.callSync("written", [text]).value) assertEquals(expectedOf(written), expected);
  return true;
}

/** Gives whether the damage was fatal. */
export function fuzz(random) {
  const text = document(random, 4);
  assertEquals(agree(text), true);
  return !agree(damaged(random, text));
}
