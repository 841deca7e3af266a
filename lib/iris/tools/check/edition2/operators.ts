// Arithmetic, comparison and joining. Numbers of all kinds mix, and no other kinds do.
import type { Inference } from "../inference.ts";
import { ANY_NUMBER, Kinds, kindsOf, LISTS, mayBe, mustBe, StrictNeeds } from "../kinds.ts";
import { checkDivisor, each, INCOMPARABLE, type Rule } from "../rules.ts";
import {
  ANY,
  type Argument,
  basic,
  BOOL,
  DECIMAL,
  EMPTY_LIST,
  filledList,
  FLOAT,
  hasItems,
  INT,
  isBasic,
  itemOf,
  joinAll,
  list,
  membersOf,
  NEVER,
  nullOf,
  NUMBER,
  shapeOf,
  STRING,
  type Type,
  widened,
  withoutNull,
} from "../types.ts";

const mayBeDecimal = (type: Type): boolean =>
  mayBe(type, Kinds.Decimal) || membersOf(type).some((member) => isBasic(member, "Number"));

/** A Decimal wins over a float, and a float over an Int. */
export function widestNumber(types: readonly Type[]): Type {
  const present = types.map(withoutNull).filter((type) => type !== NEVER);
  if (present.some((type) => mustBe(type, Kinds.Decimal))) return DECIMAL;
  if (present.every((type) => mustBe(type, Kinds.Int | Kinds.Nat))) return INT;
  const isFloat = present.some((type) => mustBe(type, Kinds.Float)) &&
    !present.some(mayBeDecimal);
  return isFloat ? FLOAT : NUMBER;
}

const typesOf = (args: readonly Argument[]): Type[] => args.map(({ type }) => type);

const arithmetic: Rule = (_inference, args) => widestNumber(typesOf(args));

/** For those whose result is an Int for some Ints or floats, and a float for others. */
const decimalOrNumber: Rule = (_inference, args) => widestNumber(typesOf(args)) === DECIMAL ? DECIMAL : NUMBER;

const wholeOrNumber: Rule = (_inference, args) => widestNumber(typesOf(args)) === INT ? INT : NUMBER;

const extreme: Rule = (inference, args, call, user) =>
  widestNumber(typesOf(args)) === INT ? INT : decimalOrNumber(inference, args, call, user);

const quotient: Rule = (_inference, args) => widestNumber([...typesOf(args), FLOAT]);

const dividing = (rule: Rule): Rule => (inference, args, call, user) =>
  checkDivisor(inference, args[1]) ?? rule(inference, args, call, user);

const ORDERED = [ANY_NUMBER, Kinds.String, Kinds.List];
const JOINED = [Kinds.String, Kinds.Bytes, Kinds.List];
const EQUATED = [...ORDERED, Kinds.Bytes, Kinds.Bool, Kinds.State, Kinds.Tagged];

const shareFamily = (families: readonly number[], [left, right]: readonly Argument[]): boolean =>
  families.some((family) => mayBe(left.type, family) && mayBe(right.type, family));

const pair = (inference: Inference, args: readonly Argument[], word: string): string =>
  args.map(({ type }) => inference.quoted(type)).join(` ${word} `);

/** An operand of unknown type must be of the other's family. */
function supposeAlike(inference: Inference, [left, right]: readonly Argument[]): void {
  for (const [{ type }, other] of [[left, right], [right, left]]) {
    const need = [StrictNeeds.number, StrictNeeds.string].find(({ kinds }) => mustBe(other.type, kinds));
    if (need) inference.suppose(type, need);
  }
}

const equality: Rule = (inference, args, call) => {
  if (args.some(({ type }) => type === EMPTY_LIST)) inference.place.frame.asked.add("List.is_empty");
  if (args.some(({ type }) => mustBe(type, Kinds.Unit) || mustBe(type, Kinds.Abstract))) return BOOL;
  if (args.some(({ type }) => mustBe(type, INCOMPARABLE))) {
    const message = `cannot compare ${pair(inference, args, "with")}: only data can be equal`;
    if (args.every(({ type }) => !mayBe(type, Kinds.Unit))) return inference.fail("TypeError", message, call);
    inference.warn("TypeError", message, call);
  } else if (!shareFamily(EQUATED, args) && !args.every(({ type }) => nullOf(type)) && !inference.isRepeating) {
    inference.warn("Unreachable", `this compares ${pair(inference, args, "with")}, which are never equal`, call);
  }
  return BOOL;
};

const ordering: Rule = (inference, args, call, user) => {
  if (!args.every((arg) => inference.demand(arg, StrictNeeds.ordered, user))) return NEVER;
  supposeAlike(inference, args);
  if (shareFamily(ORDERED, args)) return BOOL;
  return inference.fail("TypeError", `cannot order ${pair(inference, args, "against")}`, call);
};

const concatenation: Rule = (inference, args, call, user) => {
  if (!args.every((arg) => inference.demand(arg, StrictNeeds.joinable, user))) return NEVER;
  supposeAlike(inference, args);
  if (!shareFamily(JOINED, args)) {
    const message = `\`++\` needs two Strings, two lists or two Bytes, but gets ${pair(inference, args, "and")}`;
    return inference.fail("TypeError", `${message}; to add an item, write \`[...xs, x]\``, call);
  }
  const types = typesOf(args).map(withoutNull);
  const text = [STRING, basic("Bytes")].find((each) => types.some((type) => mustBe(type, kindsOf(each))));
  if (text || !types.some((type) => mustBe(type, LISTS))) return text ?? ANY;
  const item = widened(joinAll(types.map(itemOf)));
  return types.some((type) => hasItems(shapeOf(type))) ? filledList(item) : list(item);
};

export const operatorRules = (): [string, Rule][] => [
  ...each("add sub mul neg abs Math.abs", arithmetic),
  ...each("min max Math.min Math.max Math.clamp", extreme),
  ...each("pow Math.pow", decimalOrNumber),
  ["div", dividing(quotient)],
  ["floor_div", dividing(wholeOrNumber)],
  ["mod", dividing(arithmetic)],
  ...each("eq ne", equality),
  ...each("lt gt le ge", ordering),
  ["concat", concatenation],
];
