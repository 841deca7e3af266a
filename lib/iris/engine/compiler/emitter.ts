// Writes the checks and conversions that everything else in the compiler is made of.
//
// In generated code `m` is the call (the meter), `s` the native stack that is left and `c` the closure.
import { ANY, INT, Kind, kindOf, NUMBER, within } from "../../values/kinds.ts";
import { Layout } from "../../values/state.ts";
import type { Observed } from "../interpreter/feedback.ts";
import { type Cost, type Credit, creditFrom, NO_COST, shortfall, spend } from "./credit.ts";
import { Exits, type FrameState, type Reason } from "./exits.ts";
import { type Facts, lookUp, withFact } from "./facts.ts";
import { flatFormOf, newFlatForm } from "./flat-forms.ts";
import type { Hoisting } from "./hoisting.ts";
import { type Block, Output } from "./output.ts";
import { type Boxed, boxed, type Composite, knownItems, leafCount, MOST_LEAVES, type Symbolic } from "./symbolic.ts";

/** Thrown once the current path has left for the interpreter, so that nothing more is written on it. */
export class DeadEnd {}

/** Reading `constructor` lets the host check the object's shape once, where `instanceof` would walk its prototypes. */
const instanceTest = (type: string) => (name: string): string => `${name} !== null && ${name}.constructor === ${type}`;

const KIND_TESTS: readonly (readonly [number, (name: string) => string])[] = [
  [Kind.Big, (name) => `typeof ${name} === "bigint"`],
  [Kind.Bool, (name) => `typeof ${name} === "boolean"`],
  [Kind.String, (name) => `typeof ${name} === "string"`],
  [Kind.Unit, (name) => `${name} === null`],
  [Kind.Tuple, (name) => `Array.isArray(${name})`],
  [Kind.Float, instanceTest("Float")],
  [Kind.Struct, instanceTest("Struct")],
  [Kind.Slice, instanceTest("Slice")],
  [Kind.Range, instanceTest("Range")],
  [Kind.Text, instanceTest("Text")],
  [Kind.Tagged, instanceTest("Tagged")],
  [Kind.Closure, instanceTest("Closure")],
  [Kind.Partial, instanceTest("PartialCall")],
  [Kind.Record, instanceTest("RecordState")],
  [Kind.Decimal, instanceTest("Decimal")],
  [Kind.Rows, instanceTest("Rows")],
  [Kind.Chain, instanceTest("Chain")],
];

/** Small and Large count as one here. `kinds` cannot include Other. */
export function kindTest(name: string, kinds: number): string {
  const tests = KIND_TESTS.filter(([kind]) => kind & kinds).map(([, test]) => test(name));
  if (kinds & NUMBER) tests.unshift(`typeof ${name} === "number"`);
  return tests.join(" || ");
}

/** The two arms of an `if`, to which later instructions can add. */
export interface Fork {
  /** A variable that each arm assigns. */
  define(ifSo: string, otherwise: string): string;
  /** Checks a guess in the second arm. If it fails, the interpreter resumes where the fork was made. */
  guardOtherwise(condition: string): void;
}

export class Emitter {
  readonly output: Output = new Output();
  readonly exits: Exits = new Exits();
  facts: Facts | undefined = undefined;
  /** Undefined after anything else that may have used the meter. */
  credit: Credit | undefined = undefined;
  /** Layouts that this code takes to have no flat form. */
  readonly neverFlat: Set<Layout> = new Set();
  /** Set if it has since given one of them a form, and so has to be written again. */
  isOutdated = false;
  #debt: Cost = NO_COST;
  #frames: () => FrameState[] = () => [];
  #exitsHere: Partial<Record<Reason, string>> = {};

  constructor(readonly hoisting: Hoisting) {}

  /** What this path has spent, but not yet taken from the meter. */
  get debt(): Cost {
    return this.#debt;
  }

  set debt(debt: Cost) {
    this.#debt = debt;
    this.#exitsHere = {};
  }

  /** Sets where the interpreter resumes if a check fails. Nothing that it would repeat may come before a check. */
  checkpoint(frames: () => FrameState[]): void {
    this.#frames = frames;
    this.#exitsHere = {};
  }

  define(expression: string, kinds: number = ANY): Boxed {
    return boxed(this.output.define(expression), kinds);
  }

  /** Checks a guess. One that fails often gets the function compiled again, from what the interpreter has then seen. */
  guard(condition: string): void {
    this.#checkEarly(condition, "guess");
  }

  /** As `guard`, but never ahead of a loop, for a guess whose failure says nothing against hoisting. */
  guardHere(condition: string): void {
    this.output.line(`if (!(${condition})) ${this.#exit("guess")}`);
  }

  /** As `slowUnless`, for a condition on things that never change. */
  require(condition: string): void {
    this.#checkEarly(condition, "slow");
  }

  /** Leaves a rare case, such as an error, to the interpreter. */
  slowUnless(condition: string): void {
    this.output.line(`if (!(${condition})) ${this.#exit("slow")}`);
  }

