// The primitives that make a new version of a graph.
import { IrisError } from "../../sandbox/errors.ts";
import { edgesTo } from "../graph/builder.ts";
import { type Edge, type GraphNode, Label, type Payload } from "../graph/graph.ts";
import { rescoped } from "../graph/origin.ts";
import { scopeAt } from "../library/effects/site.ts";
import { expectInt, wrongType } from "../values/expect.ts";
import { recordBytes } from "../values/sizes.ts";
import type { Value } from "../values/value.ts";
import { Draft, evidentType, LAST_NODE_TYPE, UNKNOWN_TYPE, weightOfCell } from "./editable-graph.ts";
import { wrongKind } from "./inspect.ts";
import {
  expectBetween,
  expectedArity,
  LARGEST_NUMBER,
  literalPayload,
  newPayload,
  primitivePayload,
  testsThrough,
} from "./new-nodes.ts";
import type { Operation, Use } from "./operation.ts";
import { expectNode, expectProgram, ProgramValue } from "./program-value.ts";
import { reachableNodes } from "./reach.ts";
import { visibleBinding } from "./visible-bindings.ts";

/** If `change` gives a node's index, the result is a pair of the new Program and that node's id. */
function editing(use: Use, value: Value, change: (draft: Draft, program: ProgramValue) => number | void): Value {
  const { call, site, user } = use;
  const program = expectProgram(user, value);
  const draft = new Draft(call, program.graph);
  const index = change(draft, program);
  const edited = program.edited(draft.finish(), scopeAt(call, site));
  if (typeof index !== "number") return edited;
  call.allocate(recordBytes(2));
  return [edited, draft.cell(index).id];
}

function addNode(draft: Draft, payload: Payload, edges: readonly Edge[] = []): number {
  const node = { ...payload, edges, at: -1 };
  return draft.add(node, { arity: expectedArity(payload), type: evidentType(node), cost: 0 });
}

function setContent(use: Use, value: Value, id: Value, contentFor: (old: GraphNode) => Payload): Value {
  return editing(use, value, (draft, program) => {
    const index = expectNode(use.user, program, id);
    const { base, type } = draft.cell(index);
    const { edges, before, at } = base!;
    const node = { ...contentFor(base!), edges, before, at };
    draft.rewrite(index, node, { arity: expectedArity(node), type: node.kind === "Lit" ? evidentType(node) : type });
    return index;
  });
}

/** Copies all that one node of `donor` leads to, and gives the copy's index. */
function graft({ call }: Use, draft: Draft, donor: ProgramValue, top: number, keepsPositions: boolean): number {
  const { graph } = donor;
  const paying = {
    root: top,
    size: graph.size,
    node(index: number): GraphNode | undefined {
      call.charge(weightOfCell(graph.cell(index)));
      call.allocate(recordBytes(4));
      return graph.node(index);
    },
  };
  const nodes = [...reachableNodes(paying)];
  const places = new Map<number, number>();
  const present = nodes.filter(([, node]) => node !== undefined) as [number, GraphNode][];
  for (const [index, node] of nodes) {
    if (node === undefined) places.set(index, draft.emptyPlace(graph.cell(index).id));
  }
  present.forEach(([index], number) => places.set(index, draft.size + number));
  for (const [index, node] of present) {
    const edges = node.edges.map((edge) => ({ ...edge, target: places.get(edge.target)! }));
    const before = node.before?.map((earlier) => places.get(earlier)!);
    draft.addUnlinked({ ...node, edges, before, at: keepsPositions ? node.at : -1 }, graph.cell(index));
  }
  for (const [index] of present) draft.link(places.get(index)!);
  return places.get(top)!;
}

