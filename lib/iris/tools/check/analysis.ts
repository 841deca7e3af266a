// Takes the modules of a plugin, imports first, through both passes of inference and the cost analysis.
import { caught, IrisError } from "../../../sandbox/errors.ts";
import { Scope } from "../../../sandbox/gate-scope.ts";
import type { SourceFile } from "../../../sandbox/source.ts";
import { atOnce, type Stages } from "../../../sandbox/stages.ts";
import { PrimitiveTable } from "../../graph/primitive-table.ts";
import { withImportHint } from "../../library/stdlib/hint.ts";
import { type LinkedModule, modulesOf } from "../../lower/linked-module.ts";
import { Resolver } from "../../resolve/resolver.ts";
import type { Expression, Item, Module } from "../../syntax/tree.ts";
import { forEachNode, type Node } from "../../syntax/walk.ts";
import { Annotations } from "./annotations.ts";
import { CostAnalysis } from "./cost/analysis.ts";
import { inferExpression, inferItem } from "./expressions.ts";
import { Findings } from "./findings.ts";
import { Inference } from "./inference.ts";
import { checkPermissions } from "./permissions.ts";
import { noteUnenforced } from "./refinements.ts";
import { Subject } from "./subject.ts";
import type { Type } from "./types.ts";

/** Source that does not load has imports, but no LinkedModule of its own. */
export interface Unlinked extends Pick<LinkedModule, "imports" | "base"> {
  readonly syntax: Pick<Module, "source" | "items">;
  readonly primitives: PrimitiveTable;
}

/** The most fuel that can be saved up. A module starts with it, unless it is tiny. */
const FUEL_IN_RESERVE = 30_000;
const STARTING_FUEL_PER_CHARACTER = 50;

export class Analysis {
  readonly findings: Findings = new Findings();
  readonly annotations: Annotations = new Annotations(this.findings);
  readonly actual: Inference = new Inference(false, this.annotations, this.findings);
  readonly declared: Inference = new Inference(true, this.annotations, this.findings);
  readonly #costs = new CostAnalysis(this.findings);
  readonly #analysed = new Set<LinkedModule>();

  /** Analyses a module and all that it imports. */
  module(root: LinkedModule): void {
    atOnce(this.moduleInStages(root));
  }

  *moduleInStages(root: LinkedModule): Stages {
    for (const module of modulesOf(root)) {
      const { syntax, origin, namespace } = module;
      if (syntax === undefined || this.#analysed.has(module)) continue;
      this.#analysed.add(module);
      // The built-in library is not the user's to mend.
      if (!origin.isLibrary) this.findings.include(syntax.source);
      yield* this.#items(new Subject(syntax.source, syntax.items, origin.primitives, module), syntax.items);
      noteUnenforced(this.findings, syntax, namespace.types);
      yield;
      checkPermissions(this.findings, module);
    }
  }

  /** Only the pass that trusts annotations, for a tool that wants the types and none of the findings. */
  types(root: LinkedModule): void {
    for (const module of modulesOf(root)) {
      const { syntax, origin } = module;
      if (syntax === undefined) continue;
      const subject = new Subject(syntax.source, syntax.items, origin.primitives, module);
      this.annotations.read(subject);
      atOnce(inferring(this.declared, subject, syntax.items));
    }
  }

  unlinked(unlinked: Unlinked): void {
    const { source, items } = unlinked.syntax;
    const resolver = this.#resolverFor(unlinked);
    // An ill-formed type is refused, which loading reports.
    resolveItems(resolver, items);
    atOnce(this.#items(new Subject(source, items, unlinked.primitives, resolver), items));
  }

  /** The type of an expression that sees the names of `base`, trusting annotations. */
  expression(
    source: SourceFile,
    expression: Expression,
    base: LinkedModule | undefined,
    primitives: PrimitiveTable,
  ): Type {
    const resolver = this.#resolverFor({ syntax: { source, items: [] }, imports: [], base, primitives });
    resolver.expression(expression);
    const subject = new Subject(source, [expression], primitives, resolver);
    this.#read(subject);
    const [, type] = [this.actual, this.declared].map((inference) => {
      enter(inference, subject, FUEL_IN_RESERVE);
      return inferExpression(inference, expression);
    });
    return type;
  }

  /** Analyses what the source builds on, too. */
  #resolverFor({ syntax, imports, base, primitives }: Unlinked): Resolver {
    for (const module of [...base ? [base] : [], ...imports]) this.module(module);
    this.findings.include(syntax.source);
    const origin = { source: syntax.source, scope: Scope.UNRESTRICTED, primitives };
    return new Resolver(syntax, { origin, imports, base });
  }

  /** Loading stops at the first unknown name, but all are reported here. */
  #read(subject: Subject): void {
    // Nothing enforces the refinements of a class's methods, so their names are never looked up.
    const unused = new Set<Node>();
    forEachNode(subject.roots.filter(({ kind }) => kind === "class"), (node) => unused.add(node));
    for (const [reference, meaning] of subject.resolution.meanings) {
      if (meaning.kind !== "unknown" || unused.has(reference)) continue;
      const message = subject.edition === 1 ? withImportHint(meaning.message) : meaning.message;
      this.findings.add({ severity: "error", code: "NameError", message, source: subject.source, span: meaning.span });
    }
    this.annotations.read(subject);
  }

  *#items(subject: Subject, items: readonly Item[]): Stages {
    yield;
    this.#read(subject);
    for (const inference of [this.actual, this.declared]) yield* inferring(inference, subject, items);
    yield* this.#costs.module(subject, items);
  }
}

function* inferring(inference: Inference, subject: Subject, items: readonly Item[]): Stages {
  inference.fuel += Math.min(FUEL_IN_RESERVE, STARTING_FUEL_PER_CHARACTER * subject.source.text.length);
  for (const item of items) {
    yield;
    enter(inference, subject, item.end - item.start);
    inferItem(inference, item);
  }
}

function enter(inference: Inference, subject: Subject, characters: number): void {
  inference.place = { subject, frame: inference.globals, region: { isBranch: false, isOpen: true } };
  // Each character of source pays for walking one again, which keeps the whole check linear.
  inference.fuel = Math.min(inference.fuel, FUEL_IN_RESERVE) + characters;
}

/** Resolves items that are not going to be lowered. Gives the errors of the ill-formed types. */
export function resolveItems(resolver: Resolver, items: readonly Item[]): IrisError[] {
  const { types } = resolver.namespace;
  // It is the lowering that makes known the structs that no declaration names.
  const addStructs = (item: Item): void =>
    forEachNode(item, (node) => {
      if (node.kind !== "struct") return;
      if (node.fields.every((field) => "value" in field)) types.structOfLiteral(node.fields);
      else types.addStruct("", node.fields);
    });
  return items.flatMap((item) => [caught(() => resolver.item(item)), caught(() => addStructs(item))])
    .filter((result) => result instanceof IrisError);
}
