// Patterns, types, costs and the heads of declarations. Their layout follows from the tokens alone.
import { isCapitalized } from "../../syntax/cursor.ts";
import type { Token, TokenKind } from "../../syntax/token.ts";
import { BREAK, type Doc, group, indent, LINE, SOFT_LINE } from "./layout.ts";
import type { Tokens } from "./tokens.ts";

export interface Context {
  readonly tokens: Tokens;
  /** Lays out the predicate of the refinement whose `{` is at `start`, if there is one. */
  predicate(start: number): (() => Doc) | undefined;
}

const CLOSERS: Partial<Record<TokenKind, TokenKind>> = { "(": ")", "[": "]", "{": "}", "<": ">" };
const NO_SPACE_BEFORE = new Set<TokenKind>([".", ",", ":", "<", "?"]);
const ENDS_QUANTIFIER = new Set<TokenKind>([".", ":", "="]);
const ENDS_ITEM = new Set<TokenKind>([",", ")", "]", "}", ">", ">="]);

/** The tokens up to the first one outside brackets that `ends` the phrase. */
export function phrase(context: Context, ends: (token: Token) => boolean): Doc {
  const { tokens } = context;
  const before = tokens.commentsBefore();
  const docs: Doc[] = [];
  let quantifying = false;
  while (!tokens.at("end") && !ends(tokens.next)) {
    if (docs.length > 0 && tokens.at("->")) docs.push(indent(LINE, tokens.take()));
    if (docs.length > 0) docs.push(spaceBetween(tokens.previous, tokens.next, quantifying));
    if (tokens.at("forall") || (tokens.at("name") && tokens.next.text === "exists")) quantifying = true;
    else if (docs.length > 0 && ENDS_QUANTIFIER.has(tokens.previous.kind)) quantifying = false;
    docs.push(CLOSERS[tokens.next.kind] ? bracketed(context) : tokens.take());
  }
  return [before, group(docs)];
}

function spaceBetween(left: Token, right: Token, quantifying: boolean): Doc {
  if (left.kind === ".") return quantifying ? " " : "";
  if (left.kind === "-" || left.kind === "..." || NO_SPACE_BEFORE.has(right.kind)) return "";
  return touchesConstructor(left, right) ? "" : " ";
}

/** `Some(x)` and `Some (x)` both stay as they are. */
export function touchesConstructor(left: Token, right: Token): boolean {
  return right.kind === "(" && left.end === right.start && left.kind === "name" && isCapitalized(left.text);
}

function bracketed(context: Context): Doc {
  const { tokens } = context;
  const { kind, start } = tokens.next;
  const predicate = context.predicate(start);
  const item = (): Doc => {
    const doc = phrase(context, (token) => ENDS_ITEM.has(token.kind) || (token.kind === "|" && !!predicate));
    return predicate ? [doc, " ", tokens.take(), " ", predicate()] : doc;
  };
  return list(tokens, item, kind === "<" || kind === "[" ? "unbroken" : "one a line");
}

/**
 * A bracketed list with commas. If it does not fit it takes one item a line, or as many as fit when `filled`.
 * A comma after the last of several items keeps it broken, and so in edition 2 does a line end before the first item
 * of a record or a list. `head` is what stands between the bracket and the items.
 */
export function list(
  tokens: Tokens,
  item: (index: number) => Doc,
  style: "one a line" | "filled" | "unbroken",
  head?: () => Doc,
): Doc {
  const closer = CLOSERS[tokens.next.kind]!;
  const atCloser = (): boolean => tokens.at(closer) || (closer === ">" && tokens.at(">="));
  const before = tokens.commentsBefore();
  const open = [tokens.take(), head?.() ?? ""];
  const startsBelow = tokens.edition === 2 && (closer === "]" || closer === "}") && tokens.startsLine;
  const items: Doc[] = [];
  while (!atCloser()) {
    // Rows and paragraphs that the author made are kept.
    const space = startsBelow && tokens.startsLine && items.length > 0 ? [BREAK, tokens.paragraph()] : undefined;
    const doc = [item(items.length), tokens.at(",") ? tokens.take() : ""];
    if (items.length === 0) items.push(doc);
    else if (space) items.push([space, doc]);
    else items.push(style === "filled" ? group(LINE, doc) : [LINE, doc]);
  }
  const keptBroken = startsBelow || (items.length > 1 && tokens.previous.kind === ",");
  const edge = closer === "}" ? LINE : SOFT_LINE;
  const last = tokens.commentsBefore();
  const close = closer === ">" ? tokens.takeClosingAngle() : tokens.take();
  if (items.length === 0 || (style === "unbroken" && items.length === 1)) return [before, open, items, last, close];
  return [before, group(open, indent(keptBroken ? BREAK : edge, items, last), edge, close)];
}
