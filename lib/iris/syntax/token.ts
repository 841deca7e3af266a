import type { BinaryOperator } from "./tree.ts";

/** Reserved words. `val`, `class`, `instance`, `where`, `allow`, `deny`, `and`, `when` and `exists` are not. */
export const KEYWORDS = [
  "let",
  "rec",
  "in",
  "type",
  "import",
  "as",
  "match",
  "with",
  "if",
  "then",
  "else",
  "forall",
  "true",
  "false",
  "requires",
  "ensures",
] as const;

/** Reserved as well in edition 2. */
export const SECOND_EDITION_KEYWORDS = ["null", "try"] as const;

export type Keyword = typeof KEYWORDS[number] | typeof SECOND_EDITION_KEYWORDS[number];

type Bracket = "(" | ")" | "[" | "]" | "{" | "}";
type Punctuation = Bracket | "," | ":" | "." | "=" | "->" | "\\" | "|" | "!" | "?" | "?." | "...";
/** `"a${`, `}b${` and `}c"`: the parts of a string around its interpolations. */
type TemplatePart = "templateHead" | "templateMiddle" | "templateTail";
type Atom = "name" | "int" | "float" | "decimal" | "string" | "hash";
export type TokenKind = Keyword | Punctuation | BinaryOperator | Atom | TemplatePart | "end";

export interface Token {
  readonly kind: TokenKind;
  readonly start: number;
  readonly end: number;
  /** A word, a number without `_` or `d`, the digits of a hash, or the value of a string or of a part of one. */
  readonly text: string;
}

const ALL_KEYWORDS: ReadonlySet<string> = new Set([...KEYWORDS, ...SECOND_EDITION_KEYWORDS]);

export const isKeyword = (word: string): boolean => ALL_KEYWORDS.has(word);

/** A name or a keyword. */
export const isWord = ({ kind }: Token): boolean => kind === "name" || isKeyword(kind);
