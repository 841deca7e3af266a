// Lists and records as they are written, and how they stand to an annotation.
import type { ExpressionOf, FieldValue, Name } from "../../../syntax/tree.ts";
import type { Bindings } from "../conform.ts";
import { checkFit, type Expected, packedContents } from "../expected.ts";
import { inferArgument, inferExpression } from "../expressions.ts";
import type { Inference } from "../inference.ts";
import { Kinds, mayBe, mustBe, StrictNeeds } from "../kinds.ts";
import { nameOf } from "../show.ts";
import {
  type Argument,
  asRecord,
  EMPTY_LIST,
  filledList,
  isBasic,
  isDynamic,
  itemOf,
  joinAll,
  joinOver,
  list,
  NEVER,
  nullOf,
  record,
  shapeOf,
  tuple,
  type Type,
  widened,
  withoutNull,
} from "../types.ts";
import { readPart } from "./access.ts";
import { checkPresent, nearName, noteFraction } from "./doubts.ts";

export function inferList(inference: Inference, { items }: ExpressionOf<"list">): Type {
  const types = items.map((item) => {
    if (item.kind !== "spread") return inferExpression(inference, item);
    const spread = inferArgument(inference, item.list);
    inference.demand(spread, StrictNeeds.list, "`...`");
    return itemOf(spread.type);
  });
  const spreads = items.filter(({ kind }) => kind === "spread").length;
  if (spreads === 0) return items.length === 0 ? EMPTY_LIST : tuple(types);
  return (spreads < items.length ? filledList : list)(widened(joinAll(types)));
}

export function inferRecord(inference: Inference, fields: readonly FieldValue[]): Type {
  return record(fields.map(({ name, value }) => [name.text, inferExpression(inference, value)]), "none");
}

/** The records among the alternatives of a type, each with one field set. */
export function withField(type: Type, name: string, value: Type): Type {
  return joinOver(type, (member) => {
    const known = asRecord(member);
    if (known === undefined) return mayBe(member, Kinds.State) ? record([[name, value]], "any") : NEVER;
    const partial = new Set(known.partial);
    partial.delete(name);
    return record([...known.fields, [name, value]], known.others, partial);
  });
}

export function inferUpdate(inference: Inference, { target, fields }: ExpressionOf<"update">): Type {
  const set = (whole: Argument, text: string, [name, ...rest]: readonly Name[], value: Type): Type => {
    if (!inference.demand(whole, StrictNeeds.record, `setting the field ${nameOf(name.text)}`)) return NEVER;
    if (rest.length === 0) {
      noteNearField(inference, whole.type, name);
      return withField(whole.type, name.text, value);
    }
    const present = { ...whole, type: withoutNull(whole.type) };
    const type = readPart(inference, { target: present, key: name.text, span: name, text });
    return withField(whole.type, name.text, set({ type, span: name }, nameOf(name.text), rest, value));
  };
  let whole = inferArgument(inference, target);
  for (const field of fields) {
    whole = {
      ...whole,
      type: set(whole, inference.textOf(target), field.path, inferExpression(inference, field.value)),
    };
  }
  return whole.type;
}

/** `with` adds a field as readily as it sets one. */
function noteNearField(inference: Inference, type: Type, name: Name): void {
  const known = asRecord(shapeOf(type));
  if (!inference.trusting || known === undefined || known.others === "any" || known.fields.has(name.text)) return;
  const near = nearName(inference, name.text, known.fields.keys());
  if (near) inference.note("Annotation", `this adds a field ${nameOf(name.text)}${near}`, name);
}

/** Checks for null, and a literal part by part. False if the value has still to be compared as a whole. */
export function checkParts(inference: Inference, value: Argument, expected: Expected, bindings?: Bindings): boolean {
  const { type, node } = value;
  const present = withoutNull(expected.type);
  const wanted = shapeOf(present);
  if (isDynamic(wanted)) return false;
  const claim = (): string => `${expected.claim} ${inference.quoted(expected.type)}`;
  if (present === expected.type && !mustBe(type, Kinds.Unit)) checkPresent(inference, value, claim());
  if (isBasic(wanted, "Int") || isBasic(wanted, "Nat")) noteFraction(inference, value, claim());

  if (node?.kind === "list" && type.kind === "tuple" && wanted.kind === "list" && !wanted.length) {
    if (isDynamic(wanted.item)) return false;
    for (const [index, item] of node.items.entries()) {
      const part = { type: type.items[index], span: item, node: item.kind === "spread" ? undefined : item };
      checkFit(inference, part, { type: wanted.item, claim: "each item is declared as" }, bindings);
    }
    return true;
  }
  const declared = asRecord(wanted);
  if (declared === undefined || type.kind !== "record" || packedContents(expected.type)) return false;
  const written = new Map(node?.kind === "record" ? node.fields.map((field) => [field.name.text, field]) : []);
  const lacking = type.others === "any" ? [] : [...declared.fields].filter(([name]) => !type.fields.has(name));
  const whole = inference.quoted(present);
  let isMisspelt = false;
  for (const [name, field] of type.fields) {
    const { value: part, name: span = value.span } = written.get(name) ?? {};
    const slot = declared.fields.get(name);
    if (slot) {
      const fieldClaim = `the field ${nameOf(name)} is declared as`;
      checkFit(inference, { type: field, span: part ?? span, node: part }, { type: slot, claim: fieldClaim }, bindings);
    } else if (lacking.length > 0 && type.others === "none") {
      const near = nearName(inference, name, lacking.map(([each]) => each));
      if (near) inference.warn("Annotation", `${whole} has no field ${nameOf(name)}${near}`, span, true);
      isMisspelt ||= near !== "";
    }
  }
  const missing = isMisspelt ? undefined : lacking.find(([, slot]) => nullOf(slot) === undefined);
  if (missing === undefined) return true;
  const message = `this ${whole} lacks its field ${nameOf(missing[0])}`;
  if (type.others === "none") inference.warn("Annotation", message, value.span);
  else inference.note("Annotation", `${message}, unless it has more than its own type names`, value.span);
  return true;
}
