// Edition 2's records, lists and patterns.
import { Call } from "../../../../sandbox/call.ts";
import { ANY, Kind, LIST, NUMBER, within } from "../../../values/kinds.ts";
import { CHARACTERS_PER_STEP, OBJECT_BYTES } from "../../../values/sizes.ts";
import { State } from "../../../values/state.ts";
import { copiedRecordBytes, extendedLayout, layoutOfLiteral } from "../../../values/strict/records.ts";
import { Tagged, type Value } from "../../../values/value.ts";
import { boxed, constant, knownItems, type Symbolic } from "../symbolic.ts";
import { toNumber } from "../unboxing.ts";
import { FieldFinder } from "./field-finder.ts";
import { charAt, element, isIndexOf, lengthOf, passList, range, readElement } from "./sequences.ts";
import { amongSeen, constantOf, fieldAt, indexOf, layoutOf, structField, tagged } from "./structure.ts";
import type { Template, Templates, Use } from "./template.ts";

const CALLABLE = Kind.Closure | Kind.Partial;
/** A wider record is copied by the primitive. */
const WIDEST_UPDATED = 16;

/** The second argument, if it is a field's name that costs nothing to look up. */
function keyOf({ args }: Use): string | undefined {
  const key = constantOf(args[1]);
  return typeof key === "string" && key.length < CHARACTERS_PER_STEP ? key : undefined;
}

/** What stands for a part that is there, and for one that is not. Undefined for the second is an error. */
interface Outcomes {
  readonly found: (read: () => Symbolic) => Symbolic;
  readonly absent: Symbolic | undefined;
}

function fieldOf(use: Use, { found, absent }: Outcomes): Symbolic | undefined {
  const { emitter, args, feedback } = use;
  const key = keyOf(use);
  const layout = key === undefined ? undefined : layoutOf(use);
  if (layout === undefined) return undefined;
  const index = layout.indexes.get(key!);
  if (index === undefined) return absent ?? emitter.slow();
  return found(() => fieldAt(emitter, args[0], layout, index, feedback.resultKinds));
}

/** Where records of several layouts have been seen. Gives the record, and the field's index there or -1. */
function findField(use: Use): [record: string, index: string] | undefined {
  const { emitter } = use;
  const key = keyOf(use);
  if (key === undefined) return undefined;
  const record = emitter.narrow(use.args[0], Kind.Record);
  const name = emitter.output.refer(key);
  const find = (): string =>
    emitter.define(`${emitter.output.refer(new FieldFinder(key))}.indexIn(${record}.layout)`).name;
  return [record, emitter.once(`index of ${name} in ${record}`, find)];
}

function fieldOfAny(use: Use, absent: Symbolic | undefined): Symbolic | undefined {
  const [record, index] = findField(use) ?? [];
  if (record === undefined) return undefined;
  if (absent !== undefined) return use.emitter.define(`${index} < 0 ? null : ${record}.values[${index}]`);
  use.emitter.slowUnless(`${index} >= 0`);
  return use.emitter.define(`${record}.values[${index}]`);
}

/** Undefined if the target is no record, or lacks the key, or looking costs a step. */
function quickEntry(call: Call, target: Value, key: string): Value | undefined {
  return key.length < CHARACTERS_PER_STEP && target instanceof State ? target.get(call, key) : undefined;
}

/** For a key that is data. Asking again, where the primitive has to, costs nothing more. */
function entryOf({ emitter, args, guess, direct, shortcut }: Use, absent: Symbolic | undefined): Symbolic | undefined {
  if (guess(1) !== Kind.String) return undefined;
  const key = emitter.narrow(args[1], Kind.String);
  const target = emitter.box(args[0]);
  const found = emitter.box(direct(quickEntry, [target, key]));
  if (absent === undefined) return shortcut(`${found} !== undefined`, found);
  const isRecord = `${key}.length < ${CHARACTERS_PER_STEP} && ${target} instanceof ${emitter.output.refer(State)}`;
  return shortcut(`${found} !== undefined || ${isRecord}`, `${found} ?? null`);
}

function itemOf(use: Use, { absent }: Outcomes): Symbolic | undefined {
  const { emitter, args, guess, feedback } = use;
  if (!within(guess(1), NUMBER)) return undefined;
  const position = indexOf(args[1]);
  const known = position === undefined ? undefined : knownItems(args[0]);
  if (known !== undefined) return known[position!] ?? absent ?? emitter.slow();
  const kinds = guess(0);
  const list = emitter.narrow(args[0], kinds);
  const index = toNumber(emitter, args[1], guess(1));
  const isInside = isIndexOf(emitter, index, guess(1), `${list}.length`);
  if (absent !== undefined && feedback.resultKinds & Kind.Unit) {
    return emitter.define(`${isInside} ? ${element(list, kinds, index)} : null`);
  }
  if (absent === undefined) emitter.slowUnless(isInside);
  else emitter.guard(isInside);
  return readElement(use, list, kinds, index);
}

