// A plugin that has any module in edition 2 takes a host's objects as `JSON.stringify` would, and a Set as a list. It
// holds for the whole plugin, since workers and logs copy a value before they know which module will get it.
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { Slot } from "../../sandbox/slot.ts";
import { opaqueOfHostObject } from "../values/value.ts";

/** On a sandbox. */
export const HAS_EDITION_2: Slot<true> = new Slot();

export const hasEdition2 = (sandbox: Sandbox): boolean => HAS_EDITION_2.get(sandbox) === true;

export const isInvalidDate = (object: object): boolean => object instanceof Date && Number.isNaN(object.getTime());

/** The object itself, if it has no other form. */
export function jsonFormOf(object: object): unknown {
  const { toJSON } = object as { toJSON?: unknown };
  if (typeof toJSON !== "function") return object instanceof Set ? [...object] : object;
  // A Buffer has one too, and an invalid Date would turn into null.
  const staysWhole = object instanceof Uint8Array || opaqueOfHostObject.has(object) || isInvalidDate(object);
  return staysWhole ? object : toJSON.call(object, "");
}
