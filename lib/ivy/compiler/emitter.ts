// Writes the WebAssembly of one unit. It is made of these templates and of numbers, never of guest text.
// Each operation has its likeliest case inline and counts that one; the kernel does the others and corrects the count.
import { BUILT_IN, type BuiltIn, DIV, FIRST_COMPARISON, FIRST_N32_ONLY, REM, SEQ } from "../extrinsics.ts";
import {
  ERASER,
  extrinsicOf,
  FLOAT,
  LARGE,
  makePort,
  NATURAL_TAGS,
  NO_PORT,
  NODE,
  SMALL,
  SMALL_LIMIT,
  SWAPPED,
  TAG_BITS,
  TAG_MASK,
  WIRE,
} from "../ports.ts";
import { ON_FLOATS, ON_NATURALS } from "./arithmetic.ts";
import {
  arrive,
  arrivedAt,
  bump,
  followOnce,
  frameWeight,
  freeNode,
  hasTag,
  headerOf,
  isAmong,
  LEAVES,
  leftOf,
  newCell,
  newNode,
  newWire,
  read,
  type Register,
  rightOf,
  setHeader,
  setPorts,
  tagOf,
  tallyOf,
  TOO_DEEP,
  unbox,
  WORD,
  write,
} from "./layout.ts";
import { call } from "./routines.ts";
import {
  type Constant,
  type Dynamic,
  EMPTY_WIRE,
  isNumber,
  portOf,
  resolve,
  type Term,
  type Unboxed,
} from "./terms.ts";
import type { Unit } from "./units.ts";
import {
  add,
  and,
  callSlot,
  type Code,
  code,
  type Definition,
  divUnsigned,
  eq,
  f32,
  le,
  leave,
  load,
  local,
  lt,
  ltUnsigned,
  mul,
  ne,
  not,
  or,
  remUnsigned,
  set,
  shl,
  shr,
  store,
  sub,
  tee,
  type Value,
  when,
  whenAll,
  xor,
} from "./wasm.ts";

/** An operation on two small ports, and what else must hold for its result to be a small port too. */
type SmallOperation = (a: Value, b: Value) => { value: Code; guard?: Code };

/** The product of two ports below this is small. */
const SMALL_FACTORS = makePort(SMALL, Math.sqrt(SMALL_LIMIT));

const SMALL_OPERATIONS: Partial<Record<BuiltIn, SmallOperation>> = {
  add: (a, b) => ({ value: add(a, b), guard: le(0, add(a, b)) }),
  sub: (a, b) => ({ value: sub(a, b), guard: le(b, a) }),
  mul: (a, b) => ({ value: mul(shr(a, TAG_BITS), b), guard: lt(or(a, b), SMALL_FACTORS) }),
  div: (a, b) => ({ value: shl(divUnsigned(a, b), TAG_BITS), guard: code(b) }),
  rem: (a, b) => ({ value: remUnsigned(a, b), guard: code(b) }),
  eq: (a, b) => ({ value: shl(eq(a, b), TAG_BITS) }),
  ne: (a, b) => ({ value: shl(ne(a, b), TAG_BITS) }),
  lt: (a, b) => ({ value: shl(lt(a, b), TAG_BITS) }),
  le: (a, b) => ({ value: shl(le(a, b), TAG_BITS) }),
  n32_shr: (a, b) => ({ value: and(shr(a, shr(b, TAG_BITS)), ~TAG_MASK) }),
  n32_and: (a, b) => ({ value: and(a, b) }),
  n32_or: (a, b) => ({ value: or(a, b) }),
  n32_xor: (a, b) => ({ value: xor(a, b) }),
};

export const isBoxed = (constant: Constant): boolean => constant.tag === LARGE || constant.tag === FLOAT;

// A unit's parameters are the depth and its own slot, which only the stub reads.
const PARAMETERS = 2;
const DEPTH = local(0);
const SCRATCH = local(1);
/** The newest slow pair at the start. */
const MARK = local(2);
/** The depth of what the unit calls. */
const INNER_DEPTH = local(3);
const FIXED_LOCALS = 4;

/** Each takes a register or a place on the stack. */
const MOST_SPARES = 8;

/** A tree on its way to another unit. */
export interface Argument {
  readonly leaves: readonly Value[];
  /** The unit that builds it after all. */
  readonly builder: Unit;
}

