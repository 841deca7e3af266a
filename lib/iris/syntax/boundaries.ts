// Layout means nothing and some words are not reserved, so only looking ahead tells whether a name is one more
// argument or the start of the next declaration.
import { type Cursor, isCapitalized } from "./cursor.ts";
import type { Token, TokenKind } from "./token.ts";

const IN_PARAMETERS = new Set<TokenKind>(["name", "(", ")", ","]);
const AFTER_PARAMETERS = new Set<TokenKind>(["=", ":", "[", "requires", "ensures"]);
const IN_CLASS_HEAD = new Set<TokenKind>(["name", "int", "<", ">", ",", "(", ")", "->", "{", "}", ":", ".", "?"]);

/** Whether the current name begins a declaration, or a part of one. */
export function startsDeclaration(cursor: Cursor): boolean {
  switch (cursor.token.text) {
    case "val":
      if (cursor.peek().kind === "name" && cursor.peek(2).kind === ":") return true;
      break;
    case "and":
      if (startsDefinition(cursor)) return true;
      break;
    case "class":
    case "instance":
      if (startsClassHead(cursor)) return true;
      break;
    case "allow":
    case "deny":
      if (cursor.peek().kind === "[" && (cursor.edition === 1 || startsLine(cursor))) return true;
      break;
  }
  return cursor.inInstance && cursor.peek().kind === "=";
}

const startsLine = ({ source, token }: Cursor): boolean => source.text[token.start - 1] === "\n";

function startsDefinition(cursor: Cursor): boolean {
  if (cursor.peek().kind !== "name") return false;
  let index = Math.max(cursor.index, cursor.parametersEnd);
  if (cursor.edition === 2) index = endOfPatterns(cursor.tokens, index);
  else while (IN_PARAMETERS.has(cursor.tokens[index].kind)) index++;
  cursor.parametersEnd = index;
  return AFTER_PARAMETERS.has(cursor.tokens[index].kind);
}

/** Past the names and the brackets, whatever is in them, that follow each other from `index` on. */
function endOfPatterns(tokens: readonly Token[], index: number): number {
  for (let depth = 0;; index++) {
    const { kind } = tokens[index];
    if (kind === "(" || kind === "[" || kind === "{") depth++;
    else if (kind === "end" || (depth === 0 && kind !== "name" && kind !== "null")) return index;
    else if (kind === ")" || kind === "]" || kind === "}") depth--;
  }
}

function startsClassHead(cursor: Cursor): boolean {
  if (cursor.peek().kind !== "name" || !isCapitalized(cursor.peek().text)) return false;
  for (let distance = 2;; distance++) {
    const { kind, text } = cursor.peek(distance);
    if (!IN_CLASS_HEAD.has(kind)) return kind === "requires";
    if (text === "where") return true;
    if (text === "class" || text === "instance") return false;
  }
}
