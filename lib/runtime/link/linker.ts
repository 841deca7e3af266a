// Loads an IRIS module with all that it imports, in any language.
import { HAS_EDITION_2 } from "../../iris/boundary/json-form.ts";
import { moduleOfExports } from "../../iris/guest/foreign-module.ts";
import { loadPrimitives, PRIMITIVES } from "../../iris/guest/primitives.ts";
import { type LinkedModule, preparePrimitives } from "../../iris/lower/linked-module.ts";
import { loweringModule } from "../../iris/lower/module.ts";
import { scopeOf } from "../../iris/lower/scope.ts";
import { parsingModule } from "../../iris/syntax/parser.ts";
import type { ImportItem } from "../../iris/syntax/tree.ts";
import type { Instrumenter, Lower } from "../../iris/tools/workspace.ts";
import { decodingSource } from "../../sandbox/decode.ts";
import { IrisError } from "../../sandbox/errors.ts";
import type { Scope } from "../../sandbox/gate.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { Slot } from "../../sandbox/slot.ts";
import { Job } from "../../sandbox/stages.ts";
import { MODULES, TOOLS, USUAL_EDITION } from "../options.ts";
import { ALAN_LIBRARY, loadAlanLibrary, otherGuestFor } from "./languages.ts";
import { cachedModule, cacheModule } from "./module-cache.ts";
import { MAX_SOURCE_BYTES, type Unit, unitsOfImports } from "./sources.ts";

export const MAX_IMPORT_DEPTH = 64;
export const MAX_IMPORTS = 4096;
/** For all the IRIS text of one plugin, which takes about a hundred times its size in memory. */
export const MAX_IRIS_CHARACTERS = 2 ** 21;
/** Each import copies the names that it brings. */
const MAX_IMPORTED_NAMES = 2 ** 21;

/** On the host. Its plugins' modules then neither come from the module cache nor enter it. */
export const INSTRUMENTER: Slot<Instrumenter> = new Slot();

/** Remote jobs hold these in the keys of their imports, so they must stay as they are. */
const identityOf = (unit: Unit): string => unit.realPath ?? `${unit.provider ?? "given"}:${unit.name}`;

/** A stored fragment imports what it did when it was stored, whatever its text names. */
function storedImport({ fragment }: Unit, index: number): ImportItem["from"] | undefined {
  const address = fragment?.imports[index];
  if (address === undefined) return undefined;
  return address.startsWith("#") ? { kind: "hash", text: address.slice(1) } : { kind: "path", text: address };
}

function tooMuch(what: string): IrisError {
  return new IrisError("MemoryLimit", `a plugin, with its imports, can have at most ${what}; split it up`);
}

/** Links one plugin. */
export class Linker {
  readonly #sandbox: Sandbox;
  readonly #job: Job;
  /** The modules being linked, the plugin's own first. */
  readonly #chain: Unit[] = [];
  /** A module is linked once for each scope that it is imported in. */
  readonly #linked = new Map<Scope, Map<string, LinkedModule>>();
  readonly #totals = { imports: 0, bytes: 0, characters: 0, names: 0 };
  readonly #found: Map<string, Unit> | undefined;

  constructor(sandbox: Sandbox, found?: Map<string, Unit>) {
    this.#sandbox = sandbox;
    this.#job = new Job(sandbox.share);
    this.#found = found;
  }

  /** Finds a source once for a plugin, so that its workers link what the host did. */
  async found(key: string, find: () => Promise<Unit>): Promise<Unit> {
    const unit = this.#found?.get(key) ?? await find();
    this.#found?.set(key, unit);
    return unit;
  }

