// The loops that need no namespace, and what the bodies of edition 2's primitives can name. See `higher-order.ts`.
import { PrimitiveTable } from "../../graph/primitive-table.ts";
import type { Primitive } from "../../graph/primitive.ts";
import { itemsAt, type List, WINDOW_BYTES } from "../../values/list.ts";
import { Rows } from "../../values/rows.ts";
import { needBool, needFunction, needInt, needList } from "../../values/strict/need.ts";
import type { Value } from "../../values/value.ts";
import { helper, namingFields, type Revision } from "./entry.ts";

/** The second argument is the name of the user, for the message. */
const need = (name: string, check: (user: string, value: Value) => Value, type?: string): Primitive =>
  helper(name, 2, namingFields((_call, value, user) => check(typeof user === "string" ? user : name, value)), type);

export const NEED_BOOL: Primitive = need("need_bool", needBool, "Any -> String -> Bool");

/** Those of edition 1, such as `item`, `new_list` and `push`, can be named too. */
export const strictIntrinsics: readonly Primitive[] = [
  NEED_BOOL,
  need("need_list", needList),
  need("need_function", needFunction),
  need("need_int", needInt),
  helper("length", 1, (_call, list) => (list as List).length),
  helper("is_rows", 1, (_call, list) => list instanceof Rows),
  helper("items_at", 2, (call, list, places) => {
    call.allocate(WINDOW_BYTES);
    return itemsAt(call, list as List, places as number[]);
  }),
];

export const MAP_FROM = `
let rec map_from out f xs i n [cost: Zero] =
  if i < n then let _ = put out i (f (item xs i)) in map_from out f xs (i + 1) n else out`;

/** The source of `map`, `filter` and `fold`, which errors call `user`. */
export const mapSource = (user: string): string =>
  `${MAP_FROM}
let map f list [cost: Zero] =
  let g = need_function f "${user}" in
  let xs = need_list list "${user}" in
  map_from (list_with_room (length xs)) g xs 0 (length xs)`;

/** `kept` is what it gathers for an item `x` at `i`. */
const filterLoop = (user: string, name: string, kept: string): string => `
let rec ${name} out f xs i n [cost: Zero] =
  if i < n then
    let x = item xs i in
    let _ = if need_bool (f x) "the function of ${user}" then push out ${kept} else null in
    ${name} out f xs (i + 1) n
  else out`;

/** Of Rows it gathers the places, so that no record is built. */
export const filterSource = (user: string): string =>
  `${filterLoop(user, "filter_from", "x")}${filterLoop(user, "places_from", "i")}
let filter f list [cost: Zero] =
  let g = need_function f "${user}" in
  let xs = need_list list "${user}" in
  if is_rows xs then items_at xs (places_from new_list g xs 0 (length xs)) else filter_from new_list g xs 0 (length xs)`;

const FOLD_FROM = `
let rec fold_from acc f xs i n [cost: Zero] = if i < n then fold_from (f acc (item xs i)) f xs (i + 1) n else acc`;

export const foldSource = (user: string, parameters = "init f list"): string =>
  `${FOLD_FROM}
let fold ${parameters} [cost: Zero] =
  let g = need_function f "${user} ${parameters}" in
  let xs = need_list list "${user}" in
  fold_from init g xs 0 (length xs)`;

const FOLD_UNTIL = `
let rec until_from stop acc f xs i n [cost: Zero] =
  if i >= n || need_bool (stop acc) "the first function of fold_until" then acc
  else until_from stop (f acc (item xs i)) f xs (i + 1) n
let fold_until stop init f list [cost: Zero] =
  let xs = need_list list "fold_until" in
  until_from (need_function stop "fold_until") init (need_function f "fold_until") xs 0 (length xs)`;

export function revisedLoops(base: PrimitiveTable): Record<string, Revision> {
  const original = (name: string): Primitive[] => [{ ...base.required(name), name: "original" }];
  return {
    map: { doc: "`map f xs` applies a function to each item.", iris: mapSource("map") },
    filter: { doc: "`filter f xs` has the items for which a function holds.", iris: filterSource("filter") },
    fold: { doc: "`fold init f xs` folds from the left.", iris: foldSource("fold") },
    par_fold: { iris: foldSource("par_fold", "list init f") },
    fold_until: { iris: FOLD_UNTIL },
    unfold: {
      iris: 'let unfold seed f n [cost: Zero] = original seed f (need_int n "unfold")',
      helpers: original("unfold"),
    },
    lazy_take: {
      iris: `let lazy_take a b [cost: Zero] =
  if type_of a == 0 then original (need_int a "lazy_take") b else original a (need_int b "lazy_take")`,
      helpers: original("lazy_take"),
    },
  };
}
