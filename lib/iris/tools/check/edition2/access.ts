// Chains of fields and indexes, such as `a.b?.[i].c`, and `??`. They follow `lower/access.ts`.
import { counted } from "../../../../sandbox/errors.ts";
import { listedFields } from "../../../graph/structure.ts";
import { replacementOfMethod } from "../../../library/edition2/habits.ts";
import type { Access, Expression, Span } from "../../../syntax/tree.ts";
import { isAccess } from "../../../syntax/walk.ts";
import { Layout, RecordState } from "../../../values/state.ts";
import type { Value } from "../../../values/value.ts";
import { inferArgument, inferExpression } from "../expressions.ts";
import type { Inference } from "../inference.ts";
import { ANY_NUMBER, Kinds, LISTS, mayBe, meets, mustBe, StrictNeeds } from "../kinds.ts";
import { asMisfit, nameOf } from "../show.ts";
import {
  ANY,
  type Argument,
  asRecord,
  INT,
  isBasic,
  isDynamic,
  itemOf,
  join,
  joinAll,
  lengthOf,
  membersOf,
  NEVER,
  orNull,
  type RecordType,
  type Type,
  UNIT,
  valuesOf,
  widened,
  withoutNull,
} from "../types.ts";
import { checkPresent, nearName } from "./doubts.ts";
import { adding, isKnownPresent, narrowedExpression, pathOf } from "./narrowing.ts";

/** One read of a part. `key` is undefined if it is computed. */
export interface Read {
  readonly target: Argument;
  readonly key: string | number | undefined;
  readonly span: Span;
  /** What an absent part gives, unless it is an error: null, or nothing where the rest of the chain is skipped. */
  readonly ifAbsent?: Type;
  /** The target as the message names it. */
  readonly text: string;
}

function isLink(inference: Inference, node: Expression): node is Access {
  return isAccess(node) && inference.meaningOf(node) === undefined;
}

/** Directly before `??` and beside `null`, an absent part is null. */
export function inferLeniently(inference: Inference, node: Expression): Type {
  if (isLink(inference, node)) return narrowedExpression(inference, node, inferLinks(inference, node, true));
  const type = inferExpression(inference, node);
  inference.supposeNothing(type);
  return type;
}

/** `a ?? b ?? c`. */
export function inferDefault(inference: Inference, operands: readonly Expression[]): Type {
  let type = withoutNull(inferLeniently(inference, operands[0]));
  for (const operand of operands.slice(1)) {
    const isLast = operand === operands.at(-1);
    const walk = (): Type => isLast ? inferExpression(inference, operand) : inferLeniently(inference, operand);
    const fallback = inference.given(inference.place.known, walk);
    const path = fallback === NEVER && operands.length === 2 ? pathOf(inference, operands[0]) : undefined;
    if (path) inference.assume(adding(inference.place.known, [{ path }]));
    type = join(widened(type), isLast ? fallback : withoutNull(fallback));
  }
  return type;
}

export function inferLinks(inference: Inference, last: Access, isLenient: boolean): Type {
  const links = [last];
  for (let link = last; !link.startsChain && isLink(inference, link.target); links.push(link)) link = link.target;
  links.reverse();
  let type = (links[0].isOptional ? inferLeniently : inferExpression)(inference, links[0].target);
  let isSkippable = false;
  for (const [index, link] of links.entries()) {
    const isLast = link === last;
    const endsAtNull = isLast ? isLenient || link.isOptional : links[index + 1].isOptional;
    const ifAbsent = endsAtNull ? UNIT : link.isOptional && NEVER;
    if (link.isOptional) {
      isSkippable ||= maySkip(inference, link, type);
      type = withParts(type, link);
    }
    const target = { type, span: link.target, node: link.target };
    const walk = (): Type => inferLink(inference, link, target, ifAbsent);
    type = isSkippable ? inference.inBranch(walk) : walk();
    if (!isLast) type = narrowedExpression(inference, link, type);
  }
  return isSkippable ? orNull(type) : type;
}

