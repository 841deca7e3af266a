// What a REPL knows. Each entry is a module on top of the one before, and all share one sandbox.
import { realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { IrisError } from "../../../sandbox/errors.ts";
import { SourceFile } from "../../../sandbox/source.ts";
import { loadPrimitives } from "../../guest/primitives.ts";
import type { LinkedModule } from "../../lower/linked-module.ts";
import { parseExpression } from "../../syntax/parser.ts";
import type { Edition } from "../../syntax/tree.ts";
import { quote } from "../../values/show.ts";
import { quoteText } from "../../values/strict/show.ts";
import { editionOfModule, literalOf, UNIT_LITERALS, withConstant } from "../literal.ts";
import type { OpenModule, Workspace } from "../workspace.ts";
import { candidates } from "./completion.ts";
import { documentationOf } from "./documentation.ts";

export { classify, EntryBuffer } from "./entries.ts";

export const ENTRY_NAME = "<repl>";

/** `rules/vat-2024.iris` is imported as `Vat2024`. */
function aliasFor(path: string): string {
  const words = basename(path).replace(/\.\w+$/, "").match(/[a-z\d]+/gi) ?? [];
  const alias = words.map((word) => word[0].toUpperCase() + word.slice(1)).join("");
  return /^[A-Z]/.test(alias) ? alias : `Module${alias}`;
}

/** A function, or a constant with its value. */
export interface Defined {
  readonly name: string;
  readonly literal?: string;
}

/** An entry that fails leaves the names as they were. */
export class Session {
  readonly #workspace: Workspace;
  #top: OpenModule;

  private constructor(workspace: Workspace, empty: OpenModule) {
    this.#workspace = workspace;
    this.#top = empty;
  }

  static async open(workspace: Workspace): Promise<Session> {
    // Completion cannot wait for a namespace to load.
    await loadPrimitives(workspace.edition);
    return new Session(workspace, await workspace.load("", ENTRY_NAME));
  }

  /** That of the next entry: the workspace's, until an entry names another. */
  get edition(): Edition {
    return editionOfModule(this.#top);
  }

  documentation(name: string): string {
    return documentationOf(this.#top.module.origin.primitives, name);
  }

  has(name: string): boolean {
    return this.#top.module.namespace.values.has(name);
  }

  /** What the text before the cursor could become, and the part of it that those replace. */
  complete(line: string, commands: readonly string[]): [matches: string[], typed: string] {
    const [all, typed] = /^:\w*$/.test(line)
      ? [commands.map((name) => `:${name}`), line]
      : candidates(line, this.#top.module, this.#workspace);
    return [[...new Set(all.filter((candidate) => candidate.startsWith(typed)))].sort(), typed];
  }

  /** Gives the value as a literal, or null for Unit. Any other value becomes `it`. */
  async evaluate(text: string, signal: AbortSignal): Promise<string | null> {
    const source = new SourceFile(ENTRY_NAME, text);
    const next = await withConstant(this.#top, "it", parseExpression(source, this.edition), source);
    const literal = await literalOf(next, "it", signal);
    if (literal !== null) this.#top = next;
    return literal;
  }

  /** Constants are evaluated at once, so that effects happen in the order typed. */
  async define(text: string, signal: AbortSignal): Promise<Defined[]> {
    const realPath = join(realpathSync("."), ENTRY_NAME);
    const next = await this.#top.extend({ name: ENTRY_NAME, content: text, realPath });
    const edition = editionOfModule(next);
    await loadPrimitives(edition);
    const defined: Defined[] = [];
    for (const { name, arity, declaration } of next.module.bindings) {
      if (declaration === undefined) continue;
      if (arity > 0 || !("body" in declaration)) {
        defined.push({ name });
      } else if (name === "_") {
        const { source } = next.module.syntax!;
        await literalOf(await withConstant(next, "it", declaration.body, source), "it", signal);
      } else {
        defined.push({ name, literal: await literalOf(next, name, signal) ?? UNIT_LITERALS[edition] });
      }
    }
    this.#top = next;
    return defined;
  }

  /** Imports a file in any language, and gives the module and its alias. Nothing in it runs. */
  async load(path: string): Promise<{ alias: string; module: LinkedModule }> {
    const { realPath, importRoot } = await this.#workspace.projectFile(path);
    if (!this.#workspace.isLoadable(realPath)) {
      throw new IrisError("TypeError", `${path} is not an .iris, .iv, .aga, .agc or .rev file`);
    }
    const alias = aliasFor(path);
    // As an import, the file does not see the session's names, and its own `allow` binds it alone.
    const name = join(dirname(path), ENTRY_NAME);
    const content = `import ${(this.edition === 2 ? quoteText : quote)(`./${basename(realPath)}`)} as ${alias}`;
    try {
      const beside = join(dirname(realPath), ENTRY_NAME);
      this.#top = await this.#top.extend({ name, content, realPath: beside, importRoot });
    } catch (error) {
      if (error instanceof IrisError) error.trace = error.trace.filter(({ file }) => file !== name);
      throw error;
    }
    return { alias, module: this.#top.module.imports[0] };
  }

  async typeOf(text: string): Promise<string> {
    const { typeOfExpression } = await import("../check/check.ts");
    return typeOfExpression(this.#top.module, new SourceFile(ENTRY_NAME, text));
  }
}
