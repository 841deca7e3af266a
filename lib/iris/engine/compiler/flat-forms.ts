// Which records and structs are built flat. The first code that builds one of a layout decides for all later code.
import { FlatForm } from "../../values/flat.ts";
import { Kind } from "../../values/kinds.ts";
import { type Layout, RecordState } from "../../values/state.ts";
import { Struct } from "../../values/struct.ts";

/** The kinds of value that have named fields. */
export type Holder = typeof Kind.Record | typeof Kind.Struct;

const MOST_FLAT_FIELDS = 16;

const records = new WeakMap<Layout, FlatForm>();
const structs = new WeakMap<Layout, FlatForm>();

const readByCompiledCode = new WeakSet<Layout>();

const formsOf = (holder: Holder): WeakMap<Layout, FlatForm> => holder === Kind.Record ? records : structs;

export const canBeFlat = ({ keys }: Layout): boolean => keys.length > 0 && keys.length <= MOST_FLAT_FIELDS;

export const flatFormOf = (holder: Holder, layout: Layout): FlatForm | undefined => formsOf(holder).get(layout);

export function noteRead(layout: Layout): void {
  readByCompiledCode.add(layout);
}

/** For a layout that has no form. Records that may only be on their way to the host or to JSON are left without. */
export function newFlatForm(holder: Holder, layout: Layout, isFloat: readonly boolean[]): FlatForm | undefined {
  const gains = holder === Kind.Struct || isFloat.includes(true) || readByCompiledCode.has(layout);
  if (!gains || !canBeFlat(layout)) return undefined;
  const form = new FlatForm((holder === Kind.Record ? RecordState : Struct).prototype, layout, isFloat);
  formsOf(holder).set(layout, form);
  return form;
}
