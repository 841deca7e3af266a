// Fields, constructors and patterns.
import { injectBytes } from "../../../graph/structure.ts";
import { ANY, Kind, LIST, within } from "../../../values/kinds.ts";
import { Layout } from "../../../values/state.ts";
import { Struct } from "../../../values/struct.ts";
import type { Tagged, Value, Variant } from "../../../values/value.ts";
import { Emitter } from "../emitter.ts";
import { checkLayout, readField } from "../fields.ts";
import { constant, knownItems, knownLayout, type Symbolic } from "../symbolic.ts";
import { fieldOfRow } from "./rows.ts";
import { element } from "./sequences.ts";
import type { Templates, Use } from "./template.ts";

const INLINE_ITEMS = ["first", "second", "third"];

/** An edited graph can put anything where the lowering puts a constant. */
export const constantOf = (value: Symbolic): Value | undefined => value.form === "constant" ? value.value : undefined;

export function indexOf(value: Symbolic): number | undefined {
  const index = constantOf(value);
  return typeof index === "number" && index >= 0 && index < 2 ** 31 ? index : undefined;
}

/** The layout that a record has here, checked. Undefined where records of several have been seen. */
export function layoutOf({ emitter, args: [record], feedback }: Use): Layout | undefined {
  if (record.form === "composite" && record.builds instanceof Layout) return record.builds;
  const { layout } = feedback.first;
  if (!layout) return undefined;
  if (record.form === "composite" && record.builds === "row") emitter.guardLayout(emitter.box(record.parts[0]), layout);
  else checkLayout(emitter, record, Kind.Record, layout);
  return layout;
}

/** Its layout must have been checked. `seen` is the kinds that the field has had. */
export function fieldAt(emitter: Emitter, record: Symbolic, layout: Layout, index: number, seen: number): Symbolic {
  if (record.form !== "composite") return readField(emitter, record, [Kind.Record, layout], index, seen);
  if (record.builds === "row") return fieldOfRow(emitter, record, index, seen);
  return knownItems(record.parts[0])?.[index] ?? emitter.load(`${emitter.box(record.parts[0])}[${index}]`);
}

function recordField(use: Use): Symbolic | undefined {
  const key = constantOf(use.args[2]);
  const layout = typeof key === "string" ? layoutOf(use) : undefined;
  if (layout === undefined) return undefined;
  const index = layout.indexes.get(key as string);
  return index === undefined
    ? constant(null)
    : fieldAt(use.emitter, use.args[0], layout, index, use.feedback.resultKinds);
}

/** Undefined where structs of several layouts have been seen, or the field is absent. */
export function structField({ emitter, args: [struct], feedback }: Use, name: string): Symbolic | undefined {
  const layout = knownLayout(struct) ?? feedback.first.layout;
  const index = layout?.indexes.get(name);
  if (!layout || index === undefined) return undefined;
  const items = knownLayout(struct) && knownItems(struct);
  return items?.[index] ?? readField(emitter, struct, [Kind.Struct, layout], index, feedback.resultKinds);
}

export function project(use: Use): Symbolic | undefined {
  const { emitter, args: [target, position, key] } = use;
  const kinds = use.guess(0);
  if (kinds === Kind.Record) return recordField(use);
  const index = indexOf(position);
  const name = constantOf(key);
  if (name !== null && kinds & Kind.Struct) {
    return kinds === Kind.Struct && typeof name === "string" ? structField(use, name) : undefined;
  }
  if (!within(kinds, Kind.Tuple | Kind.Struct) || index === undefined) return undefined;
  const items = knownItems(target);
  if (items !== undefined) return items[index];
  const { first: { layout }, resultKinds } = use.feedback;
  if (kinds === Kind.Struct && layout && index < layout.keys.length) {
    return readField(emitter, target, [Kind.Struct, layout], index, resultKinds);
  }
  const tuple = emitter.narrow(target, kinds);
  if ((emitter.recall<number>(`has item ${tuple}`) ?? -1) < index) {
    emitter.require(`${tuple}.length > ${index}`);
    emitter.note(`has item ${tuple}`, index);
  }
  return emitter.load(element(tuple, kinds, String(index)));
}

function inject({ emitter, args: [model, ...items] }: Use): Symbolic {
  const example = constantOf(model) as Tagged;
  const variant = emitter.output.refer(example.variant);
  const names = items.map((item) => emitter.box(item));
  emitter.allocate(injectBytes(items.length));
  if (items.length === 1 && emitter.kindsOf(items[0]) & (Kind.Tuple | Kind.Struct)) {
    return emitter.define(`Tagged.of(${variant}, ${names[0]})`, Kind.Tagged);
  }
  const fields = INLINE_ITEMS.map((_, index) => names[index] ?? "undefined").join(", ");
  if (!(example.first instanceof Struct)) return emitter.define(`new Tagged(${variant}, ${fields})`, Kind.Tagged);
  const layout = emitter.output.refer(example.first.layout);
  return emitter.define(`new TaggedStruct(${variant}, ${layout}, ${fields})`, Kind.Tagged);
}

