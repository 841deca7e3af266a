// What the compiler knows a value to be, in terms of the variables of the JavaScript that it is writing.
import { ANY, Kind, NUMBER, within } from "../../values/kinds.ts";
import { Layout } from "../../values/state.ts";
import { Struct } from "../../values/struct.ts";
import { isTuple, type Value } from "../../values/value.ts";
import type { Code } from "../code/code.ts";

export interface Constant {
  readonly form: "constant";
  readonly value: Value;
}

/** A value as the interpreter would hold it. */
export interface Boxed {
  readonly form: "boxed";
  readonly name: string;
  readonly kinds: number;
}

/** The Int 1 or 0, held as a JavaScript boolean. */
export interface Flag {
  readonly form: "flag";
  readonly name: string;
}

/** A bare number. `isFloat` is "true", "false" or a variable that tells a Float64 from an Int. */
export interface Double {
  readonly form: "double";
  readonly name: string;
  readonly isFloat: string;
}

/** An Int as two 32-bit halves, so that 64-bit arithmetic needs no bigint. */
export interface Wide {
  readonly form: "wide";
  readonly high: string;
  readonly low: string;
}

/**
 * An object that has been paid for, and is built only if something needs it whole. The parts of a closure are its
 * tuple of captured values; those of a partial call are its closure and its tuple of arguments; those of a row are
 * its Block and its place there; those of a cell are the same, the string there and its column's number; that of a
 * record is its tuple of values.
 */
export interface Composite {
  readonly form: "composite";
  readonly builds: "tuple" | "partial" | "row" | "cell" | Layout | Code;
  readonly parts: readonly Symbolic[];
  /** Makes a tuple a struct. */
  readonly layout?: Layout;
  /** The variable that holds it once built, so that one charge never stands for several copies. */
  readonly cell: string;
}

export type Symbolic = Constant | Boxed | Flag | Double | Wide | Composite;

/** Every exit lists the variables in use, so large objects are better built. */
export const MOST_LEAVES = 24;

export const constant = (value: Value): Constant => ({ form: "constant", value });
export const boxed = (name: string, kinds: number = ANY): Boxed => ({ form: "boxed", name, kinds });
export const float = (name: string): Double => ({ form: "double", name, isFloat: "true" });

export function leafCount(value: Symbolic): number {
  return value.form === "composite" ? value.parts.reduce((sum, part) => sum + leafCount(part), 1) : 1;
}

/** The items of a tuple or a struct, if they are known without looking at it. */
export function knownItems(value: Symbolic): readonly Symbolic[] | undefined {
  if (value.form === "composite") return value.builds === "tuple" ? value.parts : undefined;
  if (value.form !== "constant") return undefined;
  const items = value.value instanceof Struct ? value.value.values : value.value;
  return isTuple(items) && items.length <= MOST_LEAVES ? items.map(constant) : undefined;
}

/** The layout of a struct, if it is known without looking at it. */
export function knownLayout(value: Symbolic): Layout | undefined {
  if (value.form === "composite") return value.layout;
  return value.form === "constant" && value.value instanceof Struct ? value.value.layout : undefined;
}

/** The layout of a record that has not been built. */
export function recordLayout(value: Symbolic): Layout | undefined {
  return value.form === "composite" && value.builds instanceof Layout ? value.builds : undefined;
}

export function same(a: Symbolic, b: Symbolic): boolean {
  if (a.form === "constant") return b.form === "constant" && a.value === b.value;
  return a.form === "boxed" ? b.form === "boxed" && a.name === b.name : a === b;
}

/** The variables in it that hold bare numbers. */
export function numbersIn(value: Symbolic): { name: string; isSmall: boolean }[] {
  if (value.form === "composite") return value.parts.flatMap(numbersIn);
  if (value.form === "wide") return [value.high, value.low].map((name) => ({ name, isSmall: true }));
  if (value.form === "double") return [{ name: value.name, isSmall: false }];
  if (value.form !== "boxed" || !within(value.kinds, NUMBER)) return [];
  return [{ name: value.name, isSmall: value.kinds === Kind.Small }];
}

export function collectVariables(value: Symbolic, names: Set<string>): void {
  if (value.form === "constant") return;
  if (value.form === "composite") return value.parts.forEach((part) => collectVariables(part, names));
  if (value.form === "double") names.add(value.isFloat);
  if (value.form === "wide") names.add(value.high).add(value.low);
  else names.add(value.name);
}
