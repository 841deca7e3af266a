// Lists and strings.
import { ANY, Kind, LIST, NUMBER, within } from "../../../values/kinds.ts";
import { MAX_LIST_LENGTH, OBJECT_BYTES, SLOT_BYTES } from "../../../values/sizes.ts";
import { type Emitter, kindTest } from "../emitter.ts";
import { constant, knownItems, type Symbolic } from "../symbolic.ts";
import { toNumber } from "../unboxing.ts";
import { rowAt } from "./rows.ts";
import type { Template, Templates, Use } from "./template.ts";

/** Values whose box is paid for by the list that holds them. */
const COSTLY = Kind.Float | Kind.Big | Kind.Decimal;

const ELEMENTS: readonly (readonly [kind: number, read: (list: string, index: string) => string])[] = [
  [Kind.Tuple, (list, index) => `${list}[${index}]`],
  [Kind.Slice, (list, index) => `${list}.items[${list}.start + ${index}]`],
  [Kind.Range, (list, index) => `${list}.first + ${index}`],
  [Kind.Struct, (list, index) => `${list}.values[${index}]`],
];

/** Each of the commoner forms is read in place, so that the host learns what this one site holds. */
export function element(list: string, kinds: number, index: string): string {
  const [kind, read] = ELEMENTS.find(([each]) => each & kinds) ?? [];
  if (kind === undefined || read === undefined) return `itemAt(${list}, ${index})`;
  if (kind === kinds) return read(list, index);
  return `(${kindTest(list, kind)} ? ${read(list, index)} : ${element(list, kinds & ~kind, index)})`;
}

export function readElement(emitter: Emitter, list: string, kinds: number, index: string): Symbolic {
  if (kinds === Kind.Rows) return rowAt(emitter, list, index);
  return emitter.define(element(list, kinds, index), kinds === Kind.Range ? NUMBER : ANY);
}

export function lengthOf(accepted: number): Template {
  return ({ emitter, args: [value], guess }) => {
    const kinds = guess(0);
    if (!within(kinds, accepted)) return undefined;
    const items = knownItems(value);
    if (items !== undefined) return constant(items.length);
    const name = emitter.narrow(value, kinds);
    return emitter.define(kinds & Kind.Unit ? `${name} === null ? 0 : ${name}.length` : `${name}.length`, NUMBER);
  };
}

export function passList({ emitter, args: [value], guess }: Use): Symbolic | undefined {
  const kinds = guess(0);
  if (!within(kinds, LIST)) return undefined;
  if (!within(emitter.kindsOf(value), LIST)) emitter.narrow(value, kinds);
  return value;
}

/** A JavaScript string whose indexes are code points. The interpreter makes a Text's first read, which has a price. */
function joinedString(emitter: Emitter, value: Symbolic, kinds: number): string {
  const name = emitter.narrow(value, kinds);
  if (kinds === Kind.String) return name;
  const raw = emitter.load(`typeof ${name} === "string" ? ${name} : ${name}.raw`).name;
  emitter.guard(`${raw}.length === ${name}.length`);
  emitter.slowUnless(kinds === Kind.Text ? `${name}.joined` : `${name}.joined !== false`);
  return raw;
}

function allocateSlot(emitter: Emitter, item: Symbolic): void {
  const kinds = emitter.kindsOf(item);
  if (!(kinds & COSTLY)) return emitter.allocate(SLOT_BYTES);
  const exact = within(kinds, COSTLY) ? undefined : `${SLOT_BYTES} + boxBytes(${emitter.box(item)})`;
  emitter.allocate(SLOT_BYTES + OBJECT_BYTES, exact);
}

export const sequenceTemplates: Templates = {
  tuple_len: lengthOf(LIST | Kind.Unit),
  list_len: lengthOf(LIST | Kind.Unit),
  str_len: lengthOf(Kind.String | Kind.Text),
  as_list: passList,
  fold_items(use) {
    const { emitter, args } = use;
    if (!within(use.guess(0), NUMBER)) return passList(use);
    return emitter.define(`new Range(0, Math.max(0, ${toNumber(emitter, args[0], NUMBER)}))`, Kind.Range);
  },
  item({ emitter, args, guess }) {
    const kinds = guess(0);
    const list = emitter.narrow(args[0], kinds);
    return readElement(emitter, list, kinds, emitter.box(args[1]));
  },
  list_nth({ emitter, args, guess, feedback }) {
    const kinds = guess(0);
    if (!within(kinds, LIST) || !within(guess(1), NUMBER)) return undefined;
    const list = emitter.narrow(args[0], kinds);
    const index = toNumber(emitter, args[1], NUMBER);
    const isInside = `${index} >= 0 && ${index} < ${list}.length`;
    if (feedback.resultKinds & Kind.Unit) return emitter.define(`${isInside} ? ${element(list, kinds, index)} : null`);
    emitter.guard(isInside);
    return readElement(emitter, list, kinds, index);
  },
  char_at({ emitter, args, guess }) {
    const kinds = guess(0);
    if (!within(kinds, Kind.String | Kind.Text) || !within(guess(1), NUMBER)) return undefined;
    const text = joinedString(emitter, args[0], kinds);
    const index = toNumber(emitter, args[1], NUMBER);
    return emitter.define(`${index} >= 0 && ${index} < ${text}.length ? ${text}.charCodeAt(${index}) : -1`, Kind.Small);
  },
  new_list({ emitter }) {
    emitter.allocate(OBJECT_BYTES);
    return emitter.define("[]", Kind.Tuple);
  },
  push({ emitter, args }) {
    const [list, item] = args.map((arg) => emitter.box(arg));
    emitter.slowUnless(`${list}.length < ${MAX_LIST_LENGTH}`);
    allocateSlot(emitter, args[1]);
    emitter.output.line(`${list}.push(${item});`);
    return constant(null);
  },
  set_item({ emitter, args }) {
    const [list, index, item] = args.map((arg) => emitter.box(arg));
    emitter.output.line(`${list}[${index}] = ${item};`);
    return constant(null);
  },
};
