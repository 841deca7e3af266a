// Links what an editor holds. Unlike a load it goes on after a fault, in the file itself and in what that imports.
import { caught, IrisError } from "../../../sandbox/errors.ts";
import { Scope } from "../../../sandbox/gate-scope.ts";
import { makeRule } from "../../../sandbox/manifest.ts";
import { loadPrimitives } from "../../guest/primitives.ts";
import { type LinkedModule, moduleOfBindings } from "../../lower/linked-module.ts";
import { type LoweringContext, lowerModule } from "../../lower/module.ts";
import { scopeOf } from "../../lower/scope.ts";
import type { Surroundings } from "../../resolve/names.ts";
import { Resolver } from "../../resolve/resolver.ts";
import type { Edition, ImportItem, Module, Span } from "../../syntax/tree.ts";
import { resolveItems } from "../check/analysis.ts";
import { Document } from "./document.ts";
import { type Fault, faultOf } from "./faults.ts";
import { parseAround, type Recovered } from "./recovery.ts";

/** What `iris test` puts in scope for a file with tests. */
export interface TestSetting {
  /** IRIS text that declares the assertions. */
  readonly prelude: string;
  readonly dependencies: readonly string[];
}

/** Where imports come from. That is for the runtime to say, which is above the tools. Refusals are IrisErrors. */
export interface Sources {
  /** That of the sources that name none. */
  readonly edition: Edition;
  readonly mostNesting: number;
  /** An IRIS file of the user's is a Document. Anything else comes linked. */
  find(from: ImportItem["from"], importer: Document): Promise<Document | LinkedModule>;
  read(path: string): Promise<Document>;
  /** The paths that an import could name, in the folder that `typed` ends in. */
  pathsFor(typed: string, importer: Document): Promise<readonly string[]>;
  testSettingOf?(syntax: Module): TestSetting | undefined;
}

export interface Unit extends Recovered {
  readonly document: Document;
  /** It has no bindings unless it loads. */
  readonly module: LinkedModule;
  /** Of a file with tests. */
  readonly isTested: boolean;
}

interface Way {
  /** The importers, outermost first. */
  readonly chain?: readonly string[];
  readonly base?: LinkedModule;
  readonly onUnknown?: Surroundings["onUnknown"];
}

/** The files as they are at one moment. */
export class Project {
  readonly #units = new Map<string, Unit>();

  /** `overrides` are texts that stand in for those of `sources`. */
  constructor(readonly sources: Sources, private readonly overrides: ReadonlyMap<string, Document> = new Map()) {}

  /** One that has been linked. */
  unitNamed(name: string): Unit | undefined {
    return this.#units.get(name);
  }

  async unitOf(document: Document, chain: readonly string[] = []): Promise<Unit> {
    const unit = this.#units.get(document.name) ??
      await this.link(this.overrides.get(document.name) ?? document, { chain });
    this.#units.set(document.name, unit);
    return unit;
  }

  /** The result is not kept, so this also serves for a draft of a document. */
  async link(document: Document, { chain = [], base, onUnknown }: Way): Promise<Unit> {
    const { source } = document;
    const recovered = parseAround(source, this.sources.edition);
    const { syntax } = recovered;
    const faults = [...recovered.faults, ...faultsOfRules(syntax)];
    const primitives = await loadPrimitives(syntax.edition, syntax.qualifiers);
    const scope = faults.length === 0 ? scopeOf(syntax, Scope.UNRESTRICTED) : Scope.UNRESTRICTED;
    const origin = { source, scope, primitives };
    const inner = [...chain, document.name];
    const setting = base || chain.length > 0 ? undefined : await this.#testBase(syntax, inner, faults);
    const imports: LinkedModule[] = [];
    for (const item of syntax.items) {
      if (item.kind !== "import") continue;
      imports.push(await this.#import(item, document, inner, faults) ?? moduleOfBindings([], origin));
    }
    const context = { origin, imports, base: base ?? setting, onUnknown };
    const module = (faults.length === 0 && !onUnknown ? lowered(syntax, context, faults) : undefined) ??
      resolved(syntax, context, faults);
    return { ...recovered, faults, document, module, isTested: setting !== undefined };
  }

  async #testBase(syntax: Module, chain: readonly string[], faults: Fault[]): Promise<LinkedModule | undefined> {
    try {
      const setting = this.sources.testSettingOf?.(syntax);
      if (setting === undefined) return undefined;
      let base = (await this.link(new Document("<assertions>", setting.prelude, false), { chain })).module;
      for (const path of setting.dependencies) {
        const read = await this.sources.read(path);
        const unit = await this.link(this.overrides.get(read.name) ?? read, { chain, base });
        if (!this.#units.has(read.name)) this.#units.set(read.name, unit);
        if (unit.faults.length > 0) faults.push(faultOfImport(path, unit, { start: 0, end: 0 }));
        base = unit.module;
      }
      return base;
    } catch (error) {
      if (!(error instanceof IrisError)) throw error;
      faults.push(faultOf(error, syntax.source));
    }
  }

  async #import(
    item: ImportItem,
    importer: Document,
    chain: readonly string[],
    faults: Fault[],
  ): Promise<LinkedModule | undefined> {
    try {
      const found = await this.sources.find(item.from, importer);
      if (!(found instanceof Document)) return found;
      if (chain.includes(found.name)) {
        const cycle = [...chain.slice(chain.indexOf(found.name)), found.name].join(" imports ");
        throw new IrisError("NameError", `imports go in a circle: ${cycle}; move what they share to another module`);
      }
      if (chain.length > this.sources.mostNesting) {
        throw new IrisError("RecursionLimit", `imports nest more than ${this.sources.mostNesting} deep; flatten them`);
      }
      const unit = await this.unitOf(found, chain);
      if (unit.faults.length > 0) faults.push(faultOfImport(item.from.text, unit, item));
      return unit.module;
    } catch (error) {
      if (!(error instanceof IrisError)) throw error;
      faults.push(faultOf(error, importer.source, item));
    }
  }
}

function faultOfImport(path: string, { faults, syntax }: Unit, { start, end }: Span): Fault {
  const first = faults.reduce((first, fault) => fault.start < first.start ? fault : first);
  const message = `"${path}" does not load: at line ${syntax.source.position(first.start).line}, ${first.message}`;
  return { ...first, message, start, end };
}

function faultsOfRules({ capabilities, source }: Module): Fault[] {
  return capabilities.flatMap(({ entries }) => entries).flatMap((entry) => {
    const rule = entry.name.text === "" ? undefined : caught(() => makeRule(entry.name.text, entry.pattern));
    return rule instanceof IrisError ? [faultOf(rule, source, entry)] : [];
  });
}

function lowered(syntax: Module, context: LoweringContext, faults: Fault[]): LinkedModule | undefined {
  const module = caught(() => lowerModule(syntax, context));
  if (!(module instanceof IrisError)) return module;
  faults.push(faultOf(module, syntax.source));
}

function resolved(syntax: Module, context: LoweringContext, faults: Fault[]): LinkedModule {
  const resolver = new Resolver(syntax, context);
  for (const error of resolveItems(resolver, syntax.items)) faults.push(faultOf(error, syntax.source));
  const { origin, imports, base } = context;
  return {
    syntax,
    origin,
    imports,
    base,
    bindings: [],
    namespace: resolver.namespace,
    resolution: resolver.resolution,
  };
}
