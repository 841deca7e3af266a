// Programs and knowledge graphs as plain guest values, so that they can go to another thread, or into a channel.
import { Struct } from "../values/struct.ts";
import type { Call } from "../../sandbox/call.ts";
import { clip, IrisError } from "../../sandbox/errors.ts";
import { catalogOf } from "../boundary/parcels/catalog.ts";
import type { Origin } from "../graph/origin.ts";
import { type GraphNode, NODE_KINDS, type Payload, type Test } from "../graph/graph.ts";
import { PrimitiveTable } from "../graph/primitive-table.ts";
import { chargeList, recordBytes } from "../values/sizes.ts";
import type { State } from "../values/state.ts";
import { makeStr, readStr } from "../values/text.ts";
import { type Int, type Opaque, type Str, Tagged, type Tuple, type Value } from "../values/value.ts";
import { Draft, weightOf } from "./editable-graph.ts";
import { KnowledgeGraph } from "./knowledge.ts";
import { neuralPayload } from "./new-nodes.ts";
import { ProgramValue } from "./program-value.ts";
import { describeScope, reviveScope } from "./scope-values.ts";

type NodeData = [kind: number, content: Value, edges: Tuple, before: Value, at: number, note: Str | null];
type CellData = [id: Int, arity: number, type: number, cost: Int, node: NodeData | null];
type ProgramData = [
  name: Str,
  module: number,
  scope: Str[],
  root: number,
  inputs: number,
  cells: CellData[],
  edition?: number,
];
type Tables = ReadonlyMap<number, PrimitiveTable>;

const optionalText = (text: string | undefined): Str | null => text === undefined ? null : makeStr(text);

function describeTest(test: Test): Value {
  if (test.kind === "literal") return [0, test.value];
  if (test.kind === "tuple") return [1, test.items.map(describeTest)];
  return test.kind === "any" ? null : new Tagged(test.variant, [describeTest(test.payload)]);
}

function reviveTest(data: Value): Test {
  if (data === null) return { kind: "any" };
  if (data instanceof Tagged) {
    return { kind: "constructor", variant: data.variant, payload: reviveTest((data.payload as Tuple)[0]) };
  }
  const [isTuple, value] = data as Tuple;
  return isTuple ? { kind: "tuple", items: (value as Tuple).map(reviveTest) } : { kind: "literal", value };
}

function describeContent(call: Call, node: Payload): Value {
  switch (node.kind) {
    case "Prim":
      return [node.opcode, node.primitive?.name ?? null];
    case "Effect":
      return [node.tag];
    case "Lambda":
      return [node.input, node.parameters, node.name ?? null];
    case "LetRec":
      return [node.input];
    case "Match":
      return node.tests.map(describeTest);
    case "Lit":
      return [node.value, node.input ?? null];
    case "Ref": {
      const number = node.target === undefined ? null : catalogOf(call.sandbox).bindings.numberOf(node.target);
      if (number !== undefined) return [number];
      const reason = `it refers to \`${clip(node.target!.name)}\`, which is no part of this plugin's source`;
      throw new IrisError("TypeError", `the Program cannot be shared: ${reason}`);
    }
    case "Neural":
    case "Extern":
      return [makeStr(node.name)];
    case "Fold":
      return [node.mode];
    case "Inject":
      return [new Tagged(node.variant, null)];
    case "Project":
      return [node.index, node.name ?? null];
    case "Tuple":
      return node.layout === undefined ? [] : Struct.blank(node.layout);
    default:
      return [];
  }
}

