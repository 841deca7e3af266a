import type { ErrorCode, IrisError } from "../../sandbox/errors.ts";
import type { SourceFile } from "../../sandbox/source.ts";
import { GraphBuilder } from "../graph/builder.ts";
import type { PrimitiveTable } from "../graph/primitive-table.ts";
import type { Binder, Local, Meaning, Unknown } from "../resolve/meaning.ts";
import type { Reference, Resolution } from "../resolve/resolution.ts";
import type { TypeScope } from "../resolve/type-scope.ts";
import type { Literal, Type } from "../syntax/tree.ts";
import { makeStr } from "../values/text.ts";
import { Float, type Value } from "../values/value.ts";

/** What the bindings of one module are lowered against. */
export interface ModuleScope {
  readonly source: SourceFile;
  readonly primitives: PrimitiveTable;
  readonly resolution: Resolution;
  readonly types: TypeScope;
  /** Work for the end of the module, when every struct is known. */
  readonly deferred: (() => void)[];
}

/** Where a parameter or a local is in the graph. */
export interface Place {
  /** The node for one use of it. */
  readonly read: (at: number) => number;
  /** Its annotation, which tells which struct a field belongs to. */
  readonly type?: Type;
}

export function literalValue(literal: Literal): Value {
  if (literal.kind === "unit") return null;
  if (literal.kind === "float") return new Float(literal.value);
  return literal.kind === "string" ? makeStr(literal.value) : literal.value;
}

/** The state of lowering one top-level binding. */
export class Lowering {
  readonly graph: GraphBuilder = new GraphBuilder();
  readonly places: Map<Binder, Place> = new Map();
  /** How many lambdas and recursive groups enclose the current expression. */
  depth = 0;
  /** Has the answers for the refinements that the current definition borrows. */
  borrowed: Resolution | undefined = undefined;

  constructor(readonly module: ModuleScope, readonly name: string) {}

  error(code: ErrorCode, message: string, at: number): IrisError {
    return this.module.source.error(code, message, at, this.name);
  }

  /** Undefined unless it is a name, `Alias.name` or a constructor pattern. */
  meaningOf(reference: Reference): Exclude<Meaning, Unknown> | undefined {
    const meaning = this.borrowed?.meanings.get(reference) ?? this.module.resolution.meanings.get(reference);
    if (meaning?.kind === "unknown") throw this.error("NameError", meaning.message, meaning.span.start);
    return meaning;
  }

  placeOf({ binder }: Local): Place {
    return this.places.get(binder)!;
  }

  /** A use of the primitive of that name. */
  call(name: string, args: readonly number[], at: number): number {
    return this.graph.primitive(this.module.primitives.required(name), args, at);
  }
}
