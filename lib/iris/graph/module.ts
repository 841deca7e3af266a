import type { Binding } from "../code/binding.ts";
import type { Origin } from "../code/code.ts";
import type { Primitive } from "../primitives/primitive.ts";
import type { Module, TypeItem } from "../syntax/tree.ts";
import type { Variant } from "../values/value.ts";
import type { TypeScope } from "./type-scope.ts";

export interface Constructor {
  readonly kind: "constructor";
  readonly variant: Variant;
  /** 0 with no payload; the item count for a tuple payload; else 1. */
  readonly fields: number;
  /** Undefined for the built-in Some, None, Ok and Err. */
  readonly declaration?: TypeItem;
}

/** What a top-level name can mean. */
export type Entity =
  | { readonly kind: "binding"; readonly binding: Binding }
  | Constructor
  | { readonly kind: "module"; readonly module: LinkedModule };

/** A module whose imports are resolved and whose bindings are graphs. It holds nothing of any plugin. */
export interface LinkedModule {
  /** Undefined for another guest's exports and for a stored fragment. */
  readonly syntax: Module | undefined;
  readonly origin: Origin;
  /** One for each import item, in order. */
  readonly imports: readonly LinkedModule[];
  /** A module whose names this one starts with, as a REPL line does. */
  readonly base?: LinkedModule;
  /** Its own, in order, shadowed ones included. */
  readonly bindings: readonly Binding[];
  /** Everything in scope at its end, which is what an importer gets. */
  readonly names: ReadonlyMap<string, Entity>;
  readonly types: TypeScope;
}

export interface LoweringContext {
  readonly origin: Origin;
  readonly imports: readonly LinkedModule[];
  readonly base?: LinkedModule;
  /** More primitives that names resolve to, for the runtime's own code. */
  readonly intrinsics?: readonly Primitive[];
}
