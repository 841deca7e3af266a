import { didYouMean } from "../../sandbox/suggest.ts";
import { startsDeclaration } from "./boundaries.ts";
import type { Cursor } from "./cursor.ts";
import { parseExpression } from "./expressions.ts";
import { parseCount } from "./literals.ts";
import type { Token } from "./token.ts";
import type { Cost, Field, Type } from "./tree.ts";

const COST_NAMES = ["Unknown", "Zero", "Const", "Linear", "NLogN", "Polynomial", "Sum"];

export function parseType(cursor: Cursor): Type {
  cursor.descend();
  const quantified = cursor.at("forall") || (cursor.atWord("exists") && cursor.peek().kind === "name");
  const type = quantified ? parseQuantified(cursor) : parseArrow(cursor);
  cursor.ascend();
  return type;
}

function parseQuantified(cursor: Cursor): Type {
  const { start } = cursor.token;
  const kind = cursor.take().kind === "forall" ? "forall" : "exists";
  const names = [cursor.name("a type variable")];
  while (cursor.at("name")) names.push(cursor.name("a type variable"));
  cursor.expect(".", "`.` after the type variable");
  return names.reduceRight<Type>((body, name) => ({ kind, name, body, start, end: cursor.end }), parseType(cursor));
}

function parseArrow(cursor: Cursor): Type {
  const { start } = cursor.token;
  const from = parseApplied(cursor);
  if (!cursor.accept("->")) return from;
  return { kind: "arrow", from, to: parseType(cursor), start, end: cursor.end };
}

/** `List Int` as well as any atom. */
function parseApplied(cursor: Cursor): Type {
  const startsWithName = cursor.at("name");
  const head = parseAtom(cursor);
  if (!startsWithName || head.kind !== "named" || head.args.length > 0) return head;
  const args = parseJuxtaposed(cursor);
  return args.length === 0 ? head : { ...head, args, end: cursor.end };
}

export function parseJuxtaposed(cursor: Cursor): Type[] {
  const types: Type[] = [];
  while (atArgument(cursor)) types.push(parseAtom(cursor));
  return types;
}

function atArgument(cursor: Cursor): boolean {
  if (!cursor.at("name")) return cursor.at("(") || cursor.at("{") || cursor.at("int");
  return cursor.peek().kind !== ":" && !cursor.atWord("where") && !startsDeclaration(cursor);
}

function parseAtom(cursor: Cursor): Type {
  const { start } = cursor.token;
  const base = parseBase(cursor);
  if (cursor.edition === 2 && cursor.at("[") && cursor.peek().kind === "]") {
    throw cursor.error("a list of Strings is `List<String>`");
  }
  return cursor.accept("?") ? { kind: "optional", base, start, end: cursor.end } : base;
}

function parseBase(cursor: Cursor): Type {
  const { kind, start } = cursor.token;
  switch (kind) {
    case "name": {
      const { text } = cursor.take();
      const member = cursor.accept(".") ? cursor.name("a type").text : undefined;
      const args = cursor.at("<") ? parseAngled(cursor, parseType) : [];
      if (member) return { kind: "named", name: member, module: text, args, start, end: cursor.end };
      return { kind: "named", name: text, args, start, end: cursor.end };
    }
    case "null":
      return { kind: "tuple", items: [], start, end: cursor.take().end };
    case "int":
      return { kind: "size", value: parseCount(cursor, "a size"), start, end: cursor.end };
    case "(": {
      const items = cursor.list(cursor.take(), ")", parseType);
      return cursor.closedGroup(items.length) ? items[0] : { kind: "tuple", items, start, end: cursor.end };
    }
    case "{":
      return parseBraced(cursor, cursor.take());
    default:
      return {
        kind: "named",
        name: "",
        args: [],
        ...cursor.missing("a type", kind === "[" ? "a list of Ints is `List<Int>`" : undefined),
      };
  }
}

/** `<a, b>`. */
export function parseAngled<Item>(cursor: Cursor, parseItem: (cursor: Cursor) => Item): Item[] {
  const opener = cursor.take();
  const items = [parseItem(cursor)];
  while (cursor.accept(",") && !cursor.at(">")) items.push(parseItem(cursor));
  if (cursor.at(">=")) {
    // `Option<Int>= …` was lexed as a comparison: take its first half.
    const { start, end } = cursor.token;
    cursor.end = start + 1;
    cursor.token = { kind: "=", start: start + 1, end, text: "" };
  } else {
    cursor.close(">", opener);
  }
  return items;
}

export function parseField(cursor: Cursor): Field {
  const name = cursor.fieldName();
  if (cursor.at("?")) throw cursor.error("the `?` goes after the type, as in `coupon: String?`");
  cursor.expect(":", "`:` and a type");
  return { name, type: parseType(cursor) };
}

function parseBraced(cursor: Cursor, opener: Token): Type {
  const { start } = opener;
  if (cursor.edition === 2 && cursor.accept("}")) return { kind: "struct", fields: [], start, end: cursor.end };
  const first = parseField(cursor);
  if (cursor.accept("|")) {
    const predicate = parseExpression(cursor);
    cursor.close("}", opener);
    return { kind: "refined", name: first.name, base: first.type, predicate, start, end: cursor.end };
  }
  if (!cursor.at("}")) cursor.expect(",", "`,` or `}`");
  const fields = [first, ...cursor.list(opener, "}", parseField)];
  cursor.refuseDuplicates(fields.map((field) => field.name), "field");
  return { kind: "struct", fields, start, end: cursor.end };
}

/** `[cost: …]`. */
export function parseCostAnnotation(cursor: Cursor): Cost {
  const opener = cursor.take();
  if (!cursor.acceptWord("cost")) throw cursor.unexpected("`cost`, as in `[cost: Linear(n)]`");
  cursor.expect(":");
  const cost = parseCost(cursor);
  cursor.close("]", opener);
  return cost;
}

function parseCost(cursor: Cursor): Cost {
  const { text: kind, start } = cursor.token;
  if (!cursor.at("name") || !COST_NAMES.includes(kind)) {
    throw cursor.unexpected(`a cost (${COST_NAMES.join(", ")})`, didYouMean(kind, COST_NAMES).slice(2));
  }
  cursor.take();
  if (kind === "Unknown" || kind === "Zero") return { kind, start, end: cursor.end };
  const opener = cursor.expect("(");
  const closed = (): number => {
    cursor.close(")", opener);
    return cursor.end;
  };
  if (kind === "Const") return { kind, amount: parseCount(cursor, "a whole number"), start, end: closed() };
  if (kind === "Linear" || kind === "NLogN") return { kind, of: cursor.name("a parameter"), start, end: closed() };
  if (kind === "Polynomial") {
    const of = cursor.name("a parameter");
    cursor.expect(",", "`,` and a degree");
    return { kind, of, degree: parseCount(cursor, "a degree"), start, end: closed() };
  }
  cursor.descend();
  const left = parseCost(cursor);
  cursor.expect(",");
  const right = parseCost(cursor);
  cursor.ascend();
  return { kind: "Sum", left, right, start, end: closed() };
}
