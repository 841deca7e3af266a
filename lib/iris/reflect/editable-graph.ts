// A SemanticGraph as a persistent value. An edit makes a new version in time for the nodes that it touches.
import type { Meter } from "../../sandbox/meter.ts";
import { children, type Edge, FIRST_LOCAL_INPUT, type GraphNode, type SemanticGraph } from "../graph/graph.ts";
import { chargeItems, chargeString, OBJECT_BYTES } from "../values/sizes.ts";
import type { Int } from "../values/value.ts";
import { nodeId } from "./identity.ts";
import { LitTag, litTagOf } from "./literals.ts";
import { lookUp, type Trie, withEntry } from "./trie.ts";

/** A cell, and the path to it in a trie. */
const WRITE_BYTES = 768;
const WRITE_STEPS = 4;
const HASH_STEPS = 32;
const EDGE_BYTES = 2 * OBJECT_BYTES;
export const UNKNOWN_TYPE = -1;

/** A list that grows at its head, so that versions share their older items. */
type Chain<T> = { readonly last: T; readonly earlier: Chain<T>; readonly length: number } | undefined;

const chained = <T>(earlier: Chain<T>, last: T): Chain<T> => ({ last, earlier, length: (earlier?.length ?? 0) + 1 });

function itemsOf<T>(chain: Chain<T>): T[] {
  const items: T[] = [];
  for (let link = chain; link !== undefined; link = link.earlier) items.push(link.last);
  return items.reverse();
}

/** What a program can read of a node besides its content. */
export interface Annotations {
  /** How many children it is meant to have. */
  readonly arity: number;
  readonly type: number;
  readonly cost: Int;
}

export interface Cell extends Annotations {
  readonly id: Int;
  /** Undefined for an id that something points to, but that no node has. */
  readonly base: GraphNode | undefined;
  /** Edges beyond those of `base`. */
  readonly added: Chain<Edge>;
  /** The nodes that point here, among some that no longer do. */
  readonly users: Chain<number>;
}

const edgeCountOf = (cell: Cell | undefined): number => (cell?.base?.edges.length ?? 0) + (cell?.added?.length ?? 0);

/** What it takes to read a node whole. */
export function weightOf(node: GraphNode | undefined): number {
  if (node === undefined) return 1;
  return 1 + node.edges.length + (node.before?.length ?? 0) + (node.kind === "Match" ? node.tests.length : 0);
}

export const weightOfCell = ({ base, added }: Cell): number => weightOf(base) + (added?.length ?? 0);

export class EditableGraph implements SemanticGraph {
  constructor(
    readonly cells: Trie<Cell> = undefined,
    readonly indexes: Trie<number> = undefined,
    readonly root: number = 0,
    readonly size: number = 0,
    readonly edgeCount: number = 0,
    /** One more than the highest parameter that any node has read. */
    readonly inputs: number = 0,
  ) {}

  cell(index: number): Cell {
    return lookUp(this.cells, index)!;
  }

  /** Takes time for the node's edges, which the caller pays. */
  node(index: number): GraphNode | undefined {
    return nodeOf(lookUp(this.cells, index));
  }

  indexOf(id: Int): number | undefined {
    return lookUp(this.indexes, id);
  }
}

function nodeOf(cell: Cell | undefined): GraphNode | undefined {
  if (cell?.base === undefined || cell.added === undefined) return cell?.base;
  return { ...cell.base, edges: [...cell.base.edges, ...itemsOf(cell.added)] };
}

/** Makes one new version of a graph, on a meter. */
export class Draft {
  root: number;
  inputs: number;
  #cells: Trie<Cell>;
  #indexes: Trie<number>;
  #size: number;
  #edgeCount: number;

  constructor(private readonly meter: Meter, from: EditableGraph = new EditableGraph()) {
    meter.allocate(4 * OBJECT_BYTES);
    this.#cells = from.cells;
    this.#indexes = from.indexes;
    this.#size = from.size;
    this.#edgeCount = from.edgeCount;
    this.root = from.root;
    this.inputs = from.inputs;
  }

  get size(): number {
    return this.#size;
  }

