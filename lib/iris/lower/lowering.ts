import { clip, type ErrorCode, type IrisError } from "../../sandbox/errors.ts";
import type { SourceFile } from "../../sandbox/source.ts";
import { GraphBuilder } from "../graph/builder.ts";
import type { PrimitiveTable } from "../graph/primitive-table.ts";
import type { Binder, Local, Meaning, Unknown } from "../resolve/meaning.ts";
import type { Reference, Resolution } from "../resolve/resolution.ts";
import type { TypeScope } from "../resolve/type-scope.ts";
import { commentHint } from "../syntax/hints.ts";
import type { Definition, Expression, Literal, Span, Type } from "../syntax/tree.ts";
import { isAccess } from "../syntax/walk.ts";
import { makeStr } from "../values/text.ts";
import { Float, type Value } from "../values/value.ts";
import type { Instrument } from "./instrument.ts";

/** A Project node that reads a field which no struct has declared so far. */
export interface UnplacedField {
  readonly name: string;
  index: number;
}

/** What the bindings of one module are lowered against. */
export interface ModuleScope {
  readonly source: SourceFile;
  readonly primitives: PrimitiveTable;
  readonly resolution: Resolution;
  readonly types: TypeScope;
  /** Their indexes are filled in at the end of the module, when every struct is known. */
  readonly unplacedFields: UnplacedField[];
  /** The functions that give a Bool whenever they give anything. */
  readonly predicates: Set<Definition>;
  readonly instrument?: Instrument;
}

/** Where a parameter or a local is in the graph. */
export interface Place {
  /** The node for one use of it. */
  readonly read: (at: number) => number;
  /** Its annotation, which tells which struct a field belongs to. */
  readonly type?: Type;
}

const LONGEST_QUOTE = 80;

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

  /** Whether the code is in edition 2. */
  get isStrict(): boolean {
    return this.module.primitives.edition === 2;
  }

  error(code: ErrorCode, message: string, at: number): IrisError {
    return this.module.source.error(code, message, at, this.name);
  }

  /** Undefined unless it is a name, `Alias.name` or a constructor pattern. */
  meaningOf(reference: Reference): Exclude<Meaning, Unknown> | undefined {
    const meaning = this.borrowed?.meanings.get(reference) ?? this.module.resolution.meanings.get(reference);
    if (meaning?.kind !== "unknown") return meaning;
    const { message, span: { start } } = meaning;
    const hint = this.isStrict ? commentHint(this.module.source, start) : undefined;
    throw this.error("NameError", hint === undefined ? message : `${message} (${hint})`, start);
  }

  placeOf({ binder }: Local): Place {
    return this.places.get(binder)!;
  }

  /** A use of the primitive of that name. */
  call(name: string, args: readonly number[], at: number): number {
    return this.graph.primitive(this.module.primitives.required(name), args, at);
  }

  /** As the source has it, for a message. */
  textOf({ start, end }: Span): string {
    const written = this.module.source.text.slice(start, Math.min(end, start + 2 * LONGEST_QUOTE));
    return clip(written.replace(/\s+/g, " "), LONGEST_QUOTE);
  }

  /** Notes which of a primitive's operands were read from a field, so that its errors can name them. */
  noteFields(node: number, operands: readonly (Expression | undefined)[]): number {
    if (!this.isStrict || !operands.some(isAccess)) return node;
    const note = operands.map((operand) => isAccess(operand) ? this.textOf(operand) : "").join("\n");
    return this.graph.amend(node, { note });
  }
}
