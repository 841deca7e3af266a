// What a REPL knows. Each entry is a module on top of the one before, and all share one sandbox.
import { realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { IrisError, type Plugin } from "../../../mod.ts";
import type { LinkedModule } from "../../iris/lower/linked-module.ts";
import { parseExpression } from "../../iris/syntax/parser.ts";
import { quote } from "../../iris/values/show.ts";
import { isLoadable } from "../../runtime/link/languages.ts";
import { LocalPlugin } from "../../runtime/plugin.ts";
import { SourceFile } from "../../sandbox/source.ts";
import { moduleOf } from "../inspect.ts";
import { literalOf, withConstant } from "../literal.ts";
import { projectUnit } from "../project.ts";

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
  #plugin: Plugin;

  /** `plugin` is an empty IRIS one. */
  constructor(plugin: Plugin) {
    this.#plugin = plugin;
  }

  get module(): LinkedModule {
    return moduleOf(this.#plugin)!;
  }

  /** Gives the value as a literal, or null for Unit. Any other value becomes `it`. */
  async evaluate(text: string, signal: AbortSignal): Promise<string | null> {
    const source = new SourceFile(ENTRY_NAME, text);
    const next = await withConstant(this.#plugin, "it", parseExpression(source), source);
    const literal = await literalOf(next, "it", signal);
    if (literal !== null) this.#plugin = next;
    return literal;
  }

  /** Constants are evaluated at once, so that effects happen in the order typed. */
  async define(text: string, signal: AbortSignal): Promise<Defined[]> {
    const realPath = join(realpathSync("."), ENTRY_NAME);
    const next = await LocalPlugin.extend(this.#plugin, { name: ENTRY_NAME, content: text, realPath });
    const defined: Defined[] = [];
    for (const { name, arity, declaration } of moduleOf(next)!.bindings) {
      if (declaration === undefined) continue;
      if (arity > 0 || !("body" in declaration)) {
        defined.push({ name });
      } else if (name === "_") {
        const { source } = moduleOf(next)!.syntax!;
        await literalOf(await withConstant(next, "it", declaration.body, source), "it", signal);
      } else {
        defined.push({ name, literal: await literalOf(next, name, signal) ?? "()" });
      }
    }
    this.#plugin = next;
    return defined;
  }

  /** Imports a file in any language, and gives the module and its alias. Nothing in it runs. */
  async load(path: string): Promise<{ alias: string; module: LinkedModule }> {
    const { realPath, importRoot } = await projectUnit(path);
    if (!isLoadable(realPath!)) {
      throw new IrisError("TypeError", `${path} is not an .iris, .iv, .aga, .agc or .rev file`);
    }
    const alias = aliasFor(path);
    // As an import, the file does not see the session's names, and its own `allow` binds it alone.
    const name = join(dirname(path), ENTRY_NAME);
    const content = `import ${quote(`./${basename(realPath!)}`)} as ${alias}`;
    try {
      const beside = join(dirname(realPath!), ENTRY_NAME);
      this.#plugin = await LocalPlugin.extend(this.#plugin, { name, content, realPath: beside, importRoot });
    } catch (error) {
      if (error instanceof IrisError) error.trace = error.trace.filter(({ file }) => file !== name);
      throw error;
    }
    return { alias, module: this.module.imports[0] };
  }

  async typeOf(text: string): Promise<string> {
    const { typeOfExpression } = await import("../../iris/tools/check/check.ts");
    return typeOfExpression(this.module, new SourceFile(ENTRY_NAME, text));
  }
}
