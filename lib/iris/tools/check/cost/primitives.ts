// What primitives cost, from the table's cost class, and how large their results are.
import type { Primitive } from "../../../graph/primitive.ts";
import { ANY_NUMBER, Kinds, LISTS, mayBe, mustBe } from "../kinds.ts";
import { signatureOf } from "../primitives.ts";
import { each } from "../rules.ts";
import { type Bound, CONSTANT, growth, mentions, product, raised, type Size, substituted, sum } from "./bound.ts";
import {
  callMeasure,
  changed,
  either,
  type Measure,
  neverGrows,
  type Outcome,
  SMALL,
  UNKNOWN_CALL,
  UNMEASURED,
} from "./measure.ts";

type Sizing = (args: readonly Measure[]) => Measure;

const isSmall = ({ size }: Measure): boolean => size.length === 0;
const isPositive = ({ literal = 0 }: Measure): boolean => literal > 0;
const total: Sizing = (args) => ({ size: args.map(({ size }) => size).reduce(sum, CONSTANT) });
const same: Sizing = ([first]) => changed(first, "same");
const atMost: Sizing = ([first]) => changed(first, "atMost");
const lastSame: Sizing = (args) => same(args.slice(-1));
const lastAtMost: Sizing = (args) => atMost(args.slice(-1));
const drop: Sizing = ([first, count]) => changed(first, isPositive(count) ? "less" : "atMost");

const add: Sizing = ([a, b]) => {
  if (isPositive(a) || isPositive(b)) return changed(isPositive(b) ? a : b, "more");
  return total([a, b]);
};

const concatenate: Sizing = ([a, b]) => isSmall(a) === isSmall(b) ? total([a, b]) : changed(isSmall(b) ? a : b, "more");

/** Sizes are taken to be positive. */
const SIZINGS: ReadonlyMap<string, Sizing> = new Map<string, Sizing>([
  ["add", add],
  ["sub", ([a, b]) => isSmall(a) ? total([a, b]) : drop([a, b])],
  ["mul", ([a, b]) => ({ size: product(a.size, b.size) })],
  ...each<Sizing>("div floor_div", ([a, { literal = 0 }]) => changed(a, literal > 1 ? "half" : "atMost")),
  ["shr", ([a, count]) => changed(a, isPositive(count) ? "half" : "atMost")],
  ["mod", ([a, b]) => isSmall(a) ? SMALL : { size: b.size }],
  ...each<Sizing>("list_range List.range", ([, end]) => ({ size: end.size, elements: end.size })),
  ["list_drop", drop],
  ["str_slice", drop],
  ...each<Sizing>("min list_take zip bitand", (args) => args.some(isSmall) ? SMALL : atMost(args)),
  ...each("max abs neg", total),
  ...each("list_concat str_concat bytes_concat concat", concatenate),
  ...each<Sizing>("list_append map_insert state_set", ([first]) => changed(first, "more")),
  ...each("list_len tuple_len str_len bytes_len map_size str_chars str_upper str_lower map_keys map_values", same),
  ...each("list_sort list_dedup str_trim str_split str_from_chars map_remove str_index_of", atMost),
  ...each("eq ne lt gt le ge not is_unit type_of bool_to_int char_at int_to_string state_empty", () => SMALL),
  ["guard", ([, a, b]) => either(a, b)],
  // In the namespaces, the data comes last.
  ...each<Sizing>("List.drop String.drop", ([count, data]) => drop([data, count])),
  ...each<Sizing>(
    "List.take String.take String.take_last List.zip Math.min",
    (args) => args.some(isSmall) ? SMALL : atMost(args.toReversed()),
  ),
  ...each("Math.max Math.abs Record.merge", total),
  ["List.repeat", ([count]) => ({ size: count.size })],
  ["Record.put", (args) => changed(args[2], "more")],
  ...each(
    "List.length List.reverse List.sort String.length String.chars String.codes String.upper String.lower",
    lastSame,
  ),
  ...each("List.set Record.size Record.keys Record.values Record.entries Bytes.length Bytes.to_list", lastSame),
  ...each(
    "List.unique List.slice List.chunks String.slice String.split String.lines String.words String.trim",
    lastAtMost,
  ),
  ...each("Record.remove Record.pick Record.omit Record.from_entries Bytes.slice", lastAtMost),
]);

/** These stop at the end of their shorter argument. */
const SHORTER = new Set([
  "str_eq",
  "str_starts_with",
  "str_ends_with",
  "zip",
  "String.starts_with",
  "String.ends_with",
  "List.zip",
]);
/** Comparisons, reading a tuple by position and ending the call count as one step. */
const ONE_STEP = new Set(["eq", "ne", "lt", "gt", "le", "ge", "tuple_get", "fail"]);

