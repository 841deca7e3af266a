export type Atom = null | boolean | number | bigint | string | Uint8Array;

/** A value with parts, flattened. Only the guest language that made it knows what `ops` mean. */
export interface Bundle {
  readonly ops: readonly number[];
  readonly atoms: readonly Atom[];
  /** The lists of field names that `ops` refer to, if any. */
  readonly names?: readonly (readonly string[])[];
  /** What keeping it costs. */
  readonly bytes: number;
}

/** A guest's value as plain data, which can outlive its call, go to another thread or be written to a log. */
export type Parcel = Exclude<Atom, Uint8Array> | Bundle;

const ENTRY_BYTES = 128;

export const isBundle = (parcel: Parcel): parcel is Bundle => typeof parcel === "object" && parcel !== null;

/** What it costs to keep a parcel under a name. */
export function keepingCost(name: string, parcel: Parcel): number {
  const content = isBundle(parcel) ? parcel.bytes : typeof parcel === "string" ? 2 * parcel.length : 0;
  return ENTRY_BYTES + 2 * name.length + content;
}
