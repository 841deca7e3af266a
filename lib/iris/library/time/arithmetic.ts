// Days and longer units follow a zone's calendar; hours and shorter ones are time that passes.
import { addMonths, DAY, HOUR, isInRange, midnightOf, MINUTE, modulo, partsOf, SECOND, weekdayOf } from "./calendar.ts";
import { type Zone, zonedAt } from "./zone.ts";

/** Each is a count of months, of days or of milliseconds. */
export const UNITS = {
  year: { of: "months", count: 12 },
  quarter: { of: "months", count: 3 },
  month: { of: "months", count: 1 },
  week: { of: "days", count: 7 },
  day: { of: "days", count: 1 },
  hour: { of: "milliseconds", count: HOUR },
  minute: { of: "milliseconds", count: MINUTE },
  second: { of: "milliseconds", count: SECOND },
  millisecond: { of: "milliseconds", count: 1 },
} as const;

export type Unit = typeof UNITS[keyof typeof UNITS];
export type Amount = Record<Unit["of"], number>;

/**
 * Months, then days, then milliseconds, whose signs may differ. As in Temporal, a time of day that clocks skipped moves
 * on by as much, and of one that they repeated it is the first. Undefined if it leaves the range of times.
 */
export function added(zone: Zone, { months, days, milliseconds }: Amount, time: number): number | undefined {
  if (months !== 0 || days !== 0) {
    const wall = (months === 0 ? zone.wallAt(time) : addMonths(zone.wallAt(time), months)) + days * DAY;
    if (!isInRange(wall)) return undefined;
    [time] = zone.readingsOf(wall);
  }
  return isInRange(time + milliseconds) ? time + milliseconds : undefined;
}

/** Weeks start on Monday. */
export function startOf(zone: Zone, { of, count }: Unit, time: number): number {
  const wall = zone.wallAt(time);
  if (of === "months") {
    const { year, month } = partsOf(wall);
    return zone.firstAt(midnightOf(year, month - (month - 1) % count, 1));
  }
  if (of === "days") return zone.firstAt(wall - modulo(wall, DAY) - (weekdayOf(wall) - 1) % count * DAY);
  const start = wall - modulo(wall, count);
  const [before, after] = zone.readingsOf(start);
  // An hour that clocks repeat starts twice.
  return before < after && after <= time ? after : zone.firstAt(start);
}

/** Whole units, negative if `to` is earlier. */
export function unitsBetween(zone: Zone, { of, count }: Unit, from: number, to: number): number {
  const amount = of === "milliseconds"
    ? to - from
    : zonedAt(from, zone.name).until(zonedAt(to, zone.name), { largestUnit: of })[of];
  return Math.trunc(amount / count) + 0;
}
