// Writes a time by a pattern of `%` codes, as C's strftime does in English.
import { clip, IrisError } from "../../../sandbox/errors.ts";
import { type Clocked, mapPaced, pace } from "../../../sandbox/pace.ts";
import { quoteText } from "../../values/strict/show.ts";
import {
  DAY_NAMES,
  dayOfYear,
  HOUR,
  MINUTE,
  modulo,
  MONTH_NAMES,
  type Parts,
  partsOf,
  SECOND,
  thursdayOfWeek,
  weekdayOf,
} from "./calendar.ts";

/** As in `%s`, or in `%F` in the year 10000. */
export const MOST_CHARACTERS_PER_CODE = 13;

interface Moment extends Parts {
  readonly wall: number;
  readonly offset: number;
}

/** `pad` widens a number with zeros, unless the code has the flag `-`. */
type Code = (moment: Moment, pad: typeof padded) => string;

const padded = (number: number, width: number, fill = "0"): string =>
  number < 0 ? `-${padded(-number, width, fill)}` : String(number).padStart(width, fill);
const unpadded = (number: number): string => String(number);

/** It has seconds only where a zone's had them, before standard time. */
export function offsetText(offset: number, between: string): string {
  const size = Math.abs(offset);
  const fields = [Math.floor(size / HOUR), Math.floor(size % HOUR / MINUTE)];
  if (size % MINUTE !== 0) fields.push(size % MINUTE / SECOND);
  return (offset < 0 ? "-" : "+") + fields.map((field) => padded(field, 2)).join(between);
}

const CODES: ReadonlyMap<string, Code> = new Map(Object.entries<Code>({
  Y: ({ year }, pad) => pad(year, 4),
  y: ({ year }, pad) => pad(modulo(year, 100), 2),
  m: ({ month }, pad) => pad(month, 2),
  B: ({ month }) => MONTH_NAMES[month - 1],
  b: ({ month }) => MONTH_NAMES[month - 1].slice(0, 3),
  d: ({ day }, pad) => pad(day, 2),
  e: ({ day }, pad) => pad(day, 2, " "),
  j: ({ wall }, pad) => pad(dayOfYear(wall), 3),
  A: ({ wall }) => DAY_NAMES[weekdayOf(wall) - 1],
  a: ({ wall }) => DAY_NAMES[weekdayOf(wall) - 1].slice(0, 3),
  u: ({ wall }) => String(weekdayOf(wall)),
  w: ({ wall }) => String(weekdayOf(wall) % 7),
  G: ({ wall }, pad) => pad(partsOf(thursdayOfWeek(wall)).year, 4),
  V: ({ wall }, pad) => pad(Math.ceil(dayOfYear(thursdayOfWeek(wall)) / 7), 2),
  H: ({ hour }, pad) => pad(hour, 2),
  I: ({ hour }, pad) => pad(hour % 12 || 12, 2),
  p: ({ hour }) => hour < 12 ? "AM" : "PM",
  M: ({ minute }, pad) => pad(minute, 2),
  S: ({ second }, pad) => pad(second, 2),
  f: ({ millisecond }) => padded(millisecond, 3),
  s: ({ wall, offset }) => String(Math.floor((wall - offset) / SECOND)),
  z: ({ offset }) => offsetText(offset, ""),
  ":z": ({ offset }) => offsetText(offset, ":"),
  "%": () => "%",
}));

const SHORTHANDS: ReadonlyMap<string, string> = new Map([
  ["F", "%Y-%m-%d"],
  ["D", "%m/%d/%y"],
  ["T", "%H:%M:%S"],
  ["R", "%H:%M"],
]);

/** The letters of other libraries, which would come out as they went in. */
const FOREIGN_PATTERN = /yy|YY|MM|\bdd|DD|HH|hh/;

/** Text, or a code without its `%`. */
export type Piece = string | { readonly name: string; readonly isPadded: boolean };

export const codesText = (names: Iterable<string>): string => [...names].map((name) => `%${name}`).join(" ");

export function piecesOf(meter: Clocked, user: string, pattern: string): Piece[] {
  if (!pattern.includes("%") && FOREIGN_PATTERN.test(pattern)) {
    throw new IrisError("TypeError", `${user} needs codes as in "%Y-%m-%d %H:%M", not ${quoteText(clip(pattern))}`);
  }
  const pieces: Piece[] = [];
  let at = 0;
  for (let turn = 0, start = pattern.indexOf("%"); start >= 0; start = pattern.indexOf("%", at)) {
    pace(meter, turn++);
    if (start > at) pieces.push(pattern.slice(at, start));
    const isPadded = pattern[start + 1] !== "-";
    const first = start + (isPadded ? 1 : 2);
    at = first + (pattern[first] === ":" ? 2 : 1);
    const name = pattern.slice(first, at);
    if (CODES.has(name)) pieces.push({ name, isPadded });
    else if (isPadded && SHORTHANDS.has(name)) pieces.push(...piecesOf(meter, user, SHORTHANDS.get(name)!));
    else {
      const known = codesText([...CODES.keys(), ...SHORTHANDS.keys()]);
      throw new IrisError(
        "TypeError",
        `${user} has no code ${pattern.slice(start, at).toWellFormed()}; it has ${known}`,
      );
    }
  }
  if (at < pattern.length) pieces.push(pattern.slice(at));
  return pieces;
}

export function formatted(meter: Clocked, pieces: readonly Piece[], time: number, offset: number): string {
  const wall = time + offset;
  const moment = Object.assign(partsOf(wall), { wall, offset });
  const textOf = (piece: Piece): string =>
    typeof piece === "string" ? piece : CODES.get(piece.name)!(moment, piece.isPadded ? padded : unpadded);
  return mapPaced(meter, pieces, textOf).join("");
}
