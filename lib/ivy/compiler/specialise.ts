// Compiles a unit by reducing it symbolically. Pairs whose two sides are both known are reduced here and merely
// counted in the code. The others become WebAssembly, in three classes of priority:
//
// 1. at once: taking apart an incoming node, and joining ports;
// 2. extrinsic calls, each when its operand has been computed;
// 3. whatever may start other nets, in the order in which it was written.
//
// The count of interactions does not depend on their order, so it stays exact.
import {
  annihilates,
  BRANCH,
  CALL,
  COMBINATOR,
  ERASER,
  FLOAT,
  GLOBAL,
  KIND_MASK,
  SMALL,
  SWAPPED,
  TAG_BITS,
} from "../ports.ts";
import type { Program } from "../program.ts";
import { Emitter, isBoxed } from "./emitter.ts";
import { Shape } from "./shape.ts";
import {
  type Constant,
  constantOf,
  type Dynamic,
  ERASED,
  instantiate,
  isCombinator,
  isNumber,
  type Node,
  OUTERMOST,
  type Pair,
  portOf,
  resolve,
  type Term,
  type Unboxed,
  type Variable,
  variable,
} from "./terms.ts";
import type { Unit, Units } from "./units.ts";
import type { Definition, Value } from "./wasm.ts";

// Sizes are in nodes and leaves.
const LARGEST_INLINED_NET = 80;
const INLINING_BUDGET = 300;
const MOST_COMMUTATIONS = 8;

export function specialise(units: Units, unit: Unit): Definition {
  if (unit.kind === "entry" || unit.kind === "pair") return new Specialiser(units, unit).compile();
  const emitter = new Emitter(unit);
  if (unit.kind === "tree") {
    emitter.give(unit.shape.around(emitter.parameters));
  } else {
    emitter.count("expansions");
    emitter.give(instantiate(units.program, unit.head >> TAG_BITS, OUTERMOST).root);
  }
  return emitter.finish();
}

type Nilary = Constant | Unboxed;

const isGlobal = (term: Nilary): term is Constant & { tag: typeof GLOBAL } => term.tag === GLOBAL;
const isCondition = (term: Term): term is Dynamic | Unboxed =>
  term.kind === "dynamic" || (term.kind === "unboxed" && term.tag !== FLOAT);

/** A pair that may start other nets. `known` says where it was written. */
interface Step {
  readonly known: Constant | Node;
  readonly other: Exclude<Term, Variable>;
}

class Specialiser {
  readonly #program: Program;
  readonly #emitter: Emitter;
  readonly #pairs: Pair[] = [];
  readonly #calls: { node: Node; principal: Constant | Dynamic | Unboxed }[] = [];
  readonly #steps: Step[] = [];
  #inliningLeft = INLINING_BUDGET;
  #commutationsLeft = MOST_COMMUTATIONS;

  constructor(private readonly units: Units, private readonly unit: Unit) {
    this.#program = units.program;
    this.#emitter = new Emitter(unit);
  }