/** Whether `?.` may find nothing. On a dynamic value the program says that it may, unless it has tested that. */
function maySkip(inference: Inference, link: Access, target: Type): boolean {
  return membersOf(target).some((member) => {
    if (isDynamic(member)) return !isKnownPresent(inference, link.target);
    if (member.kind !== "record" || link.kind !== "access") return true;
    const name = String(link.key);
    return !member.fields.has(name) || member.partial?.has(name) === true;
  });
}

/** The alternatives that `?.` goes on to read. Any value may stand before it. */
function withParts(type: Type, link: Access): Type {
  if (type.kind === "unknown") return ANY;
  const name = link.kind === "access" && typeof link.key === "string" ? link.key : undefined;
  const isRead = (member: Type): boolean =>
    mayBe(member, Kinds.State | Kinds.Tagged | Kinds.Function) || asRecord(member) !== undefined ||
    (name === undefined ? mayBe(member, Kinds.List | Kinds.Bytes) : methodOf(member, name) !== undefined);
  return membersOf(type).every(isRead) ? type : joinAll(membersOf(type).filter(isRead));
}

function inferLink(inference: Inference, link: Access, target: Argument, ifAbsent: Type | undefined): Type {
  const span = { start: link.at, end: link.end };
  const text = inference.textOf(link.target);
  if (link.kind === "access") return readPart(inference, { target, key: link.key, span, ifAbsent, text });
  const index = inferArgument(inference, link.index);
  const isList = membersOf(target.type).length > 0 && mustBe(target.type, LISTS | Kinds.Bytes) &&
    !membersOf(target.type).some(asRecord) && !mustBe(target.type, Kinds.Unit);
  if (!inference.demand(index, isList ? StrictNeeds.int : StrictNeeds.key, "an index")) return NEVER;
  const written = link.index.kind === "int" ? Number(link.index.value) : undefined;
  const key = link.index.kind === "string" ? link.index.value : written;
  return readPart(inference, { target, key, span, ifAbsent, text });
}

/** Values of each kind that has methods in other languages. */
const SPECIMENS: readonly (readonly [kinds: number, value: Value])[] = [
  [Kinds.String, ""],
  [Kinds.Bytes, new Uint8Array()],
  [ANY_NUMBER, 0],
  [LISTS, []],
  [Kinds.State, new RecordState(new Layout([]), [])],
];

function methodOf(type: Type, name: string): string | undefined {
  const specimen = isBasic(type, "Unit") ? undefined : SPECIMENS.find(([kinds]) => mustBe(type, kinds));
  return specimen && replacementOfMethod(specimen[1], name);
}

export function readPart(inference: Inference, read: Read): Type {
  const { target, key, span, text } = read;
  const need = typeof key === "string" ? StrictNeeds.record : StrictNeeds.indexed;
  const members = membersOf(target.type);
  const readable = members.filter((member) => meets(member, need));
  const part = typeof key === "string" ? `field ${nameOf(key)}` : key === undefined ? "items" : `item ${key}`;
  if (readable.length === 0 && members.length > 0) {
    const what = asMisfit(target.type, 2);
    return inference.fail("TypeError", `${text} is ${what}, which has no ${part}${remedyFor(target.type, key)}`, span);
  }
  if (target.type.kind === "unknown") inference.demand(target, need, `reading the ${part}`);
  else checkPresent(inference, target, `reading the ${part} needs a value`, "write `?.`");

  const found = readable.flatMap((member) => partIn(member, key) ?? []);
  if (found.length > 0 || members.length === 0) {
    const isSure = found.length === readable.length && readable.every((member) => isSureToHave(member, key));
    const type = joinAll(found);
    return read.ifAbsent && !isSure ? join(type, read.ifAbsent) : type;
  }
  const records = readable.flatMap((member) => asRecord(member) ?? []);
  if (records.length > 0) return absentField(inference, read, records);
  if (read.ifAbsent) return read.ifAbsent;
  const why = Number(key) < 0
    ? "indexes count from 0; for the end, use `List.last`"
    : `it has ${counted(lengthOf(readable[0]) ?? 0, "item")}`;
  return inference.fail("TypeError", `${text} has no ${part}; ${why}`, span);
}

