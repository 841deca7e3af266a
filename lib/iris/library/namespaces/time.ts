import { clip, IrisError } from "../../../sandbox/errors.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import { didYouMean } from "../../../sandbox/suggest.ts";
import type { Primitive } from "../../graph/primitive.ts";
import { chargeString, OBJECT_BYTES } from "../../values/sizes.ts";
import { mismatch, needIndex, needString } from "../../values/strict/need.ts";
import { makeRecord } from "../../values/strict/records.ts";
import { quoteText } from "../../values/strict/show.ts";
import { isStr, makeStr, stringValue } from "../../values/text.ts";
import type { Value } from "../../values/value.ts";
import { failure, namespace } from "../edition2/entry.ts";
import { added, startOf, type Unit, UNITS, unitsBetween } from "../time/arithmetic.ts";
import { DAY, DAY_NAMES, faultOf, isInRange, modulo, partsOf, SECOND, wallOf, weekdayOf } from "../time/calendar.ts";
import { formatted, MOST_CHARACTERS_PER_CODE, offsetText, type Piece, piecesOf } from "../time/format.ts";
import { readByPattern, readStandard, type Written } from "../time/parse.ts";
import { UTC, type Zone, zoneNamed } from "../time/zone.ts";
import { needKnownFields } from "./known-fields.ts";
import { needChoice, unreadable } from "./text-arguments.ts";

/** These do not depend on whether the zone's offsets are at hand. */
const CALENDAR_STEPS = 8;
const ZONE_STEPS = 24;
const TEMPORAL_STEPS = 64;
const SUGGESTION_STEPS = 10_000;
const RANGE = "the years 0 to 9999";

function needTime(user: string, value: Value): number {
  if (isStr(value)) throw mismatch(user, "a time in Unix milliseconds", value, "read it with `Time.parse`");
  const time = needIndex(user, value);
  if (isInRange(time)) return time;
  throw mismatch(user, `a time in Unix milliseconds, in ${RANGE}`, value);
}

function needZone(meter: Meter, user: string, value: Value): Zone {
  if (!isStr(value)) throw mismatch(user, 'a zone first, such as "UTC" or "Europe/Vienna"', value);
  meter.charge(ZONE_STEPS);
  const name = needString(meter, user, value);
  const zone = zoneNamed(name);
  if (zone !== undefined) return zone;
  meter.charge(SUGGESTION_STEPS);
  const remedy = didYouMean(name, Intl.supportedValuesOf("timeZone")) || '; use an IANA name such as "Europe/Vienna"';
  throw failure(`${user} knows no time zone ${quoteText(clip(name))}${remedy}`);
}

const UNIT_NAMES = Object.keys(UNITS) as (keyof typeof UNITS)[];
const UNIT_OF_PLURAL: ReadonlyMap<Value, Unit> = new Map(UNIT_NAMES.map((name) => [`${name}s`, UNITS[name]]));

/** Its name may be singular or plural. */
function needUnit(meter: Meter, user: string, value: Value): Unit {
  const name = isStr(value) ? needString(meter, user, value) : value;
  return UNIT_OF_PLURAL.get(name) ?? UNITS[needChoice(meter, user, UNIT_NAMES, value)];
}

/** Patterns are few and short, and used in loops. */
let lastPattern: { readonly text: string; readonly pieces: readonly Piece[] } | undefined;
const LONGEST_PATTERN_KEPT = 128;

function needPattern(meter: Meter, user: string, value: Value): readonly Piece[] {
  const text = needString(meter, user, value);
  meter.charge(text.length);
  meter.allocate(OBJECT_BYTES * text.length);
  if (lastPattern?.text === text) return lastPattern.pieces;
  const pieces = piecesOf(meter, user, text);
  if (text.length <= LONGEST_PATTERN_KEPT) lastPattern = { text, pieces };
  return pieces;
}

/** Why clocks showed a time never or twice, given its readings. */
function doubtOf(zone: Zone, wall: number, [before, after]: readonly number[]): string {
  const clock = new Date(wall).toISOString().replace(/T(.{8}).*/, " $1");
  if (before > after) return `clocks in ${zone.name} skipped ${clock}`;
  const offsets = [before, after].map((time) => offsetText(wall - time, ":")).join(" and at ");
  return `clocks in ${zone.name} showed ${clock} twice, at ${offsets}`;
}

/** Undefined for a day that the zone skipped. */
function startOfDate(zone: Zone, midnight: number): number | undefined {
  const time = zone.firstAt(midnight);
  return zone.wallAt(time) < midnight + DAY ? time : undefined;
}