function reading(absent: Symbolic | undefined): Template {
  const outcomes: Outcomes = { found: (read) => read(), absent };
  return (use) => {
    const kinds = use.guess(0);
    const key = keyOf(use);
    if (kinds === Kind.Record && key !== undefined) return fieldOf(use, outcomes) ?? fieldOfAny(use, absent);
    if (within(kinds, Kind.Record | Kind.Other)) return entryOf(use, absent);
    if (kinds === Kind.Struct && key !== undefined) return structField(use, key);
    return within(kinds, LIST) ? itemOf(use, outcomes) : undefined;
  };
}

function hasField(use: Use): Symbolic | undefined {
  if (use.guess(0) !== Kind.Record) return undefined;
  const known = fieldOf(use, { found: () => constant(true), absent: constant(false) });
  const [, index] = (known ? undefined : findField(use)) ?? [];
  return index === undefined ? known : use.emitter.define(`${index} >= 0`, Kind.Bool);
}

function record({ emitter, args: [keys, values] }: Use): Symbolic | undefined {
  const layout = layoutOfLiteral(constantOf(keys) ?? null);
  if (layout === undefined || knownItems(values)?.length !== layout.keys.length) return undefined;
  emitter.allocate(OBJECT_BYTES);
  return emitter.composite(layout, [values]);
}

function setField(use: Use): Symbolic | undefined {
  const { emitter, args: [target, , value] } = use;
  const key = keyOf(use);
  const layout = key !== undefined && use.guess(0) === Kind.Record ? layoutOf(use) : undefined;
  if (layout === undefined || layout.keys.length > WIDEST_UPDATED) return undefined;
  const index = layout.indexes.get(key!);
  const changed = index === undefined ? extendedLayout(layout, key!) : layout;
  if (changed === undefined) return undefined;
  const values = layout.keys.map((_, at) => at === index ? value : fieldAt(emitter, target, layout, at, ANY));
  if (index === undefined) values.push(value);
  emitter.allocate(copiedRecordBytes(values.length));
  return emitter.composite(changed, [emitter.composite("tuple", values)]);
}

function hasLength(sign: string, holds: (length: number, wanted: number) => boolean): Template {
  return ({ emitter, args: [value, count], guess }) => {
    const wanted = indexOf(count);
    if (wanted === undefined) return undefined;
    const items = knownItems(value);
    if (items !== undefined) return constant(holds(items.length, wanted));
    const kinds = guess(0);
    return within(kinds, LIST)
      ? emitter.define(`${emitter.narrow(value, kinds)}.length ${sign} ${wanted}`, Kind.Bool)
      : undefined;
  };
}

function isVariant(use: Use): Symbolic | undefined {
  const { emitter } = use;
  const model = constantOf(use.args[1]);
  const name = model instanceof Tagged ? tagged(use) : undefined;
  if (name === undefined) return undefined;
  const { family, tag } = (model as Tagged).variant;
  const known = amongSeen(use, name, (variant) => variant.tag === tag, (variant) => variant.family === family);
  if (known !== undefined) return known;
  const variant = emitter.load(`${name}.variant`).name;
  const isOfType = `${variant}.family === ${emitter.output.refer(family)}`;
  emitter.once(isOfType, () => emitter.slowUnless(isOfType) ?? true);
  return emitter.define(`${emitter.load(`${variant}.tag`).name} === ${tag}`, Kind.Bool);
}

function discard({ emitter, args: [value], guess }: Use): Symbolic | undefined {
  if (emitter.kindsOf(value) & CALLABLE) {
    const kinds = guess(0);
    if (kinds & (CALLABLE | Kind.Other)) return undefined;
    emitter.narrow(value, kinds);
  }
  return constant(null);
}

export function strictDataTemplates(first: Templates): Templates {
  return {
    part: reading(undefined),
    part_or_null: reading(constant(null)),
    optional_part: reading(constant(null)),
    has_part: hasField,
    has_field: hasField,
    record,
    set_field: setField,
    has_exactly: hasLength("===", (length, wanted) => length === wanted),
    has_at_least: hasLength(">=", (length, wanted) => length >= wanted),
    is_variant: isVariant,
    no_arm: first.no_match,
    discard,
    spread: passList,
    need_list: passList,
    need_function: first.as_function,
    need_int: (use) =>
      within(use.guess(0), NUMBER) ? boxed(toNumber(use.emitter, use.args[0], NUMBER), NUMBER) : undefined,
    length: lengthOf(LIST),
    char_at: charAt(false),
    ffi_call: first.ffi_call,
    "List.range": range,
    "List.length": lengthOf(LIST),
    "String.length": first.str_len,
  };
}
