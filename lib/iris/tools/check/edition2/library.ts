// Calls of edition 2's primitives. Their types say nearly all: the arguments bind the variables, and functions among
// them are called with what those stand for.
import type { Bindings } from "../conform.ts";
import { callBack, MOST_ROUNDS } from "../higher-order.ts";
import type { Inference } from "../inference.ts";
import { meets, mustBe, type Need, Needs, StrictNeeds } from "../kinds.ts";
import type { Signature } from "../primitives.ts";
import { each, kindTest, lengthTest, type Rule } from "../rules.ts";
import { nameOf } from "../show.ts";
import {
  ANY,
  type Argument,
  asRecord,
  filledList,
  hasItems,
  INT,
  isBasic,
  isDynamic,
  itemOf,
  join,
  joinOver,
  list,
  membersOf,
  NEVER,
  nullOf,
  NUMBER,
  orNull,
  record,
  shapeOf,
  state,
  substitute,
  tuple,
  type Type,
  UNIT,
  UNLIKELY_NULL,
  valuesOf,
  widened,
  withoutNull,
} from "../types.ts";
import { anyOneOf, partIn } from "./access.ts";
import { withField } from "./collections.ts";
import { checkPresent, nearName, strictRemedy } from "./doubts.ts";
import { itemsWhere } from "./narrowing.ts";
import { operatorRules, widestNumber } from "./operators.ts";

function needOf(param: Type): Need | undefined {
  if (param.kind === "function") return Needs.function;
  if (param.kind === "list" || param.kind === "tuple") return StrictNeeds.list;
  if (param.kind !== "basic" && param.kind !== "record") return undefined;
  if (isBasic(param, "Int")) return StrictNeeds.int;
  const { number, bool, string, bytes, record } = StrictNeeds;
  return [number, bool, string, bytes, record].find(({ kinds }) => mustBe(param, kinds));
}

/** What these need of each item or, if they take a function, of what it gives. Their types cannot say it. */
const innerNeeds = (): [string, Need][] => [
  ...each("List.sort List.min List.max List.sort_by List.sort_by_desc List.min_by List.max_by", StrictNeeds.ordered),
  ...each("List.group_by List.count_by List.index_by Record.map_keys", StrictNeeds.key),
  ["String.join", StrictNeeds.text],
];

/** Widens each variable of `wanted` to cover its place in `actual`. */
function bind(bindings: Bindings, wanted: Type, actual: Type): void {
  const inner = (part: Type, of: (member: Type) => Type): void =>
    bind(bindings, part, joinOver(actual, (member) => isDynamic(member) ? ANY : of(member)));
  switch (wanted.kind) {
    case "parameter":
      return void bindings.set(wanted, join(bindings.get(wanted) ?? NEVER, widened(actual)));
    case "union":
      return bind(bindings, withoutNull(wanted), withoutNull(actual));
    case "list":
      return bind(bindings, wanted.item, itemOf(actual));
    case "basic":
      return wanted.entries && bind(bindings, wanted.entries, anyOneOf(valuesOf(actual)));
    case "tuple":
      return wanted.items.forEach((item, index) => inner(item, (member) => partIn(member, index) ?? NEVER));
    case "record":
      return wanted.fields.forEach((field, name) => inner(field, (member) => partIn(member, name) ?? ANY));
    case "declared":
      // The built-in sums have one argument for each payload.
      return wanted.args.forEach((arg, tag) =>
        inner(arg, (member) => {
          if (member.kind === "declared") {
            return member.declaration === wanted.declaration ? member.args[tag] ?? ANY : ANY;
          }
          return member.kind === "tagged" && member.cases ? member.cases.get(tag) ?? NEVER : ANY;
        })
      );
    case "function":
      return bind(bindings, wanted.result, ANY);
  }
}

/** A list may be empty and a function may not be called, so nothing here is sure to fail. */
function checkInner(inference: Inference, { type, span }: Argument, need: Need | undefined, user: string): void {
  if (need === undefined || !inference.trusting || type.kind === "unknown") return;
  const demand = `${user} needs ${need.wanted}`;
  if (meets(type, need)) {
    checkPresent(inference, { type, span }, demand);
  } else {inference.warn(
      "TypeError",
      `${demand}, but gets ${inference.quoted(type)}${strictRemedy(type, need, user)}`,
      span,
    );}
}

