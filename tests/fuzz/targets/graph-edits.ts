import { checkEdits } from "../edits.ts";

const SOURCE = `
type Shape = Dot | Line(Int) | Box(Int, Int)
let twice f x = f (f x)
let arithmetic a b = if is_unit a then self_graph else let c = a * b in (c + a) / (b - 2) + max c 3
let lists a b = if is_unit a then self_graph else fold a (\\sum x -> sum + x * b) (map (\\x -> x + 1) (list_range 0 5))
let shapes a b = if is_unit a then self_graph else
  match (if a > b then Box(a, b) else Line(a)) with | Box(w, h) when w > 2 -> w * h | Line(n) -> twice ((+) n) b | _ -> 0
let loops a b = if is_unit a then self_graph else
  let rec go n total = if n <= 0 then total else go (n - 1) (total + b) in (go a 0, unfold (a, b) (+) 3)
let start n = list_nth (arithmetic, lists, shapes, loops) n () ()

-- Nodes are chosen by their place among the ids. The place after the last stands for an id that no node has.
let edit (p, latest) (kind, i, j, number, detail) =
  let ids = graph_nodes p in
  let at place = if place < 0 then latest else tuple_get ids (place % (list_len ids + 1)) in
  let own = if i < 0 then latest else list_nth ids (i % list_len ids) in
  let kept q = (q, latest) in
  match kind with
  | "add" -> if is_unit detail then graph_add_node_rt p number else graph_add_node_rt p number detail
  | "guard" -> graph_add_guard_rt p own (at j) (at number)
  | "ref" -> graph_add_ref_rt p detail
  | "connect" -> kept (graph_connect p own (at j) number)
  | "disconnect" -> kept (graph_disconnect p own (tuple_get (graph_outgoing p own) number))
  | "replace" -> kept (graph_replace_subtree p own (at j))
  | "graft" -> let q = start number in kept (graph_replace_subtree p own q (list_nth (graph_nodes q) (abs j % 9)))
  | "root" -> kept (graph_set_root p (at i))
  | "literal" -> graph_set_lit_value p own number detail
  | "field" -> graph_set_field_index p own number
  | _ -> if graph_get_kind p own == 0 then graph_set_prim_op p own number else kept p

let edited n edits = (fold (start n, graph_get_root (start n)) edit edits).0
let run n edits inputs = let p = edited n edits in map (\\each -> graph_eval p each) inputs
`;

export const fuzz = (random) => checkEdits(random, SOURCE);
