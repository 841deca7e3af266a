// The primitives that use only part of a value. One that has no rule here gets all of its arguments.
//
// A rule must hold for messages too. It may count on this: what is used as a record or a list and is none, or lacks a
// required field, is copied whole. So a primitive may show its argument only when it fails for one of those reasons.
import type { GraphNode } from "../../graph/graph.ts";
import type { Primitive } from "../../graph/primitive.ts";
import type { Edition } from "../../syntax/tree.ts";
import { type Demand, type Flow, KnownFunction, literalOf, type Tracer, UNTRACED } from "./demand.ts";

/** Undefined, with nothing done, if it does not cover these arguments. */
type Rule = (tracer: Tracer, args: readonly Flow[], node: GraphNode) => Flow | undefined;

type Absence = "null" | "sought" | "required";

/** A host's key with a lone surrogate arrives with U+FFFD in its place, so it could not be found by that name. */
export const isHostKey = (key: unknown): key is string => typeof key === "string" && !key.includes("\uFFFD");

export function readField(tracer: Tracer, record: Flow, key: string, absence: Absence): Flow {
  return tracer.follow(record, (place) => {
    const field = place.field(key);
    if (absence === "required") field.isRequired = true;
    if (absence === "sought") field.isSought = true;
    return field;
  });
}

const itemsOf = (tracer: Tracer, list: Flow): Flow => tracer.follow(list, (place) => place.item());

function sublistOf(tracer: Tracer, list: Flow): Flow {
  return tracer.follow(list, (place: Demand) => {
    place.item();
    return place;
  });
}

function lengthOf(tracer: Tracer, list: Flow): Flow {
  itemsOf(tracer, list);
  return UNTRACED;
}

/** The list is then read by a plan, which is quicker than the general conversion. */
const allItemsOf = (tracer: Tracer, list: Flow): Flow => tracer.escape(itemsOf(tracer, list));

function field(absence: Absence, recordAt: 0 | 1 = 0): Rule {
  return (tracer, args) => {
    const key = literalOf(args[1 - recordAt]);
    return isHostKey(key) ? readField(tracer, args[recordAt], key, absence) : undefined;
  };
}

function fieldOrItem(absence: Absence): Rule {
  return (tracer, args, node) =>
    typeof literalOf(args[1]) === "number" ? itemsOf(tracer, args[0]) : field(absence)(tracer, args, node);
}

/** For a primitive that only says whether the part is there. */
const asking = (rule: Rule): Rule => (tracer, args, node) => rule(tracer, args, node) && UNTRACED;

function inRecord(absence: Absence): Rule {
  return (tracer, args, node) => {
    tracer.follow(args[1], (place) => Object.assign(place, { refusesStruct: true }));
    return field(absence, 1)(tracer, args, node);
  };
}

const kindOnly: Rule = (tracer, [value]) => {
  tracer.follow(value, (place) => place);
  return UNTRACED;
};

const comparison: Rule = (tracer, [a, b]) => {
  const other = isHostKey(literalOf(b)) ? a : isHostKey(literalOf(a)) ? b : undefined;
  if (other === undefined) return undefined;
  tracer.follow(other, (place) => Object.assign(place, { isCompared: true }));
  return UNTRACED;
};

type ListResult = (tracer: Tracer, list: Flow) => Flow;

/** The other arguments are needed whole. */
function positional(result: ListResult, listAt: 0 | -1): Rule {
  return (tracer, args) => {
    tracer.escape(...args.toSpliced(listAt, 1));
    return result(tracer, args.at(listAt)!);
  };
}

/** It gives each item to a function, after `others` arguments of its own. */
function visiting(result: ListResult, others = 0): Rule {
  return (tracer, [visit, list]) => {
    tracer.escape(tracer.apply(visit, [...new Array(others).fill(UNTRACED), itemsOf(tracer, list)]));
    return result(tracer, list);
  };
}

const fold: Rule = (tracer, [first, ...rest], node) => {
  tracer.escape(first);
  return visiting(lengthOf, 1)(tracer, rest, node);
};

const takes = (flow: Flow, count: number): boolean =>
  flow.every((source) => source instanceof KnownFunction && source.body.parameterCount - source.given.length === count);

/** Edition 1 finds the function among the arguments, and spreads pairs over one with two parameters. */
function eitherOrder(rule: Rule): Rule {
  return (tracer, args, node) => {
    if (takes(args[0], 1)) return rule(tracer, args, node);
    return takes(args[1], 1) ? rule(tracer, args.toReversed(), node) : undefined;
  };
}

const foldInAnyOrder: Rule = (tracer, [a, b, c], node) => {
  if (takes(b, 2)) return fold(tracer, [a, b, c], node);
  return takes(c, 2) && literalOf(b) !== undefined ? fold(tracer, [b, c, a], node) : undefined;
};

const each = (names: string, rule: Rule): [string, Rule][] => names.split(" ").map((name) => [name, rule]);
const inList = (names: string, rule: Rule): [string, Rule][] => each(names.replace(/\w+/g, "List.$&"), rule);

const firstEdition = (): [string, Rule][] => [
  ["is_unit", kindOnly],
  ...each("eq ne", comparison),
  ...each("state_get map_get", field("null")),
  ["map_contains_key", asking(field("sought"))],
  ...each("list_len tuple_len", positional(lengthOf, 0)),
  ["list_nth", positional(itemsOf, 0)],
  ...each("list_take list_drop", positional(sublistOf, 0)),
  ["map", eitherOrder(visiting(lengthOf))],
  ["filter", eitherOrder(visiting(sublistOf))],
  ["fold", foldInAnyOrder],
];

const secondEdition = (): [string, Rule][] => [
  ...each("is_unit is_record discard", kindOnly),
  ...each("eq ne", comparison),
  // Only a pattern's has no note, and it has asked for the field first.
  ["part", (tracer, args, node) => fieldOrItem(node.note === undefined ? "sought" : "required")(tracer, args, node)],
  ...each("part_or_null optional_part", fieldOrItem("null")),
  ["has_part", asking(fieldOrItem("sought"))],
  ["has_field", asking(field("sought"))],
  ...each("has_exactly has_at_least", positional(lengthOf, 0)),
  ["items_from", positional(sublistOf, 0)],
  ["Record.get", inRecord("null")],
  ["Record.has", asking(inRecord("sought"))],
  ...inList("length is_empty", positional(lengthOf, -1)),
  ...inList("contains sum min max", positional(allItemsOf, -1)),
  ...inList("first last", positional(itemsOf, -1)),
  ...inList("take drop slice reverse", positional(sublistOf, -1)),
  ...inList("map filter_map flat_map sum_by count count_by any all find_index", visiting(lengthOf)),
  ...inList("filter take_while drop_while sort_by sort_by_desc unique_by", visiting(sublistOf)),
  ...inList("find min_by max_by", visiting(itemsOf)),
  ["List.map_indexed", visiting(lengthOf, 1)],
  ["map", visiting(lengthOf)],
  ["filter", visiting(sublistOf)],
  ...each("fold List.fold", fold),
];

let rules: Readonly<Record<Edition, ReadonlyMap<string, Rule>>> | undefined;

export function ruleFor({ name, edition }: Primitive): Rule | undefined {
  rules ??= { 1: new Map(firstEdition()), 2: new Map(secondEdition()) };
  return rules[edition ?? 1].get(name);
}
