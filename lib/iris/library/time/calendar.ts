// The Gregorian calendar. A "wall" time is what a zone's clocks show, in milliseconds as if the zone were UTC.

export const SECOND = 1000;
export const MINUTE: number = 60 * SECOND;
export const HOUR: number = 60 * MINUTE;
export const DAY: number = 24 * HOUR;
export const WEEK: number = 7 * DAY;

export const MONTH_NAMES: readonly string[] =
  "January February March April May June July August September October November December".split(" ");
export const DAY_NAMES: readonly string[] = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");

export interface Parts {
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  millisecond: number;
}

export const modulo = (number: number, divisor: number): number => number - Math.floor(number / divisor) * divisor;

/** Months and days beyond their ends roll over. `Date.UTC` would take the years to 99 for the 1900s. */
export const midnightOf = (year: number, month: number, day: number): number =>
  new Date(0).setUTCFullYear(year, month - 1, day);

export const daysInMonth = (year: number, month: number): number =>
  (midnightOf(year, month + 1, 1) - midnightOf(year, month, 1)) / DAY;

/** 1 for Monday to 7 for Sunday. */
export const weekdayOf = (wall: number): number => modulo(Math.floor(wall / DAY) + 3, 7) + 1;

export const dayOfYear = (wall: number): number => Math.floor((wall - midnightOf(partsOf(wall).year, 1, 1)) / DAY) + 1;

/** Its year and its place in that year give the ISO week. */
export const thursdayOfWeek = (wall: number): number => wall + (4 - weekdayOf(wall)) * DAY;

export function partsOf(wall: number): Parts {
  const date = new Date(wall);
  return {
    year: date.getUTCFullYear(),
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds(),
    millisecond: date.getUTCMilliseconds(),
  };
}

export function wallOf({ year, month, day, hour, minute, second, millisecond }: Parts): number {
  return midnightOf(year, month, day) + hour * HOUR + minute * MINUTE + second * SECOND + millisecond;
}

const BOUNDS: readonly (readonly [keyof Parts, number, number])[] = [
  ["year", 0, 9999],
  ["month", 1, 12],
  ["hour", 0, 23],
  ["minute", 0, 59],
  ["second", 0, 59],
  ["millisecond", 0, 999],
];

/** Why no calendar has these parts, or undefined. */
export function faultOf(parts: Parts): string | undefined {
  for (const [name, least, most] of BOUNDS) {
    if (parts[name] < least || parts[name] > most) return `the ${name} is ${parts[name]}, not from ${least} to ${most}`;
  }
  const { year, month, day } = parts;
  if (day >= 1 && (day <= 28 || day <= daysInMonth(year, month))) return undefined;
  return `${MONTH_NAMES[month - 1]} ${year} has no day ${day}`;
}

/** A day more at each end, for what the first and last dates come to in other zones. */
const EARLIEST = midnightOf(0, 1, 0);
const LATEST = midnightOf(10_000, 1, 2);

export const isInRange = (time: number): boolean => time >= EARLIEST && time < LATEST;

/** On the last day of that month if it is too short. NaN if it is far out of range. */
export function addMonths(wall: number, months: number): number {
  const parts = partsOf(wall);
  const month = parts.month + months;
  return wallOf({ ...parts, month, day: Math.min(parts.day, daysInMonth(parts.year, month)) });
}
