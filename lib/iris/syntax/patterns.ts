import { fitted } from "../values/fitted.ts";
import { acceptFieldSeparator } from "./collections.ts";
import { type Cursor, isCapitalized } from "./cursor.ts";
import { atLiteral, atNegativeNumber, parseLiteral } from "./literals.ts";
import type { FieldPattern, Pattern } from "./tree.ts";
import { variablesOf } from "./walk.ts";

/** In a parameter or a `let` of edition 1, a capitalised name on its own is a variable; elsewhere a constructor. */
type Place = "arm" | "binder";

export function parseParameters(cursor: Cursor): Pattern[] {
  const params: Pattern[] = [];
  while (atParameter(cursor)) params.push(parseBinder(cursor));
  refuseRepeatedVariables(cursor, params);
  return fitted(params);
}

function atParameter(cursor: Cursor): boolean {
  if (cursor.at("name") || cursor.at("(")) return true;
  if (cursor.edition === 1) return false;
  const atCost = cursor.peek().text === "cost" && cursor.peek(2).kind === ":";
  return cursor.at("{") || cursor.at("null") || (cursor.at("[") && !atCost);
}

/** In edition 2, `[x, x]` would look like a test for equal items. */
export function refuseRepeatedVariables(cursor: Cursor, patterns: readonly Pattern[]): void {
  if (cursor.edition === 1) return;
  const names = patterns.flatMap(variablesOf).map(({ name, start, end }) => ({ text: name, start, end }));
  cursor.refuseDuplicates(names, "variable");
}

export function parseArmPattern(cursor: Cursor): Pattern {
  const pattern = parsePattern(cursor, "arm");
  refuseRepeatedVariables(cursor, [pattern]);
  return pattern;
}

export function parseBinder(cursor: Cursor): Pattern {
  return parseAtom(cursor, "binder");
}

function parsePattern(cursor: Cursor, place: Place): Pattern {
  const { start } = cursor.token;
  cursor.descend();
  const alternatives: Pattern[] = [];
  do {
    alternatives.push(atConstructor(cursor) ? parseConstructor(cursor, place) : parseAtom(cursor, place));
  } while (cursor.edition === 2 && cursor.accept("|"));
  cursor.ascend();
  if (alternatives.length === 1) return alternatives[0];
  const [wanted, ...others] = alternatives.map((each) => variablesOf(each).map(({ name }) => name).sort().join());
  const odd = others.findIndex((names) => names !== wanted);
  if (odd >= 0) {
    throw cursor.error(
      "alternatives must bind the same variables; give each an arm of its own",
      alternatives[odd + 1].start,
    );
  }
  return { kind: "either", alternatives, start, end: cursor.end };
}

function atConstructor(cursor: Cursor): boolean {
  return cursor.at("name") && (isCapitalized(cursor.token.text) || cursor.peek().kind === ".");
}

function atAtom(cursor: Cursor): boolean {
  if (cursor.at("name")) return cursor.token.text !== "when";
  if (cursor.at("[") || cursor.at("{")) return cursor.edition === 2;
  return cursor.at("(") || atLiteral(cursor) || atNegativeNumber(cursor);
}

function parseConstructor(cursor: Cursor, place: Place): Pattern {
  const head = parseConstructorName(cursor);
  const items: Pattern[] = [];
  const payloadStart = cursor.token.start;
  while (atAtom(cursor)) items.push(parseAtom(cursor, place));
  const { start, name } = head;
  const { end } = cursor;
  if (items.length === 0) {
    return place === "binder" && cursor.edition === 1 && !head.module ? { kind: "variable", name, start, end } : head;
  }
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
    if ((place === "arm" || cursor.edition === 2) && atConstructor(cursor)) return parseConstructorName(cursor);
    cursor.take();
    return text === "_" ? { kind: "wildcard", start, end } : { kind: "variable", name: text, start, end };
  }
  if (kind === "(") {
    const items = cursor.list(cursor.take(), ")", () => parseItem(cursor, place));
    if (items.length === 0) return { kind: "unit", start, end: cursor.end };
    return cursor.closedGroup(items.length) ? items[0] : { kind: "tuple", items, start, end: cursor.end };
  }
  if (kind === "[" && cursor.edition === 2) return parseListPattern(cursor, place);
  if (kind === "{" && cursor.edition === 2) return parseRecordPattern(cursor, place);
  return parseLiteral(cursor) ?? { kind: "wildcard", ...cursor.missing("a pattern") };
}

function parseListPattern(cursor: Cursor, place: Place): Pattern {
  const opener = cursor.take();
  const items: Pattern[] = [];
  let rest: Pattern | undefined;
  cursor.list(opener, "]", () => {
    if (rest) {
      throw cursor.error(
        "`...` comes last in a pattern; for `[...before, last]`, use `List.last xs` and `List.slice 0 (-1) xs`",
      );
    }
    const { start, end } = cursor.token;
    if (!cursor.accept("...")) items.push(parseItem(cursor, place));
    else rest = cursor.at("name") ? parseAtom(cursor, "binder") : { kind: "wildcard", start, end };
  });
  return { kind: "listPattern", items, rest, start: opener.start, end: cursor.end };
}

function parseRecordPattern(cursor: Cursor, place: Place): Pattern {
  const opener = cursor.take();
  const fields = cursor.list(opener, "}", (): FieldPattern => {
    const isName = cursor.at("name");
    const name = cursor.fieldName();
    if (acceptFieldSeparator(cursor)) return { name, pattern: parsePattern(cursor, place) };
    if (!isName) throw cursor.unexpected("`=` and a pattern", "a keyword or a string cannot also be the variable");
    return { name, pattern: { kind: "variable", name: name.text, start: name.start, end: name.end } };
  });
  cursor.refuseDuplicates(fields.map((field) => field.name), "field");
  return { kind: "recordPattern", fields, start: opener.start, end: cursor.end };
}

function parseItem(cursor: Cursor, place: Place): Pattern {
  const pattern = parsePattern(cursor, place);
  if (!cursor.at(":")) return pattern;
  throw cursor.error("a parameter has no type of its own; annotate the function, as in `let f x : Int -> Int = …`");
}