  finish(): EditableGraph {
    return new EditableGraph(this.#cells, this.#indexes, this.root, this.#size, this.#edgeCount, this.inputs);
  }

  cell(index: number): Cell {
    return lookUp(this.#cells, index)!;
  }

  /** The index of an id. One that no node has gets an empty place, which fails when it is evaluated. */
  placeFor(id: Int): number {
    return lookUp(this.#indexes, id) ?? this.emptyPlace(id);
  }

  /** A place with no node. If a node has the id, it keeps it. */
  emptyPlace(id: Int): number {
    const index = this.#size++;
    this.#write(index, { id, base: undefined, added: undefined, users: undefined, ...NO_ANNOTATIONS });
    if (lookUp(this.#indexes, id) === undefined) this.#name(id, index);
    return index;
  }

  /** Adds a node whose children are there already. */
  add(node: GraphNode, annotations: Annotations): number {
    const index = this.addUnlinked(node, annotations);
    this.link(index);
    return index;
  }

  /** Adds a node whose children may follow. `link` must be called once they have. */
  addUnlinked(base: GraphNode, { arity, type, cost }: Annotations, knownId?: Int): number {
    const index = this.#size++;
    const id = knownId ?? this.#idFor(base, index, { arity, type, cost });
    this.meter.allocate(EDGE_BYTES * weightOf(base));
    this.#write(index, { id, base, added: undefined, users: undefined, arity, type, cost });
    this.#name(id, index);
    return index;
  }

  link(index: number): void {
    const { edges, before = [] } = this.cell(index).base!;
    for (const { target } of edges) this.#addUser(target, index);
    for (const target of before) this.#addUser(target, index);
  }

  annotate(index: number, changes: Partial<Annotations>): void {
    this.#write(index, { ...this.cell(index), ...changes });
  }

  /** Gives a node new content, and so a new id. `base` has the edges of the old one. */
  rewrite(index: number, base: GraphNode, changes: Partial<Annotations>): void {
    const cell = { ...this.cell(index), ...changes, base };
    const id = this.#idFor(base, index, cell);
    this.#name(cell.id, undefined);
    this.#name(id, index);
    this.#write(index, { ...cell, id });
  }

  /** `base` takes the place of the source's own, for a node whose content follows its edges. */
  connect(source: number, edge: Edge, base?: GraphNode): void {
    const cell = this.cell(source);
    this.meter.allocate(EDGE_BYTES);
    this.#write(source, { ...cell, base: base ?? cell.base, added: chained(cell.added, edge) });
    this.#addUser(edge.target, source);
  }

  disconnect(source: number, target: number): void {
    this.#retarget(source, target, undefined);
  }

  /** Makes everything that points to one node, the root included, point to another. */
  redirect(from: number, to: number): void {
    if (from === to) return;
    const cell = this.cell(from);
    this.meter.charge(cell.users?.length ?? 0);
    this.#write(from, { ...cell, users: undefined });
    for (const user of new Set(itemsOf(cell.users))) {
      if (this.#retarget(user, from, to)) this.#addUser(to, user);
    }
    if (this.root === from) this.root = to;
  }

  /** With no `to`, drops the edges. Tells whether there were any. */
  #retarget(source: number, from: number, to: number | undefined): boolean {
    const cell = this.cell(source);
    const weight = weightOfCell(cell);
    this.meter.charge(weight);
    this.meter.allocate(OBJECT_BYTES * weight);
    const node = nodeOf(cell)!;
    if (!node.edges.some(({ target }) => target === from) && !node.before?.includes(from)) return false;
    const edges = node.edges.flatMap((edge) => {
      if (edge.target !== from) return edge;
      return to === undefined ? [] : { ...edge, target: to };
    });
    const before = node.before?.flatMap((index) => index === from ? to ?? [] : index);
    this.#write(source, { ...cell, base: { ...node, edges, before }, added: undefined });
    return true;
  }

  #idFor(node: GraphNode, index: number, { arity, type, cost }: Annotations): Int {
    const text = node.kind === "Lit" ? node.value : node.kind === "Neural" || node.kind === "Extern" ? node.name : null;
    // An escape or a byte takes several characters.
    chargeString(this.meter, 6 * ((text as { length?: number } | null)?.length ?? 0));
    chargeItems(this.meter, node.kind === "Match" ? weightOf(node) : 0);
    this.meter.charge(HASH_STEPS);
    return nodeId(node, index, arity, type, cost);
  }

  #addUser(target: number, user: number): void {
    const cell = this.cell(target);
    this.#write(target, { ...cell, users: chained(cell.users, user) });
  }

  #name(id: Int, index: number | undefined): void {
    this.#pay();
    this.#indexes = withEntry(this.#indexes, id, index);
  }

  #write(index: number, cell: Cell): void {
    this.#pay();
    this.#edgeCount += edgeCountOf(cell) - edgeCountOf(lookUp(this.#cells, index));
    this.#cells = withEntry(this.#cells, index, cell);
    const { base } = cell;
    // A Fold with no collection reads the first parameter.
    const input = base?.kind === "Lit" ? base.input : base?.kind === "Fold" && base.edges.length < 3 ? 0 : undefined;
    if (input !== undefined && input < FIRST_LOCAL_INPUT) this.inputs = Math.max(this.inputs, input + 1);
  }

  #pay(): void {
    this.meter.charge(WRITE_STEPS);
    this.meter.allocate(WRITE_BYTES);
  }
}

const NO_ANNOTATIONS: Annotations = { arity: 0, type: UNKNOWN_TYPE, cost: 0 };

/** In the numbering of `graph_get_node_type`. */
const NodeType = { Int: 0, Bool: 1, Float64: 2, Bytes: 3, Product: 4, Unit: 5 } as const;
export const LAST_NODE_TYPE: number = NodeType.Unit;

/** The type that a node's content makes plain. */
export function evidentType(node: GraphNode): number {
  if (node.kind === "Tuple") return NodeType.Product;
  if (node.kind !== "Lit" || node.input !== undefined) return UNKNOWN_TYPE;
  return TYPES_OF_LITERALS.get(litTagOf(node.value)) ?? UNKNOWN_TYPE;
}

const TYPES_OF_LITERALS: ReadonlyMap<number | undefined, number> = new Map([
  [LitTag.Int, NodeType.Int],
  [LitTag.Bool, NodeType.Bool],
  [LitTag.Float64, NodeType.Float64],
  [LitTag.Bytes, NodeType.Bytes],
  [LitTag.Unit, NodeType.Unit],
]);

/** Gives ids to the nodes of a graph that the lowering made. */
export function editableCopy(meter: Meter, graph: SemanticGraph, inputs: number): EditableGraph {
  const draft = new Draft(meter);
  for (let index = 0; index < graph.size; index++) {
    const node = graph.node(index)!;
    draft.addUnlinked(node, { arity: children(node).length, type: evidentType(node), cost: 0 });
  }
  for (let index = 0; index < graph.size; index++) draft.link(index);
  draft.root = graph.root;
  draft.inputs = inputs;
  return draft.finish();
}
