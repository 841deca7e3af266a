// Edition 2's lists, records and strings with interpolations.

import { clip } from "../../sandbox/errors.ts";
import { Cursor, MAX_NESTING, TOO_DEEP } from "./cursor.ts";
import { parseExpression } from "./expressions.ts";
import type { TokenKind } from "./token.ts";
import type { Expression, FieldUpdate, Name, Spread } from "./tree.ts";

export function parseList(cursor: Cursor): Expression {
  const opener = cursor.take();
  const items = cursor.list(opener, "]", (): Expression | Spread => {
    const { start } = cursor.token;
    if (!cursor.accept("...")) return parseExpression(cursor);
    return { kind: "spread", list: parseExpression(cursor), start, end: cursor.end };
  });
  return { kind: "list", items, start: opener.start, end: cursor.end };
}

/** Either, so that JSON text is an expression. */
export const acceptFieldSeparator = (cursor: Cursor): boolean => cursor.accept("=") || cursor.accept(":");

const AFTER_FIELD_NAME: ReadonlySet<TokenKind> = new Set(["=", ":", ",", "}"]);

export function parseRecord(cursor: Cursor): Expression {
  const opener = cursor.take();
  const { start } = opener;
  if (cursor.at("}") || (cursor.atFieldName() && AFTER_FIELD_NAME.has(cursor.peek().kind))) {
    const fields = cursor.list(opener, "}", () => {
      const name = cursor.fieldName();
      return { name, value: parseValueOf(cursor, name) };
    });
    cursor.refuseDuplicates(fields.map((field) => field.name), "field");
    return { kind: "record", fields, start, end: cursor.end };
  }
  const target = parseExpression(cursor);
  cursor.close(
    "with",
    opener,
    "braces make a record: `{ name = value }` or `{ old with name = value }`; for a key that is computed, use `Record.put key value`, and to group, parentheses",
  );
  const fields = cursor.list(opener, "}", parseFieldUpdate);
  if (fields.length === 0) throw cursor.error("`with` needs a field to set, as in `{ old with qty = 2 }`", start);
  refuseOverlaps(cursor, fields);
  return { kind: "update", target, fields, start, end: cursor.end };
}

/** `total` alone is short for `total = total`. */
function parseValueOf(cursor: Cursor, { text, start, end }: Name): Expression {
  const isName = cursor.tokens[cursor.index - 1].kind === "name";
  if (acceptFieldSeparator(cursor)) return parseExpression(cursor);
  if (isName && (cursor.at(",") || cursor.at("}"))) return { kind: "name", name: text, start, end };
  const hint = cursor.at("[") ? "a path goes through records only; for an item, use `List.set i value xs`" : undefined;
  return { kind: "name", name: "", ...cursor.missing("`=` and a value, as in `{ x = 1 }`", hint) };
}

function parseFieldUpdate(cursor: Cursor): FieldUpdate {
  const path = [cursor.fieldName()];
  while (cursor.accept(".")) {
    if (path.push(cursor.fieldName()) > MAX_NESTING) throw cursor.error(TOO_DEEP);
  }
  return { path, value: parseValueOf(cursor, path[path.length - 1]) };
}

/** Setting both `a` and `a.b` would drop one of the two. */
function refuseOverlaps(cursor: Cursor, fields: readonly FieldUpdate[]): void {
  interface Level {
    isSet?: boolean;
    readonly below: Map<string, Level>;
  }
  const root: Level = { below: new Map() };
  for (const { path } of fields) {
    let level = root;
    for (const [depth, { text, start }] of path.entries()) {
      const known = level.below.get(text);
      if (known && (known.isSet || depth === path.length - 1)) {
        throw cursor.error(`the field \`${clip(text)}\` is set twice; remove one`, start);
      }
      const next = known ?? { below: new Map() };
      level.below.set(text, next);
      level = next;
    }
    level.isSet = true;
  }
}

export function parseTemplate(cursor: Cursor): Expression {
  const head = cursor.take();
  const texts = [head.text];
  const values: Expression[] = [];
  for (let isOpen = true; isOpen;) {
    values.push(parseExpression(cursor));
    isOpen = cursor.at("templateMiddle");
    texts.push(cursor.expect(isOpen ? "templateMiddle" : "templateTail", "`}` to end the `${`").text);
  }
  return { kind: "template", texts, values, start: head.start, end: cursor.end };
}
