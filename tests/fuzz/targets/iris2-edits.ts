import { loadPrimitives } from "../../../lib/iris/guest/primitives.ts";
import { checkEdits } from "../edits.ts";

const SOURCE = String.raw`edition 2
type Shape = Dot | Line(Int) | Box(Int, Int)
let twice f x = f (f x)
let records a b = if a == null then self_graph else
  let r = { a, inner = { b, xs = [a, b] } } in let s = { r with inner.b = a / 2, c = 1.5d } in [s?.inner.xs[1], s.d ?? a, s]
let lists a b = if a == null then self_graph else
  match [a, ...map (\x -> x * b) [1, 2]] with | [0 | 1, x, ...rest] when x > 1 -> rest ++ [x] | [x, ..._] -> "${"$"}{x // 2}!"
let shapes a b = if a == null then self_graph else
  match (if a > b then Box(a, b) else Line(a)) with | Box(w, h) when w > 2 -> w * h | Line(n) -> twice ((+) n) b | _ -> 0
let loops a b = if a == null then self_graph else
  let rec go n total = if n <= 0 then total else go (n - 1) (total + b) in
  match try (if a > 3 then fail "big" else go a 0) with | Ok { } | Ok null -> 0 | Ok n -> n | Err { code } -> code
let start n = [records, lists, shapes, loops][n] null null

let edit (p, latest) (kind, i, j, number, detail) =
  let ids = graph_nodes p in
  let at place = if place < 0 then latest else ids[place % (List.length ids + 1)] ?? 0 in
  let own = if i < 0 then latest else ids[i % List.length ids] in
  let kept q = (q, latest) in
  match kind with
  | "add" -> if detail == null then graph_add_node_rt p number else graph_add_node_rt p number detail
  | "guard" -> graph_add_guard_rt p own (at j) (at number)
  | "ref" -> graph_add_ref_rt p detail
  | "connect" -> kept (graph_connect p own (at j) number)
  | "disconnect" -> kept (graph_disconnect p own ((graph_outgoing p own)[number] ?? 0))
  | "replace" -> kept (graph_replace_subtree p own (at j))
  | "graft" -> let q = start number in kept (graph_replace_subtree p own q (graph_nodes q)[j % 20])
  | "root" -> kept (graph_set_root p (at i))
  | "literal" -> graph_set_lit_value p own number detail
  | "field" -> graph_set_field_index p own number
  | _ -> if graph_get_kind p own == 0 then graph_set_prim_op p own number else kept p

let edited n edits = (fold (start n, graph_get_root (start n)) edit edits).0
let run n edits inputs = let p = edited n edits in map (\each -> graph_eval p each) inputs
`;

const { all } = await loadPrimitives(2);
const FORMS = all.filter(({ edition, internal }) => edition === 2 && internal).map(({ name }) => name);

export const fuzz = (random) => checkEdits(random, SOURCE, [...FORMS, "List.map", "List.length", "String.length"]);