  compile(): Definition {
    const { head: port, shape } = this.unit;
    const head = constantOf(port, OUTERMOST);
    const argument = shape.around(this.#emitter.parameters);
    const expands = head.tag === GLOBAL &&
      (argument.kind !== "node" || this.#program.expandsAgainst(head.operand, argument.header));
    if (!expands) this.#pairs.push([head, argument]);
    else if (!this.unit.isSurplus) this.#inline(head, argument);
    else this.#emitter.call(this.units.entryOf(port), [this.#emitter.build(argument)], true);

    while (!this.#isDone()) {
      for (const [a, b] of this.#pairs) this.#meet(resolve(a), resolve(b));
      this.#pairs.length = 0;
      const ready = this.#calls.findIndex(({ node }) => resolve(node.left).kind !== "variable");
      if (ready >= 0) this.#emitCall(ready);
      else if (this.#steps.length > 0) this.#emitStep();
      else if (this.#calls.length > 0) this.#emitCall(0);
    }
    return this.#emitter.finish();
  }

  #isDone(): boolean {
    return this.#pairs.length + this.#calls.length + this.#steps.length === 0;
  }

  #meet(a: Term, b: Term): void {
    if (a.kind === "variable") {
      if (a !== b) a.bound = b;
    } else if (b.kind === "variable") {
      b.bound = a;
    } else if (a.kind === "dynamic") {
      if (b.kind === "dynamic") this.#emitter.link(a, b);
      else this.#meetDynamic(b, a);
    } else if (b.kind === "dynamic") {
      this.#meetDynamic(a, b);
    } else if (a.kind === "node") {
      if (b.kind === "node") this.#meetNodes(a, b);
      else this.#meetConstant(b, a);
    } else if (b.kind === "node") {
      this.#meetConstant(a, b);
    } else {
      this.#meetConstants(a, b);
    }
  }

  #meetDynamic(known: Nilary | Node, port: Dynamic): void {
    if (known.kind === "unboxed") {
      this.#emitter.link(port, known);
    } else if (known.kind === "constant") {
      if (known.tag === ERASER) this.#emitter.erase(port);
      else if (known.tag === GLOBAL) this.#steps.push({ known, other: port });
      else this.#emitter.link(port, known);
    } else if ((known.header & KIND_MASK) === CALL) {
      this.#calls.push({ node: known, principal: port });
    } else if (isCombinator(known) && !port.isOutput && !this.units.isOutput(this.unit, known.origin)) {
      const match = this.units.addMatch(this.unit, known.origin);
      const [left, right] = this.#emitter.open(port, known.header, match, this.#program.tendsToCopy(known.header));
      this.#pairs.push([known.left, left], [known.right, right]);
    } else {
      this.#steps.push({ known, other: port });
    }
  }

  #meetConstants(a: Nilary, b: Nilary): void {
    if (isGlobal(a) && isNumber(b)) this.#expand(a, b);
    else if (isGlobal(b) && isNumber(a)) this.#expand(b, a);
    else this.#emitter.count("erasures");
  }

  #meetConstant(constant: Nilary, node: Node): void {
    const kind = node.header & KIND_MASK;
    if (isGlobal(constant) && this.#program.expandsAgainst(constant.operand, node.header)) {
      this.#expand(constant, node);
    } else if (kind === COMBINATOR || constant.tag === ERASER) {
      this.#emitter.count("copies");
      this.#pairs.push([constant, node.left], [constant, node.right]);
    } else if (kind === CALL) {
      this.#calls.push({ node, principal: constant });
    } else if (constant.kind === "constant" && constant.tag === SMALL) {
      this.#emitter.count("branches");
      const [left, right] = constant.operand === 0 ? [node.right, ERASED] : [ERASED, node.right];
      this.#pairs.push([node.left, { ...node, left, right }]);
    } else {
      this.#steps.push({ known: node, other: constant });
    }
  }

