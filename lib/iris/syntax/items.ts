import { startsDeclaration } from "./boundaries.ts";
import { type Cursor, isCapitalized } from "./cursor.ts";
import { parseFieldValue, parseLetItem } from "./expressions.ts";
import { isHex } from "./literals.ts";
import type { CapabilityDeclaration, ClassItem, ImportItem, InstanceItem, Item, Name, Type, TypeItem } from "./tree.ts";
import { parseAngled, parseField, parseJuxtaposed, parseType } from "./types.ts";

export function atCapabilities(cursor: Cursor): boolean {
  return cursor.atWord("allow") || cursor.atWord("deny");
}

export function parseCapabilities(cursor: Cursor): CapabilityDeclaration {
  const { text, start } = cursor.take();
  const opener = cursor.expect("[", `\`[\`, as in \`${text} [Print, FileRead "data/*"]\``);
  const entries = cursor.list(opener, "]", () => {
    const name = cursor.name("the name of a capability");
    const pattern = cursor.at("string") ? cursor.take().text : undefined;
    if (cursor.at("int")) throw cursor.error("a capability's pattern is a string; put it in double quotes");
    return { name, pattern, start: name.start, end: cursor.end };
  });
  return { kind: text === "allow" ? "allow" : "deny", entries, start, end: cursor.end };
}

export function parseItem(cursor: Cursor): Item {
  const { kind, start } = cursor.token;
  if (kind === "let") {
    const { kind: next, text } = cursor.peek(cursor.peek().kind === "rec" ? 2 : 1);
    if (cursor.edition === 2 && next === "name" && text === "_") {
      throw cursor.error("a top-level `let _` would never run; move it into a function, as `let _ = … in`", start);
    }
    if (cursor.edition === 2 && (next === "(" || next === "[" || next === "{")) {
      throw cursor.error("a top-level `let` defines one name; take the value apart where it is used", start);
    }
    if (cursor.peek().kind === "(") {
      throw cursor.error("a top-level `let` defines one name; take the tuple apart with `.0` and `.1`", start);
    }
    return parseLetItem(cursor);
  }
  if (kind === "type") return parseTypeItem(cursor);
  if (kind === "import") return parseImport(cursor);
  if (cursor.acceptWord("val")) {
    if (!cursor.at("name")) cursor.name("the name of a host function");
    return { kind: "val", ...parseField(cursor), start, end: cursor.end };
  }
  if (cursor.atWord("class")) return parseClass(cursor);
  if (cursor.atWord("instance")) return parseInstance(cursor);
  if (atCapabilities(cursor)) {
    throw cursor.error("`allow` and `deny` come before everything else; move this to the top");
  }
  if (cursor.atWord("edition")) throw cursor.error("`edition` opens the file; move it to the top");
  const membership = cursor.edition === 2 ? "; to look for an item, write `List.contains x xs`" : "";
  const hint = kind === "in" ? `a top-level \`let\` takes no \`in\`${membership}` : undefined;
  throw cursor.unexpected("a declaration (`let`, `type`, `import` or `val`)", hint);
}

function parseImport(cursor: Cursor): ImportItem {
  const { start } = cursor.take();
  const { kind, text } = cursor.token;
  let from: ImportItem["from"];
  if (kind === "string") from = { kind: "path", text };
  else if (kind === "hash") from = { kind: "hash", text: text.toLowerCase() };
  else if (kind === "int" && isHex(cursor.token)) from = { kind: "hash", text: text.slice(2).toLowerCase() };
  else throw cursor.unexpected('a quoted path or a hash, as in `import "stdlib/option.iris" as Option`');
  cursor.take();
  cursor.expect("as", "`as` and a name for the module");
  return { kind: "import", from, alias: cursor.name("a name for the module"), start, end: cursor.end };
}

function parseTypeParameters(cursor: Cursor): Name[] {
  const parseName = (): Name => cursor.name("a type parameter");
  const params = cursor.at("<") ? parseAngled(cursor, parseName) : [];
  while (cursor.at("name") && !cursor.atWord("where")) params.push(parseName());
  cursor.refuseDuplicates(params, "type parameter");
  return params;
}

function parseTypeItem(cursor: Cursor): TypeItem {
  const { start } = cursor.take();
  const name = cursor.name("a name for the type");
  const params = parseTypeParameters(cursor);
  cursor.expect("=");
  return { kind: "type", name, params, body: parseTypeBody(cursor), start, end: cursor.end };
}

function parseTypeBody(cursor: Cursor): TypeItem["body"] {
  const startsVariant = cursor.at("name") && isCapitalized(cursor.token.text) && cursor.peek().kind === "(";
  if (cursor.accept("|") || startsVariant) return parseSum(cursor);
  const { index } = cursor;
  const type = parseType(cursor);
  if (cursor.at("|")) {
    cursor.rewind(index);
    return parseSum(cursor);
  }
  const parts = [type];
  while (cursor.accept("/")) parts.push(parseType(cursor));
  return parts.length > 1 ? { kind: "merge", parts } : { kind: "alias", type };
}

function parseSum(cursor: Cursor): TypeItem["body"] {
  const variants: { name: Name; payload?: Type }[] = [];
  do {
    const name = cursor.name("a constructor");
    if (!isCapitalized(name.text)) throw cursor.error("a constructor starts with a capital letter", name.start);
    const { start } = cursor.token;
    const items = parseJuxtaposed(cursor);
    variants.push({ name, payload: items.length > 1 ? { kind: "tuple", items, start, end: cursor.end } : items[0] });
  } while (cursor.accept("|"));
  cursor.refuseDuplicates(variants.map((variant) => variant.name), "constructor");
  return { kind: "sum", variants };
}

function parseMethods<Method extends { name: Name }>(
  cursor: Cursor,
  separator: ":" | "=",
  parseMethod: (cursor: Cursor) => Method,
): Method[] {
  if (!cursor.acceptWord("where")) throw cursor.unexpected("`where`");
  const methods = [parseMethod(cursor)];
  for (cursor.accept(","); cursor.at("name") && cursor.peek().kind === separator; cursor.accept(",")) {
    methods.push(parseMethod(cursor));
  }
  cursor.refuseDuplicates(methods.map((method) => method.name), "method");
  return methods;
}

function parseClassName(cursor: Cursor): Name {
  const wellFormed = startsDeclaration(cursor);
  const { text, start } = cursor.take();
  if (!wellFormed) throw cursor.error(`expected a capitalised name and \`where\`: \`${text} Show<…> where\``, start);
  return cursor.name("the name of a class");
}

function parseClass(cursor: Cursor): ClassItem {
  const { start } = cursor.token;
  const name = parseClassName(cursor);
  const params = parseTypeParameters(cursor);
  const parents: Type[] = [];
  if (cursor.accept("requires")) {
    do parents.push(parseType(cursor)); while (cursor.accept(","));
  }
  const methods = parseMethods(cursor, ":", parseField);
  return { kind: "class", name, params, parents, methods, start, end: cursor.end };
}

function parseInstance(cursor: Cursor): InstanceItem {
  const { start } = cursor.token;
  const name = parseClassName(cursor);
  const args = cursor.at("<") ? parseAngled(cursor, parseType) : parseJuxtaposed(cursor);
  cursor.inInstance = true;
  const methods = parseMethods(cursor, "=", parseFieldValue);
  cursor.inInstance = false;
  return { kind: "instance", name, args, methods, start, end: cursor.end };
}
