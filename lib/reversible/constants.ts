// The operands of EXPF and COLF, laid out as the machine holds values.
import { IrisError } from "../sandbox/errors.ts";
import { FIRST, type Heap, SECOND } from "./heap.ts";
import type { Literal } from "./syntax.ts";
import type { Type, TypeTable } from "./types.ts";
import { LARGEST_NAT } from "./words.ts";

/** A tag with either a number or the contents of a cell. */
export interface Layout {
  readonly tag: number;
  readonly number: number;
  readonly slots: readonly Layout[];
  readonly cells: number;
}

export interface Constant {
  readonly text: string;
  /** The whole pair `(1/v, v)`. */
  readonly layout: Layout;
}

/** Layouts are kept, one for each specialised copy, so they weigh more than a step of inference. */
const WORK_PER_NODE = 10;

const scalar = (tag: number, number: number): Layout => ({ tag, number, slots: [], cells: 0 });

function cell(...slots: Layout[]): Layout {
  return { tag: 0, number: 0, slots, cells: slots.reduce((cells, slot) => cells + slot.cells, 1) };
}

function layOut(literal: Literal, type: Type, types: TypeTable): Layout {
  types.spend(WORK_PER_NODE);
  const [first, second] = type.parts;
  switch (literal.kind) {
    case "unit":
    case "false":
      return scalar(0, 0);
    case "true":
      return scalar(1, 0);
    case "nat":
      return scalar(0, literal.value);
    case "left":
    case "negative":
      return layOut(literal.inner, first, types);
    case "right": {
      const inner = layOut(literal.inner, second, types);
      return { ...inner, tag: inner.tag + first.variants };
    }
    case "fraction":
      return cell(layOut(literal.inner, first, types));
    case "pair":
      return cell(layOut(literal.first, first, types), layOut(literal.second, second, types));
    case "fold": {
      const inner = layOut(literal.inner, types.unfold(type), types);
      if (type !== types.nat) return cell(inner);
      if (inner.number === LARGEST_NAT) throw new IrisError("SyntaxError", `a nat is at most ${LARGEST_NAT}`);
      return scalar(0, inner.tag === 0 ? 0 : inner.number + 1);
    }
  }
}

export function layOutFractionPair(literal: Literal, type: Type, types: TypeTable): Layout {
  const value = layOut(literal, type, types);
  return cell(cell(value), value);
}

/** Builds a copy on the heap and gives its payload. */
export function build(heap: Heap, { number, slots: [first, second] }: Layout): number {
  if (first === undefined) return number;
  const address = heap.allocate();
  heap.store(address + FIRST, first.tag, build(heap, first));
  if (second) heap.store(address + SECOND, second.tag, build(heap, second));
  return address;
}

export function matches(heap: Heap, layout: Layout, tag: number, payload: number): boolean {
  if (tag !== layout.tag) return false;
  if (layout.slots.length === 0) return payload === layout.number;
  return layout.slots.every((inner, index) => {
    const slot = payload + index * SECOND;
    return matches(heap, inner, heap.tagAt(slot), heap.payloadAt(slot));
  });
}

/** Frees a value that `matches`. */
export function release(heap: Heap, layout: Layout, payload: number): void {
  if (layout.slots.length === 0) return;
  layout.slots.forEach((inner, index) => release(heap, inner, heap.payloadAt(payload + index * SECOND)));
  heap.release(payload);
}
