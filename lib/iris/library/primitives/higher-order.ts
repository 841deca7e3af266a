// Primitives that call a function are written in IRIS. The interpreter can then pause inside them, and the compiler
// inlines the loop together with the function. `[cost: Zero]` makes a helper free: every turn of these loops calls
// the guest's function, which pays.
import type { Primitive, PrimitiveEntry } from "../../graph/primitive.ts";
import { internal } from "../../graph/structure.ts";

/** A function of one parameter gets two values as a pair. */
export const COMBINE = `
let combine f a b [cost: Zero] = if parameter_count f == 1 then f (a, b) else f a b
`;

/** A function of two parameters gets a pair spread; an operator gets any other element and \`other\`. */
export const VISIT = `
let visit f x other [cost: Zero] =
  if parameter_count f != 2 then f x
  else if has_length x 2 then f x.0 x.1
  else if is_operator f then f x other
  else f x
`;

export const FOLD = `${COMBINE}
let rec fold_from acc f xs i n [cost: Zero] =
  if i < n then fold_from (combine f acc (item xs i)) f xs (i + 1) n else acc
let fold a b c [cost: Zero] =
  let f = if is_function b then b else if is_function c then c else if is_function a then a else as_function b "fold" in
  let init = if is_function b then a else b in
  let xs = fold_items (if is_function b then c else if is_function c then a else c) in
  fold_from init f xs 0 (tuple_len xs)
`;

const eitherOrder = (name: string, loop: string): string => `
let ${name}_either a b [cost: Zero] =
  let f = if is_function a then a else as_function b "${name}" in
  let xs = as_list (if is_function a then b else a) "${name}" in
  ${loop}
`;

const map = (name: string): string =>
  `${VISIT}
let rec map_from out f xs i n [cost: Zero] =
  if i < n then
    let x = item xs i in
    let _ = put out i (visit f x x) in
    map_from out f xs (i + 1) n
  else out
${eitherOrder(name, "map_from (list_with_room (tuple_len xs)) f xs 0 (tuple_len xs)")}`;

const FILTER = `${VISIT}
let rec filter_from out f xs i n [cost: Zero] =
  if i < n then
    let x = item xs i in
    let _ = if visit f x 0 then push out x else () in
    filter_from out f xs (i + 1) n
  else out
${eitherOrder("filter", "filter_from new_list f xs 0 (tuple_len xs)")}`;

const FOLD_UNTIL = `${COMBINE}
let rec until_from stop acc f xs i n [cost: Zero] =
  if i >= n then acc
  else if stop acc then acc
  else until_from stop (combine f acc (item xs i)) f xs (i + 1) n
let fold_until stop init f items [cost: Zero] =
  let xs = fold_items items in
  until_from (as_function stop "fold_until") init (as_function f "fold_until") xs 0 (tuple_len xs)
`;

const UNFOLD = `${VISIT}
let rec unfold_from out s f n [cost: Zero] =
  if n <= 0 then out
  else
    let _ = push out (if field_count s >= 2 then s.0 else s) in
    if n == 1 then out
    else if is_operator f && has_length s 2 then unfold_from out (s.1, f s.0 s.1) f (n - 1)
    else unfold_from out (visit f s s) f (n - 1)
let unfold seed f n [cost: Zero] = unfold_from new_list seed (as_function f "unfold") (unfold_count n)
`;

/** A bottom-up merge sort between two copies of the list. `isLess` writes the test of two items. */
export const mergePasses = (isLess: (a: string, b: string) => string): string => `
let rec merge f source target left middle right stop k =
  if k >= stop then ()
  else if left < middle && (right >= stop || !(${isLess("(item source right)", "(item source left)")})) then
    let _ = set_item target k (item source left) in
    merge f source target (left + 1) middle right stop (k + 1)
  else
    let _ = set_item target k (item source right) in
    merge f source target left middle (right + 1) stop (k + 1)
let rec passes f source target width start n [cost: Zero] =
  if width >= n then source
  else if start >= n then passes f target source (2 * width) 0 n
  else
    let middle = min (start + width) n in
    let stop = min (middle + width) n in
    let _ = merge f source target start middle middle stop start in
    passes f source target width stop n`;

const SORT_BY = `${COMBINE}${mergePasses((a, b) => `means_less (combine f ${a} ${b})`)}
${eitherOrder("sort_by", "passes f (copy_list xs) (copy_list xs) 1 0 (tuple_len xs)")}`;

