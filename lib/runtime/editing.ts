// The way into the language service, for the language server and the playground. It bundles for a browser.
import { STDLIB_MODULES } from "../iris/library/stdlib/index.ts";
import type { LinkedModule } from "../iris/lower/linked-module.ts";
import type { Edition, ImportItem } from "../iris/syntax/tree.ts";
import { Analysis, Document, type Sources } from "../iris/tools/editor/editor.ts";
import { builtin } from "../platform/process.ts";
import { decodeBytes } from "../sandbox/decode.ts";
import { Gate, Scope } from "../sandbox/gate.ts";
import { DEFAULT_LIMITS } from "../sandbox/limits.ts";
import { Host, Sandbox } from "../sandbox/sandbox.ts";
import { findImport, isInside } from "./link/import-paths.ts";
import { isLoadable, isOtherGuest } from "./link/languages.ts";
import { Linker, MAX_IMPORT_DEPTH } from "./link/linker.ts";
import { readSource, type Unit } from "./link/sources.ts";
import { STORE } from "./options.ts";

export type { Analysis };

export interface AnalyseOptions {
  readonly name?: string;
  /** That of the sources that name none. The default is 1. */
  readonly edition?: Edition;
  /** The real path of the text's file, which need not exist yet. Without it, only the library can be imported. */
  readonly path?: string;
  /** The real path of the folder that imports must stay under. The default is the file's own. */
  readonly importRoot?: string;
  /** By real path, texts that stand in for what is on the disk. */
  readonly open?: ReadonlyMap<string, string>;
  /** Where `import #hash` looks. */
  readonly store?: string;
  readonly testSettingOf?: Sources["testSettingOf"];
}

class EditedSources implements Sources {
  readonly edition: Edition;
  readonly mostNesting = MAX_IMPORT_DEPTH;
  readonly testSettingOf: Sources["testSettingOf"];
  readonly #options: AnalyseOptions;
  readonly #linked = new Map<string, Promise<LinkedModule>>();

  constructor(options: AnalyseOptions) {
    this.#options = options;
    this.edition = options.edition ?? 1;
    this.testSettingOf = options.testSettingOf;
  }

  async find(from: ImportItem["from"], document: Document): Promise<Document | LinkedModule> {
    const importer = this.#unitOf(document);
    if (from.kind === "hash") return await this.#link(from, importer);
    const unsaved = this.#beside(document, from.text);
    if (unsaved !== undefined && this.#options.open?.has(unsaved)) return await this.read(unsaved);
    const unit = await findImport(from.text, importer, importer);
    if (unit.realPath === undefined || isOtherGuest(unit.name)) return await this.#link(from, importer);
    return this.#documentOf(unit.realPath, unit.content);
  }

  async read(path: string): Promise<Document> {
    if (this.#options.open?.has(path)) return this.#documentOf(path, "");
    const { realPath, content } = await readSource(path);
    return this.#documentOf(realPath, content);
  }

  async pathsFor(typed: string, importer: Document): Promise<string[]> {
    const prefix = typed.slice(0, typed.lastIndexOf("/") + 1);
    const folder = this.#beside(importer, prefix);
    const entries = folder === undefined
      ? []
      : await builtin("node:fs/promises").readdir(folder, { withFileTypes: true }).catch(() => []);
    const names = entries.filter(({ name }) => !name.startsWith(".") && name !== "node_modules").flatMap((entry) =>
      entry.isDirectory() ? [`${entry.name}/`] : isLoadable(entry.name) ? [entry.name] : []
    );
    const paths = names.map((name) => prefix + name).filter((path) => this.#beside(importer, path) !== importer.name);
    return [...paths, ...STDLIB_MODULES.map((name) => `stdlib/${name}.iris`)];
  }

  #documentOf(path: string, saved: string | Uint8Array): Document {
    const text = this.#options.open?.get(path) ?? (typeof saved === "string" ? saved : decodeBytes(path, saved));
    return new Document(path, text, true);
  }

  #unitOf({ name, isFile }: Document): Unit {
    if (!isFile) return { name, content: "" };
    const importRoot = this.#options.importRoot ?? builtin("node:path").dirname(this.#options.path ?? name);
    return { name, content: "", realPath: name, importRoot };
  }

  /** Undefined if the document cannot import from there. */
  #beside(document: Document, path: string): string | undefined {
    const { realPath, importRoot } = this.#unitOf(document);
    if (realPath === undefined) return undefined;
    const wanted = builtin("node:path").resolve(realPath, "..", path);
    return isInside(importRoot!, wanted) ? wanted : undefined;
  }

  /** In a sandbox that grants nothing, and in which nothing is ever called. */
  #link(from: ImportItem["from"], importer: Unit): Promise<LinkedModule> {
    const key = JSON.stringify([importer.name, from]);
    if (!this.#linked.has(key)) {
      const host = new Host();
      if (this.#options.store !== undefined) STORE.set(host, this.#options.store);
      const sandbox = new Sandbox(host, new Gate(undefined), importer.name, DEFAULT_LIMITS);
      this.#linked.set(key, new Linker(sandbox).linkImport(from, importer, Scope.UNRESTRICTED));
    }
    return this.#linked.get(key)!;
  }
}

/** Analyses IRIS text, whether or not it parses. Nothing runs. Offsets count UTF-16 units of `text`. */
export async function analyse(text: string, options: AnalyseOptions = {}): Promise<Analysis> {
  const { path, name = "plugin.iris" } = options;
  return await Analysis.of(new Document(path ?? name, text, path !== undefined), new EditedSources(options));
}
