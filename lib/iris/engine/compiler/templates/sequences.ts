// Lists and strings.
import { Kind, LIST, NUMBER, within } from "../../../values/kinds.ts";
import { LONGEST_RANGE, MAX_LIST_LENGTH, OBJECT_BYTES, payForRoom, SLOT_BYTES } from "../../../values/sizes.ts";
import { isLikelyModest, isNatural, MODEST, noteBounds } from "../bounds.ts";
import { type Emitter, kindTest } from "../emitter.ts";
import { constant, knownItems, type Symbolic } from "../symbolic.ts";
import { toNumber, toSmall } from "../unboxing.ts";
import { checkedInt } from "./arithmetic.ts";
import { rowAt } from "./rows.ts";
import type { Template, Templates, Use } from "./template.ts";

/** Values whose box is paid for by the list that holds them. */
const COSTLY = Kind.Float | Kind.Big | Kind.Decimal;

const SHORT_LIST_BITS = 8;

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

/** `kinds` are those that the index has been checked for. A small negative one, taken as unsigned, is beyond any list. */
export function isIndexOf(emitter: Emitter, index: string, kinds: number, length: string): string {
  if (isNatural(emitter, index)) return `${index} < ${length}`;
  return kinds === Kind.Small ? `${index} >>> 0 < ${length}` : `${index} >= 0 && ${index} < ${length}`;
}

function rangeItem({ emitter, feedback }: Use, range: string, index: string): Symbolic {
  const seen = feedback.resultKinds;
  const first = emitter.load(`${range}.first`, NUMBER);
  if (seen !== Kind.Small) return emitter.define(`${first.name} + ${index}`, NUMBER);
  const small = emitter.load(`${first.name} | 0`).name;
  emitter.guard(`${small} === ${first.name}`);
  if (!isLikelyModest(emitter, range, feedback.first)) return checkedInt(emitter, `${small} + ${index}`, seen);
  emitter.guard(`${small} >= 0 && ${small} + ${range}.length <= ${MODEST[1]}`);
  const item = emitter.define(`(${small} + ${index}) | 0`, Kind.Small);
  noteBounds(emitter, item.name, MODEST);
  return item;
}

/** For a list that is sometimes an array. Whether it is, a loop finds out only once. */
function itemOfMixed(emitter: Emitter, list: string, kinds: number, index: string): Symbolic {
  const isArray = emitter.load(kindTest(list, Kind.Tuple)).name;
  const others = kinds & ~Kind.Tuple;
  if (others !== Kind.Slice) return emitter.define(`${isArray} ? ${list}[${index}] : ${element(list, others, index)}`);
  const items = emitter.load(`${isArray} ? ${list} : ${list}.items`).name;
  return emitter.define(`${items}[${emitter.load(`${isArray} ? 0 : ${list}.start`).name} + ${index}]`);
}

export function readElement(use: Use, list: string, kinds: number, index: string): Symbolic {
  const { emitter } = use;
  if (kinds === Kind.Rows) return rowAt(emitter, list, index);
  if (kinds === Kind.Range) return rangeItem(use, list, index);
  if (kinds & Kind.Tuple && kinds !== Kind.Tuple) return itemOfMixed(emitter, list, kinds, index);
  if (kinds !== Kind.Slice) return emitter.define(element(list, kinds, index));
  return emitter.define(`${emitter.load(`${list}.items`).name}[${emitter.load(`${list}.start`).name} + ${index}]`);
}

