// What a name can mean.
import type { SourceFile } from "../../sandbox/source.ts";
import type { Binding } from "../graph/binding.ts";
import type { Primitive } from "../graph/primitive.ts";
import type { Definition, Refinement, Span, Type, Variable } from "../syntax/tree.ts";
import { ERR, NONE, OK, SOME, type Variant } from "../values/value.ts";
import type { TypeDeclaration } from "./type-scope.ts";

/** What introduces a local: a pattern, a definition, a refinement or, for `result`, the `ensures` of a definition. */
export type Binder = Variable | Definition | Refinement | Definition["ensures"];

export interface Local {
  readonly kind: "local";
  readonly name: string;
  readonly binder: Binder;
  readonly definedAt: Span;
}

/** A top-level definition, a host function or another guest's export. */
export interface Global {
  readonly kind: "binding";
  readonly binding: Binding;
  readonly definedAt?: Span;
}

export interface Constructor {
  readonly kind: "constructor";
  readonly variant: Variant;
  /** Undefined if it takes none. The built-in constructors have no syntax, and say only whether they take one. */
  readonly payload?: Type | "any";
  /** Undefined for the built-in Some, None, Ok and Err. */
  readonly declaration?: TypeDeclaration;
  readonly definedAt?: Span;
}

/** A name that means nothing. That stops a load only if the name is lowered, which an idle refinement is not. */
export interface Unknown {
  readonly kind: "unknown";
  readonly message: string;
  readonly span: Span;
}

export type Meaning =
  | Local
  | Global
  | Constructor
  | { readonly kind: "primitive"; readonly primitive: Primitive }
  | Unknown;

export const BUILT_IN_CONSTRUCTORS: ReadonlyMap<string, Constructor> = new Map(
  [SOME, NONE, OK, ERR].map((variant) => [
    variant.name,
    { kind: "constructor", variant, payload: variant === NONE ? undefined : "any" },
  ]),
);

/** The source that a meaning's `definedAt` points into, where that need not be the one that uses the name. */
export function sourceOf(meaning: Global | Constructor): SourceFile | undefined {
  return meaning.kind === "binding" ? meaning.binding.origin.source : meaning.declaration?.scope.source;
}

/** The `let` that a name stands for, if it is one. */
export function definitionOf(meaning: Meaning | undefined): Definition | undefined {
  const definer = meaning?.kind === "local"
    ? meaning.binder
    : meaning?.kind === "binding" && meaning.binding.declaration;
  return definer && "params" in definer ? definer : undefined;
}
