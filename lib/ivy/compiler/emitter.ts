// Writes the JavaScript of one unit. The text is made of these templates and of numbers, never of guest text.
// In it, `m` is the machine, `d` the depth, `p0`… the leaves, `v0`… ports, and `k0`… constants such as other units.
import { generate } from "../../sandbox/codegen.ts";
import { BUILT_IN, type BuiltIn, SEQ } from "../extrinsics.ts";
import {
  ERASER,
  extrinsicOf,
  FLOAT,
  LARGE,
  makePort,
  SMALL,
  SMALL_LIMIT,
  SWAPPED,
  TAG_BITS,
  TAG_MASK,
  WIRE,
} from "../ports.ts";
import { CHAIN_BITS, frameWeight, MUST_QUEUE } from "./depth.ts";
import { type Constant, type Dynamic, resolve, type Term } from "./terms.ts";
import type { Match, Unit, UnitCode } from "./units.ts";

export type Counter = "erasures" | "expansions" | "copies" | "annihilations" | "commutations" | "calls" | "branches";

/** An operation on two small ports, and what else must hold for its result to be a small port too. */
type SmallOperation = (a: string, b: string) => { value: string; guard?: string };

const TRUE = makePort(SMALL, 1);
/** The product of two ports below this is small. */
const SMALL_FACTORS = makePort(SMALL, Math.sqrt(SMALL_LIMIT));

const SMALL_OPERATIONS: Partial<Record<BuiltIn, SmallOperation>> = {
  add: (a, b) => ({ value: `(${a} + ${b}) | 0`, guard: `((${a} + ${b}) | 0) >= 0` }),
  sub: (a, b) => ({ value: `(${a} - ${b}) | 0`, guard: `${a} >= ${b}` }),
  mul: (a, b) => ({ value: `Math.imul(${a} >> ${TAG_BITS}, ${b})`, guard: `(${a} | ${b}) < ${SMALL_FACTORS}` }),
  div: (a, b) => ({ value: `((${a} >> ${TAG_BITS}) / (${b} >> ${TAG_BITS})) << ${TAG_BITS}`, guard: `${b} !== 0` }),
  rem: (a, b) => ({ value: `(${a} % ${b}) | 0`, guard: `${b} !== 0` }),
  eq: (a, b) => ({ value: `${a} === ${b} ? ${TRUE} : 0` }),
  ne: (a, b) => ({ value: `${a} !== ${b} ? ${TRUE} : 0` }),
  lt: (a, b) => ({ value: `${a} < ${b} ? ${TRUE} : 0` }),
  le: (a, b) => ({ value: `${a} <= ${b} ? ${TRUE} : 0` }),
  n32_shr: (a, b) => ({ value: `(${a} >> (${b} >> ${TAG_BITS})) & ${~TAG_MASK}` }),
  n32_and: (a, b) => ({ value: `${a} & ${b}` }),
  n32_or: (a, b) => ({ value: `${a} | ${b}` }),
  n32_xor: (a, b) => ({ value: `${a} ^ ${b}` }),
};

export const isBoxed = (constant: Constant): boolean => constant.tag === LARGE || constant.tag === FLOAT;
export const portOf = (constant: Constant): number => makePort(constant.tag, constant.operand);

const isSmall = (port: string): string => `(${port} & ${TAG_MASK}) === ${SMALL}`;

export class Emitter {
  readonly parameters: readonly Dynamic[];
  readonly #lines: string[] = [];
  readonly #constants: Record<string, unknown> = {};
  /** Interactions that happen whenever the code runs. */
  readonly #counts = new Map<Counter, number>();
  #constantCount = 0;
  #locals = 0;
  /** Whether slow pairs may have been made since the last drain. */
  #mayHavePairs = false;
  #drains = false;

  constructor(private readonly unit: Unit) {
    const parameter = (_: unknown, index: number): Dynamic => ({ kind: "dynamic", name: `p${index}`, followed: false });
    this.parameters = Array.from({ length: unit.shape.leafCount }, parameter);
  }

  count(counter: Counter): void {
    this.#counts.set(counter, (this.#counts.get(counter) ?? 0) + 1);
  }

  /** The expression for a term's port. Whatever it needs in the heap is built first. */
  build(term: Term): string {
    term = resolve(term);
    switch (term.kind) {
      case "dynamic":
        return this.#arrived(term);
      case "variable": {
        const wire = this.#local("m.wire()");
        term.bound = { ...wire, awaited: true };
        return wire.name;
      }
      case "constant":
        return isBoxed(term) ? `m.box(${term.tag}, ${term.operand})` : String(portOf(term));
      case "node":
        return this.#local(`m.node(${term.header}, ${this.build(term.left)}, ${this.build(term.right)})`).name;
    }
  }

  link(a: string, b: string): void {
    this.#lines.push(`m.link(${a}, ${b});`);
    this.#mayHavePairs = true;
  }

  erase(port: Dynamic): void {
    this.#arrived(port);
    this.#lines.push(`if (${isSmall(port.name)}) m.erasures++; else m.link(${port.name}, ${ERASER});`);
    this.#mayHavePairs = true;
  }

