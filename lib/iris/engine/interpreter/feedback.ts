// What the interpreter has seen, for the compiler to guess from. Guesses are always checked, so this only affects speed.
import { Kind, kindOf } from "../../values/kinds.ts";
import { type Layout, RecordState } from "../../values/state.ts";
import { Struct } from "../../values/struct.ts";
import {
  Closure,
  isTuple,
  PartialCall,
  type Range,
  Tagged,
  TaggedStruct,
  type Value,
  type Variant,
} from "../../values/value.ts";
import { type Code, codeOf } from "../code/code.ts";

const WIDEST_TUPLE = 16;
const DEEPEST_TUPLE = 2;
const MOST_VARIANTS = 4;

/** A summary of the values that one place has held. In each detail, undefined means none yet and null means several. */
export class Observed {
  kinds = 0;
  /** Every bit that a 32-bit Int has had, which tells both sign and size. A Range counts with its ends. */
  bits = 0;
  code: Code | null | undefined = undefined;
  /** How many arguments a function of that code had been given. */
  given = 0;
  layout: Layout | null | undefined = undefined;
  items: Observed[] | null | undefined = undefined;
  variants: Variant[] | null | undefined = undefined;
  /** How many items a constructor value held inline: 2, 3 or none. */
  inlineCount: number | null | undefined = undefined;

  add(value: Value): void {
    const kind = kindOf(value);
    this.kinds |= kind;
    if (kind === Kind.Small) {
      this.bits |= value as number;
    } else if (kind === Kind.Range) {
      const { first, length } = value as Range;
      this.bits |= (first | 0) === first ? first | Math.min(first + length, 2 ** 31) : -1;
    } else if (kind === Kind.Closure) {
      this.addFunction(codeOf(value as Closure), 0);
    } else if (kind === Kind.Partial) {
      this.addFunction(codeOf((value as PartialCall).closure), (value as PartialCall).given.length);
    } else if (kind === Kind.Record || kind === Kind.Struct) {
      this.addLayout((value as RecordState | Struct).layout);
    } else if (kind === Kind.Tagged) {
      this.addTagged(value as Tagged);
    }
  }

  /** Also looks inside tuples, structs and records of one size, which a loop can keep in variables. */
  addDeeply(whole: Value, depth = DEEPEST_TUPLE): void {
    this.add(whole);
    const value = whole instanceof Struct || whole instanceof RecordState ? whole.values : whole;
    if (!isTuple(value) || this.items === null) return;
    if (depth === 0 || value.length > WIDEST_TUPLE || (this.items && this.items.length !== value.length)) {
      this.items = null;
      return;
    }
    // A list that is still being filled has holes, which `map` would skip.
    const items = this.items ??= Array.from(value, () => new Observed());
    for (let index = 0; index < items.length; index++) items[index].addDeeply(value[index], depth - 1);
  }

  private addTagged(value: Tagged): void {
    this.addLayout(value instanceof TaggedStruct ? value.layout : null);
    const count = value.second === undefined ? 0 : value.third === undefined ? 2 : 3;
    this.inlineCount = this.inlineCount === undefined || this.inlineCount === count ? count : null;
    if (this.variants === null || this.variants?.includes(value.variant)) return;
    if ((this.variants ??= []).push(value.variant) > MOST_VARIANTS) this.variants = null;
  }

  private addLayout(layout: Layout | null): void {
    this.layout = this.layout === undefined || this.layout === layout ? layout : null;
  }

  private addFunction(code: Code, given: number): void {
    this.code = this.code === undefined || (this.code === code && this.given === given) ? code : null;
    this.given = given;
  }
}

/** For one instruction: its first two operands and its result. */
export class SiteFeedback {
  readonly first: Observed = new Observed();
  readonly second: Observed = new Observed();
  resultKinds = 0;
  hasGivenMinusOne = false;
}

/** For an instruction that has not run. */
export const NO_FEEDBACK: SiteFeedback = new SiteFeedback();

export class Feedback {
  readonly parameters: Observed[] = [];
  readonly sites: (SiteFeedback | undefined)[];

  constructor(code: Code) {
    for (let index = 0; index < code.arity; index++) this.parameters.push(new Observed());
    this.sites = new Array(code.body.instructions.length);
  }

  site(pc: number): SiteFeedback {
    return this.sites[pc] ??= new SiteFeedback();
  }
}
