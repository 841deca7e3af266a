// The trees that the compiler reduces ahead of time.
import { COMBINATOR, ERASER, GLOBAL, KIND_MASK, makePort, NODE, TAG_BITS, TAG_MASK, WIRE } from "../ports.ts";
import type { Program } from "../program.ts";
import type { Code, Value } from "./wasm.ts";

/** Where a term was written, once nets are inlined into one another. */
export interface Place {
  /** Terms run in the order of their pairs. Each pair has an interval, which a net inlined into it divides again. */
  readonly order: number;
  readonly width: number;
  /** The nets that it was inlined through. */
  readonly ancestry: readonly number[];
}

/** A wire: one object for both ends. The end that is reached first binds it. */
export interface Variable {
  readonly kind: "variable";
  bound?: Term;
}

/** An eraser, a number or a global. */
export interface Constant {
  readonly kind: "constant";
  readonly tag: number;
  readonly operand: number;
  readonly place: Place;
}

export interface Node {
  readonly kind: "node";
  readonly header: number;
  readonly left: Term;
  readonly right: Term;
  /** Its position in the program's code. */
  readonly origin: number;
  readonly place: Place;
}

/** A port that is known only at run time, in a local of the compiled code. */
export interface Dynamic {
  readonly kind: "dynamic";
  readonly local: Code;
  /** Whether it has already been followed past its wires. */
  followed: boolean;
  /** Whether it is the second end of a wire that this unit made, so that a result is likely to wait in it. */
  awaited?: boolean;
  /** Whether it is a leaf that has always been an empty wire, and so waits for an output. */
  readonly isOutput?: boolean;
}

/** A number whose type is known, but whose bits are known only at run time. It is in no cell and behind no wire. */
export interface Unboxed {
  readonly kind: "unboxed";
  readonly bits: Value;
  /** `LARGE` stands for any N32, and `SMALL` for one that is sure to fit in a port. */
  readonly tag: number;
}

/** Joins the bits of the tags in a set of the types that a leaf has had. */
export const EMPTY_WIRE = 1 << (TAG_MASK + 1);

export type Term = Variable | Constant | Node | Dynamic | Unboxed;
export type Pair = readonly [Term, Term];

export const OUTERMOST: Place = { order: 0, width: 1, ancestry: [] };
/** For a global that comes with the argument, and so says how the caller goes on. */
export const AFTERWARDS: Place = { ...OUTERMOST, order: 1 };
export const ERASED: Constant = { kind: "constant", tag: ERASER, operand: 0, place: OUTERMOST };

export const portOf = (constant: Constant): number => makePort(constant.tag, constant.operand);

export function constantOf(port: number, place: Place): Constant {
  return { kind: "constant", tag: port & TAG_MASK, operand: port >> TAG_BITS, place };
}

export const variable = (): Variable => ({ kind: "variable" });

export function resolve(term: Term): Term {
  while (term.kind === "variable" && term.bound !== undefined) term = term.bound;
  return term;
}

export function isCombinator(term: Term): boolean {
  return term.kind === "node" && (term.header & KIND_MASK) === COMBINATOR;
}

export function isNumber(term: Term): boolean {
  return term.kind === "unboxed" || (term.kind === "constant" && term.tag !== ERASER && term.tag !== GLOBAL);
}

/** A fresh copy of a net, to stand where `outer` is. */
export function instantiate(program: Program, index: number, outer: Place): { root: Term; pairs: Pair[] } {
  const { start, end, wires } = program.nets[index];
  const variables = Array.from({ length: wires }, variable);
  const ancestry = [...outer.ancestry, index];
  const width = outer.width / (end - start);
  let at = start;

  function read(place: Place): Term {
    const origin = at++;
    const tag = program.tags[origin];
    const operand = program.operands[origin];
    if (tag === WIRE) return variables[operand];
    if (tag !== NODE) return { kind: "constant", tag, operand, place };
    return { kind: "node", header: operand, left: read(place), right: read(place), origin, place };
  }

  const root = read({ order: outer.order, width, ancestry });
  const pairs: Pair[] = [];
  while (at < end) {
    const place = { order: outer.order + (at - start) * width, width, ancestry };
    pairs.push([read(place), read(place)]);
  }
  return { root, pairs };
}