function callFunctions(
  inference: Inference,
  params: readonly Type[],
  args: readonly Argument[],
  bindings: Bindings,
  user: string,
  inner: Need | undefined,
): boolean {
  const calls = params.flatMap((param, index) => param.kind === "function" ? { param, callback: args[index] } : []);
  const inputs = (): Type[] =>
    calls.flatMap(({ param }) => param.params).map((input) =>
      input.kind === "parameter" ? bindings.get(input)! : input
    );
  const before = inputs();
  for (const { param, callback } of calls) {
    const types = param.params.map((input) => substitute(input, bindings, ANY));
    const type = callBack(inference, callback, types, args.at(-1)!.span);
    checkInner(inference, { type, span: callback.span }, inner ?? needOf(param.result), `from its function, ${user}`);
    bind(bindings, param.result, type);
  }
  return inputs().every((input, index) => input === before[index]);
}

function byType(params: readonly Type[], result: Type, inner: Need | undefined): Rule {
  const takesFunction = params.some(({ kind }) => kind === "function");
  return (inference, args, _call, user) => {
    if (args.length !== params.length) return undefined;
    const bindings: Bindings = new Map();
    for (const [index, param] of params.entries()) {
      const { type, span } = args[index];
      if (param.kind !== "function") bind(bindings, param, type);
      if (param.kind === "list") {
        checkInner(
          inference,
          { type: itemOf(type), span },
          needOf(param.item) ?? (takesFunction ? undefined : inner),
          `for each item, ${user}`,
        );
      }
    }
    // An accumulator is widened until a step gives nothing new, and only what that last round found is reported.
    for (let round = 1; takesFunction; round++) {
      const before = new Map(bindings);
      const { result: isDone, problems } = inference.holding(() =>
        callFunctions(inference, params, args, bindings, user, inner)
      );
      if (isDone) {
        for (const problem of problems) inference.release(problem);
        break;
      }
      if (round < MOST_ROUNDS) continue;
      for (const [variable, type] of bindings) if (type !== before.get(variable)) bindings.set(variable, ANY);
    }
    return substitute(result, bindings, ANY);
  };
}

/** Says more than the type does of a call's result. */
type Refinement = (result: Type, args: readonly Argument[], inference: Inference) => Type;

const dataOf = (args: readonly Argument[]): Type => args.at(-1)!.type;
const isFilled = (type: Type): boolean => membersOf(type).every(hasItems);
/** Of unknown data, it is not known either that it may be empty. */
const isUnmeasured = (type: Type): boolean =>
  membersOf(type).some((member) => isDynamic(member) || (member.kind === "list" && member.isFilled === "unknown"));
const textOf = ({ node }: Argument): string | undefined => node?.kind === "string" ? node.value : undefined;

/** For one whose null is less likely once the program has asked one of these questions. */
function nullUnless(...questions: string[]): Refinement {
  return (result, _args, { place }) => {
    const isAsked = questions.some((question) => place.frame.hasAsked(question));
    return isAsked ? orNull(withoutNull(result), UNLIKELY_NULL) : result;
  };
}

const oneItem: Refinement = (result, args, inference) => {
  if (isFilled(dataOf(args))) return nullOf(itemOf(dataOf(args))) ? result : withoutNull(result);
  if (isUnmeasured(dataOf(args))) return orNull(withoutNull(result), UNLIKELY_NULL);
  return nullUnless("List.is_empty", "List.length")(result, args, inference);
};

const found: Refinement = (result, args, inference) =>
  nullUnless("List.any")(orNull(itemsWhere(inference, args[0], withoutNull(result), true)), args, inference);

const keepsFilled: Refinement = (result, args) => {
  if (isFilled(dataOf(args))) return filledList(itemOf(result));
  return result.kind === "list" && isUnmeasured(dataOf(args)) ? { ...result, isFilled: "unknown" } : result;
};

const partitioned: Refinement = (result, [test], inference) =>
  result.kind === "tuple"
    ? tuple(result.items.map((half, index) => list(itemsWhere(inference, test, itemOf(half), index === 0))))
    : result;

const field: Refinement = (result, args, inference) => {
  const [name, known] = [textOf(args[0]), asRecord(shapeOf(dataOf(args)))];
  const type = name === undefined || known?.partial?.has(name) ? undefined : known?.fields.get(name);
  const isUnnamed = name !== undefined && known !== undefined && !known.fields.has(name);
  const near = isUnnamed && inference.trusting ? nearName(inference, name, known.fields.keys()) : "";
  if (near) {
    inference.note("TypeError", `this is null unless the record has a field ${nameOf(name)}${near}`, args[0].span);
  }
  return type ?? nullUnless("Record.has", "Record.keys")(result, args, inference);
};

