// Edition 2's Json, Csv and Time: sound text against the host or a round trip, and damaged text against the host or
// for a Failure that says where.
import { createRuntime } from "../../../mod.ts";
import { assert, assertEquals, assertMatch } from "../../support/assert.ts";

const plugin = await createRuntime({ edition: 2 }).load(`
let json text = let value = Json.parse text in [Json.stringify value, Json.pretty value]
let csv_of options rows = Csv.stringify_with options rows
let csv_rows options text = Csv.parse_rows_with options text
let csv text = Csv.parse text
let time text = Time.parse text
let time_by zone pattern text = Time.parse_with zone pattern text
let written zone pattern time = Time.format zone pattern time
let moved zone amount time =
  [Time.add zone amount time, Time.start_of zone "day" time, Time.from_parts zone (Time.parts zone time)]
`);

const some = (random, most, make) => Array.from({ length: random.below(most + 1) }, make);
const digits = (random, most) => some(random, most, () => random.below(10)).join("");

function damaged(random, text, damage) {
  const characters = [...text];
  characters.splice(
    random.below(characters.length),
    random.chance(0.1) ? Infinity : random.below(2),
    random.pick(damage),
  );
  return characters.join("");
}

/** Undefined after a Failure with such a message. */
function attempt(name, args, message) {
  try {
    return plugin.callSync(name, args);
  } catch (error) {
    assertEquals(error.code, "Failure", `${JSON.stringify(args)}: ${error.message}`);
    assertMatch(error.message, message);
    return undefined;
  }
}

const JSON_CHARACTERS = ["a", " ", "é", "€", "😀", "\u2028", "\ufeff", "\\n", '\\"', "\\\\", "\\u0000", "\\t"];
const JSON_KEYS = ["a", "ab", "b", "10", "2", "", "__proto__", "\\n", "😀"];
const JSON_DAMAGE = [...'{}[],:"\\-+.0eEu/ \n\0\u00a0', "", "null", "tru", "\\ud800", '"a":1,', '"\\u0061":'];

/** As it is written back: with no exponent, and no zero at either end. */
function jsonNumber(random) {
  const size = random.pick([2, 4, 8, 16]);
  const whole = random.chance(0.2) ? "0" : `${1 + random.below(9)}${digits(random, size)}`;
  const fraction = whole === "0" || random.chance(0.5) ? `.${1 + random.below(9)}${digits(random, size)}` : "";
  return random.pick(["", "-"]) + whole + fraction.replace(/0+$/, "");
}

function jsonTokens(random, depth) {
  const within = (
    opener,
    members,
    closer,
  ) => [opener, ...members.flatMap((member) => [",", ...member]).slice(1), closer];
  const inner = () => jsonTokens(random, depth - 1);
  if (depth === 0 || random.chance(0.3)) {
    const string = `"${some(random, 6, () => random.pick(JSON_CHARACTERS)).join("")}"`;
    return [random.pick([string, jsonNumber(random), random.pick(["true", "false", "null"])])];
  }
  if (random.chance(0.4)) return within("[", some(random, 4, inner), "]");
  const keys = new Set(some(random, 5, () => random.pick(JSON_KEYS)));
  return within("{", [...keys].map((key) => [`"${key}"`, ":", ...inner()]), "}");
}

/** Undefined if the host refuses it. */
function hostJson(text) {
  try {
    // V8 can mistake a key with an escape for one that it has met before, so strings go through with none.
    const plain = (quoted) => `"${encodeURIComponent(JSON.parse(quoted).toWellFormed())}"`;
    JSON.parse(text);
    return JSON.parse(text.replace(/"(?:[^"\\]|\\.)*"/g, plain), (_, value) => value === 0 ? 0 : value);
  } catch {
    return undefined;
  }
}

function fuzzJson(random) {
  const tokens = jsonTokens(random, 4);
  const text = tokens.map((token) => token + random.pick(["", "", "", "", " ", "\r\n\t"])).join("");
  const [compact, pretty] = plugin.callSync("json", [text]);
  assertEquals(compact, tokens.join(""));
  assertEquals(plugin.callSync("json", [pretty])[0], compact);

  const broken = damaged(random, text, JSON_DAMAGE);
  const expected = hostJson(broken);
  const refusal = expected === undefined ? /line \d+, column \d+: \w/ : /surrogate|fit in a Decimal/;
  const [written] = attempt("json", [broken], refusal) ?? [];
  if (written === undefined) return;
  assert(expected !== undefined || broken.startsWith("\ufeff"), `${JSON.stringify(broken)} is accepted`);
  if (expected !== undefined) assertEquals(hostJson(written), expected);
}

const CSV_PIECES = [...',;\t|"\r\n a1é😀\ufeff', "\r\n", "sep=", ""];

function fuzzCsv(random) {
  const width = 1 + random.below(4);
  const field = () => some(random, 3, () => random.pick(CSV_PIECES)).join("");
  const rows = some(random, 4, () => Array.from({ length: width }, field));
  const separator = random.pick([",", ";", "\t", "|"]);
  const options = { separator, guard_formulas: false, line_end: random.pick(["\n", "\r\n"]) };
  const text = plugin.callSync("csv_of", [options, rows]);
  assertEquals(plugin.callSync("csv_rows", [{ separator }, text]), rows);
  assertEquals(plugin.callSync("csv_rows", [{}, text]), rows);
  attempt("csv", [damaged(random, text, CSV_PIECES)], /line \d+: \w/);
}

const ZONES = ["UTC", "Europe/Vienna", "America/Sao_Paulo", "America/Havana", "Australia/Lord_Howe", "Pacific/Apia"];
const TIME_DAMAGE = [..."0123569:-+.TZ é", ""];
const DAY = 86_400_000;

function fuzzTime(random) {
  const zone = random.pick(ZONES);
  const zoned = (time) => Temporal.Instant.fromEpochMilliseconds(time).toZonedDateTimeISO(zone);
  const anyTime = (random.below(30_000) - 3000) * DAY;
  const change = zoned(anyTime).getTimeZoneTransition("next")?.epochMilliseconds ?? anyTime;
  const time = change + (random.below(192) - 96) * DAY / 48 + random.pick([0, -1, 12_345]);
  const sign = random.pick([1, -1]);
  const amount = {
    months: sign * random.pick([0, 0, 1, 14]),
    days: sign * random.below(3),
    hours: sign * random.below(2),
  };
  const expected = [zoned(time).add(amount), zoned(time).startOfDay(), zoned(time)];
  assertEquals(plugin.callSync("moved", [zone, amount, time]), expected.map((each) => each.epochMilliseconds));

  const pattern = "%FT%T.%f%:z";
  const text = plugin.callSync("written", [zone, pattern, time]);
  assertEquals(text, zoned(time).toString({ timeZoneName: "never", fractionalSecondDigits: 3 }));
  assertEquals([plugin.callSync("time", [text]), plugin.callSync("time_by", ["UTC", pattern, text])], [time, time]);

  const broken = damaged(random, text, TIME_DAMAGE);
  attempt("time_by", [zone, pattern, broken], /cannot read/);
  const read = attempt("time", [broken], /cannot read/);
  if (read === undefined) return;
  const tidy = broken.trim().replace(/ ([-+Z])/, "$1");
  assertEquals(read, Temporal.Instant.from(tidy.length === 10 ? `${tidy}T00Z` : tidy).epochMilliseconds, broken);
}

export function fuzz(random) {
  fuzzJson(random);
  fuzzCsv(random);
  fuzzTime(random);
}
