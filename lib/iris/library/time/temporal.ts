// The part of the host's Temporal that is used. It is declared here since not every TypeScript has its types.
import { IrisError } from "../../../sandbox/errors.ts";

type Amounts = Readonly<Partial<Record<"years" | "months" | "weeks" | "days", number>>>;

export interface ZonedDateTime {
  readonly epochMilliseconds: number;
  readonly offsetNanoseconds: number;
  getTimeZoneTransition(direction: "next" | "previous"): ZonedDateTime | null;
  until(other: ZonedDateTime, options: { largestUnit: keyof Amounts }): Required<Amounts>;
}

interface Temporal {
  readonly ZonedDateTime: new (epochNanoseconds: bigint, zone: string) => ZonedDateTime;
}

export const NANOSECONDS_PER_MS = 1_000_000;

/** Throws a RangeError for a zone that the host does not know. */
export function zonedAt(time: number, zone: string): ZonedDateTime {
  const { Temporal } = globalThis as unknown as { Temporal?: Temporal };
  if (Temporal !== undefined) return new Temporal.ZonedDateTime(BigInt(time) * BigInt(NANOSECONDS_PER_MS), zone);
  throw new IrisError("HostError", "time zones need Temporal, which this host lacks; update it, or install a polyfill");
}