const put: Refinement = (result, [key, value, target]) => {
  const name = textOf(key);
  return name !== undefined && shapeOf(target.type).kind === "record"
    ? withField(target.type, name, value.type)
    : result;
};

const merged: Refinement = (result, args) => {
  const [other, base] = args.map(({ type }) => shapeOf(type));
  if (other.kind !== "record" || base.kind !== "record" || other.others !== "none" || other.partial?.size) {
    return result;
  }
  return [...other.fields].reduce<Type>((whole, [name, type]) => withField(whole, name, type), base);
};

/** For `pick`, `omit` and `remove`, where the keys are written out. */
function selecting(keeps: boolean): Refinement {
  return (result, [{ node }, target]) => {
    const known = shapeOf(target.type);
    const keys = node?.kind === "list" ? node.items : [node];
    const names = new Set(keys.map((key) => key?.kind === "string" ? key.value : undefined));
    if (known.kind !== "record" || names.has(undefined)) return result;
    const fields = [...known.fields].filter(([name]) => names.has(name) === keeps);
    const others = keeps && fields.length === names.size ? "none" : known.others;
    return record(fields, others, known.partial);
  };
}

const refinements = (): [string, Refinement][] => [
  ...each("List.first List.last List.min List.max List.min_by List.max_by", oneItem),
  ...each("map List.map List.map_indexed List.sort List.sort_by List.sort_by_desc List.sort_with", keepsFilled),
  ...each("List.reverse List.unique List.unique_by", keepsFilled),
  ...each<Refinement>(
    "filter List.filter List.take_while",
    (result, [test], inference) => list(itemsWhere(inference, test, itemOf(result), true)),
  ),
  ...each<Refinement>(
    "String.split Regex.split",
    (result, [separator]) => textOf(separator) ? filledList(itemOf(result)) : result,
  ),
  ...each("Record.omit Record.remove", selecting(false)),
  ["List.find", found],
  ["List.find_index", nullUnless("List.any", "List.contains")],
  ["List.partition", partitioned],
  ["List.group_by", (result) => state(filledList(itemOf(valuesOf(result))))],
  ["List.chunks", (result) => list(filledList(itemOf(itemOf(result))))],
  ["List.sum", (_result, [{ type }]) => widestNumber([itemOf(type)]) === INT ? INT : NUMBER],
  ["Record.filter", (result, [test], inference) => state(itemsWhere(inference, test, valuesOf(result), true))],
  ["Record.get", field],
  ["Record.put", put],
  ["Record.merge", merged],
  ["Record.pick", selecting(true)],
  ["String.index_of", nullUnless("String.contains", "String.starts_with", "String.ends_with")],
  ["Regex.find", nullUnless("Regex.test")],
];

/** Where the type does not say enough to start from. */
const ownRules = (): [string, Rule][] => [
  ...operatorRules(),
  ...each("type_of", kindTest),
  ["List.length", lengthTest],
  ["fail", () => NEVER],
  // These take their arguments in several orders.
  ...each<Rule>("par_map par_zip_with", () => undefined),
];

/** Whether a group of a match or the host of a URL is null depends on text that the program's author knows. */
function excusingInnerNulls(type: Type, isInner = false): Type {
  const inner = (part: Type): Type => excusingInnerNulls(part, true);
  if (type.kind === "record") return record([...type.fields].map(([name, field]) => [name, inner(field)]), type.others);
  if (type.kind === "list") return list(inner(type.item));
  if (type.kind === "basic" && type.entries) return state(inner(type.entries));
  if (type.kind !== "union") return type;
  return orNull(inner(withoutNull(type)), isInner ? UNLIKELY_NULL : UNIT);
}

export function strictSignature(name: string, params: readonly Type[], written: Type): Signature {
  const result = excusingInnerNulls(written);
  const typed = byType(params, result, new Map(innerNeeds()).get(name));
  const refine = new Map(refinements()).get(name);
  const refined: Rule = (inference, args, call, user) => {
    const type = typed(inference, args, call, user);
    return type && refine ? refine(type, args, inference) : type;
  };
  const needs = name.startsWith("par_") ? [] : params.map(needOf);
  const anyResult = substitute(result, new Map(), ANY);
  return { params, result, needs, anyResult, rule: new Map(ownRules()).get(name) ?? refined };
}