  #meetNodes(a: Node, b: Node): void {
    if (annihilates(a.header, b.header)) {
      this.#emitter.count("annihilations");
      this.#pairs.push([a.left, b.left], [a.right, b.right]);
    } else if (this.#commutationsLeft-- > 0) {
      this.#emitter.count("commutations");
      const [leftLeft, leftRight, rightLeft, rightRight] = Array.from({ length: 4 }, variable);
      this.#pairs.push(
        [a.left, { ...b, left: leftLeft, right: leftRight }],
        [a.right, { ...b, left: rightLeft, right: rightRight }],
        [b.left, { ...a, left: leftLeft, right: rightLeft }],
        [b.right, { ...a, left: leftRight, right: rightRight }],
      );
    } else {
      this.#steps.push({ known: a, other: b });
    }
  }

  #expand(global: Constant, other: Nilary | Node): void {
    const { start, end } = this.#program.nets[global.operand];
    const fits = end - start <= Math.min(LARGEST_INLINED_NET, this.#inliningLeft);
    if (fits && !global.place.ancestry.includes(global.operand)) this.#inline(global, other);
    else this.#steps.push({ known: global, other });
  }

  #inline(global: Constant, other: Term): void {
    const { start, end } = this.#program.nets[global.operand];
    const { root, pairs } = instantiate(this.#program, global.operand, global.place);
    this.units.cover(global.operand);
    this.#inliningLeft -= end - start;
    this.#emitter.count("expansions");
    this.#pairs.push([root, other], ...pairs);
  }

  #emitCall(position: number): void {
    const [{ node, principal }] = this.#calls.splice(position, 1);
    const operand = resolve(node.left);
    const isValue = operand.kind === "dynamic" || operand.kind === "variable" || isNumber(operand);
    if (principal.kind !== "dynamic" && !isValue) {
      this.#pairs.push([operand, { ...node, header: node.header ^ SWAPPED, left: principal }]);
    } else {
      this.#pairs.push([node.right, this.#emitter.apply(node.header, principal, operand)]);
    }
  }

  #emitStep(): void {
    const first = this.#steps.reduce((best, step) => step.known.place.order < best.known.place.order ? step : best);
    this.#steps.splice(this.#steps.indexOf(first), 1);
    const { known, other } = first;
    const emitter = this.#emitter;
    emitter.drain();
    if (known.kind === "constant" && other.kind === "node" && isCombinator(other)) {
      const { shape, leaves } = this.#pass(other);
      emitter.call(this.units.callee(portOf(known), shape), leaves, this.#isDone());
    } else if (known.kind === "node" && isCondition(other) && (known.header & KIND_MASK) === BRANCH) {
      this.#emitBranch(known, other);
    } else {
      emitter.link(known, other);
    }
    if (!this.#isDone()) emitter.drain();
  }

  #emitBranch(node: Node, port: Dynamic | Unboxed): void {
    const emitter = this.#emitter;
    const arms = nilaryArms(node);
    if (arms === undefined) return emitter.link(port, node);
    const result = resolve(node.right);
    if (result.kind !== "node" || !isCombinator(result)) {
      return emitter.choose(node.header, port, ...arms, this.#passLeaf(result));
    }
    const { shape, leaves } = this.#pass(result);
    const unitFor = (arm: Constant): Unit => this.units.callee(portOf(arm), shape);
    const argument = { leaves, builder: this.units.builderOf(shape) };
    emitter.branch(node.header, port, [unitFor(arms[0]), unitFor(arms[1])], argument, this.#isDone());
  }

  /** Prepares a tree as the arguments of another unit. */
  #pass(tree: Node): { shape: Shape; leaves: Value[] } {
    const { shape, leaves } = Shape.cut(tree);
    return { shape, leaves: leaves.map((leaf) => this.#passLeaf(resolve(leaf))) };
  }

  /** A call or a branch waits for a result. It stays here, behind a wire, to run inline once the result is back. */
  #passLeaf(leaf: Term): Value {
    if (leaf.kind !== "node" || isCombinator(leaf)) return this.#emitter.build(leaf);
    const wire = variable();
    this.#pairs.push([wire, leaf]);
    return this.#emitter.build(wire);
  }
}

/** The two arms of a branch, if each is a port that takes no heap. */
function nilaryArms(branch: Node): [Constant, Constant] | undefined {
  const inner = resolve(branch.left);
  if (inner.kind !== "node" || (inner.header & KIND_MASK) !== BRANCH) return undefined;
  const ifZero = resolve(inner.left);
  const otherwise = resolve(inner.right);
  if (ifZero.kind !== "constant" || otherwise.kind !== "constant") return undefined;
  return isBoxed(ifZero) || isBoxed(otherwise) ? undefined : [ifZero, otherwise];
}