export class Emitter {
  readonly parameters: readonly (Dynamic | Unboxed)[];
  #body: Code = "";
  /** Interactions that happen whenever the code runs. */
  readonly #counts = new Map<Register, number>();
  /** Nodes that have been taken apart, whose blocks serve for the next ones to be built. */
  readonly #spares: { node: Code; header: number }[] = [];
  #locals = FIXED_LOCALS;
  /** Whether slow pairs may have been made since the last drain. */
  #mayHavePairs = false;

  constructor(private readonly unit: Unit) {
    this.parameters = this.#takeLeaves();
  }

  count(counter: Register): void {
    this.#counts.set(counter, (this.#counts.get(counter) ?? 0) + 1);
  }

  /** A term's port, as a local or a constant. Whatever it needs in the heap is built first. */
  build(term: Term): Value {
    term = resolve(term);
    if (term.kind === "dynamic") return this.#arrived(term);
    if (term.kind === "unboxed") return this.#box(term);
    if (term.kind === "constant" && !isBoxed(term)) return portOf(term);
    if (term.kind === "node") return this.#node(term.header, this.build(term.left), this.build(term.right));
    const made = this.#local();
    if (term.kind === "variable") {
      this.#body += newWire(made.local);
      term.bound = { ...made, awaited: true };
    } else {
      this.#body += newCell(made.local, term.tag, term.operand);
    }
    return made.local;
  }

  /** Ends a unit that builds a tree. */
  give(term: Term): void {
    const port = this.build(term);
    this.#body += write("result", port);
  }

  link(a: Term, b: Term): void {
    const first = this.build(a);
    const second = this.build(b);
    const general = call("link", first, second);
    const isEmptyWire = (port: Value): Code[] => [hasTag(port, WIRE), eq(arrivedAt(port), NO_PORT)];
    if (a.kind === "dynamic" && b.kind !== "dynamic") {
      this.#body += whenAll(isEmptyWire(first), arrive(first, second), general);
    } else if (a.kind !== "dynamic" && b.kind === "dynamic") {
      this.#body += whenAll(isEmptyWire(second), arrive(second, first), general);
    } else if (a.kind === "dynamic") {
      const into = (wire: Value, port: Value, otherwise: Code): Code =>
        whenAll([ne(tagOf(port), WIRE), ...isEmptyWire(wire)], arrive(wire, port), otherwise);
      if (a.isOutput) this.#body += into(first, second, general);
      else if (b.kind === "dynamic" && b.isOutput) this.#body += into(second, first, general);
      else this.#body += into(second, first, into(first, second, general));
    } else {
      this.#body += general;
    }
    this.#mayHavePairs = true;
  }

  erase(port: Dynamic): void {
    const erased = this.#arrived(port);
    this.count("erasures");
    this.#body += when(tagOf(erased), bump("erasures", -1) + call("link", erased, ERASER));
    this.#mayHavePairs = true;
  }

