// Operations that only primitives written in IRIS can name. Several trust their arguments or change a list in place,
// so they have no opcode and no graph can reach them.
import { IrisError } from "../../sandbox/errors.ts";
import type { Primitive, Run } from "../graph/primitive.ts";
import { HAS_LENGTH, internal } from "../graph/structure.ts";
import { asFloat, expectFunction, expectIndex, expectList, wrongType } from "../values/expect.ts";
import { isInt } from "../values/int.ts";
import { asList, boxBytes, copyItems, itemAt, type List } from "../values/list.ts";
import { checkLength, MAX_LIST_LENGTH, OBJECT_BYTES, payForRoom, recordBytes, SLOT_BYTES } from "../values/sizes.ts";
import { type Callable, Closure, isCallable, parameterCount, Range, Thunk, type Value } from "../values/value.ts";

const LONGEST_UNFOLD = 10_000_000;

const intrinsic = (name: string, arity: number, run: Run): Primitive => internal(name, arity, { run });

/** An Int `n` stands for 0 to n - 1, and any other value that is no list for itself alone. */
function foldItems(value: Value): List {
  if (!isInt(value)) return asList(value) ?? [value];
  return new Range(0, Math.max(0, Math.min(Number(value), Number.MAX_SAFE_INTEGER)));
}

export const intrinsics: readonly Primitive[] = [
  HAS_LENGTH,
  intrinsic("is_function", 1, (_call, value) => isCallable(value)),
  intrinsic("is_operator", 1, (_call, value) => value instanceof Closure && value.code.isOperator),
  intrinsic("parameter_count", 1, (_call, value) => parameterCount(value as Callable)),
  intrinsic("as_function", 2, (_call, value, user) => expectFunction(user as string, value)),
  intrinsic("as_list", 2, (_call, value, user) => expectList(user as string, value)),
  intrinsic(
    "as_count",
    2,
    (_call, value, user) => Math.min(expectIndex(user as string, value), Number.MAX_SAFE_INTEGER),
  ),
  intrinsic("unfold_count", 1, (_call, value) => {
    const count = expectIndex("unfold", value);
    if (count > LONGEST_UNFOLD) throw wrongType("unfold", `a count of at most ${LONGEST_UNFOLD}`, value);
    return Math.max(count, 0);
  }),
  intrinsic("fold_items", 1, (_call, value) => foldItems(value)),
  intrinsic("field_count", 1, (_call, value) => asList(value)?.length ?? 0),
  intrinsic("item", 2, (_call, list, index) => itemAt(list as List, index as number)),
  intrinsic("new_list", 0, (call) => {
    call.allocate(OBJECT_BYTES);
    return [];
  }),
  // It has holes until `put` has filled them, in order.
  intrinsic("list_with_room", 1, (call, count) => new Array<Value>(payForRoom(call, count as number))),
  intrinsic("put", 3, (call, list, index, item) => {
    const items = list as Value[];
    call.allocate((index === items.length ? SLOT_BYTES : 0) + boxBytes(item));
    checkLength(index as number + 1, MAX_LIST_LENGTH, "list");
    items[index as number] = item;
    return null;
  }),
  intrinsic("copy_list", 1, (call, list) => copyItems(call, list as List)),
  intrinsic("push", 2, (call, list, item) => {
    call.allocate(SLOT_BYTES + boxBytes(item));
    checkLength((list as Value[]).push(item), MAX_LIST_LENGTH, "list");
    return null;
  }),
  intrinsic("set_item", 3, (_call, list, index, item) => {
    (list as Value[])[index as number] = item;
    return null;
  }),
  intrinsic("means_less", 1, (_call, order) => {
    if (typeof order === "boolean") return order;
    const number = asFloat(order);
    if (number === undefined) throw wrongType("sort_by", "its function to give a number or a Bool", order);
    return number < 0;
  }),
  intrinsic("make_thunk", 3, (call, step, state, mapped) => {
    call.allocate(recordBytes(2));
    return new Thunk(step, state, mapped as boolean);
  }),
  intrinsic("is_thunk", 1, (_call, value) => value instanceof Thunk),
  intrinsic("thunk_step", 1, (_call, thunk) => (thunk as Thunk).step),
  intrinsic("thunk_state", 1, (_call, thunk) => (thunk as Thunk).state),
  intrinsic("thunk_is_mapped", 1, (_call, thunk) => (thunk as Thunk).mapped),
  intrinsic("bad_stream_step", 0, () => {
    throw new IrisError("TypeError", "the step of a lazy stream must give (element, next_seed), or () to end it");
  }),
];