function reviveContent(
  call: Call,
  primitives: PrimitiveTable,
  kind: Payload["kind"],
  content: Tuple | Struct,
): Payload {
  if (content instanceof Struct) return { kind: "Tuple", layout: content.layout };
  const [first, second, third] = content;
  const number = first as number;
  const text = (value: Value): string | undefined => value === null ? undefined : readStr(call, value as Str);
  switch (kind) {
    case "Prim":
      return {
        kind,
        opcode: number,
        primitive: primitives.withOpcode(number) ?? primitives.required(text(second) ?? ""),
      };
    case "Effect":
      return { kind, tag: number, primitive: primitives.withEffectTag(number) };
    case "Lambda":
      return { kind, input: number, parameters: second as number, name: text(third) };
    case "LetRec":
      return { kind, input: number };
    case "Match":
      return { kind, tests: content.map(reviveTest) };
    case "Lit":
      return { kind, value: first, input: second as number | null ?? undefined };
    case "Ref":
      return { kind, target: first === null ? undefined : catalogOf(call.sandbox).bindings.items[number] };
    case "Neural":
      return neuralPayload(primitives, text(first)!);
    case "Extern":
      return { kind, name: text(first)!, primitive: undefined };
    case "Fold":
      return { kind, mode: number };
    case "Inject":
      return { kind, variant: (first as Tagged).variant };
    case "Project":
      return { kind, index: number, name: text(second) };
    default:
      return { kind };
  }
}

function describeNode(call: Call, node: GraphNode): NodeData {
  chargeList(call, 3 * weightOf(node));
  const edges = node.edges.flatMap(({ target, port, label }) => [target, port, label]);
  const content = describeContent(call, node);
  return [NODE_KINDS.indexOf(node.kind), content, edges, node.before ?? null, node.at, optionalText(node.note)];
}

function reviveNode(call: Call, [kind, content, numbers, before, at, note]: NodeData, origin: Origin): GraphNode {
  const edges = Array.from({ length: numbers.length / 3 }, (_, index) => {
    const [target, port, label] = numbers.slice(3 * index, 3 * index + 3) as number[];
    return { target, port, label };
  });
  return {
    ...reviveContent(call, origin.primitives, NODE_KINDS[kind], content as Tuple | Struct),
    edges,
    before: before as number[] | null ?? undefined,
    at: origin.source ? at : -1,
    note: note === null ? undefined : readStr(call, note),
  };
}

export function describeProgram(call: Call, { graph, name, origin }: ProgramValue): Tuple {
  chargeList(call, graph.size, recordBytes(12));
  const cells = Array.from({ length: graph.size }, (_, index): CellData => {
    const { id, arity, type, cost } = graph.cell(index);
    const node = graph.node(index);
    return [id, arity, type, cost, node === undefined ? null : describeNode(call, node)];
  });
  const module = catalogOf(call.sandbox).modules.items.findIndex((each) => each.origin.source === origin.source);
  const scope = describeScope(call, origin.scope).map(makeStr);
  return [makeStr(name), module, scope, graph.root, graph.inputs, cells, ...origin.primitives.edition === 2 ? [2] : []];
}

function reviveProgram(call: Call, data: ProgramData, tables: Tables): ProgramValue {
  const [name, module, scope, root, inputs, cells, edition = 1] = data;
  const catalog = catalogOf(call.sandbox);
  const source = catalog.modules.items[module]?.origin.source;
  const primitives = edition === 1 ? catalog.primitives.base : tables.get(edition);
  if (primitives === undefined) {
    const needs = "a plugin that uses a graph primitive in that edition";
    throw new IrisError("TypeError", `a Program of edition ${edition} can go to another thread only for ${needs}`);
  }
  const origin = { source, primitives, scope: reviveScope(scope.map((layer) => readStr(call, layer))) };
  const draft = new Draft(call);
  for (const [id, arity, type, cost, node] of cells) {
    if (node === null) draft.emptyPlace(id);
    else draft.addUnlinked(reviveNode(call, node, origin), { arity, type, cost }, id);
  }
  cells.forEach((cell, index) => cell[4] && draft.link(index));
  draft.root = root;
  draft.inputs = inputs;
  return new ProgramValue(draft.finish(), readStr(call, name), origin);
}

export function reviveOpaque(call: Call, description: Value, tables: Tables): Opaque {
  const [typeTag, data] = description as Tuple;
  if (typeTag === KnowledgeGraph.TYPE_TAG) return new KnowledgeGraph(...data as [State, State, number]);
  return reviveProgram(call, data as ProgramData, tables);
}
