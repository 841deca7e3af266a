import { PRIMITIVE_GROUPS } from "../../../lib/iris/guest/primitives.ts";
import { createRuntime, IrisError } from "../../../mod.ts";
import { essenceOf, isLimit, outcomeOf } from "../../programs/support.ts";
import { assert, assertEquals } from "../../support/assert.ts";
import { ENGINES } from "../../support/harness.ts";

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

const limits = { steps: 300_000, allocBytes: 2 ** 25, timeMs: Infinity, depth: 300 };
const primitives = Object.values(PRIMITIVE_GROUPS).flat();
// Random numbers and handles depend on what ran before, and the evolver is tested by itself.
const opcodes = primitives.filter(({ name, opcode }) => opcode >= 0 && !/^(random|buf|evolve)_/.test(name))
  .map(({ opcode }) => opcode);
const ARITHMETIC = [0, 1, 2, 3, 4, 7, 8, 0x20, 0x22];

/** A new node, its edges, and a place for it in the graph. */
function insertion(random, place) {
  const [kind, detail, children] = random.pick([
    [0, random.pick(ARITHMETIC), 2],
    [0, random.pick(opcodes), random.below(4)],
    [2, random.pick([128, 129, [128, 2]]), 1],
    [4, random.pick([null, [0, 1, null]]), 3],
    [7, "echo", 1],
    [8, random.pick([0, 5, 9, 10]), 2 + random.below(3)],
    [random.below(20), null, random.below(4)],
    [random.pick([1, 3, 11, 12, 16, 18]), null, 2],
  ]);
  return [
    ["add", 0, 0, kind, detail],
    ...Array.from({ length: children }, (_, port) => ["connect", -1, place(), port, null]),
    random.chance(0.4) ? ["root", -1, 0, 0, null] : ["replace", place(), -1, 0, null],
  ];
}

function randomEdits(random) {
  const place = () => random.below(1000);
  const one = (kind, number, detail = null) => [[kind, place(), place(), number, detail]];
  return random.pick([
    () => insertion(random, place),
    () => insertion(random, place),
    () => one("opcode", random.pick(random.chance(0.7) ? ARITHMETIC : [...opcodes, 0xff])),
    () => one("literal", ...random.pick([[0, -3], [1, 7], [2, 0.5], [4, true], [7, "é"], [255, 1], [255, 128]])),
    () => one(random.pick(["connect", "disconnect", "field", "graft"]), random.below(4)),
    () => one(random.pick(["replace", "root"]), 0),
    () => [...one("guard", place()), ["root", -1, 0, 0, null]],
    () => [...one("ref", 0, random.pick(["twice", 5])), ["replace", place(), -1, 0, null]],
  ])();
}

let plugins;

function load(engine, source) {
  return createRuntime({ engine, limits, functions: { echo: (value) => value ?? null } }).load(source);
}

/** A graph that can be printed does as its source does. */
async function checkPrinting(program, inputs) {
  let text;
  try {
    text = program.toSource();
  } catch (error) {
    return assert(error instanceof IrisError, error.stack);
  }
  // These would look at the printed module, and not at the graph.
  if (/self_graph|graph_add_ref_rt/.test(text)) return;
  const copy = await load("interpreter", text).catch((error) => assert(false, `${error}\n${text}`));
  const runner = await load("interpreter", "let run p inputs = graph_eval p inputs");
  const name = program.toJSON().name;
  const outcomes = [await outcomeOf(copy, name, inputs), await outcomeOf(runner, "run", [program, inputs])];
  if (!outcomes.some(isLimit)) assertEquals(...outcomes.map(essenceOf), `${outcomes.map(essenceOf)} for\n${text}`);
}

/** Whatever the edits, only IrisErrors escape, and the engines agree on value, error, steps and bytes. */
export async function fuzz(random) {
  plugins ??= await Promise.all(ENGINES.map((engine) => load(engine, SOURCE)));
  const start = random.below(4);
  const edits = Array.from({ length: 1 + random.below(3) }, () => randomEdits(random)).flat();
  const inputs = Array.from({ length: 4 }, () => [random.below(7), random.pick([random.below(7), 2.5, 3, 1])]);
  try {
    const [reference, compiled] = plugins;
    const args = [start, edits, inputs];
    assertEquals(await outcomeOf(compiled, "run", args), await outcomeOf(reference, "run", args));
    const { value: program } = await outcomeOf(reference, "edited", [start, edits], { show: false });
    if (program === undefined) return;
    assert(program.toDot().includes(program.toJSON().root) || program.toJSON().nodes.length === 0);
    await checkPrinting(program, inputs[0]);
  } catch (cause) {
    throw new Error(`with ${JSON.stringify([start, edits, inputs])}:\n${cause.stack}`, { cause });
  }
}
