// The part of the host's Temporal that is used. It is declared here since not every TypeScript has its types.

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

/** Undefined on a host that lacks it. */
export const hostTemporal = (): Temporal | undefined => (globalThis as unknown as { Temporal?: Temporal }).Temporal;
