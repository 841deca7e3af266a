// What the cost analysis knows of a value, and of calling it.
import { type Bound, CONSTANT, growth, type Size, substituted, sum, unknownBound } from "./bound.ts";

/** How a value stands to a parameter. `less` and `more` differ by a constant; `part` is strictly inside it. */
export type Change = "same" | "less" | "half" | "part" | "atMost" | "more";

export interface Measure {
  readonly size: Bound;
  readonly from?: Size;
  readonly change?: Change;
  /** Which part of the parameter it is, if it was reached by patterns and fields. */
  readonly path?: string;
  /** The parameter, or the field of one, that this very value is. */
  readonly exactly?: Size;
  /** The value of an Int literal. */
  readonly literal?: number;
  readonly items?: readonly Measure[];
  /** Bounds each element of a range. */
  readonly elements?: Bound;
  readonly callable?: Callable;
}

export interface Outcome {
  readonly cost: Bound;
  readonly result: Measure;
}

export interface Callable {
  readonly arity: number;
  /** How many partial applications deep it is. */
  readonly depth?: number;
  call(args: readonly Measure[]): Outcome;
}

const DEEPEST_PARTIAL = 6;
const LONGEST_PATH = 400;
const MOST_FIELDS = 16;
const DEEPEST_FIELD = 3;

export const SMALL: Measure = { size: CONSTANT };
export const UNMEASURED: Measure = { size: unknownBound("it works through a value whose size is not known") };
export const UNKNOWN_CALL: Outcome = {
  cost: unknownBound("it calls a function whose cost is not known"),
  result: UNMEASURED,
};

export const free = (result: Measure): Outcome => ({ cost: CONSTANT, result });
export const measureOfCallable = (callable: Callable): Measure => ({ size: CONSTANT, callable });
export const shrinks = (change: Change | undefined): boolean =>
  change === "less" || change === "half" || change === "part";
export const neverGrows = (change: Change | undefined): boolean => change !== undefined && change !== "more";

/** A value made from `origin` by one more change. */
export function changed(origin: Measure, change: Change, size: Bound = origin.size): Measure {
  const { from, change: before } = origin;
  if (before === "same") return { size, from, change };
  if (change === "same" || change === before) return { size, from, change: before };
  const isStillSmaller = neverGrows(before) && neverGrows(change);
  return isStillSmaller ? { size, from, change: shrinks(before) ? before : change } : { size };
}

/** A field, an item or a payload of `whole`. */
export function partOf(whole: Measure, key: number | string): Measure {
  const item = typeof key === "number" ? whole.items?.[key] : undefined;
  if (item) return item;
  const around = whole.change === "same" ? "" : whole.path;
  const path = around !== undefined && around.length < LONGEST_PATH ? `${around}${key}.` : undefined;
  const exactly = whole.exactly && fieldOf(whole.exactly, key);
  return { ...changed(whole, "part", exactly ? growth(exactly) : UNMEASURED.size), path, exactly };
}

function fieldOf({ name, fields }: Size, key: number | string): Size | undefined {
  if (fields && !fields.has(key) && fields.size < MOST_FIELDS) {
    const isDeepest = name.split(".").length >= DEEPEST_FIELD;
    fields.set(key, { name: `${name}.${key}`, fields: isDeepest ? undefined : new Map() });
  }
  return fields?.get(key);
}

/** Covers the values of two branches. */
export function either(a: Measure | undefined, b: Measure): Measure {
  if (a === undefined || a === b) return b;
  const size = sum(a.size, b.size);
  if (a.from === undefined || a.from !== b.from) return { size };
  if (a.change === b.change) return { size, from: a.from, change: a.change };
  if (neverGrows(a.change) && neverGrows(b.change)) return { size, from: a.from, change: "atMost" };
  return a.change === "same" || b.change === "same" ? { size, from: a.from, change: "more" } : { size };
}

/** A size and those of its fields, each with the keys that lead to it. */
function routesFrom(size: Size, keys: readonly (number | string)[] = []): { size: Size; keys: typeof keys }[] {
  return [{ size, keys }, ...[...size.fields ?? []].flatMap(([key, field]) => routesFrom(field, [...keys, key]))];
}

/** A function whose body has been walked with these sizes for its parameters. */
export function summarised(params: readonly Size[], { cost, result }: Outcome): Callable {
  const mentioned = new Set([...cost, ...result.size].flat().map(({ size }) => size));
  const needed = params.flatMap((param, index) =>
    routesFrom(param).filter(({ size }) => mentioned.has(size)).map((route) => ({ ...route, index }))
  );
  return {
    arity: params.length,
    call(args) {
      const sizes = new Map(needed.map(({ size, index, keys }) => [size, keys.reduce(partOf, args[index]).size]));
      const size = substituted(result.size, sizes);
      const origin = args[params.indexOf(result.from!)];
      return { cost: substituted(cost, sizes), result: origin ? changed(origin, result.change!, size) : { size } };
    },
  };
}

export function callMeasure(callee: Measure, args: readonly Measure[]): Outcome {
  const { callable } = callee;
  if (args.length === 0) return free(callee);
  if (callable === undefined || args.length > callable.arity) return UNKNOWN_CALL;
  if (args.length === callable.arity) return callable.call(args);
  const depth = 1 + Math.max(...[callee, ...args].map((each) => each.callable?.depth ?? 0));
  if (depth > DEEPEST_PARTIAL) return free(UNMEASURED);
  const call = (rest: readonly Measure[]): Outcome => callable.call([...args, ...rest]);
  return free(measureOfCallable({ arity: callable.arity - args.length, depth, call }));
}