function workOf(primitive: Primitive, args: readonly Measure[]): Bound {
  const { name, cost } = primitive;
  if (cost === "constant" || ONE_STEP.has(name) || (SHORTER.has(name) && args.some(isSmall))) return CONSTANT;
  if (name === "List.repeat") return args[0].size;
  const { params } = signatureOf(primitive);
  const sizes = args.map((arg, index) => {
    const param = params[index];
    if (isSmall(arg) || (param?.kind === "basic" && mayBe(param, primitive.edition === 2 ? ANY_NUMBER : Kinds.Int))) {
      return CONSTANT;
    }
    // The size of an Int is its value, which is not what printing it costs.
    if (name === "List.contains" && index === 0) return CONSTANT;
    return param?.kind === "any" && name !== "list_concat" ? UNMEASURED.size : arg.size;
  });
  return raised(sizes.reduce(sum, CONSTANT), 1, cost === "sorting" ? 1 : 0);
}

function callBack(callback: Measure, args: readonly Measure[]): Outcome {
  const arity = callback.callable?.arity;
  if (arity === 1 && args.length === 2) return callMeasure(callback, [{ ...SMALL, items: args }]);
  return callMeasure(callback, arity === 2 && args.length === 1 ? [UNMEASURED, UNMEASURED] : args);
}

const elementOf = ({ items, elements }: Measure): Measure =>
  items?.reduce<Measure | undefined>(either, undefined) ?? (elements ? { size: elements } : UNMEASURED);

function overList(args: readonly Measure[], logs: number, count: number): Outcome {
  const [callback, items] = args[0].callable ? args : args.toReversed();
  const element = { size: elementOf(items).size };
  const { cost } = callBack(callback, new Array<Measure>(count).fill(element));
  return { cost: product(raised(items.size, 1, logs), cost), result: changed(items, "atMost") };
}

/** The accumulator has a known size if each step adds at most a constant to it, or ignores it. */
function fold(first: Measure, step: Measure, items: Measure): Outcome {
  const accumulator: Size = { name: "the accumulator" };
  const element = { size: elementOf(items).size };
  const { cost, result } = callBack(step, [{ size: growth(accumulator), from: accumulator, change: "same" }, element]);
  let size = mentions(result.size, accumulator) ? UNMEASURED.size : sum(first.size, result.size);
  if (result.from === accumulator && result.change !== "part") {
    size = neverGrows(result.change) ? first.size : sum(first.size, items.size);
  }
  return { cost: product(items.size, substituted(cost, new Map([[accumulator, size]]))), result: { size } };
}

function withCallbacks(name: string, args: readonly Measure[]): Outcome {
  const [a, b, c, d] = args;
  switch (name) {
    case "map":
    case "par_map":
    case "filter":
      return overList(args, 0, 1);
    case "sort_by":
      return overList(args, 1, 2);
    case "fold":
    case "List.fold":
    case "par_fold":
      return b.callable ? fold(a, b, c) : c.callable ? fold(b, c, a) : fold(b, a, c);
    case "fold_until": {
      const { cost, result } = fold(b, c, d);
      return { cost: sum(cost, product(d.size, callBack(a, [result]).cost)), result };
    }
    case "unfold":
      return { cost: product(c.size, callBack(b, [UNMEASURED]).cost), result: { size: c.size } };
    default:
      return UNKNOWN_CALL;
  }
}

/** A function of a namespace that calls its function for each part of its last argument. */
function overData(primitive: Primitive, args: readonly Measure[]): Outcome {
  const { params, result } = signatureOf(primitive);
  const at = params.findIndex(({ kind }) => kind === "function");
  const [callback, data] = [params[at], args.at(-1)!];
  if (callback?.kind !== "function") return UNKNOWN_CALL;
  const isLoop = mayBe(params.at(-1)!, Kinds.List | Kinds.State);
  const { cost } = callMeasure(
    args[at],
    callback.params.map(() => isLoop ? { size: elementOf(data).size } : UNMEASURED),
  );
  const rounds = isLoop ? raised(data.size, 1, Number(primitive.name.startsWith("List.sort"))) : CONSTANT;
  const isNoLarger = mustBe(result, LISTS | Kinds.State) && primitive.name !== "List.flat_map";
  return { cost: product(rounds, cost), result: isNoLarger ? changed(data, "atMost") : UNMEASURED };
}

export function callPrimitive(primitive: Primitive, args: readonly Measure[]): Outcome {
  const { name, cost } = primitive;
  const takesFunction = signatureOf(primitive).params.some(({ kind }) => kind === "function");
  if (name.includes(".") && name !== "List.fold" && takesFunction) return overData(primitive, args);
  if (cost === "callbacks" || name === "sort_by") return withCallbacks(name, args);
  return { cost: workOf(primitive, args), result: SIZINGS.get(name)?.(args) ?? UNMEASURED };
}