  /** A port meets a combinator. Gives what arrives at its two auxiliary ports. */
  open(port: Dynamic, header: number, match: Match): [Dynamic, Dynamic] {
    const left = this.#local(this.#arrived(port));
    const right = this.#local(port.name);
    const opened = `${left.name} = m.open(${port.name}, ${header}, ${this.#constant(match)}); ${right.name} = m.right;`;
    this.#lines.push(`if (${isSmall(port.name)}) m.copies++; else { ${opened} }`);
    this.#mayHavePairs = true;
    return [left, right];
  }

  /** A port meets a call node. Gives what arrives at its result. */
  apply(header: number, principal: Term, operand: Term): Dynamic {
    // An effect is refused once the budget is spent, so the meter must know of all that came before it.
    if (extrinsicOf(header) > SEQ) this.#addCounts();
    this.count("calls");
    this.#mayHavePairs = true;
    const ports = [this.build(principal), this.build(operand)];
    const general = `m.apply(${header}, ${ports[0]}, ${ports[1]})`;
    const operation = SMALL_OPERATIONS[BUILT_IN[extrinsicOf(header)]];
    const terms = [resolve(principal), resolve(operand)];
    const mayBeSmall = (term: Term): boolean =>
      term.kind === "dynamic" || (term.kind === "constant" && term.tag === SMALL);
    if (operation === undefined || !terms.every(mayBeSmall)) return this.#local(general, true);
    const { value, guard } = header & SWAPPED ? operation(ports[1], ports[0]) : operation(ports[0], ports[1]);
    const bothSmall = isSmall(`(${ports[0]} | ${ports[1]})`);
    return this.#local(`${bothSmall}${guard ? ` && ${guard}` : ""} ? (${value}) : ${general}`, true);
  }

  /** Comes before anything that may start other nets, so that they start in order. */
  drain(): void {
    if (!this.#mayHavePairs) return;
    this.#lines.push("if (m.slow !== mark) m.drain(mark, d);");
    this.#mayHavePairs = false;
    this.#drains = true;
  }

  call(unit: Unit, leaves: readonly string[], isLast: boolean): void {
    if (isLast) this.#addCounts();
    this.#lines.push(this.#callText(unit, leaves, isLast));
    this.#mayHavePairs = true;
  }

  /** A port meets a branch whose arms are the heads of two units of one shape. */
  branch(header: number, port: Dynamic, arms: readonly [Unit, Unit], leaves: readonly string[], isLast: boolean): void {
    const [ifZero, otherwise] = arms;
    if (isLast) this.#addCounts();
    this.#follow(port);
    const tree = `${this.#constant(ifZero.shape)}.build(m, [${leaves.join(", ")}])`;
    this.#lines.push(
      `if (${port.name} === 0) { m.choices++; ${this.#callText(ifZero, leaves, isLast)} }`,
      `else if (${isSmall(port.name)}) { m.choices++; ${this.#callText(otherwise, leaves, isLast)} }`,
      `else m.choose(${header}, ${port.name}, ${ifZero.head}, ${otherwise.head}, ${tree});`,
    );
    this.#mayHavePairs = true;
  }

  /** As `branch`, where the result has no shape. */
  choose(header: number, port: Dynamic, ifZero: Constant, otherwise: Constant, result: string): void {
    this.#lines.push(`m.choose(${header}, ${port.name}, ${portOf(ifZero)}, ${portOf(otherwise)}, ${result});`);
    this.#mayHavePairs = true;
  }

  finish(): { code: UnitCode; characters: number } {
    this.#addCounts();
    const self = this.#constant(this.unit);
    const leaves = this.parameters.map(({ name }) => name);
    const weight = frameWeight(this.#locals + leaves.length);
    const source = [
      `const FRAME = ${weight};`,
      `return (function unit${this.unit.head >> TAG_BITS}(${["m", "d", ...leaves].join(", ")}) {`,
      `if ((--m.fuel < 0 || (d & ${MUST_QUEUE}) !== 0) && m.mustQueue(d)) return m.queue(${self}, [${
        leaves.join(", ")
      }]);`,
      `${self}.calls++;`,
      this.#drains ? "const mark = m.slow;" : "",
      ...this.#lines,
      "});",
    ].join("\n");
    return { code: generate<UnitCode>(source, this.#constants), characters: source.length };
  }

  #callText(unit: Unit, leaves: readonly string[], isTail: boolean): string {
    const depth = isTail ? "d + FRAME + 1" : `(d & ${~CHAIN_BITS}) + FRAME`;
    return `${this.#constant(unit)}.run(${["m", depth, ...leaves].join(", ")});`;
  }

  /** Takes a result out of its wire, so that what comes next sees the value itself. */
  #arrived(port: Dynamic): string {
    if (port.awaited) this.#follow(port);
    return port.name;
  }

  #follow(port: Dynamic): void {
    if (port.followed) return;
    this.#lines.push(`if ((${port.name} & ${TAG_MASK}) === ${WIRE}) ${port.name} = m.follow(${port.name});`);
    port.followed = true;
  }

  #addCounts(): void {
    for (const [counter, count] of this.#counts) this.#lines.push(`m.${counter} += ${count};`);
    this.#counts.clear();
  }

  #local(value: string, followed = false): Dynamic {
    const name = `v${this.#locals++}`;
    this.#lines.push(`let ${name} = ${value};`);
    return { kind: "dynamic", name, followed };
  }

  #constant(value: unknown): string {
    const name = `k${this.#constantCount++}`;
    this.#constants[name] = value;
    return name;
  }
}
