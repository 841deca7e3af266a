// Gets numbers and tuples out of whatever form they are in, checking what is not known.
import { ANY, INT, Kind, NUMBER, within } from "../../values/kinds.ts";
import { Layout } from "../../values/state.ts";
import type { Float, Int } from "../../values/value.ts";
import { isNatural } from "./bounds.ts";
import type { Emitter } from "./emitter.ts";
import { readField } from "./fields.ts";
import { highHalf, lowHalf } from "./support.ts";
import {
  type Boxed,
  boxed,
  type Composite,
  type Double,
  float,
  knownItems,
  knownLayout,
  recordLayout,
  type Symbolic,
  type Wide,
} from "./symbolic.ts";

/** Bools count as 1 and 0 in arithmetic. */
export const WHOLE: number = NUMBER | Kind.Bool;
export const REAL: number = WHOLE | Kind.Float;
export const INTEGER: number = INT | Kind.Bool;

export const isSafe = (name: string): string => `Math.abs(${name}) <= 9007199254740991`;

/** The float that is nearest to it. */
export const nearest = ({ high, low }: Wide): string => `(${high} * 4294967296 + (${low} >>> 0))`;

/** `kinds` is within WHOLE. */
export function toNumber(emitter: Emitter, value: Symbolic, kinds: number): string {
  return kinds & Kind.Large ? toAnyNumber(emitter, value, kinds) : toSmall(emitter, value, kinds);
}

function toAnyNumber(emitter: Emitter, value: Symbolic, kinds: number): string {
  if (value.form === "double" && value.isFloat !== "true") {
    emitter.guard(`!${value.isFloat}`);
    return value.name;
  }
  if (value.form === "wide") {
    return emitter.once(`number ${value.high} ${value.low}`, () => {
      const { name } = emitter.define(nearest(value));
      emitter.guard(isSafe(name));
      return name;
    });
  }
  const name = emitter.narrow(value, kinds);
  return emitter.kindsOf(value) & kinds & Kind.Bool ? emitter.load(`+${name}`).name : name;
}

/** `kinds` is within Small and Bool. */
export function toSmall(emitter: Emitter, value: Symbolic, kinds: number): string {
  if (value.form === "wide") {
    emitter.guard(`${value.high} === ${value.low} >> 31`);
    return value.low;
  }
  const name = toAnyNumber(emitter, value, kinds);
  const formula = `${name} | 0`;
  if (!(emitter.kindsOf(value) & Kind.Large)) return emitter.recall<Boxed>(formula)?.name ?? name;
  // The host knows this one to be an integer, and so keeps it in an integer register.
  const small = emitter.load(formula).name;
  emitter.guard(`${small} === ${name}`);
  if (value.form === "boxed" && value.name === name) emitter.noteKinds(name, Kind.Small);
  return small;
}

/** `kinds` is within REAL. Unlike a Symbolic, the result may have an `isFloat` of "false". */
export function toDouble(emitter: Emitter, value: Symbolic, kinds: number): Double {
  if (value.form === "double" && kinds & Kind.Float) {
    if (kinds & NUMBER || value.isFloat === "true") return value;
    emitter.guard(value.isFloat);
    return float(value.name);
  }
  const possible = kinds & NUMBER ? emitter.kindsOf(value) & (kinds | NUMBER) : emitter.kindsOf(value) & kinds;
  if (possible === 0) emitter.unexpected();
  if (within(possible, WHOLE)) {
    return { form: "double", name: toNumber(emitter, value, possible & kinds || possible), isFloat: "false" };
  }
  if (value.form === "constant") return float(emitter.output.referToFloat((value.value as Float).value));
  const name = emitter.narrow(value, possible);
  if (possible === Kind.Float) return float(emitter.load(`${name}.value`).name);
  const isFloat = emitter.load(`typeof ${name} === "object"`).name;
  return { form: "double", name: emitter.load(`${isFloat} ? ${name}.value : +${name}`).name, isFloat };
}

/** `kinds` is within INTEGER. */
export function toWide(emitter: Emitter, value: Symbolic, kinds: number): Wide {
  if (value.form === "wide") return value;
  const { output } = emitter;
  const halves = (high: string, low: string): Wide => ({ form: "wide", high, low });
  if (value.form === "constant" && within(emitter.kindsOf(value), INT)) {
    return halves(output.refer(highHalf(value.value as Int)), output.refer(lowHalf(value.value as Int)));
  }
  const possible = emitter.kindsOf(value) & kinds;
  if (possible === 0) emitter.unexpected();
  if (within(possible, Kind.Small | Kind.Bool)) {
    const small = toSmall(emitter, value, possible);
    return halves(isNatural(emitter, small) ? "0" : emitter.load(`${small} >> 31`).name, small);
  }
  if (within(possible, WHOLE)) {
    const number = toNumber(emitter, value, possible);
    return halves(emitter.load(`Math.floor(${number} / 4294967296) | 0`).name, emitter.load(`${number} | 0`).name);
  }
  const name = emitter.narrow(value, possible);
  const int = possible & Kind.Bool ? emitter.load(`typeof ${name} === "boolean" ? +${name} : ${name}`).name : name;
  return halves(emitter.load(`highHalf(${int}) | 0`).name, emitter.load(`lowHalf(${int}) | 0`).name);
}

/** Brings a result back to one number, if it has always fitted 32 bits. A larger one waits for what uses it. */
export function fromWide(emitter: Emitter, wide: Wide, seen: number): Symbolic {
  return seen === Kind.Small ? boxed(toSmall(emitter, wide, seen), Kind.Small) : wide;
}

/** The items of a plain tuple of this length or, given a layout, of such a struct. */
export function toItems(emitter: Emitter, value: Symbolic, length: number, layout?: Layout): readonly Symbolic[] {
  const known = knownItems(value);
  if (known !== undefined) {
    return known.length === length && knownLayout(value) === layout ? known : emitter.unexpected();
  }
  if (layout !== undefined) {
    return layout.keys.map((_, index) => readField(emitter, value, [Kind.Struct, layout], index, ANY));
  }
  const name = emitter.narrow(value, Kind.Tuple);
  emitter.guard(`${name}.length === ${length}`);
  return Array.from({ length }, (_, index) => emitter.load(`${name}[${index}]`));
}

/** The fields of a record of this layout. */
export function toFields(emitter: Emitter, value: Symbolic, layout: Layout): readonly Symbolic[] {
  const known = recordLayout(value) === layout ? knownItems((value as Composite).parts[0]) : undefined;
  return known ?? layout.keys.map((_, index) => readField(emitter, value, [Kind.Record, layout], index, ANY));
}