function remedyFor(type: Type, key: Read["key"]): string {
  const method = typeof key === "string" ? methodOf(withoutNull(type), key) : undefined;
  if (method !== undefined) return `; write \`${method}\``;
  if (mustBe(type, Kinds.Unit)) return "; to allow for null, write `?.`";
  if (mustBe(type, Kinds.Tagged)) return "; take it apart with `match`";
  if (mustBe(type, Kinds.Function)) return "; it is still short of arguments";
  if (mustBe(type, Kinds.String) && typeof key !== "string") {
    return "; for a character, write `String.slice i (i + 1) s`";
  }
  return mustBe(type, LISTS) ? "; for that of each item, use `List.map`" : "";
}

/** Where parts differ in kind, a computed key says which of them is meant. */
export function anyOneOf(type: Type): Type {
  const present = withoutNull(type);
  if (mustBe(present, ANY_NUMBER) || present.kind !== "union") return widened(type);
  return ANY;
}

/** Undefined if its type does not have that part. */
export function partIn(shape: Type, key: Read["key"]): Type | undefined {
  const fields = typeof key === "string" ? asRecord(shape) : shape.kind === "record" ? shape : undefined;
  if (fields && key !== undefined) {
    const field = fields.fields.get(String(key));
    // Records of several forms were joined, and the program is taken to know which one it has.
    return field?.kind === "union" && fields.others === "none"
      ? anyOneOf(field)
      : field ?? (fields.others === "any" ? ANY : undefined);
  }
  if (mustBe(shape, Kinds.State)) return anyOneOf(valuesOf(shape));
  if (shape.kind !== "tuple" && shape.kind !== "list") return isBasic(shape, "Bytes") ? INT : ANY;
  if (typeof key !== "number") return anyOneOf(itemOf(shape));
  if (key < 0 || key >= (lengthOf(shape) ?? Infinity)) return undefined;
  return shape.kind === "tuple" ? shape.items[key] : anyOneOf(shape.item);
}

function isSureToHave(shape: Type, key: Read["key"]): boolean {
  if (key === undefined) return false;
  if (shape.kind !== "record") return shape.kind === "tuple";
  return shape.fields.has(String(key)) && !shape.partial?.has(String(key));
}

function absentField(inference: Inference, read: Read, records: readonly RecordType[]): Type {
  const { span, text, ifAbsent } = read;
  const name = String(read.key);
  const names = [...new Set(records.flatMap(({ fields }) => [...fields.keys()]))];
  const near = nearName(inference, name, names);
  const method = methodOf(records[0], name);
  const hint = near || (method === undefined ? "" : `; write \`${method}\``);
  if (records.some(({ others }) => others !== "none")) {
    const message = `the type of ${text} names no field ${nameOf(name)}`;
    if (near) inference.warn("TypeError", message + near, span, true);
    else if (!ifAbsent) {
      inference.note("TypeError", message + (hint || ", so this fails unless the value has more"), span);
    }
    return ANY;
  }
  const message = `${text} has no field ${nameOf(name)}`;
  if (ifAbsent) {
    // One caller of a function may well leave out a field whose name is like another's.
    if (near && inference.isRepeating) inference.note("TypeError", `${message}, so this is null${near}`, span);
    else if (near) inference.warn("TypeError", `${message}, so this is always null${near}`, span, true);
    return ifAbsent;
  }
  // An annotation on the way here may let it be absent, and this pass does not see annotations.
  if (!inference.trusting && inference.annotations.mayLack(name)) return UNIT;
  if (!near && inference.isRepeating && inference.place.isConditional) return NEVER;
  return inference.fail("TypeError", message + (hint || listedFields(names)), span, near !== "");
}
