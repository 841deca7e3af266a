// Programs and knowledge graphs as values. The code behind these loads when a module first mentions one.
import { IrisError } from "../../sandbox/errors.ts";
import { PrimitiveTable } from "../graph/primitive-table.ts";
import type { NativeBody, Primitive, PrimitiveEntry, Site } from "../graph/primitive.ts";
import { internal } from "../graph/structure.ts";
import { drivenByModule } from "../library/effects/site.ts";
import { primitive } from "../library/entries.ts";
import type { DrivenOperation, Operation } from "./operation.ts";
import type * as Operations from "./operations.ts";

let loaded: typeof Operations | undefined;

/** The tables that code made at run time can name all of. */
const readyTables = new Map<number, PrimitiveTable>();

async function load(): Promise<void> {
  loaded ??= await import("./operations.ts");
}

async function prepare(primitives: PrimitiveTable): Promise<void> {
  await load();
  if (readyTables.has(primitives.edition)) return;
  await primitives.loadNamespaces();
  for (const member of primitives.namespaceNames().flatMap((name) => primitives.namespace(name))) {
    await member.prepare?.(primitives);
  }
  for (const table of [primitives, primitives.base]) readyTables.set(table.edition, table);
}

/** The inverse of `Opaque.describe`, for carrying a Program or a Graph between threads. */
export const REVIVE_OPAQUE: Primitive = internal("revive_opaque", 1, {
  run(call, description) {
    if (loaded !== undefined) return loaded.reviveOpaque(call, description, readyTables);
    throw new IrisError("TypeError", "a Program can go to a worker only for a plugin that uses a graph primitive");
  },
});

type Extras = Partial<Pick<PrimitiveEntry, "aliases" | "maxArity" | "cost" | "capability">>;

/** Gives a function that makes the entries for one kind of operation. */
function entries<Name extends string>(cost: PrimitiveEntry["cost"], bodyOf: (user: Name, site: Site) => NativeBody) {
  return (name: Name, opcode: number, type: string, doc: string, extras?: Extras): PrimitiveEntry => {
    const bind = (site: Site): NativeBody => bodyOf(name, site);
    return { name, opcode, type, cost, doc, prepare: name.startsWith("kg_") ? load : prepare, bind, ...extras };
  };
}

// A graph or a source made at run time can mention these only if one of them made it, so the code is always loaded.
const direct = entries<keyof typeof Operations.direct>("constant", (user, site) => ({
  run: (call, ...args) => (loaded!.direct[user] as Operation)({ call, site, user }, ...args),
}));

const driven = entries<keyof typeof Operations.driven>("callbacks", (user, site) => ({
  drive: (call, ...args) => (loaded!.driven[user] as DrivenOperation)({ call, site, user }, ...args),
}));

const LINEAR: Extras = { cost: "linear" };
const SORTING: Extras = { cost: "sorting" };
const OF_NODE = "Program -> Int -> Int";
const EDITED = "(Program, Int)";

const reading: readonly PrimitiveEntry[] = [
  direct("self_graph", 0x80, "Program", "The graph of the definition that contains this use.", LINEAR),
  direct("graph_get_root", 0x8a, "Program -> Int", "The id of the root."),
  direct("graph_nodes", 0x81, "Program -> List<Int>", "The ids of all nodes, sorted.", SORTING),
  direct("graph_edges", 0x63, "Program -> List<(Int, Int, Int)>", "Each edge's source, target and port.", SORTING),
  direct("graph_edge_count", 0x96, "Program -> Int", "How many edges there are."),
  direct("graph_outgoing", 0x8f, "Program -> Int -> List<Int>", "A node's children, by port.", SORTING),
  direct(
    "graph_edge_target",
    0x97,
    "Program -> Int -> Int -> Int -> Int",
    "The child at a port and label, or -1.",
    SORTING,
  ),
  direct("graph_get_kind", 0x82, OF_NODE, "A node's kind, from 0 to 19."),
  direct("graph_get_prim_op", 0x83, OF_NODE, "A Prim node's opcode.", { aliases: ["graph_get_opcode"] }),
  direct("graph_get_lit_value", 0x8e, "Program -> Int -> Any", "A Lit node's value; of an input, its number."),
  direct("graph_get_lit_type_tag", 0x66, OF_NODE, "A Lit node's type tag, or -1."),
  direct("graph_get_binder", 0x98, OF_NODE, "The binder of a Lambda or LetRec node, or -1."),
  direct("graph_get_tag", 0x99, OF_NODE, "An Inject node's tag, or -1."),
  direct("graph_get_field_index", 0x9a, OF_NODE, "A Project node's field, or -1."),
  direct("graph_get_effect_tag", 0x9b, OF_NODE, "An Effect node's tag, or -1."),
  direct("graph_get_arity", 0x64, OF_NODE, "How many children a node is meant to have."),
  direct("graph_get_depth", 0x65, OF_NODE, "A node's resolution depth, which is 0 for every node."),
  direct("graph_get_node_type", 0x62, OF_NODE, "0 Int, 1 Bool, 2 Float64, 3 Bytes, 4 Product, 5 Unit, -1 unknown."),
  direct("graph_get_node_cost", 0x60, OF_NODE, "A node's cost annotation: 0 unit, 1 inherited, or a constant."),
];

