// Takes the modules of a plugin, imports first, through name resolution, both passes of inference and the cost analysis.
import type { SourceFile } from "../../../sandbox/source.ts";
import { type LinkedModule, modulesOf } from "../../lower/linked-module.ts";
import type { Expression, Item, Module } from "../../syntax/tree.ts";
import { CostAnalysis } from "./cost/analysis.ts";
import { inferExpression } from "./expressions.ts";
import { inferStruct } from "./fields.ts";
import { Findings } from "./findings.ts";
import { inferDefinitions, inferRefinements } from "./functions.ts";
import { Inference } from "./inference.ts";
import { Layouts } from "./layouts.ts";
import { Namespace, namespaceOfForeign, Resolution, Resolver } from "./names.ts";
import { checkPermissions } from "./permissions.ts";
import { noteUnenforced } from "./refinements.ts";
import type { Type } from "./types.ts";

/** A module to check. Source that does not load has imports but no LinkedModule of its own. */
export interface Subject {
  readonly syntax: Module;
  readonly imports: readonly LinkedModule[];
  readonly base?: LinkedModule;
}

interface Analysed {
  readonly namespace: Namespace;
  readonly layouts: Layouts;
}

/** The most fuel that can be saved up. A module starts with it, unless it is tiny. */
const FUEL_IN_RESERVE = 30_000;
const STARTING_FUEL_PER_CHARACTER = 50;

export class Analysis {
  readonly findings: Findings = new Findings();
  readonly resolution: Resolution = new Resolution();
  readonly actual: Inference = new Inference(false, this.resolution, this.findings);
  readonly declared: Inference = new Inference(true, this.resolution, this.findings);
  readonly #costs = new CostAnalysis(this.resolution, this.findings);
  readonly #analysed = new Map<LinkedModule, Analysed>();

  /** Analyses a module and all that it imports, and gives the names at its end. */
  module(root: LinkedModule): Namespace {
    for (const module of modulesOf(root)) {
      if (this.#analysed.has(module)) continue;
      const { syntax } = module;
      // The built-in library is not the user's to mend.
      if (syntax && !module.origin.isLibrary) this.findings.include(syntax.source);
      const analysed = syntax
        ? this.#analyse({ ...module, syntax }, module)
        : { namespace: namespaceOfForeign(module), layouts: new Layouts(undefined, undefined, []) };
      this.#analysed.set(module, analysed);
    }
    return this.#analysed.get(root)!.namespace;
  }

  unlinked(subject: Subject): void {
    if (subject.base) this.module(subject.base);
    for (const imported of subject.imports) this.module(imported);
    this.findings.include(subject.syntax.source);
    this.#analyse(subject, undefined);
  }

  /** The type of an expression that sees the names of `module`, trusting annotations. */
  expression(source: SourceFile, expression: Expression, module: LinkedModule | undefined): Type {
    const namespace = module ? this.module(module) : new Namespace();
    const layouts = new Layouts(undefined, undefined, module ? [this.#analysed.get(module)!.layouts] : []);
    this.findings.include(source);
    new Resolver(namespace, source, this.resolution, this.findings).expression(expression);
    const [, type] = [this.actual, this.declared].map((inference) => {
      enter(inference, source, layouts, FUEL_IN_RESERVE);
      return inferExpression(inference, expression);
    });
    return type;
  }

  #analyse({ syntax, imports, base }: Subject, linked: LinkedModule | undefined): Analysed {
    const { source, items } = syntax;
    const inherited = [...base ? [base] : [], ...imports].map((module) => this.#analysed.get(module)!);
    const namespace = new Namespace();
    if (base) namespace.include(inherited[0].namespace);
    const imported = imports.map((module) => this.#analysed.get(module)!.namespace);
    new Resolver(namespace, source, this.resolution, this.findings).module(syntax, imported);

    const layouts = new Layouts(syntax, linked, inherited.map((each) => each.layouts));
    for (const inference of [this.actual, this.declared]) {
      inference.fuel += Math.min(FUEL_IN_RESERVE, STARTING_FUEL_PER_CHARACTER * source.text.length);
      for (const item of items) {
        enter(inference, source, layouts, item.end - item.start);
        inferItem(inference, item);
      }
    }
    this.#costs.module(syntax);
    if (linked) {
      noteUnenforced(this.findings, syntax, linked.namespace.types);
      checkPermissions(this.findings, linked);
    }
    return { namespace, layouts };
  }
}

function enter(inference: Inference, source: SourceFile, layouts: Layouts, characters: number): void {
  inference.place = { source, layouts, frame: inference.globals, region: { isBranch: false, isOpen: true } };
  // Each character of source pays for walking one again, which keeps the whole check linear.
  inference.fuel = Math.min(inference.fuel, FUEL_IN_RESERVE) + characters;
}

function inferItem(inference: Inference, item: Item): void {
  if (item.kind === "let") inferDefinitions(inference, item);
  else if (item.kind === "instance") inference.bind(item, inferStruct(inference, item.methods));
  else if (item.kind === "type" || item.kind === "val") inferRefinements(inference, item);
}