  /** Ends a path that the interpreter has not seen yet. */
  unexpected(): never {
    this.output.line(this.#exit("guess"));
    throw new DeadEnd();
  }

  /** Ends a path that is always left to the interpreter. */
  slow(): never {
    this.output.line(this.#exit("slow"));
    throw new DeadEnd();
  }

  charge(steps: number): void {
    if (steps === 0) return;
    this.#spend(steps, 0);
    this.debt = { ...this.debt, steps: this.debt.steps + steps };
  }

  /** Must come after an instruction's checks. `exact` is an expression for an amount that may be less than `bytes`. */
  allocate(bytes: number, exact?: string): void {
    this.#spend(0, bytes);
    if (exact === undefined) this.debt = { ...this.debt, bytes: this.debt.bytes + bytes };
    else this.output.line(`m.allowance -= ${exact};`);
  }

  /** Makes sure of bytes that only some paths will `allocate`. */
  provide(bytes: number): void {
    this.#spend(0, bytes);
  }

  /** Takes the debt from the meter, all but `left`. Must come before anything else uses the meter. */
  settle(left: Cost = NO_COST): void {
    const { steps, bytes } = this.debt;
    if (steps > left.steps) this.output.line(`m.fuel -= ${steps - left.steps};`);
    if (bytes > left.bytes) this.output.line(`m.allowance -= ${bytes - left.bytes};`);
    this.debt = left;
  }

  /**
   * Starts new credit here. Gives what it will ask for, and the statement that has the meter give that or else finishes
   * the function in the interpreter. Neither is final until the function has been translated.
   */
  reserve(reason: Reason = "slow"): { reserved: Cost; refill: () => string } {
    this.settle();
    const reserved = { steps: 0, bytes: 0 };
    this.credit = creditFrom(reserved);
    const site = this.exits.add(this.#frames(), reason);
    const refill = (): string =>
      `if ((r = refill(m, s, ${reserved.steps}, ${reserved.bytes}, ${site})) !== undefined) return r;`;
    return { reserved, refill };
  }

  recall<T>(key: string): T | undefined {
    return lookUp(this.facts, key) as T | undefined;
  }

  note(key: string, value: unknown): void {
    this.facts = withFact(this.facts, key, value);
  }

  noteKinds(name: string, kinds: number): void {
    this.note(`kinds ${name}`, kinds);
  }

  /** Does `work` unless this path has done it already. */
  once<T>(key: string, work: () => T): T {
    let result = this.recall<T>(key);
    if (result === undefined) this.note(key, result = work());
    return result;
  }

  /** Reads something that never changes. */
  load(expression: string, kinds: number = ANY): Boxed {
    return this.once(expression, () => {
      const loop = this.hoisting.loopFor(expression);
      if (loop === undefined) return this.define(expression, kinds);
      const name = this.output.newVariable();
      this.output.line(`${name} = ${expression};`, loop.before);
      this.hoisting.assignedAt(this.hoisting.depthOf(loop), name);
      return boxed(name, kinds);
    });
  }

  /** For reading things that never change. */
  fork(condition: string): Fork {
    const { output, hoisting } = this;
    const loop = hoisting.loopFor(condition);
    const depth = hoisting.depthOf(loop);
    const exit = loop?.exit() ?? this.#exit("guess");
    const [first, second]: Block[] = [[], []];
    (loop?.before ?? output.block).push([`if (${condition}) {`, first, "} else {", second, "}"]);
    return {
      define(ifSo, otherwise) {
        const name = output.newVariable();
        output.line(`${name} = ${ifSo};`, first);
        output.line(`${name} = ${otherwise};`, second);
        hoisting.assignedAt(depth, name);
        return name;
      },
      guardOtherwise: (guess) => output.line(`if (!(${guess})) ${exit}`, second),
    };
  }

  /** A variable that may be filled in later, on first use. */
  newCell(): string {
    const name = this.output.newVariable();
    this.hoisting.mayChange(name);
    return name;
  }

  /** The statement that hands these frames to the interpreter. */
  exitTo(frames: readonly FrameState[], reason: Reason, debt: Cost): string {
    return `return leave(m, s, ${this.exits.add(frames, reason, debt)});`;
  }

  kindsOf(value: Symbolic): number {
    switch (value.form) {
      case "constant":
        return kindOf(value.value);
      case "boxed":
        return this.recall<number>(`kinds ${value.name}`) ?? value.kinds;
      case "flag":
        return Kind.Small;
      case "double":
        return value.isFloat === "true" ? Kind.Float : NUMBER | Kind.Float;
      case "wide":
        return INT;
      case "composite":
        if (value.builds === "tuple") return value.layout === undefined ? Kind.Tuple : Kind.Struct;
        if (value.builds === "cell") return Kind.String | Kind.Other;
        if (value.builds === "row" || value.builds instanceof Layout) return Kind.Record;
        return value.builds === "partial" ? Kind.Partial : Kind.Closure;
    }
  }

  /** The kinds to expect of a value. It is for the caller to check them. */
  guess(value: Symbolic, seen: Observed): number {
    const known = this.kindsOf(value);
    if (known & seen.kinds) return known & seen.kinds;
    return known === ANY ? this.unexpected() : known;
  }

  /** Checks that a value is of these kinds, where any number passes for Small or Large, and gives it boxed. */
  narrow(value: Symbolic, wanted: number): string {
    const kinds = wanted & NUMBER ? wanted | NUMBER : wanted;
    const known = this.kindsOf(value);
    if ((known & kinds) === 0) this.unexpected();
    const name = this.box(value);
    if (within(known, kinds)) return name;
    this.guard(kindTest(name, known & kinds));
    this.noteKinds(name, known & kinds);
    return name;
  }

  /** Checks the layout of a record, a struct, a TaggedStruct or a Block. */
  guardLayout(holder: string, layout: Layout): void {
    const test = `${holder}.layout === ${this.output.refer(layout)}`;
    this.once(test, () => this.guard(test) ?? true);
  }

  /** A name or a literal for the value as the interpreter would hold it. */
  box(value: Symbolic): string {
    switch (value.form) {
      case "constant":
        return this.output.refer(value.value);
      case "boxed":
        return value.name;
      case "flag":
        return this.load(`${value.name} ? 1 : 0`).name;
      case "double": {
        const wrapped = `new Float(${value.name})`;
        return this.load(value.isFloat === "true" ? wrapped : `${value.isFloat} ? ${wrapped} : ${value.name}`).name;
      }
      case "wide":
        return this.load(`joinHalves(${value.high}, ${value.low})`).name;
      case "composite":
        return this.once(`built ${value.cell}`, () => this.#build(value));
    }
  }

  composite(builds: Composite["builds"], parts: readonly Symbolic[], layout?: Layout): Symbolic {
    const value: Composite = { form: "composite", builds, parts, layout, cell: this.newCell() };
    this.output.line(`${value.cell} = undefined;`);
    return leafCount(value) <= MOST_LEAVES ? value : boxed(this.box(value), this.kindsOf(value));
  }

  #spend(steps: number, bytes: number): void {
    if (this.credit === undefined) {
      const { reserved, refill } = this.reserve();
      this.output.block.push(() => `if (${shortfall(reserved)}) ${refill()}`);
    }
    this.credit = spend(this.credit!, steps, bytes);
  }

  /** The expression for a record or a struct in its layout's flat form. Undefined if it has none, or does not fit. */
  #flat({ builds, parts, layout: ofStruct }: Composite): string | undefined {
    const layout = builds instanceof Layout ? builds : ofStruct;
    const holder = ofStruct === undefined ? Kind.Record : Kind.Struct;
    const fields = layout && (ofStruct === undefined ? knownItems(parts[0]) : parts);
    if (layout === undefined || fields?.length !== layout.keys.length) return undefined;
    const areFloats = fields.map((field) => this.kindsOf(field) === Kind.Float);
    const known = flatFormOf(holder, layout);
    const form = known ?? newFlatForm(holder, layout, areFloats);
    if (form !== known && this.neverFlat.has(layout)) this.isOutdated = true;
    if (form === undefined || form.isFloat.some((isFloat, index) => isFloat && !areFloats[index])) return undefined;
    const stored = fields.map((field, index) => {
      if (!form.isFloat[index]) return this.box(field);
      return field.form === "double" ? field.name : `${this.box(field)}.value`;
    });
    return `new ${this.output.refer(form.Flat)}(${stored.join(", ")})`;
  }

  #withArray({ builds, parts, layout }: Composite): string {
    const names = parts.map((part) => this.box(part));
    const list = names.join(", ");
    if (layout !== undefined) return `new Struct(${this.output.refer(layout)}, [${list}])`;
    if (builds === "tuple") return `[${list}]`;
    if (builds === "row") return `${names[0]}.record(${names[1]})`;
    if (builds === "cell") return `${names[0]}.valueAt(${names[3]}, ${names[1]})`;
    if (builds === "partial") return `new PartialCall(${list})`;
    return `new ${builds instanceof Layout ? "RecordState" : "Closure"}(${this.output.refer(builds)}, ${list})`;
  }

  #build(value: Composite): string {
    const { cell } = value;
    // Boxes made here exist only if the object had to be built.
    const facts = this.facts;
    this.output.line(`if (${cell} === undefined) {`);
    this.output.line(`${cell} = ${this.#flat(value) ?? this.#withArray(value)}; }`);
    this.facts = facts;
    return cell;
  }

  #checkEarly(condition: string, reason: Reason): void {
    const loop = this.hoisting.loopFor(condition);
    this.output.line(`if (!(${condition})) ${loop?.exit() ?? this.#exit(reason)}`, loop?.before);
  }

  #exit(reason: Reason): string {
    return this.#exitsHere[reason] ??= this.exitTo(this.#frames(), reason, this.debt);
  }
}
