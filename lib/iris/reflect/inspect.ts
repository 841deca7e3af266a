// The primitives that read a graph.
import { IrisError } from "../../sandbox/errors.ts";
import { childAt, type GraphNode, NODE_KINDS } from "../graph/graph.ts";
import { rescoped } from "../graph/origin.ts";
import { scopeAt } from "../library/effects/site.ts";
import { expectIndex } from "../values/expect.ts";
import { sortPaced } from "../values/paced-sort.ts";
import { chargeList, chargeSort, OBJECT_BYTES, recordBytes } from "../values/sizes.ts";
import type { Int, Value } from "../values/value.ts";
import { type Cell, weightOfCell } from "./editable-graph.ts";
import { LitTag, litTagOf } from "./literals.ts";
import { BINDER_BASE } from "./new-nodes.ts";
import type { Operation, Use } from "./operation.ts";
import { expectNode, expectProgram, programOfGraph, type ProgramValue } from "./program-value.ts";
import { sortedEdges } from "./reach.ts";

const NONE = -1;

export function wrongKind(user: string, wanted: string, { kind }: GraphNode): IrisError {
  return new IrisError("TypeError", `${user} needs ${wanted} node, but that one is of kind ${kind}`);
}

function reading(read: (node: GraphNode, cell: Cell, user: string) => Value): Operation {
  return ({ user }, value, id) => {
    const program = expectProgram(user, value);
    const cell = program.graph.cell(expectNode(user, program, id));
    return read(cell.base!, cell, user);
  };
}

/** A node with all its edges, paid for. */
function wholeNode({ call }: Use, { graph }: ProgramValue, index: number): GraphNode | undefined {
  const weight = weightOfCell(graph.cell(index));
  chargeList(call, weight, OBJECT_BYTES);
  chargeSort(call, weight);
  return graph.node(index);
}

export const inspections = {
  self_graph({ call, site }) {
    call.allocate(recordBytes(4));
    return programOfGraph(call, site.graph, site.owner, rescoped(site.origin, scopeAt(call, site)));
  },

  graph_nodes({ call, user }, value) {
    const { graph } = expectProgram(user, value);
    chargeList(call, graph.size, OBJECT_BYTES);
    chargeSort(call, graph.size);
    const ids: Int[] = [];
    for (let index = 0; index < graph.size; index++) {
      const { id, base } = graph.cell(index);
      if (base !== undefined) ids.push(id);
    }
    return sortPaced(call, ids, (a, b) => a < b ? -1 : 1);
  },

  graph_edges(use, value) {
    const program = expectProgram(use.user, value);
    const { graph } = program;
    chargeList(use.call, graph.edgeCount, recordBytes(3));
    const triples: Value[] = [];
    for (let index = 0; index < graph.size; index++) {
      for (const { target, port } of sortedEdges(wholeNode(use, program, index))) {
        triples.push([graph.cell(index).id, graph.cell(target).id, port]);
      }
    }
    return triples;
  },

  graph_outgoing(use, value, id) {
    const program = expectProgram(use.user, value);
    const node = wholeNode(use, program, expectNode(use.user, program, id));
    return sortedEdges(node).map(({ target }) => program.graph.cell(target).id);
  },

  graph_edge_target(use, value, id, port, label) {
    const { user } = use;
    const program = expectProgram(user, value);
    const node = wholeNode(use, program, expectNode(user, program, id))!;
    const target = childAt(node, expectIndex(user, port), expectIndex(user, label));
    return target === undefined ? NONE : program.graph.cell(target).id;
  },

  graph_get_root({ user }, value) {
    const { graph } = expectProgram(user, value);
    return graph.cell(graph.root).id;
  },

  graph_edge_count: ({ user }, value) => expectProgram(user, value).graph.edgeCount,
  graph_get_kind: reading(({ kind }) => NODE_KINDS.indexOf(kind)),
  graph_get_arity: reading((_node, { arity }) => arity),
  graph_get_node_type: reading((_node, { type }) => type),
  graph_get_node_cost: reading((_node, { cost }) => cost),
  // Nothing here refines a node in stages, so all are equally resolved.
  graph_get_depth: reading(() => 0),
  graph_get_tag: reading((node) => node.kind === "Inject" ? node.variant.tag : NONE),
  graph_get_field_index: reading((node) => node.kind === "Project" ? node.index : NONE),
  graph_get_effect_tag: reading((node) => node.kind === "Effect" ? node.tag : NONE),
  graph_get_binder: reading((node) =>
    node.kind === "Lambda" || node.kind === "LetRec" ? BINDER_BASE + node.input : NONE
  ),

  graph_get_prim_op: reading((node, _cell, user) => {
    if (node.kind !== "Prim") throw wrongKind(user, "a Prim", node);
    return node.opcode;
  }),

  graph_get_lit_type_tag: reading((node) => {
    if (node.kind !== "Lit") return NONE;
    return node.input === undefined ? litTagOf(node.value) ?? NONE : LitTag.Input;
  }),

  graph_get_lit_value: reading((node, _cell, user) => {
    if (node.kind !== "Lit") throw wrongKind(user, "a Lit", node);
    return node.input ?? node.value;
  }),
} satisfies Record<string, Operation>;
