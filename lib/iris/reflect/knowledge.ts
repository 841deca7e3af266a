// Knowledge graphs: labelled nodes and weighted edges, under String ids. Two States make one persistent.
import type { Call } from "../../sandbox/call.ts";
import { toHost } from "../boundary/to-host.ts";
import { asFloat, expectBytes, expectIndex, expectKey, expectNumber, wrongType } from "../values/expect.ts";
import { append, concatLists, copyItems, EMPTY, type List } from "../values/list.ts";
import { chargeCharacters, chargeList, ENTRY_BYTES, recordBytes } from "../values/sizes.ts";
import { EMPTY_STATE, State } from "../values/state.ts";
import { multiplyNumbers } from "../values/strict/arithmetic.ts";
import { needKey, needNumeric } from "../values/strict/need.ts";
import { makeStr, readStr } from "../values/text.ts";
import { Float, Opaque, type Str, type Value } from "../values/value.ts";
import { isStrict, type Operation, type Use } from "./operation.ts";

type KnowledgeEdge = readonly [target: Str, type: Str, weight: Float];

export class KnowledgeGraph extends Opaque {
  static readonly TYPE_TAG = 7;
  readonly typeName = "Graph";
  readonly typeTag: number = KnowledgeGraph.TYPE_TAG;

  /** By id: a State of each node's fields, and a list of the edges from it. */
  constructor(readonly nodes: State, readonly outgoing: State, readonly edgeCount: number) {
    super();
  }

  /** A copy, paid for. */
  edgesFrom(call: Call, source: string): KnowledgeEdge[] {
    const edges = copyItems(call, this.outgoing.get(call, source) as List | undefined ?? EMPTY) as KnowledgeEdge[];
    for (const [target, type] of edges) chargeCharacters(call, target.length + type.length);
    return edges;
  }

  show(): string {
    return `<graph: ${this.nodes.size} nodes, ${this.edgeCount} edges>`;
  }

  describe(): Value {
    return [this.typeTag, [this.nodes, this.outgoing, this.edgeCount]];
  }

  toHost(call: Call): unknown {
    chargeList(call, this.edgeCount, recordBytes(4));
    const nodes = toHost(call, this.nodes.sortedEntries(call).map(([, fields]) => fields), undefined);
    const edges = this.outgoing.sortedEntries(call).flatMap(([source]) =>
      this.edgesFrom(call, source).map(([target, type, weight]) => {
        return { source, target: readStr(call, target), type: readStr(call, type), weight: weight.value };
      })
    );
    return { nodes, edges };
  }
}

const EMPTY_GRAPH = new KnowledgeGraph(EMPTY_STATE, EMPTY_STATE, 0);

function expectGraph({ call, user }: Use, value: Value): KnowledgeGraph {
  if (!(value instanceof KnowledgeGraph)) throw wrongType(user, "a knowledge Graph", value);
  call.allocate(recordBytes(3));
  return value;
}

const key = (use: Use, value: Value): string => (isStrict(use) ? needKey : expectKey)(use.call, use.user, value);

/** As a query gives it. In edition 2, Bytes would not equal the String that went in. */
const foundId = (use: Use, id: Str): Value => isStrict(use) ? id : expectBytes(use.call, use.user, id);

/** Undefined for a field that stays as it is. */
function scaledField(use: Use, field: Value, scale: number): Value | undefined {
  if (field !== null && isStrict(use)) return multiplyNumbers(use.call, needNumeric(use.user, field), new Float(scale));
  const number = asFloat(field);
  return number === undefined ? undefined : new Float(number * scale);
}