  /** A port meets a combinator, which is expected either to copy it or to take it apart. Gives what its ports get. */
  open(port: Dynamic, header: number, match: number, copies: boolean): [Dynamic, Dynamic] {
    const left = this.#local();
    const right = this.#local();
    const met = port.local;
    const general = set(left.local, call(copies ? "share" : "open", met, header, match)) +
      set(right.local, read("result"));
    this.#arrived(port);
    if (copies) {
      this.count("copies");
      this.#body += when(tagOf(met), general, set(left.local, tee(right.local, met)));
    } else {
      this.count("annihilations");
      const takeApart = set(left.local, leftOf(met)) + set(right.local, rightOf(met));
      this.#follow(port);
      this.#body += whenAll(
        [hasTag(met, NODE), eq(headerOf(met), header)],
        takeApart,
        general + set(met, call("spare", header)),
      );
      this.#spares.push({ node: met, header });
      this.#freeSpares(MOST_SPARES);
    }
    this.#mayHavePairs = true;
    return [left, right];
  }

  /** A port meets a call node. Gives what arrives at its result. */
  apply(header: number, principal: Term, operand: Term): Dynamic | Unboxed {
    // An effect is refused once the budget is spent, so the meter must know of all that came before it.
    if (extrinsicOf(header) > SEQ) this.#addCounts();
    this.count("calls");
    const calculated = this.#calculate(header, resolve(principal), resolve(operand));
    if (calculated !== undefined) return calculated;
    this.#mayHavePairs = true;
    const ports = [this.build(principal), this.build(operand)];
    const result = this.#local();
    result.followed = true;
    const general = set(result.local, call("apply", header, ports[0], ports[1]));
    const operation = SMALL_OPERATIONS[BUILT_IN[extrinsicOf(header)]];
    const terms = [resolve(principal), resolve(operand)];
    const mayBeSmall = (term: Term): boolean =>
      term.kind === "dynamic" || (term.kind === "constant" && term.tag === SMALL) ||
      (term.kind === "unboxed" && term.tag !== FLOAT);
    if (operation === undefined || !terms.every(mayBeSmall)) {
      this.#body += general;
      return result;
    }
    const { value, guard } = header & SWAPPED ? operation(ports[1], ports[0]) : operation(ports[0], ports[1]);
    const bothSmall = hasTag(or(ports[0], ports[1]), SMALL);
    this.#body += whenAll(guard === undefined ? [bothSmall] : [bothSmall, guard], set(result.local, value), general);
    return result;
  }

  /** Comes before anything that may start other nets, so that they start in order. */
  drain(): void {
    if (!this.#mayHavePairs) return;
    this.#body += when(ne(read("slow"), MARK), call("drain", MARK, INNER_DEPTH));
    this.#mayHavePairs = false;
  }

  call(unit: Unit, leaves: readonly Value[], isLast: boolean): void {
    this.#pass(leaves, isLast);
    this.#body += enter(unit, isLast);
  }

  /** A port meets a branch whose arms are the heads of two units of one shape. */
  branch(
    header: number,
    port: Dynamic | Unboxed,
    arms: readonly [Unit, Unit],
    argument: Argument,
    isLast: boolean,
  ): void {
    const [ifZero, otherwise] = arms;
    if (port.kind === "unboxed") {
      this.count("choices");
      this.#pass(argument.leaves, isLast);
      this.#body += when(code(port.bits), enter(otherwise, isLast), enter(ifZero, isLast));
      return;
    }
    this.#follow(port);
    this.#pass(argument.leaves, isLast);
    this.#body += when(
      hasTag(port.local, SMALL),
      bump("choices") + when(not(port.local), enter(ifZero, isLast), enter(otherwise, isLast)),
      enter(argument.builder, false) + call("choose", header, port.local, ifZero.head, otherwise.head, read("result")),
    );
  }

  /** As `branch`, where the result has no shape. */
  choose(header: number, port: Term, ifZero: Constant, otherwise: Constant, result: Value): void {
    const condition = this.build(port);
    this.#body += call("choose", header, condition, portOf(ifZero), portOf(otherwise), result);
    this.#mayHavePairs = true;
  }

  finish(): Definition {
    this.#windUp();
    const { slot, kind } = this.unit;
    const opening = kind === "tree" || kind === "data" ? "" : write("fuel", tee(SCRATCH, sub(read("fuel"), 1))) +
      whenAll([lt(or(SCRATCH, sub(TOO_DEEP - 1, DEPTH)), 0), call("mustQueue", DEPTH, slot)], leave()) +
      store(0, tallyOf(slot), add(load(0, tallyOf(slot)), 1)) +
      set(MARK, read("slow")) + set(INNER_DEPTH, add(DEPTH, frameWeight(this.#locals)));
    return { parameters: PARAMETERS, locals: this.#locals - PARAMETERS, body: opening + this.#body };
  }

  /** Takes the leaves that have always been numbers out of their ports, after a check that they are so again. */
  #takeLeaves(): (Dynamic | Unboxed)[] {
    const guards: Code[] = [];
    let unboxing: Code = "";
    const leaves = this.unit.leafTypes.map((types, index): Dynamic | Unboxed => {
      const leaf = this.#local();
      const bits = leaf.local;
      this.#body += set(bits, load(0, LEAVES + WORD * index));
      if (types === 1 << SMALL) {
        guards.push(hasTag(bits, SMALL));
        unboxing += set(bits, shr(bits, TAG_BITS));
        return { kind: "unboxed", bits, tag: SMALL };
      }
      if (types === 0 || (types !== 1 << FLOAT && (types & ~NATURAL_TAGS) !== 0)) {
        return { ...leaf, isOutput: types === EMPTY_WIRE };
      }
      const tag = types === 1 << FLOAT ? FLOAT : LARGE;
      guards.push(tag === FLOAT ? hasTag(bits, FLOAT) : isAmong(bits, NATURAL_TAGS));
      unboxing += unbox(bits, SCRATCH);
      return { kind: "unboxed", bits, tag };
    });
    const misfit = when(call("settle", leaves.length), enter(this.unit, true)) + call("misfit", this.unit.slot) +
      leave();
    if (guards.length > 0) this.#body += whenAll(guards, unboxing, misfit);
    return leaves;
  }

  #node(header: number, left: Value, right: Value): Code {
    if (this.#spares.length === 0) {
      const node = this.#local().local;
      this.#body += newNode(node, header, left, right);
      return node;
    }
    const [spare] = this.#spares.splice(this.#spares.findLastIndex((spare) => spare.header === header), 1);
    if (spare.header !== header) this.#body += setHeader(spare.node, header);
    this.#body += setPorts(spare.node, left, right);
    return spare.node;
  }

  #box({ bits, tag }: Unboxed): Code {
    const port = this.#local().local;
    const small = set(port, shl(bits, TAG_BITS));
    if (tag === SMALL) this.#body += small;
    else if (tag === FLOAT) this.#body += newCell(port, FLOAT, bits);
    else this.#body += when(ltUnsigned(bits, SMALL_LIMIT), small, newCell(port, LARGE, bits));
    return port;
  }

  /** The result of a call on two numbers of known types, unless it is one for the kernel. */
  #calculate(header: number, principal: Term, operand: Term): Unboxed | undefined {
    const [a, b] = (header & SWAPPED ? [operand, principal] : [principal, operand]).map(asUnboxed);
    if (a === undefined || b === undefined) return undefined;
    const extrinsic = extrinsicOf(header);
    const onFloats = a.tag === FLOAT || b.tag === FLOAT;
    const operation = (onFloats ? ON_FLOATS : ON_NATURALS)[BUILT_IN[extrinsic]];
    if (operation === undefined) return undefined;
    const divides = !onFloats && (extrinsic === DIV || extrinsic === REM);
    // With two zeros, it reports the fault.
    if (divides) this.#body += when(not(b.bits), set(SCRATCH, call("apply", header, 0, 0)));
    const bitsOf = ({ bits, tag }: Unboxed): Value => onFloats && tag !== FLOAT ? f32.fromUnsigned(bits) : bits;
    const bits = this.#local().local;
    this.#body += set(bits, operation(bitsOf(a), bitsOf(b)));
    const compares = extrinsic >= FIRST_COMPARISON && extrinsic < FIRST_N32_ONLY;
    const isSmall = compares || (divides && a.tag === SMALL);
    return { kind: "unboxed", bits, tag: isSmall ? SMALL : onFloats ? FLOAT : LARGE };
  }

  #pass(leaves: readonly Value[], isLast: boolean): void {
    if (isLast) this.#windUp();
    leaves.forEach((leaf, index) => this.#body += store(0, LEAVES + WORD * index, leaf));
    this.#mayHavePairs = true;
  }

  /** Takes a result out of its wire, so that what comes next sees the value itself. */
  #arrived(port: Dynamic): Code {
    if (port.awaited) this.#follow(port);
    return port.local;
  }

  #follow(port: Dynamic): void {
    if (port.followed) return;
    this.#body += followOnce(port.local, SCRATCH);
    port.followed = true;
  }

  #windUp(): void {
    this.#freeSpares(0);
    this.#addCounts();
  }

  #freeSpares(kept: number): void {
    while (this.#spares.length > kept) this.#body += freeNode(this.#spares.shift()!.node);
  }

  #addCounts(): void {
    for (const [counter, count] of this.#counts) this.#body += bump(counter, count);
    this.#counts.clear();
  }

  #local(): Dynamic {
    return { kind: "dynamic", local: local(this.#locals++), followed: false };
  }
}

function asUnboxed(term: Term): Unboxed | undefined {
  if (term.kind === "constant" && isNumber(term)) return { kind: "unboxed", bits: term.operand, tag: term.tag };
  return term.kind === "unboxed" ? term : undefined;
}

const enter = ({ slot }: Unit, isTail: boolean): Code => callSlot(slot, [isTail ? DEPTH : INNER_DEPTH, slot], isTail);
