import { clip, type ErrorCode, type IrisError } from "../../sandbox/errors.ts";
import type { SourceFile } from "../../sandbox/source.ts";
import { didYouMean } from "../../sandbox/suggest.ts";
import type { Primitive } from "../primitives/primitive.ts";
import { primitiveNamed, primitiveNames } from "../primitives/table.ts";
import type { Literal } from "../syntax/tree.ts";
import { makeStr } from "../values/text.ts";
import { ERR, Float, NONE, OK, SOME, type Value } from "../values/value.ts";
import { GraphBuilder } from "./builder.ts";
import { type Local, Locals } from "./locals.ts";
import type { Constructor, Entity } from "./module.ts";
import type { TypeScope } from "./type-scope.ts";

/** What the bindings of one module are lowered against. */
export interface ModuleScope {
  readonly source: SourceFile;
  readonly names: Map<string, Entity>;
  readonly types: TypeScope;
  readonly intrinsics: readonly Primitive[];
  /** Work for the end of the module, when every struct is known. */
  readonly deferred: (() => void)[];
  /** The names that the module defines anywhere, to explain a use that comes too early. */
  readonly definedLater: () => Iterable<string>;
}

export type Meaning =
  | Entity
  | { readonly kind: "local"; readonly local: Local }
  | { readonly kind: "primitive"; readonly primitive: Primitive };

const BUILT_IN_CONSTRUCTORS: ReadonlyMap<string, Constructor> = new Map([
  ["Some", { kind: "constructor", variant: SOME, fields: 1 }],
  ["None", { kind: "constructor", variant: NONE, fields: 0 }],
  ["Ok", { kind: "constructor", variant: OK, fields: 1 }],
  ["Err", { kind: "constructor", variant: ERR, fields: 1 }],
]);

export function literalValue(literal: Literal): Value {
  if (literal.kind === "unit") return null;
  if (literal.kind === "float") return new Float(literal.value);
  return literal.kind === "string" ? makeStr(literal.value) : literal.value;
}

/** The state of lowering one top-level binding. */
export class Lowering {
  readonly graph: GraphBuilder = new GraphBuilder();
  readonly locals: Locals = new Locals();
  /** How many lambdas and recursive groups enclose the current expression. */
  depth = 0;

  constructor(readonly module: ModuleScope, readonly name: string) {}

  error(code: ErrorCode, message: string, at: number): IrisError {
    return this.module.source.error(code, message, at, this.name);
  }

  meaningOf(name: string): Meaning | undefined {
    const local = this.locals.get(name);
    if (local) return { kind: "local", local };
    const entity = this.module.names.get(name);
    if (entity) return entity;
    const primitive = this.module.intrinsics.find((intrinsic) => intrinsic.name === name) ?? primitiveNamed(name);
    return primitive ? { kind: "primitive", primitive } : BUILT_IN_CONSTRUCTORS.get(name);
  }

  /** `alias` is the module in `Alias.name`. */
  resolve(name: string, at: number, alias?: string): Meaning {
    if (alias === undefined) return this.meaningOf(name) ?? this.#unknown(name, at);
    const entity = this.module.names.get(`${alias}.`);
    if (entity?.kind !== "module") throw this.error("NameError", `no module is imported as \`${clip(alias)}\``, at);
    const member = entity.module.names.get(name);
    if (member) return member;
    const hint = didYouMean(name, entity.module.names.keys());
    throw this.error("NameError", `the module \`${clip(alias)}\` has no \`${clip(name)}\`${hint}`, at);
  }

  #unknown(name: string, at: number): never {
    const hint = [...this.module.definedLater()].includes(name)
      ? "; it is defined further down, so move it up, or join the two with `let rec … and …`"
      : didYouMean(name, [...this.locals.names(), ...this.module.names.keys(), ...primitiveNames()]);
    throw this.error("NameError", `\`${clip(name)}\` is not defined${hint}`, at);
  }
}