/** With no `zone`, only a date may lack an offset. */
function timeOfText(user: string, text: string, written: Written, zone: Zone | undefined): number {
  const { hasClock, offset, weekday } = written;
  // Unix time has no leap seconds. As in Temporal, one counts as the second before it.
  const isLeap = written.second === 60;
  if (isLeap) written.second--;
  const fault = faultOf(written);
  if (fault !== undefined) throw unreadable(user, text, fault);
  const wall = wallOf(written);
  if (weekday !== undefined && weekday !== weekdayOf(wall)) {
    throw unreadable(user, text, `that date is a ${DAY_NAMES[weekdayOf(wall) - 1]}`);
  }
  let time = offset !== undefined ? wall - offset : hasClock ? undefined : startOfDate(zone ?? UTC, wall);
  if (time === undefined) {
    if (zone === undefined) {
      throw unreadable(user, text, "it has no offset such as Z or +01:00; use `Time.parse_in zone`");
    }
    const readings = zone.readingsOf(wall);
    if (readings[0] !== readings[1]) throw unreadable(user, text, `${doubtOf(zone, wall, readings)}; give its offset`);
    [time] = readings;
  }
  if (isLeap && modulo(time, DAY) < DAY - SECOND) throw unreadable(user, text, "only 23:59 UTC can have a second 60");
  return time;
}

function parse(meter: Meter, user: string, zone: Zone | undefined, value: Value): number {
  meter.charge(CALENDAR_STEPS);
  const text = needString(meter, user, value);
  return timeOfText(user, text, readStandard(user, text), zone);
}

const PART_NAMES = ["year", "month", "day", "hour", "minute", "second", "millisecond", "weekday", "offset"] as const;
const PART_CHECKS = {
  ...Object.fromEntries(PART_NAMES.map((name) => [name, needIndex])) as Record<
    typeof PART_NAMES[number],
    typeof needIndex
  >,
  prefer: (user: string, value: Value, meter: Meter) => needChoice(meter, user, ["earlier", "later"], value),
};

function fromParts(meter: Meter, user: string, zone: Zone, value: Value): number {
  const given = needKnownFields(meter, user, "field", PART_CHECKS, value);
  const { year, month, day, hour = 0, minute = 0, second = 0, millisecond = 0, offset, prefer } = given;
  if (year === undefined || month === undefined || day === undefined) {
    throw mismatch(user, "the fields `year`, `month` and `day`", value);
  }
  const parts = { year, month, day, hour, minute, second, millisecond };
  const fault = faultOf(parts);
  if (fault !== undefined) throw failure(`${user}: ${fault}`);
  const wall = wallOf(parts);
  const start = given.hour === undefined && modulo(wall, DAY) === 0 ? startOfDate(zone, wall) : undefined;
  const readings = zone.readingsOf(wall);
  const [before, after] = readings;
  if (before === after) return before;
  if (prefer !== undefined) return prefer === "earlier" ? Math.min(before, after) : Math.max(before, after);
  const time = (before < after ? readings.find((each) => wall - each === offset) : undefined) ?? start;
  if (time !== undefined) return time;
  throw failure(`${user}: ${doubtOf(zone, wall, readings)}; add \`prefer = "earlier"\` or \`"later"\``);
}

const AMOUNT_CHECKS = Object.fromEntries(UNIT_NAMES.map((name) => [`${name}s`, needIndex]));

function add(meter: Meter, user: string, zone: Zone, value: Value, time: number): number {
  const amount = { months: 0, days: 0, milliseconds: 0 };
  let isExact = true;
  for (const [name, number] of Object.entries(needKnownFields(meter, user, "field", AMOUNT_CHECKS, value))) {
    const { of, count } = UNIT_OF_PLURAL.get(name)!;
    isExact &&= Number.isSafeInteger(number! * count) && Number.isSafeInteger(amount[of] += number! * count);
  }
  const sum = isExact ? added(zone, amount, time) : undefined;
  if (sum !== undefined) return sum;
  throw new IrisError("Overflow", `the result of ${user} is beyond ${RANGE}`);
}