/** The first argument, if it has always been a constructor value. */
export function tagged({ emitter, args, guess }: Use): string | undefined {
  return guess(0) === Kind.Tagged ? emitter.narrow(args[0], Kind.Tagged) : undefined;
}

/** Answers a question about a value's variant by comparing it with those that have been seen, if all are `expected`. */
export function amongSeen(
  { emitter, feedback }: Use,
  name: string,
  holds: (variant: Variant) => boolean,
  expected: (variant: Variant) => boolean = () => true,
): Symbolic | undefined {
  const key = `variants ${name}`;
  const known = emitter.recall<readonly Variant[]>(key);
  const variants = known ?? feedback.first.variants?.slice();
  if (!variants?.every(expected)) return undefined;
  const variant = emitter.load(`${name}.variant`).name;
  const isAmong = (some: readonly Variant[]): string =>
    some.map((each) => `${variant} === ${emitter.output.refer(each)}`).join(" || ");
  if (known === undefined) {
    emitter.guard(isAmong(variants));
    emitter.note(key, variants);
  }
  const matching = variants.filter(holds);
  if (matching.length === 0 || matching.length === variants.length) return constant(matching.length > 0);
  return emitter.define(isAmong(matching), Kind.Bool);
}

/** How many items a constructor value holds inline, checked. Undefined unless that has always been the same. */
function inlineCount({ emitter, feedback }: Use, name: string): number | undefined {
  const count = feedback.first.inlineCount;
  const key = `inline count ${name}`;
  if (!count) return emitter.recall<number>(key);
  return emitter.once(key, () => {
    emitter.guard(
      count === 3 ? `${name}.third !== undefined` : `${name}.second !== undefined && ${name}.third === undefined`,
    );
    return count;
  });
}

export const structureTemplates: Templates = {
  project,
  inject,
  has_length({ emitter, args: [value, wanted], guess }) {
    const length = indexOf(wanted);
    const items = knownItems(value);
    if (items !== undefined) return constant(items.length === length);
    const kinds = guess(0);
    if (length === undefined || kinds & ~LIST) return undefined;
    return emitter.define(`${emitter.narrow(value, kinds)}.length === ${length}`, Kind.Bool);
  },
  has_tag(use) {
    const { emitter, args } = use;
    const name = tagged(use);
    if (name === undefined) return undefined;
    const tag = constantOf(args[1]);
    const known = tag === undefined ? undefined : amongSeen(use, name, (variant) => variant.tag === tag);
    return known ??
      emitter.define(`${emitter.load(`${name}.variant.tag`).name} === ${emitter.box(args[1])}`, Kind.Bool);
  },
  payload(use) {
    const { emitter, feedback: { first: { layout } } } = use;
    const name = tagged(use);
    if (name === undefined) return undefined;
    if (!layout || use.feedback.first.kinds !== Kind.Tagged) {
      return emitter.define(`${name}.second === undefined ? ${name}.first : ${name}.payload`);
    }
    emitter.guardLayout(name, layout);
    const items = INLINE_ITEMS.slice(0, layout.keys.length).map((field) => emitter.load(`${name}.${field}`));
    return emitter.composite("tuple", items, layout);
  },
  payload_has_length(use) {
    const name = tagged(use);
    const length = indexOf(use.args[1]);
    if (name === undefined || (length !== 2 && length !== 3)) return undefined;
    const count = inlineCount(use, name);
    if (count !== undefined) return constant(count === length);
    if (length === 3) return use.shortcut(`${name}.third !== undefined`, "true", Kind.Bool, true);
    return use.shortcut(`${name}.second !== undefined`, `${name}.third === undefined`, Kind.Bool, true);
  },
  payload_item(use) {
    const name = tagged(use);
    const field = INLINE_ITEMS[indexOf(use.args[1]) ?? -1];
    if (name === undefined || field === undefined) return undefined;
    if (INLINE_ITEMS.indexOf(field) < (inlineCount(use, name) ?? 0)) return use.emitter.load(`${name}.${field}`);
    return use.shortcut(
      `${name}.${field === "third" ? "third" : "second"} !== undefined`,
      `${name}.${field}`,
      ANY,
      true,
    );
  },
  no_match: ({ emitter }) => emitter.slow(),
  fail: ({ emitter }) => emitter.slow(),
};