const FORCE = `${VISIT}
let rec force stream =
  let f = thunk_step stream in
  let state = thunk_state stream in
  let mapped = thunk_is_mapped stream in
  let next = if mapped then force state else visit f state state in
  if has_length next 0 then ()
  else if !(has_length next 2) then bad_stream_step
  else if mapped then (visit f next.0 next.0, make_thunk f next.1 true)
  else (next.0, make_thunk f next.1 false)
`;

const LAZY_UNFOLD = `
let lazy_unfold a b =
  if is_function b then make_thunk b a false
  else if is_function a then make_thunk a b false
  else as_function b "lazy_unfold"
`;

const LAZY_TAKE = `${FORCE}
let rec take_from out stream n [cost: Zero] =
  if n <= 0 then out
  else
    let next = force stream in
    if is_unit next then out else let _ = push out next.0 in take_from out next.1 (n - 1)
let lazy_take a b =
  let count_first = type_of a == 0 in
  let stream = if count_first then b else a in
  let n = as_count (if count_first then a else b) "lazy_take" in
  if is_thunk stream then take_from new_list stream n else list_take (as_list stream "lazy_take") n
`;

const LAZY_MAP = `${map("lazy_map")}
let lazy_map a b =
  if is_thunk a then make_thunk (as_function b "lazy_map") a true
  else if is_thunk b then make_thunk (as_function a "lazy_map") b true
  else lazy_map_either a b
`;

export function inIris(name: string, opcode: number, type: string, iris: string, doc: string): PrimitiveEntry {
  return { name, opcode, type, cost: name === "sort_by" ? "sorting" : "callbacks", doc, iris };
}

export const higherOrder: readonly PrimitiveEntry[] = [
  inIris(
    "map",
    0x30,
    "(a -> b) -> List<a> -> List<b>",
    map("map"),
    "Applies a function to each element. The arguments may come in either order.",
  ),
  inIris(
    "filter",
    0x31,
    "(a -> Bool) -> List<a> -> List<a>",
    FILTER,
    "The elements for which a function holds. Either order.",
  ),
  inIris(
    "fold",
    0x33,
    "b -> (b -> a -> b) -> List<a> -> b",
    FOLD,
    "Folds from the left; also `fold xs init f` and `fold f init xs`. An Int `n` stands for the list 0 to n - 1.",
  ),
  inIris(
    "fold_until",
    0x34,
    "(b -> Bool) -> b -> (b -> a -> b) -> List<a> -> b",
    FOLD_UNTIL,
    "A fold that ends as soon as `stop` holds for the accumulator.",
  ),
  inIris(
    "unfold",
    0x35,
    "Any -> Any -> Int -> List<Any>",
    UNFOLD,
    "`n` states from a seed, each made from the last; of a tuple state, its first item.",
  ),
  inIris(
    "sort_by",
    0xcf,
    "(a -> a -> Any) -> List<a> -> List<a>",
    SORT_BY,
    "A stable sort. A negative number or `true` from the function puts its first argument first; `a < b` gives neither.",
  ),
];

export const lazyStreams: readonly PrimitiveEntry[] = [
  inIris(
    "lazy_unfold",
    0xe9,
    "Any -> Any -> Thunk",
    LAZY_UNFOLD,
    "A stream from a seed and a step that gives `(element, next_seed)`, or `()` to end. Either order.",
  ),
  inIris(
    "thunk_force",
    0xea,
    "Any -> Any",
    `${FORCE} let thunk_force v = if is_thunk v then force v else v`,
    "`(element, rest)` of a stream, or `()` at its end. Any other value is itself.",
  ),
  inIris(
    "lazy_take",
    0xeb,
    "Any -> Any -> List<Any>",
    LAZY_TAKE,
    "The first `n` elements of a stream or list. Either order.",
  ),
  inIris("lazy_map", 0xec, "Any -> Any -> Any", LAZY_MAP, "Maps a stream lazily, or a list at once. Either order."),
];

/** The counting modes of a Fold node, which only an edited graph has. */
export const countingFolds: readonly Primitive[] = [
  internal("count", 3, { iris: "let count init f xs = tuple_len (fold_items xs)" }),
  internal("count_where", 3, {
    iris: `${COMBINE}
let rec count_from total init f xs i n [cost: Zero] =
  if i < n then count_from (if combine f (item xs i) init then total + 1 else total) init f xs (i + 1) n else total
let count_where init f items [cost: Zero] =
  let xs = fold_items items in
  count_from 0 init (as_function f "fold") xs 0 (tuple_len xs)`,
  }),
];