export function lengthOf(accepted: number): Template {
  return ({ emitter, args: [value], guess }) => {
    const kinds = guess(0);
    if (!within(kinds, accepted)) return undefined;
    const items = knownItems(value);
    if (items !== undefined) return constant(items.length);
    const name = emitter.narrow(value, kinds);
    // Only a Tuple can still be growing.
    if (!(kinds & (Kind.Unit | Kind.Tuple))) return emitter.load(`${name}.length`, NUMBER);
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

/** Outside the string, it gives -1 if `isLenient`, and otherwise leaves the error to the interpreter. */
export function charAt(isLenient: boolean): Template {
  return ({ emitter, args, guess, feedback }) => {
    const kinds = guess(0);
    if (!within(kinds, Kind.String | Kind.Text) || !within(guess(1), NUMBER)) return undefined;
    const text = joinedString(emitter, args[0], kinds);
    const index = toNumber(emitter, args[1], guess(1));
    const isInside = isIndexOf(emitter, index, guess(1), emitter.load(`${text}.length`).name);
    const code = `${text}.charCodeAt(${index})`;
    const mayBeOutside = isLenient && feedback.hasGivenMinusOne;
    if (!isLenient) emitter.slowUnless(isInside);
    else if (!mayBeOutside) emitter.guardHere(isInside);
    const result = emitter.define(mayBeOutside ? `${isInside} ? ${code} : -1` : code, Kind.Small);
    noteBounds(emitter, result.name, [mayBeOutside ? -1 : 0, 0xffff]);
    return result;
  };
}

export function range({ emitter, args, guess }: Use): Symbolic | undefined {
  if (!within(guess(0) | guess(1), NUMBER)) return undefined;
  const start = toNumber(emitter, args[0], guess(0));
  const end = toNumber(emitter, args[1], guess(1));
  const length = emitter.output.define(`${end} > ${start} ? ${end} - ${start} : 0`);
  emitter.slowUnless(`${length} <= ${LONGEST_RANGE}`);
  emitter.allocate(OBJECT_BYTES);
  return emitter.define(`new Range(${start}, ${length})`, Kind.Range);
}

function allocateBox(emitter: Emitter, item: Symbolic): void {
  const kinds = emitter.kindsOf(item);
  if (!(kinds & COSTLY)) return;
  emitter.allocate(OBJECT_BYTES, within(kinds, COSTLY) ? undefined : `boxBytes(${emitter.box(item)})`);
}

/** Each site makes its own array, so that the host learns what it will hold. A short one is paid for from the credit. */
function listWithRoom({ emitter, args, feedback, direct }: Use): Symbolic {
  if (feedback.first.kinds !== Kind.Small || feedback.first.bits >>> SHORT_LIST_BITS !== 0) {
    return emitter.define(`new Array(${emitter.box(direct(payForRoom, [emitter.box(args[0])]))})`, Kind.Tuple);
  }
  const count = toSmall(emitter, args[0], Kind.Small);
  emitter.guardHere(`${count} < ${2 ** SHORT_LIST_BITS}`);
  emitter.allocate(OBJECT_BYTES + SLOT_BYTES * 2 ** SHORT_LIST_BITS, `${OBJECT_BYTES} + ${SLOT_BYTES} * ${count}`);
  return emitter.define(`new Array(${count})`, Kind.Tuple);
}

export const sequenceTemplates: Templates = {
  tuple_len: lengthOf(LIST | Kind.Unit),
  list_len: lengthOf(LIST | Kind.Unit),
  str_len: lengthOf(Kind.String | Kind.Text),
  as_list: passList,
  list_range: range,
  fold_items(use) {
    const { emitter, args } = use;
    if (!within(use.guess(0), NUMBER)) return passList(use);
    return emitter.define(`new Range(0, Math.max(0, ${toNumber(emitter, args[0], NUMBER)}))`, Kind.Range);
  },
  item(use) {
    const { emitter, args, guess } = use;
    const kinds = guess(0);
    const list = emitter.narrow(args[0], kinds);
    return readElement(use, list, kinds, emitter.box(args[1]));
  },
  list_nth(use) {
    const { emitter, args, guess, feedback } = use;
    const kinds = guess(0);
    if (!within(kinds, LIST) || !within(guess(1), NUMBER)) return undefined;
    const list = emitter.narrow(args[0], kinds);
    const index = toNumber(emitter, args[1], guess(1));
    const isInside = isIndexOf(emitter, index, guess(1), `${list}.length`);
    if (feedback.resultKinds & Kind.Unit) return emitter.define(`${isInside} ? ${element(list, kinds, index)} : null`);
    emitter.guard(isInside);
    return readElement(use, list, kinds, index);
  },
  char_at: charAt(true),
  new_list({ emitter }) {
    emitter.allocate(OBJECT_BYTES);
    return emitter.define("[]", Kind.Tuple);
  },
  push({ emitter, args }) {
    const [list, item] = args.map((arg) => emitter.box(arg));
    emitter.slowUnless(`${list}.length < ${MAX_LIST_LENGTH}`);
    emitter.allocate(SLOT_BYTES);
    allocateBox(emitter, args[1]);
    emitter.output.line(`${list}.push(${item});`);
    return constant(null);
  },
  list_with_room: listWithRoom,
  put({ emitter, args }) {
    const [list, index, item] = args.map((arg) => emitter.box(arg));
    const hasRoom = `${index} < ${list}.length`;
    emitter.slowUnless(`${hasRoom} || ${index} < ${MAX_LIST_LENGTH}`);
    emitter.provide(SLOT_BYTES);
    allocateBox(emitter, args[2]);
    const { output } = emitter;
    output.line(`if (${hasRoom}) ${list}[${index}] = ${item}; else {`);
    emitter.allocate(0, String(SLOT_BYTES));
    output.line(`${list}.push(${item}); }`);
    return constant(null);
  },
  set_item({ emitter, args }) {
    const [list, index, item] = args.map((arg) => emitter.box(arg));
    emitter.output.line(`${list}[${index}] = ${item};`);
    return constant(null);
  },
};