export const knowledge = {
  kg_empty: () => EMPTY_GRAPH,
  kg_node_count: (use, graph) => expectGraph(use, graph).nodes.size,
  kg_edge_count: (use, graph) => expectGraph(use, graph).edgeCount,
  kg_get_node: (use, graph, id) => expectGraph(use, graph).nodes.get(use.call, key(use, id)) ?? null,

  kg_add_node(use, graph, id, label) {
    const { call } = use;
    const { nodes, outgoing, edgeCount } = expectGraph(use, graph);
    const name = key(use, id);
    const fields = label instanceof State ? label : EMPTY_STATE.with(call, "label", makeStr(key(use, label)));
    return new KnowledgeGraph(nodes.with(call, name, fields.with(call, "id", makeStr(name))), outgoing, edgeCount);
  },

  kg_add_edge(use, graph, from, to, type, weight) {
    const { call, user } = use;
    const { nodes, outgoing, edgeCount } = expectGraph(use, graph);
    const source = key(use, from);
    call.allocate(recordBytes(3));
    const edge = [makeStr(key(use, to)), makeStr(key(use, type)), new Float(expectNumber(user, weight))];
    const edges = append(call, outgoing.get(call, source) as List | undefined ?? EMPTY, edge);
    return new KnowledgeGraph(nodes, outgoing.with(call, source, edges), edgeCount + 1);
  },

  kg_neighbors(use, value, start, depth) {
    const { call, user } = use;
    const graph = expectGraph(use, value);
    const deepest = expectIndex(user, depth);
    const depths = new Map([[key(use, start), 0]]);
    const found: Value[] = [];
    for (const [id, distance] of depths) {
      if (distance >= deepest) break;
      for (const [target] of graph.edgesFrom(call, id)) {
        call.charge(1);
        if (depths.has(readStr(call, target))) continue;
        call.allocate(ENTRY_BYTES + recordBytes(2));
        depths.set(readStr(call, target), distance + 1);
        found.push([foundId(use, target), distance + 1]);
      }
    }
    return found;
  },

  kg_query_by_edge_type(use, graph, source, type) {
    const { call } = use;
    const edges = expectGraph(use, graph).edgesFrom(call, key(use, source));
    const wanted = key(use, type);
    return edges.filter((edge) => readStr(call, edge[1]) === wanted).map(([target]) => foundId(use, target));
  },

  kg_set_edge_weight(use, value, from, to, weight) {
    const { call, user } = use;
    const graph = expectGraph(use, value);
    const [source, target] = [key(use, from), key(use, to)];
    const changed = new Float(expectNumber(user, weight));
    const edges = graph.edgesFrom(call, source);
    if (edges.length === 0) return graph;
    call.allocate(recordBytes(3) * edges.length);
    const updated = edges.map((edge) => readStr(call, edge[0]) === target ? [edge[0], edge[1], changed] : edge);
    return new KnowledgeGraph(graph.nodes, graph.outgoing.with(call, source, updated), graph.edgeCount);
  },

  kg_map_nodes(use, graph, property, factor) {
    const { call, user } = use;
    const { nodes, outgoing, edgeCount } = expectGraph(use, graph);
    const name = key(use, property);
    const scale = expectNumber(user, factor);
    let scaled = nodes;
    for (const [id, fields] of nodes.sortedEntries(call) as [string, State][]) {
      chargeCharacters(call, name.length);
      const number = scaledField(use, fields.get(call, name) ?? null, scale);
      if (number !== undefined) scaled = scaled.with(call, id, fields.with(call, name, number));
    }
    return new KnowledgeGraph(scaled, outgoing, edgeCount);
  },

  kg_merge(use, first, second) {
    const { call } = use;
    const base = expectGraph(use, first);
    const other = expectGraph(use, second);
    let { nodes, outgoing } = base;
    for (const [id, fields] of other.nodes.sortedEntries(call)) nodes = nodes.with(call, id, fields);
    for (const [id, edges] of other.outgoing.sortedEntries(call)) {
      const own = outgoing.get(call, id) as List | undefined ?? EMPTY;
      outgoing = outgoing.with(call, id, concatLists(call, own, edges as List));
    }
    return new KnowledgeGraph(nodes, outgoing, base.edgeCount + other.edgeCount);
  },
} satisfies Record<string, Operation>;