  /** With `base`, the module starts with that one's names, as a line of the REPL does. `lower` is for it alone. */
  async link(unit: Unit, outer: Scope, base?: LinkedModule, lower?: Lower): Promise<LinkedModule> {
    const { engine } = this.#sandbox.host;
    const source = await this.#job.run(decodingSource(unit.name, unit.content));
    this.#totals.characters += source.text.length;
    if (this.#totals.characters > MAX_IRIS_CHARACTERS) throw tooMuch(`${MAX_IRIS_CHARACTERS >> 20} MB of IRIS source`);
    const isLibrary = unit.provider === "library";
    const usual = isLibrary
      ? 1
      : unit.edition ?? base?.origin.primitives.edition ?? USUAL_EDITION.get(this.#sandbox) ?? 1;
    const tools = isLibrary ? undefined : TOOLS.get(this.#sandbox);
    const instrumenter = INSTRUMENTER.get(this.#sandbox.host);
    const usesCache = base === undefined && instrumenter === undefined;
    const cached = usesCache ? cachedModule(source, outer, engine, usual, tools) : undefined;
    const syntax = cached?.syntax ?? await this.#job.run(parsingModule(source, usual));
    if (syntax.edition === 2) HAS_EDITION_2.set(this.#sandbox, true);
    const primitives = cached || syntax.edition === 1 ? PRIMITIVES : await loadPrimitives(2, syntax.qualifiers);
    const origin = cached?.origin ?? { source, scope: scopeOf(syntax, outer), primitives, tools, isLibrary };

    const imports: LinkedModule[] = [];
    this.#chain.push(unit);
    for (const item of syntax.items) {
      if (item.kind !== "import") continue;
      try {
        imports.push(await this.#import(storedImport(unit, imports.length) ?? item.from, unit, origin.scope));
      } catch (error) {
        throw error instanceof IrisError ? source.locate(error, item.start) : error;
      }
    }
    this.#chain.pop();

    if (cached?.imports.every((imported, index) => imported === imports[index])) return cached;
    let module: LinkedModule;
    try {
      const context = { origin, imports, base, instrument: instrumenter?.(syntax, unit) };
      module = lower?.(syntax, context) ?? await this.#job.run(loweringModule(syntax, context));
    } catch (error) {
      if (error instanceof IrisError && error.code === "NameError" && syntax.edition === 1) {
        error.message = (await import("../../iris/library/stdlib/hint.ts")).withImportHint(error.message);
      }
      throw error;
    }
    await preparePrimitives(module);
    if (usesCache) cacheModule(module, outer, engine);
    return module;
  }

  /** One import by itself, for a tool that reads the importer in its own way. */
  linkImport(from: ImportItem["from"], importer: Unit, scope: Scope): Promise<LinkedModule> {
    this.#chain.push(importer);
    return this.#import(from, importer, scope);
  }

  async #import(from: ImportItem["from"], importer: Unit, scope: Scope): Promise<LinkedModule> {
    if (++this.#totals.imports > MAX_IMPORTS) throw tooMuch(`${MAX_IMPORTS} imports`);
    if (this.#chain.length > MAX_IMPORT_DEPTH) {
      throw new IrisError("RecursionLimit", `imports nest more than ${MAX_IMPORT_DEPTH} deep; flatten them`);
    }
    const module = from.kind === "hash"
      ? await this.#importFragment(from.text, scope)
      : await this.#importPath(from.text, importer.fragment ? { ...importer, provider: "library" } : importer, scope);
    await this.#job.pause();
    this.#totals.names += module.namespace.size;
    if (this.#totals.names > MAX_IMPORTED_NAMES) throw tooMuch(`${MAX_IMPORTED_NAMES} imported names`);
    return module;
  }

  async #importFragment(hash: string, scope: Scope): Promise<LinkedModule> {
    const find = async (): Promise<Unit> =>
      (await import("../store/fragments.ts")).readFragment(hash, this.#sandbox.host);
    const unit = await this.found(`#${hash}`, find);
    return await this.#once(scope, `#${unit.fragment!.id}`, () => this.#linkImport(unit, scope));
  }

  async #importPath(path: string, importer: Unit, scope: Scope): Promise<LinkedModule> {
    const { findImport } = await import("./import-paths.ts");
    const find = (): Promise<Unit> => findImport(path, importer, this.#chain[0], MODULES.get(this.#sandbox.host));
    const unit = await this.found(`${identityOf(importer)}\0${path}`, find);
    const start = this.#chain.findIndex((open) => identityOf(open) === identityOf(unit));
    if (start >= 0) {
      const cycle = [...this.#chain.slice(start), unit].map(({ name }) => name).join(" imports ");
      throw new IrisError("NameError", `imports go in a circle: ${cycle}; move what they share to another module`);
    }
    return await this.#once(scope, identityOf(unit), () => this.#linkImport(unit, scope));
  }

  async #linkImport(unit: Unit, scope: Scope): Promise<LinkedModule> {
    const module = await this.#linkAnyLanguage(unit, scope);
    if (module.syntax === undefined || unit.provider === "library") unitsOfImports.set(module, unit);
    return module;
  }

  async #linkAnyLanguage(unit: Unit, scope: Scope): Promise<LinkedModule> {
    this.#totals.bytes += unit.content.length;
    if (this.#totals.bytes > MAX_SOURCE_BYTES) throw tooMuch(`${MAX_SOURCE_BYTES >> 20} MB of imported source`);
    if (unit.provider === "library" && unit.name === ALAN_LIBRARY) {
      return moduleOfExports(await loadAlanLibrary(), scope, true);
    }
    const loader = await otherGuestFor(unit.name);
    if (loader === undefined) return await this.link(unit, scope);
    const guest = await loader(unit, this.#sandbox);
    return moduleOfExports(guest.exports?.() ?? [], scope);
  }

  async #once(scope: Scope, identity: string, link: () => Promise<LinkedModule>): Promise<LinkedModule> {
    let inScope = this.#linked.get(scope);
    if (inScope === undefined) this.#linked.set(scope, inScope = new Map());
    let module = inScope.get(identity);
    if (module === undefined) inScope.set(identity, module = await link());
    return module;
  }
}
