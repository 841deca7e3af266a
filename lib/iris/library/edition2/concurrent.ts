// Edition 2's forms of the primitives for channels, slots, locks and parallel loops, and of `zip`.
import type { Call } from "../../../sandbox/call.ts";
import type { Body } from "../../graph/primitive.ts";
import { PrimitiveTable } from "../../graph/primitive-table.ts";
import { needFunction, needInt, needKey, needList, needOneLength } from "../../values/strict/need.ts";
import { isStr } from "../../values/text.ts";
import { Float, isCallable, type Value } from "../../values/value.ts";
import type { Revision } from "./entry.ts";
import { converting } from "./inherited.ts";

type Convert = (call: Call, user: string, args: Value[]) => Value[];

const keyOf = (call: Call, user: string, key: Value): Value => isStr(key) ? key : needKey(call, user, key);

const named: Convert = (call, user, [key, ...rest]) => [keyOf(call, user, key), ...rest];
const adding: Convert = (call, user, [key, amount]) => [keyOf(call, user, key), needInt(user, amount)];

/** A whole float is kept as an Int, so that `atomic_add` can add to it. */
const storing: Convert = (call, user, [key, value]) => {
  const isWhole = value instanceof Float && Number.isSafeInteger(value.value);
  return [keyOf(call, user, key), isWhole ? value.value + 0 : value];
};

/** The function may come first or last. */
const overLists: Convert = (_call, user, args) => {
  const at = isCallable(args[0]) ? 0 : args.length - 1;
  const [first, second] = args.filter((_, index) => index !== at).map((list) => needList(user, list));
  if (second !== undefined) needOneLength(user, first, second);
  needFunction(user, args[at]);
  return args;
};

const zipping: Convert = (_call, user, args) => {
  needOneLength(user, needList(user, args[0]), needList(user, args[1]));
  return args;
};

export function revisedConcurrency(base: PrimitiveTable): Record<string, Revision> {
  const revise = (name: string, convert: Convert): Body =>
    converting(base.required(name), (call, args) => convert(call, name, args));
  const each = (names: string, convert: Convert): Record<string, Body> =>
    Object.fromEntries(names.split(" ").map((name) => [name, revise(name, convert)]));
  return {
    ...each("send_message recv_message atomic_read rwlock_read rwlock_release", named),
    ...each("atomic_write atomic_swap rwlock_write", storing),
    atomic_add: revise("atomic_add", adding),
    par_map: revise("par_map", overLists),
    par_zip_with: {
      doc: "Combines the items of two equally long lists. Idle workers share the work as in `par_map`.",
      ...revise("par_zip_with", overLists),
    },
    zip: { doc: "`zip xs ys` has the pairs `(x, y)`. The lists must be equally long.", ...revise("zip", zipping) },
  };
}
