// Which guest runs a source. All but IRIS load on first use.
import type { GuestExport, GuestLoader } from "../../sandbox/guest.ts";
import { extensionOf } from "../../sandbox/source.ts";

const loadAlan = async (): Promise<GuestLoader> => (await import("../../alan/guest.ts")).loadAlan;

const LOADERS: ReadonlyMap<string, () => Promise<GuestLoader>> = new Map([
  [".iv", async () => (await import("../../ivy/guest.ts")).loadIvy],
  [".aga", loadAlan],
  [".agc", loadAlan],
  [".rev", async () => (await import("../../reversible/guest.ts")).loadReversible],
]);

/** The one library module that is not IRIS source. */
export const ALAN_LIBRARY = "stdlib/alan.iris";

export async function loadAlanLibrary(): Promise<readonly GuestExport[]> {
  return (await import("../../alan/library.ts")).alanLibrary();
}

export const isOtherGuest = (name: string): boolean => LOADERS.has(extensionOf(name));

export function isLoadable(name: string): boolean {
  return extensionOf(name) === ".iris" || isOtherGuest(name);
}

/** The loader for a source of this name, unless it is IRIS. */
export function otherGuestFor(name: string): Promise<GuestLoader> | undefined {
  return LOADERS.get(extensionOf(name))?.();
}