export const edits = {
  graph_new(use) {
    const { call, site } = use;
    const draft = new Draft(call);
    addNode(draft, primitivePayload(use, site.origin.primitives, "Prim", 0));
    return new ProgramValue(draft.finish(), "program", rescoped(site.origin, scopeAt(call, site)));
  },

  graph_add_node_rt: (use, value, kind, detail?: Value) =>
    editing(use, value, (draft, { origin }) => addNode(draft, newPayload(use, origin.primitives, kind, detail))),

  graph_add_guard_rt: (use, value, ...ids) =>
    editing(use, value, (draft) => {
      const targets = ids.map((id) => draft.placeFor(expectInt(use.user, id)));
      return addNode(draft, { kind: "Guard" }, edgesTo(targets));
    }),

  graph_add_ref_rt: (use, value, fragment) =>
    editing(use, value, (draft) => addNode(draft, { kind: "Ref", target: visibleBinding(use, fragment) })),

  graph_set_root: (use, value, id) =>
    editing(use, value, (draft) => void (draft.root = draft.placeFor(expectInt(use.user, id)))),

  graph_connect: (use, value, from, to, port) =>
    editing(use, value, (draft, program) => {
      const source = expectNode(use.user, program, from);
      const number = expectBetween(use.user, "a port", port, 0, LARGEST_NUMBER);
      const edge = { target: draft.placeFor(expectInt(use.user, to)), port: number, label: Label.Argument };
      const node = draft.cell(source).base!;
      const withArm = node.kind === "Match" ? { ...node, tests: testsThrough(use, node.tests, number) } : undefined;
      draft.connect(source, edge, withArm);
    }),

  graph_disconnect: (use, value, from, to) =>
    editing(use, value, (draft, program) => {
      const source = expectNode(use.user, program, from);
      const target = program.graph.indexOf(expectInt(use.user, to));
      if (target !== undefined) draft.disconnect(source, target);
    }),

  graph_replace_subtree(use, value, old, third, donorNode?: Value) {
    const { user } = use;
    const donor = donorNode === undefined ? undefined : expectProgram(user, third);
    const result = editing(use, value, (draft, program) => {
      if (donor !== undefined && donor.origin.primitives.edition !== program.origin.primitives.edition) {
        const editions = [donor, program].map(({ origin }) => `edition ${origin.primitives.edition}`).join(
          " into one of ",
        );
        throw new IrisError(
          "TypeError",
          `${user} cannot copy nodes from a Program of ${editions}, where they mean something else`,
        );
      }
      // An edge that dangles can be mended this way.
      const from = program.graph.indexOf(expectInt(user, old)) ?? expectNode(user, program, old);
      const to = donor === undefined
        ? draft.placeFor(expectInt(user, third))
        : graft(use, draft, donor, expectNode(user, donor, donorNode!), donor.origin.source === program.origin.source);
      draft.redirect(from, to);
    }) as ProgramValue;
    return donor === undefined ? result : result.edited(result.graph, donor.origin.scope);
  },

  graph_set_prim_op: (use, value, id, choice) =>
    setContent(use, value, id, (old) => {
      if (old.kind !== "Prim" && old.kind !== "Effect") throw wrongKind(use.user, "a Prim or an Effect", old);
      return primitivePayload(use, expectProgram(use.user, value).origin.primitives, old.kind, choice);
    }),

  graph_set_lit_value: (use, value, id, tag, literal) =>
    setContent(use, value, id, () => literalPayload(use, tag, literal)),

  graph_set_field_index: (use, value, id, field) =>
    setContent(use, value, id, () => ({
      kind: "Project",
      index: expectBetween(use.user, "a field", field, 0, LARGEST_NUMBER),
    })),

  graph_set_node_type: (use, value, id, type) =>
    editing(use, value, (draft, program) => {
      const number = expectBetween(use.user, "a type's tag", type, UNKNOWN_TYPE, LAST_NODE_TYPE);
      draft.annotate(expectNode(use.user, program, id), { type: number });
    }),

  graph_set_cost: (use, value, id, amount) =>
    editing(use, value, (draft, program) => {
      const cost = expectInt(use.user, amount);
      if (cost < 0) throw wrongType(use.user, "a cost of 0 or more", amount);
      draft.annotate(expectNode(use.user, program, id), { cost });
    }),
} satisfies Record<string, Operation>;