const editing: readonly PrimitiveEntry[] = [
  direct("graph_new", 0xed, "Program", "A graph whose only node is an `add` with no edges."),
  direct(
    "graph_add_node_rt",
    0x85,
    `Program -> Int -> ${EDITED}`,
    "Adds a node of that kind; above 19, a Prim with that opcode. A third argument sets its content.",
    { maxArity: 3 },
  ),
  direct(
    "graph_add_guard_rt",
    0x8b,
    `Program -> Int -> Int -> Int -> ${EDITED}`,
    "Adds a Guard over a test and two branches.",
  ),
  direct("graph_add_ref_rt", 0x8c, `Program -> Any -> ${EDITED}`, "Adds a Ref to a definition, by its name or its id."),
  direct("graph_connect", 0x86, "Program -> Int -> Int -> Int -> Program", "Adds an edge: source, target and port."),
  direct(
    "graph_disconnect",
    0x87,
    "Program -> Int -> Int -> Program",
    "Removes all edges from a node to another.",
    LINEAR,
  ),
  direct(
    "graph_replace_subtree",
    0x88,
    "Program -> Int -> Any -> Program",
    "Points all that uses a node to another; given a second Program and a node of it, to a copy of that.",
    { maxArity: 4, ...LINEAR },
  ),
  direct("graph_set_root", 0xee, "Program -> Int -> Program", "Makes a node the root."),
  direct(
    "graph_set_prim_op",
    0x84,
    `Program -> Int -> Any -> ${EDITED}`,
    "Sets an opcode or an effect's tag, by number or name.",
  ),
  direct(
    "graph_set_lit_value",
    0xef,
    `Program -> Int -> Int -> Any -> ${EDITED}`,
    "Makes a node a Lit: type tag and value.",
    LINEAR,
  ),
  direct("graph_set_field_index", 0xf1, `Program -> Int -> Int -> ${EDITED}`, "Makes a node a Project of that field."),
  direct("graph_set_node_type", 0x61, "Program -> Int -> Int -> Program", "Sets a node's type tag."),
  direct("graph_set_cost", 0x8d, "Program -> Int -> Int -> Program", "Sets a node's cost annotation."),
];

const running: readonly PrimitiveEntry[] = [
  driven("graph_eval", 0x89, "Program -> Any -> Any", "Evaluates a Program. A list is spread over its inputs.", {
    aliases: ["sg_eval"],
  }),
  driven(
    "graph_eval_env",
    0x9c,
    "Program -> Int -> Any -> Any",
    "Evaluates a Program with a value for one binder. Inputs may follow.",
    { maxArity: 4 },
  ),
  driven(
    "compile_source",
    0xf3,
    "String -> (Int, List<(String, Int)>)",
    "A module's id, and each binding's name and arity.",
    LINEAR,
  ),
  driven("module_eval", 0xf5, "Int -> Int -> Any -> Any", "Evaluates a module's binding, by position, on inputs."),
  driven(
    "compile_test_file",
    0xf6,
    "String -> String -> Int",
    "Compiles a test file under a folder, with what it depends on.",
    { capability: "FileRead", ...LINEAR },
  ),
  direct("module_test_count", 0xf7, "Int -> Int", "How many `test_` bindings with no parameters a module has."),
  driven("module_eval_test", 0xf8, "Int -> Int -> Any", "Evaluates a module's test, by position."),
];

const knowledge: readonly PrimitiveEntry[] = [
  direct("kg_empty", 0x70, "Graph", "A knowledge graph with nothing in it."),
  direct(
    "kg_add_node",
    0x71,
    "Graph -> Any -> Any -> Graph",
    "Adds or replaces a node: its id, and a label or a State of fields.",
  ),
  direct(
    "kg_add_edge",
    0x72,
    "Graph -> Any -> Any -> Any -> Float64 -> Graph",
    "Adds an edge: source, target, type and weight.",
  ),
  direct("kg_get_node", 0x73, "Graph -> Any -> Any", "A State of a node's `id`, `label` and other fields, or `()`."),
  direct(
    "kg_neighbors",
    0x75,
    "Graph -> Any -> Int -> List<(Bytes, Int)>",
    "Each node within so many edges of one, and its distance.",
    LINEAR,
  ),
  direct(
    "kg_set_edge_weight",
    0x76,
    "Graph -> Any -> Any -> Float64 -> Graph",
    "Sets the weight of all edges from a node to another.",
    LINEAR,
  ),
  direct(
    "kg_map_nodes",
    0x77,
    "Graph -> Any -> Float64 -> Graph",
    "Multiplies a numeric field in every node that has it.",
    SORTING,
  ),
  direct(
    "kg_merge",
    0x78,
    "Graph -> Graph -> Graph",
    "The nodes and edges of both. Of two nodes with one id, the second stays.",
    SORTING,
  ),
  direct(
    "kg_query_by_edge_type",
    0x79,
    "Graph -> Any -> Any -> List<Bytes>",
    "The targets of a node's edges of one type.",
    LINEAR,
  ),
  direct("kg_node_count", 0x7a, "Graph -> Int", "How many nodes there are."),
  direct("kg_edge_count", 0x7b, "Graph -> Int", "How many edges there are."),
];

const withEvolver = drivenByModule("loading the evolver", () => load().then(() => import("./evolve/evolve.ts")));

const EVOLVING = withEvolver(({ evolve }, call, site, [cases, generations, seed]) =>
  evolve(call, site, cases, generations, seed)
);

const evolution = primitive("evolve_subprogram", 0xa0, "List<Any> -> Any -> Int -> Program", "callbacks", {
  doc: "Searches for a Program that fits `(inputs, expected)` cases, in so many generations and from a seed.",
  ...EVOLVING,
  prepare: async (primitives) => void await Promise.all([prepare(primitives), EVOLVING.prepare!()]),
});

export const programs: readonly PrimitiveEntry[] = [...reading, ...editing, ...running, evolution, ...knowledge];
