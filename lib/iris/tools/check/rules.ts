// What first-order primitives give for particular arguments, and the failures that their types do not show.
import type { Span } from "../../syntax/tree.ts";
import type { Inference } from "./inference.ts";
import { Kinds, kindsOf, LISTS, mayBe, mustBe, Needs, NUMERIC, TEXTUAL, WHOLE } from "./kinds.ts";
import { quoted } from "./show.ts";
import {
  ANY,
  type Argument,
  FLOAT,
  FLOAT32,
  INT,
  isBasic,
  itemOf,
  join,
  list,
  literalOf,
  NAT,
  NUMBER,
  shapeOf,
  tuple,
  type Type,
  UNIT,
  widened,
} from "./types.ts";

/** Runs after the arguments have met the primitive's needs. Without a result, the table's stands. */
export type Rule = (inference: Inference, args: readonly Argument[], call: Span, user: string) => Type | undefined;

/** Float64 wins over Float32, which wins over the integers. Nat arithmetic needs two Nats. */
const arithmetic: Rule = (inference, args) => {
  const shapes = args.map(({ type }) => shapeOf(type));
  if (shapes.some((shape) => isBasic(shape, "Float64"))) return FLOAT;
  const isSingle = (shape: Type): boolean => isBasic(shape, "Float32");
  if (!shapes.every((shape) => isSingle(shape) || mustBe(shape, WHOLE))) return NUMBER;
  if (shapes.some(isSingle)) return FLOAT32;
  if (shapes.every((shape) => isBasic(shape, "Nat"))) return NAT;
  return inference.trusting || shapes.some((shape) => !mayBe(shape, Kinds.Nat)) ? INT : NUMBER;
};

const negation: Rule = (inference, args, call, user) =>
  mustBe(args[0].type, WHOLE) ? INT : arithmetic(inference, args, call, user);

/** Gives `NEVER` if it is sure to be zero. */
export function checkDivisor(inference: Inference, { type, node, span }: Argument): Type | undefined {
  // In a branch, a variable that is zero has probably been tested for it.
  const isSure = node?.kind === "int" || node?.kind === "float" || !inference.place.region.isBranch;
  if (literalOf(type) !== 0 || !isSure) return undefined;
  return inference.fail("DivisionByZero", "this divisor is always zero", span);
}

const division: Rule = (inference, args, call, user) =>
  checkDivisor(inference, args[1]) ?? arithmetic(inference, args, call, user);

/** Values compare within one of these. */
const FAMILIES = [NUMERIC | Kinds.Decimal, TEXTUAL, Kinds.List, Kinds.Tagged, Kinds.State];
export const INCOMPARABLE: number = Kinds.Function | Kinds.Program | Kinds.Graph | Kinds.Thunk | Kinds.Future;

function areComparable(a: Type, b: Type): boolean {
  const isOpen = (type: Type): boolean => type.kind !== "list" && mayBe(type, Kinds.Unit | Kinds.Abstract);
  return isOpen(a) || isOpen(b) || FAMILIES.some((family) => mayBe(a, family) && mayBe(b, family));
}

const equality: Rule = (inference, [left, right], call) => {
  for (const [one, other] of [[left, right], [right, left]]) {
    if (isBasic(one.type, "Unit") && isBasic(other.type, "Unit")) inference.loosen(one.node, () => ANY);
  }
  const both = (): string => `${quoted(left.type)} with ${quoted(right.type)}`;
  if (mustBe(left.type, INCOMPARABLE) && mustBe(right.type, INCOMPARABLE)) {
    return inference.fail("TypeError", `cannot compare ${both()}`, call);
  }
  const isEmptyTest = [left, right].some(({ type }) => literalOf(type) === 0);
  if (!isEmptyTest && !areComparable(left.type, right.type)) {
    inference.warn("Unreachable", `this compares ${both()}, which are never equal`, call);
  }
  return undefined;
};

const ordering: Rule = (inference, [left, right], call) => {
  for (const [{ type }, other] of [[left, right], [right, left]]) {
    if (mustBe(other.type, NUMERIC)) inference.suppose(type, Needs.number);
  }
  if (areComparable(left.type, right.type)) return undefined;
  return inference.fail("TypeError", `cannot order ${quoted(left.type)} against ${quoted(right.type)}`, call);
};

export const kindTest: Rule = (inference, [value]) => void inference.kindTested(value);

export const lengthTest: Rule = (inference, [{ node, type }]) => {
  if ((type.kind === "tuple" && !type.fields) || isBasic(type, "Unit")) {
    inference.loosen(node, () => list(itemOf(type)));
  }
  return undefined;
};

const sameItems: Rule = (_inference, [{ type }]) => list(itemOf(type));

/** Bools and Nats come out as Ints. */
const sortedItems: Rule = (_inference, [{ type }]) => {
  const item = itemOf(type);
  return list(mayBe(item, Kinds.Bool | Kinds.Nat) ? join(item, INT) : item);
};

const nth: Rule = (inference, [{ type }, index]) => {
  const shape = shapeOf(type);
  const position = literalOf(index.type);
  if (shape.kind === "tuple" && position !== undefined) return shape.items[position] ?? UNIT;
  // The items of a tuple that mixes kinds are fields, and the index says which one is meant.
  const item = itemOf(type);
  if (item.kind === "union" || item.kind === "never") return ANY;
  return inference.trusting ? item : join(item, UNIT);
};

const concatenation: Rule = (_inference, [left, { type }]) => {
  const added = mustBe(type, LISTS) ? itemOf(type) : (kindsOf(type) & LISTS) === 0 ? type : ANY;
  return list(join(itemOf(left.type), added));
};

const entry: Rule = (_inference, [{ type }]) => {
  const shape = shapeOf(type);
  return shape.kind === "basic" ? shape.entries : undefined;
};

/** Entries of a table, for primitives that share a row. */
export const each = <Row>(names: string, row: Row): [string, Row][] => names.split(" ").map((name) => [name, row]);

export const RULES: ReadonlyMap<string, Rule> = new Map([
  ...each("add sub mul min max pow abs", arithmetic),
  ...each("neg", negation),
  ...each("div mod", division),
  ...each("eq ne", equality),
  ...each("lt gt le ge", ordering),
  ...each("type_of is_unit", kindTest),
  ...each("list_len tuple_len", lengthTest),
  ...each("list_take list_drop list_dedup", sameItems),
  ...each("list_sort", sortedItems),
  ...each("map_get state_get", entry),
  ["list_nth", nth],
  ["list_concat", concatenation],
  ["list_append", (_inference, [items, item]) => list(join(itemOf(items.type), widened(item.type)))],
  ["zip", (_inference, [left, right]) => list(tuple([itemOf(left.type), itemOf(right.type)]))],
  ["guard", (_inference, [, first, second]) => join(first.type, second.type)],
]);