export const TIME_FUNCTIONS: readonly Primitive[] = namespace("Time", {
  parse: {
    type: "String -> Int",
    cost: "linear",
    doc: "The Unix milliseconds of `text`: RFC 3339, with or without seconds, or a date at midnight UTC.",
    example: ['Time.parse "1970-01-01T01:00:02.5+01:00"', "2500"],
    run: (call, text) => parse(call, "Time.parse", undefined, text),
  },
  parse_in: {
    type: "String -> String -> Int",
    cost: "linear",
    doc: "As `Time.parse`, with `zone` for a `text` that has no offset. A skipped or repeated time is a Failure.",
    example: ['Time.parse_in "Europe/Vienna" "1970-01-01 01:00"', "0"],
    run: (call, zone, text) => parse(call, "Time.parse_in", needZone(call, "Time.parse_in", zone), text),
  },
  parse_with: {
    type: "String -> String -> String -> Int",
    cost: "linear",
    doc: "As `Time.parse_in zone`, by a `pattern` for `text` of `%Y %m %b %B %d %a %A %H %I %p %M %S %f %z`.",
    example: ['Time.parse_with "UTC" "%d.%m.%Y" "2.1.1970"', "86400000"],
    run(call, name, pattern, value) {
      const user = "Time.parse_with";
      const zone = needZone(call, user, name);
      const pieces = needPattern(call, user, pattern);
      const text = needString(call, user, value);
      return timeOfText(user, text, readByPattern(user, pieces, text), zone);
    },
  },
  to_iso: {
    type: "Int -> String",
    cost: "constant",
    doc: "`time` as RFC 3339 in UTC, with milliseconds.",
    example: ["Time.to_iso 1500", '"1970-01-01T00:00:01.500Z"'],
    run(call, time) {
      call.charge(CALENDAR_STEPS);
      return stringValue(call, new Date(needTime("Time.to_iso", time)).toISOString());
    },
  },
  format: {
    type: "String -> String -> Int -> String",
    cost: "linear",
    doc: "In `zone`, by strftime's `pattern`, writes `time` in English. `%f` is milliseconds; `%-d` has no padding.",
    example: ['Time.format "Asia/Kolkata" "%a %-d %b %Y, %H:%M %:z" 0', '"Thu 1 Jan 1970, 05:30 +05:30"'],
    run(call, name, pattern, value) {
      const zone = needZone(call, "Time.format", name);
      const pieces = needPattern(call, "Time.format", pattern);
      const time = needTime("Time.format", value);
      const sizeOf = (piece: Piece): number => typeof piece === "string" ? piece.length : MOST_CHARACTERS_PER_CODE;
      chargeString(call, pieces.reduce((sum, piece) => sum + sizeOf(piece), 0));
      return makeStr(formatted(call, pieces, time, zone.offsetAt(time)));
    },
  },
  parts: {
    type: `String -> Int -> { ${PART_NAMES.map((name) => `${name}: Int`).join(", ")} }`,
    cost: "constant",
    doc:
      "What calendars and clocks in `zone` show at `time`. `weekday` is 1 on Monday, and `offset` is in milliseconds.",
    example: ['(Time.parts "America/New_York" 0).hour', "19"],
    run(call, name, value) {
      const zone = needZone(call, "Time.parts", name);
      const time = needTime("Time.parts", value);
      const wall = zone.wallAt(time);
      const { year, month, day, hour, minute, second, millisecond } = partsOf(wall);
      const values = [year, month, day, hour, minute, second, millisecond, weekdayOf(wall), wall - time];
      return makeRecord(call, PART_NAMES, values);
    },
  },
  from_parts: {
    type: "String -> Any -> Int",
    cost: "constant",
    doc: 'The time in `zone` of `parts`. Where clocks change, `offset` or `prefer = "earlier"` or `"later"` decides.',
    example: ['Time.from_parts "UTC" { year = 1970, month = 1, day = 1, minute = 1 }', "60000"],
    run: (call, zone, parts) => fromParts(call, "Time.from_parts", needZone(call, "Time.from_parts", zone), parts),
  },
  add: {
    type: "String -> Any -> Int -> Int",
    cost: "constant",
    doc: "In `zone`, adds `amount` to `time`. `days` keep the time of day, and `months` stop at a month's last day.",
    example: ['Time.parse "2024-01-31" |> Time.add "UTC" { months = 1 } |> Time.to_iso', '"2024-02-29T00:00:00.000Z"'],
    run: (call, zone, amount, time) =>
      add(call, "Time.add", needZone(call, "Time.add", zone), amount, needTime("Time.add", time)),
  },
  start_of: {
    type: "String -> String -> Int -> Int",
    cost: "constant",
    doc:
      'In `zone`, when the `unit` that holds `time` began: "year", "quarter", "month", "week" (Monday), "day" or less.',
    example: ['Time.start_of "Europe/Vienna" "day" 0', "-3600000"],
    run(call, zone, unit, time) {
      const user = "Time.start_of";
      return startOf(needZone(call, user, zone), needUnit(call, user, unit), needTime(user, time));
    },
  },
  between: {
    type: "String -> String -> Int -> Int -> Int",
    cost: "constant",
    doc: "In `zone`, how many whole `unit`s pass from `a` to `b`; negative if `b` is earlier.",
    example: ['Time.between "UTC" "years" (Time.parse "2000-06-15") (Time.parse "2024-06-14")', "23"],
    run(call, zone, unit, a, b) {
      const user = "Time.between";
      call.charge(TEMPORAL_STEPS);
      return unitsBetween(needZone(call, user, zone), needUnit(call, user, unit), needTime(user, a), needTime(user, b));
    },
  },
});
