// What the parser makes of a source. Offsets point into its text.
import type { Signature, Type } from "./types.ts";

export type Literal =
  & { readonly offset: number }
  & (
    | { readonly kind: "unit" | "true" | "false" }
    | { readonly kind: "nat"; readonly value: number }
    | { readonly kind: "left" | "right" | "fold" | "negative" | "fraction"; readonly inner: Literal }
    | { readonly kind: "pair"; readonly first: Literal; readonly second: Literal }
  );

export interface Term {
  /** SUMS or PRODS for a whole combinator. */
  readonly opcode: number;
  readonly offset: number;
  readonly halves?: readonly [readonly Term[], readonly Term[]];
  /** Where a combinator closes. */
  readonly endOffset?: number;
  readonly callee?: string;
  readonly annotation?: Type;
  readonly literal?: Literal;
  readonly channel?: number;
}

export interface Definition {
  readonly name: string;
  readonly offset: number;
  readonly endOffset: number;
  readonly body: readonly Term[];
  /** The names of the variables in its annotations, by number. */
  readonly variables: readonly string[];
}

export interface Declaration extends Signature {
  readonly offset: number;
}

export interface Module {
  readonly signatures: ReadonlyMap<string, Declaration>;
  readonly definitions: ReadonlyMap<string, Definition>;
}

export function literalText(literal: Literal): string {
  switch (literal.kind) {
    case "unit":
      return "()";
    case "true":
    case "false":
      return literal.kind;
    case "nat":
      return String(literal.value);
    case "negative":
      return `-${literalText(literal.inner)}`;
    case "fraction":
      return `1/${literalText(literal.inner)}`;
    case "pair":
      return `(${literalText(literal.first)}, ${literalText(literal.second)})`;
    default:
      return `${literal.kind} ${literalText(literal.inner)}`;
  }
}
