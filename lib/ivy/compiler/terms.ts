// The trees that the compiler reduces ahead of time.
import { COMBINATOR, ERASER, GLOBAL, KIND_MASK, NODE, WIRE } from "../ports.ts";
import type { Program } from "../program.ts";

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

/** A port that is known only at run time, in a JavaScript variable. */
export interface Dynamic {
  readonly kind: "dynamic";
  readonly name: string;
  /** Whether it has already been followed past its wires. */
  followed: boolean;
  /** Whether it is the second end of a wire that this unit made, so that a result is likely to wait in it. */
  awaited?: boolean;
}

export type Term = Variable | Constant | Node | Dynamic;
export type Pair = readonly [Term, Term];

export const OUTERMOST: Place = { order: 0, width: 1, ancestry: [] };
export const ERASED: Constant = { kind: "constant", tag: ERASER, operand: 0, place: OUTERMOST };

export const variable = (): Variable => ({ kind: "variable" });

export function resolve(term: Term): Term {
  while (term.kind === "variable" && term.bound !== undefined) term = term.bound;
  return term;
}

export function isCombinator(term: Term): boolean {
  return term.kind === "node" && (term.header & KIND_MASK) === COMBINATOR;
}

export function isLiteral(term: Term): boolean {
  return term.kind === "constant" && term.tag !== ERASER && term.tag !== GLOBAL;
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
