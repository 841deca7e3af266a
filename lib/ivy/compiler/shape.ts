// A shape is the skeleton of combinators that a caller would build around its arguments. The callee is compiled for it
// and takes the leaves as parameters, so the skeleton is never built.
import type { Heap } from "../heap.ts";
import { COMBINATOR, ERASER, GLOBAL, KIND_MASK } from "../ports.ts";
import type { Arena } from "./arena.ts";
import {
  AFTERWARDS,
  constantOf,
  isCombinator,
  type Node,
  OUTERMOST,
  portOf,
  resolve,
  type Term,
  variable,
} from "./terms.ts";

const MAX_NODES = 32;
const LEAF = -1;
/** A wire with both ends in the shape. Further ones count down from it. */
const FIRST_WIRE = -2;

const isNilary = (entry: number): boolean => (entry & KIND_MASK) !== COMBINATOR;

export class Shape {
  /** The shape of an argument about which nothing is known. */
  static readonly UNKNOWN: Shape = new Shape([LEAF], [0]);

  readonly #wireCount: number;
  readonly leafCount: number;

  constructor(
    /** In prefix order: a combinator's header, `LEAF`, the port of an eraser or a global, or one end of a wire. */
    private readonly entries: readonly number[],
    private readonly origins: readonly number[],
  ) {
    this.#wireCount = entries.filter((entry) => entry <= FIRST_WIRE).length / 2;
    this.leafCount = entries.filter((entry) => entry === LEAF).length;
  }

  /** Divides a tree into its shape and its leaves. */
  static cut(tree: Node): { shape: Shape; leaves: Term[] } {
    const skeleton = chooseSkeleton(tree);
    const terms: Term[] = [];
    const pending: Term[] = [tree];
    while (pending.length > 0) {
      const term = resolve(pending.pop()!);
      terms.push(term);
      if (term.kind === "node" && skeleton.has(term)) pending.push(term.right, term.left);
    }
    const wires = terms.filter((term, at) => term.kind === "variable" && terms.includes(term, at + 1));
    const entries = terms.map((term) => {
      if (term.kind === "node" && skeleton.has(term)) return term.header;
      if (term.kind === "constant" && (term.tag === ERASER || term.tag === GLOBAL)) return portOf(term);
      return wires.includes(term) ? FIRST_WIRE - wires.indexOf(term) : LEAF;
    });
    const origins = terms.map((term) => term.kind === "node" ? term.origin : 0);
    return { shape: new Shape(entries, origins), leaves: terms.filter((_, at) => entries[at] === LEAF) };
  }

  get key(): string {
    return this.entries.join();
  }

  /** The opposite of `cut`. */
  around(leaves: readonly Term[]): Term {
    const wires = Array.from({ length: this.#wireCount }, variable);
    let at = 0;
    let leaf = 0;
    const read = (): Term => {
      const origin = this.origins[at];
      const header = this.entries[at++];
      if (header === LEAF) return leaves[leaf++];
      if (header <= FIRST_WIRE) return wires[FIRST_WIRE - header];
      if (isNilary(header)) return constantOf(header, AFTERWARDS);
      return { kind: "node", header, left: read(), right: read(), origin, place: OUTERMOST };
    };
    return read();
  }

  /** Builds the tree after all, around the leaves that compiled code has passed. */
  build(heap: Heap, arena: Arena): number {
    const entries = this.entries;
    for (let wire = 0; wire < this.#wireCount; wire++) openWires[wire] = heap.wire();
    let leaf = this.leafCount;
    let height = 0;
    for (let at = entries.length - 1; at >= 0; at--) {
      const entry = entries[at];
      if (entry === LEAF) {
        built[height++] = arena.leaf(--leaf);
      } else if (entry <= FIRST_WIRE) {
        built[height++] = openWires[FIRST_WIRE - entry];
      } else if (isNilary(entry)) {
        built[height++] = entry;
      } else {
        height--;
        built[height - 1] = heap.node(entry, built[height], built[height - 1]);
      }
    }
    return built[0];
  }
}

const built = new Int32Array(MAX_NODES + 1);
const openWires = new Int32Array(MAX_NODES / 2);

/**
 * Takes the combinators nearest the top. One that lies inside an earlier copy of itself is left out, or a loop that
 * builds a list would make a new shape in every round.
 */
function chooseSkeleton(tree: Node): Set<Term> {
  const skeleton = new Set<Term>();
  const queue: { term: Term; above: readonly number[] }[] = [{ term: tree, above: [] }];
  for (const { term, above } of queue) {
    if (skeleton.size === MAX_NODES) break;
    if (term.kind !== "node" || !isCombinator(term) || above.includes(term.origin)) continue;
    skeleton.add(term);
    const path = [...above, term.origin];
    queue.push({ term: resolve(term.right), above: path }, { term: resolve(term.left), above: path });
  }
  return skeleton;
}
