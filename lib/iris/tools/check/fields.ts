// Struct literals, `t.0` and `p.x`.
import { clip, counted } from "../../../sandbox/errors.ts";
import type { ExpressionOf, FieldValue, Span } from "../../syntax/tree.ts";
import { inferExpression } from "./expressions.ts";
import type { Inference } from "./inference.ts";
import { Kinds, mayBe, Needs } from "./kinds.ts";
import { nameOf, quoted } from "./show.ts";
import { ANY, itemAt, joinOver, lengthOf, list, membersOf, tuple, type TupleType, type Type } from "./types.ts";

export function inferStruct(inference: Inference, fields: readonly FieldValue[]): Type {
  const types = new Map(fields.map(({ name, value }) => [name.text, inferExpression(inference, value)]));
  const order = inference.place.subject.types.orderOf([...types.keys()]);
  return order ? tuple(order.map((name) => types.get(name)!), order) : list(ANY);
}

export function inferAccess(inference: Inference, access: ExpressionOf<"access">): Type {
  const { target, key } = access;
  const type = inferExpression(inference, target);
  const need = typeof key === "number" ? Needs.tuple : Needs.record;
  if (!inference.demand({ type, span: target, node: target }, need, `\`.${clip(String(key))}\``)) return ANY;
  const span = { start: access.at, end: access.end };
  const members = membersOf(type);
  if (typeof key === "number") return positionOf(inference, type, members, key, span);
  if (!inference.isRepeating && mayBe(type, Kinds.State)) inference.uncertainFields.add(access);
  if (members.some((member) => member.kind === "tuple" && member.isMixed)) return ANY;
  const [only] = members;
  if (members.length === 1 && only.kind === "tuple") return fieldOf(inference, type, only, key, span);
  const position = inference.place.subject.positions.get(span.start) ?? -1;
  return joinOver(type, (member) => {
    if (member.kind === "basic") return member.entries ?? ANY;
    if (member.kind === "record") return member.partial?.has(key) ? ANY : member.fields.get(key) ?? ANY;
    return member.kind === "tuple" ? member.items[member.fields?.indexOf(key) ?? position] ?? ANY : ANY;
  });
}

function positionOf(inference: Inference, type: Type, members: readonly Type[], index: number, span: Span): Type {
  const longEnough = members.filter((member) => member.kind !== "basic" && index < (lengthOf(member) ?? Infinity));
  if (longEnough.length > 0 || members.length === 0) return itemAt(longEnough, index);
  const longest = Math.max(...members.map((member) => lengthOf(member) ?? 0));
  const message = `${quoted(type)} has ${counted(longest, "item")}, so there is no \`.${index}\`; positions start at 0`;
  return inference.fail("TypeError", message, span);
}

/** A struct knows its fields. A plain tuple is read at the position that the declared structs give the name. */
function fieldOf(inference: Inference, type: Type, { fields, items }: TupleType, name: string, span: Span): Type {
  const position = fields ? fields.indexOf(name) : inference.place.subject.positions.get(span.start);
  if (position === undefined) return ANY;
  if (position >= 0 && position < items.length) return items[position];
  const suggestion = fields ? inference.findings.suggest(name, () => fields) : "";
  return inference.fail("TypeError", `${quoted(type)} has no field ${nameOf(name)}${suggestion}`, span);
}
