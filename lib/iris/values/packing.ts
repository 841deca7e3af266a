import type { Layout } from "./state.ts";

/** How a value is passed: as itself if undefined, and otherwise as the fields of a record, each by its own packing. */
export type Packing = undefined | {
  readonly layout: Layout;
  readonly isStruct: boolean;
  readonly fields: readonly Packing[];
};

export function partCount(packings: readonly Packing[]): number {
  return packings.reduce((sum: number, packing) => sum + (packing === undefined ? 1 : partCount(packing.fields)), 0);
}
