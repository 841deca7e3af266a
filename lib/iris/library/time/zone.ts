// A time zone's offsets, from the host's Temporal. Asking it takes microseconds, so the answers are kept.
import { hostTemporal, type ZonedDateTime } from "../../../platform/temporal.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import { DAY } from "./calendar.ts";

/** The times from `start` to just before `end` have this offset from UTC, in milliseconds. */
interface Span {
  readonly start: number;
  readonly end: number;
  readonly offset: number;
}

const NANOSECONDS_PER_MS = 1_000_000;
const MOST_SPANS = 64;
const MOST_ZONES = 1024;
/** Temporal would also take a whole date and time for the name of its zone. */
const ZONE_NAME = /^(?:[A-Za-z][\w+\-/]{0,63}|[+-]\d\d(?::?\d\d)?)$/;

/** Throws a RangeError for a zone that the host does not know. */
export function zonedAt(time: number, zone: string): ZonedDateTime {
  const temporal = hostTemporal();
  if (temporal !== undefined) return new temporal.ZonedDateTime(BigInt(time) * BigInt(NANOSECONDS_PER_MS), zone);
  throw new IrisError("HostError", "time zones need Temporal, which this host lacks; update it, or install a polyfill");
}

export class Zone {
  constructor(readonly name: string, private readonly spans: Span[] = []) {}

  offsetAt(time: number): number {
    return this.spanAt(time).offset;
  }

  wallAt(time: number): number {
    return time + this.offsetAt(time);
  }

  /**
   * What `wall` is by the offsets before and after a change of clocks: the same if there is none near. Where clocks
   * went back, both are right and the first is earlier. Where they skipped it, neither is, and the first is later.
   */
  readingsOf(wall: number): [number, number] {
    const before = wall - this.offsetAt(wall - DAY);
    const after = wall - this.offsetAt(wall + DAY);
    const fitsBefore = this.wallAt(before) === wall;
    if (fitsBefore === (this.wallAt(after) === wall)) return [before, after];
    return fitsBefore ? [before, before] : [after, after];
  }

  /** The first time at which clocks showed `wall`, or jumped past it. */
  firstAt(wall: number): number {
    const [before, after] = this.readingsOf(wall);
    return before <= after ? before : this.spanAt(before).start;
  }

  private spanAt(time: number): Span {
    const { spans } = this;
    for (let index = spans.length - 1; index >= 0; index--) {
      if (spans[index].start <= time && time < spans[index].end) return spans[index];
    }
    const zoned = zonedAt(time, this.name);
    const span = {
      start: zonedAt(time + 1, this.name).getTimeZoneTransition("previous")?.epochMilliseconds ?? -Infinity,
      end: zoned.getTimeZoneTransition("next")?.epochMilliseconds ?? Infinity,
      offset: zoned.offsetNanoseconds / NANOSECONDS_PER_MS,
    };
    if (spans.push(span) > MOST_SPANS) spans.shift();
    return span;
  }
}

export const UTC: Zone = new Zone("UTC", [{ start: -Infinity, end: Infinity, offset: 0 }]);

const zones = new Map<string, Zone>();

/** Undefined if the host knows none of that name. */
export function zoneNamed(name: string): Zone | undefined {
  const known = name === UTC.name ? UTC : zones.get(name);
  if (known !== undefined || !ZONE_NAME.test(name)) return known;
  try {
    zonedAt(0, name);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
  if (zones.size >= MOST_ZONES) zones.clear();
  // A copy, since a piece of a text keeps all of that text alive.
  const zone = new Zone([...name].join(""));
  zones.set(zone.name, zone);
  return zone;
}
