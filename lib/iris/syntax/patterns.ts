import { fitted } from "../values/fitted.ts";
import { type Cursor, isCapitalized } from "./cursor.ts";
import { atLiteral, atNegativeNumber, parseLiteral } from "./literals.ts";
import type { Pattern } from "./tree.ts";

/** In a parameter or a `let`, a capitalised name on its own is a variable; in an arm it is a constructor. */
type Place = "arm" | "binder";

export function parseParameters(cursor: Cursor): Pattern[] {
  const params: Pattern[] = [];
  while (cursor.at("name") || cursor.at("(")) params.push(parseBinder(cursor));
  return fitted(params);
}

export function parseBinder(cursor: Cursor): Pattern {
  return parseAtom(cursor, "binder");
}

export function parsePattern(cursor: Cursor, place: Place = "arm"): Pattern {
  cursor.descend();
  const pattern = atConstructor(cursor) ? parseConstructor(cursor, place) : parseAtom(cursor, place);
  cursor.ascend();
  return pattern;
}

function atConstructor(cursor: Cursor): boolean {
  return cursor.at("name") && (isCapitalized(cursor.token.text) || cursor.peek().kind === ".");
}

function atAtom(cursor: Cursor): boolean {
  if (cursor.at("name")) return cursor.token.text !== "when";
  return cursor.at("(") || atLiteral(cursor) || atNegativeNumber(cursor);
}

function parseConstructor(cursor: Cursor, place: Place): Pattern {
  const head = parseConstructorName(cursor);
  const items: Pattern[] = [];
  const payloadStart = cursor.token.start;
  while (atAtom(cursor)) items.push(parseAtom(cursor, place));
  const { start, name } = head;
  const { end } = cursor;
  if (items.length === 0) return place === "binder" && !head.module ? { kind: "variable", name, start, end } : head;
  const payload: Pattern = items.length === 1 ? items[0] : { kind: "tuple", items, start: payloadStart, end };
  return { ...head, payload, end };
}

function parseConstructorName(cursor: Cursor): Extract<Pattern, { kind: "constructor" }> {
  const { text, start, end } = cursor.take();
  if (!cursor.accept(".")) return { kind: "constructor", name: text, start, end };
  const name = cursor.name("a constructor");
  return { kind: "constructor", name: name.text, module: text, start, end: name.end };
}

function parseAtom(cursor: Cursor, place: Place): Pattern {
  const { kind, text, start, end } = cursor.token;
  if (kind === "name") {
    if (place === "arm" && atConstructor(cursor)) return parseConstructorName(cursor);
    cursor.take();
    return text === "_" ? { kind: "wildcard", start, end } : { kind: "variable", name: text, start, end };
  }
  if (kind === "(") {
    const items = cursor.list(cursor.take(), ")", () => parseItem(cursor, place));
    if (items.length === 0) return { kind: "unit", start, end: cursor.end };
    return cursor.closedGroup(items.length) ? items[0] : { kind: "tuple", items, start, end: cursor.end };
  }
  const literal = parseLiteral(cursor);
  if (!literal) throw cursor.unexpected("a pattern");
  return literal;
}

function parseItem(cursor: Cursor, place: Place): Pattern {
  const pattern = parsePattern(cursor, place);
  if (!cursor.at(":")) return pattern;
  throw cursor.error("a parameter has no type of its own; annotate the function, as in `let f x : Int -> Int = …`");
}
