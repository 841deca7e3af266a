// The likely remedy for a habit from another language, at the token that the parser did not expect.

import { SourceFile } from "../../sandbox/source.ts";
import { Cursor } from "./cursor.ts";
import type { Token, TokenKind } from "./token.ts";

const COMMENTS = "comments start with `--`";

/** For a fault after `//` on its line, which in edition 2 divides. */
export function commentHint(source: SourceFile, offset: number): string | undefined {
  const { line, column } = source.position(offset);
  const isAfterSlashes = /(?:^|\s)\/\/(?:\s|$)/.test(source.lineText(line).slice(0, column + 1));
  return isAfterSlashes ? `\`//\` divides, and ${COMMENTS}` : undefined;
}

export function hintAt(cursor: Cursor): string | undefined {
  const { source, token: { kind, start } } = cursor;
  // With the character before it, where that belongs to the token before.
  const around = source.text.slice(cursor.isTouching && start > 0 ? start - 1 : start, start + 2);
  const own = cursor.edition === 2 ? secondEditionHint(cursor, around) : firstEditionHint(kind, around);
  if (own !== undefined) return own;
  if (around.includes("/*")) return COMMENTS;
  if (around.includes("**")) return "write `pow a b`";
  if (kind === "=") return "to compare, write `==`";
  if (kind === "hash") return `a hash belongs after \`import\`, and ${COMMENTS}`;
  if (kind === "\\" || kind === "if" || kind === "match" || kind === "try") {
    return "as an argument, it needs parentheses";
  }
  if (cursor.atWord("and")) return "only `let rec` goes on with `and`; for logic, write `&&`";
}

function firstEditionHint(kind: TokenKind, around: string): string | undefined {
  if (around.includes("=>")) return "an arrow is written `->`";
  if (around.includes("//")) return COMMENTS;
  if (around.includes("++")) return "join strings with `str_concat a b` and lists with `list_concat a b`";
  if (kind === "[") return "a list is a tuple: write `(1, 2, 3)`, and `list_nth xs i` for an item";
}

const DEFINERS = new Set(["def", "function", "fn", "func", "const", "var"]);

function secondEditionHint(cursor: Cursor, around: string): string | undefined {
  const { kind, text, start } = cursor.token;
  const previous = cursor.tokens[cursor.index - 1]?.kind;
  if (around.includes("=>")) return "a function is written `\\x -> y`, and an arm `| pattern -> y`";
  if (kind === "=" && cursor.isTouching && previous === "==") return "write `==`, which never converts";
  if (kind === "=" && cursor.isTouching && previous === "!=") return "write `!=`, which never converts";
  if (/^[-+*/]=/.test(around)) return "values never change; name a new one with `let`, or use `fold`";
  if (kind === "." && cursor.peek().kind === "int") return "a number starts with a digit, as in `0.5`";
  if (kind === "?") return "write `if condition then a else b`, or `a ?? b` for a default";
  if (kind === "...") return "`...` belongs in a list; to copy a record, write `{ old with field = value }`";
  if (kind === "name" && DEFINERS.has(text)) return "a definition is written `let name parameter = value`";
  if (around.includes("::")) return "a list with its first item apart is written `[x, ...rest]`";
  if (around.includes("<>")) return "write `!=`";
  if (previous === "++") return "`++` joins two Strings or lists; to count, write `n + 1`";
  const isEmptyInterpolation = previous === "templateHead" || previous === "templateMiddle";
  if (isEmptyInterpolation) return "`${` takes an expression; for the text itself, write `\\${`";
  return commentHint(cursor.source, start) ?? wordHint(cursor) ?? contextHint(cursor);
}

/** The bracket that the current token stands directly inside. */
function openerAround({ tokens, index }: Cursor): number | undefined {
  for (let at = index - 1, depth = 0; at >= 0; at--) {
    const { kind } = tokens[at];
    if (kind === ")" || kind === "]" || kind === "}") depth++;
    else if ((kind === "(" || kind === "[" || kind === "{") && depth-- === 0) return at;
  }
}

/** For faults that only the tokens round them explain. */
function contextHint(cursor: Cursor): string | undefined {
  const { tokens, index, token: { kind } } = cursor;
  if (kind === "if") {
    const next = tokens.slice(index).find((token) => token.kind === "then" || token.kind === "else");
    return next?.kind === "else" ? "write `if condition then a else b`" : undefined;
  }
  const opener = openerAround(cursor);
  if (opener === undefined || tokens[opener].kind !== "{") return undefined;
  const isSeparator = (token: Token): boolean => token.kind === "=" || token.kind === ":";
  const followsField = tokens.slice(opener, index).some(isSeparator);
  return isSeparator(cursor.token) && followsField ? "a comma goes between two fields" : undefined;
}

const WORD_HINTS: ReadonlyMap<string, string> = new Map([
  ["for", "there are no loops; write `xs |> List.map (\\x -> …)`, `List.filter` or `List.fold`"],
  ["while", "there are no loops; write a function with `let rec` that calls itself"],
  ["elif", "write `else if`"],
  ["lambda", "a function is written `\\x -> y`"],
  ["function", "a function is written `\\x -> y`"],
  ["fun", "a function is written `\\x -> y`"],
  ["catch", "`try` gives a Result: write `match try … with | Ok value -> … | Err error -> …`"],
  ["except", "`try` gives a Result: write `match try … with | Ok value -> … | Err error -> …`"],
  ["const", "write `let name = value in …`"],
  ["var", "write `let name = value in …`"],
  ["return", "there is no `return`; the value of the last expression is the result"],
]);

/** What to write for a keyword of another language, which is an ordinary name here. */
export const hintForWord = (word: string): string | undefined => WORD_HINTS.get(word);

/** The words that such a keyword leads in read as its arguments, so the fault shows only after them. */
function wordHint({ tokens, index, source }: Cursor): string | undefined {
  const lineStart = source.text.lastIndexOf("\n", tokens[index].start - 1);
  for (let at = index; at >= 0 && tokens[at].start > lineStart; at--) {
    const hint = tokens[at].kind === "name" ? WORD_HINTS.get(tokens[at].text) : undefined;
    if (hint !== undefined && tokens[at - 1]?.kind !== ".") return hint;
  }
}
