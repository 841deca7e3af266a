// Times are Unix milliseconds, always in UTC, so results do not depend on the host's zone.
import { IrisError } from "../../../sandbox/errors.ts";
import { type Clocked, pace } from "../../../sandbox/pace.ts";
import type { PrimitiveEntry } from "../../graph/primitive.ts";
import { expectIndex, expectString, wrongType } from "../../values/expect.ts";
import { chargeString } from "../../values/sizes.ts";
import { makeStr } from "../../values/text.ts";
import { primitive } from "../entries.ts";

interface Field {
  readonly digits: number;
  readonly read: (date: Date) => number;
}

const FIELDS: ReadonlyMap<string, Field> = new Map([
  ["Y", { digits: 4, read: (date) => date.getUTCFullYear() }],
  ["m", { digits: 2, read: (date) => date.getUTCMonth() + 1 }],
  ["d", { digits: 2, read: (date) => date.getUTCDate() }],
  ["H", { digits: 2, read: (date) => date.getUTCHours() }],
  ["M", { digits: 2, read: (date) => date.getUTCMinutes() }],
  ["S", { digits: 2, read: (date) => date.getUTCSeconds() }],
  ["f", { digits: 3, read: (date) => date.getUTCMilliseconds() }],
]);

function fieldFor(letter: string): Field {
  const field = FIELDS.get(letter);
  if (field) return field;
  throw new IrisError("TypeError", `a time format has no %${letter}; use %Y %m %d %H %M %S %f or %%`);
}

const PIECES_PER_JOIN = 4096;

function formatTime(meter: Clocked, date: Date, format: string): string {
  const joined: string[] = [];
  let pieces: string[] = [];
  let from = 0;
  for (let at = format.indexOf("%"); at >= 0; at = format.indexOf("%", from)) {
    const letter = at + 1 < format.length ? String.fromCodePoint(format.codePointAt(at + 1)!) : "";
    const field = letter === "%" ? undefined : fieldFor(letter);
    pieces.push(format.slice(from, at), field ? String(field.read(date)).padStart(field.digits, "0") : "%");
    from = at + 2;
    if (pieces.length < PIECES_PER_JOIN) continue;
    joined.push(pieces.join(""));
    pieces = [];
    meter.checkTime();
  }
  return joined.join("") + pieces.join("") + format.slice(from);
}

function endOfDigits(meter: Clocked, text: string, start: number): number {
  let end = start;
  while (text[end] >= "0" && text[end] <= "9") pace(meter, end++);
  return end;
}

/** A fraction of a second can have any length, unless digits follow it. What is below a millisecond is cut off. */
function parseTime(meter: Clocked, text: string, format: string): number | null {
  const found = new Map<string, number>();
  let at = 0;
  for (let index = 0, turn = 0; index < format.length; index++) {
    pace(meter, turn++);
    if (format[index] !== "%" || format[++index] === "%") {
      if (text[at++] !== format[index]) return null;
      continue;
    }
    const { digits } = fieldFor(format[index] ?? "");
    const isOpenEnded = format[index] === "f" && !/^(\d|%[^%])/.test(format.slice(index + 1, index + 3));
    const end = isOpenEnded ? endOfDigits(meter, text, at) : at + digits;
    if (end === at) return null;
    const written = isOpenEnded ? text.slice(at, Math.min(end, at + digits)).padEnd(digits, "0") : text.slice(at, end);
    at = end;
    if (!/^\d+$/.test(written)) return null;
    found.set(format[index], Number(written));
  }
  const date = new Date(0);
  date.setUTCFullYear(found.get("Y") ?? 1970, (found.get("m") ?? 1) - 1, found.get("d") ?? 1);
  date.setUTCHours(found.get("H") ?? 0, found.get("M") ?? 0, found.get("S") ?? 0, found.get("f") ?? 0);
  // Date rolls 30 February over into March; reading the fields back catches that.
  const exists = [...found].every(([letter, value]) => fieldFor(letter).read(date) === value);
  return exists && at === text.length ? date.getTime() : null;
}

export const time: readonly PrimitiveEntry[] = [
  primitive("time_format", 0xe4, "Int -> String -> String", "linear", {
    doc: "Writes Unix milliseconds in UTC, by a format with `%Y %m %d %H %M %S`, `%f` (milliseconds) and `%%`.",
    run(call, time, format) {
      const date = new Date(expectIndex("time_format", time));
      const year = date.getUTCFullYear();
      if (!(year >= 0 && year <= 9999)) throw wrongType("time_format", "a time in the years 0 to 9999", time);
      const pattern = expectString(call, "time_format", format);
      call.charge(pattern.length);
      chargeString(call, 2 * pattern.length);
      return makeStr(formatTime(call, date, pattern));
    },
  }),
  primitive("time_parse", 0xe5, "String -> String -> Int", "linear", {
    doc:
      "Reads a UTC time by such a format, as Unix milliseconds; `()` if the text does not fit. `%f` takes a fraction of any length.",
    run(call, text, format) {
      const pattern = expectString(call, "time_parse", format);
      call.charge(pattern.length);
      return parseTime(call, expectString(call, "time_parse", text), pattern);
    },
  }),
];
