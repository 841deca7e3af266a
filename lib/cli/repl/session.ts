// What a REPL knows. Each entry is a module on top of the one before, and all share one sandbox.
import { realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { IrisError, type Plugin } from "../../../mod.ts";
import { lowerModule } from "../../iris/graph/lower-module.ts";
import type { LinkedModule } from "../../iris/graph/module.ts";
import type { Primitive } from "../../iris/primitives/primitive.ts";
import { parseExpression } from "../../iris/syntax/parser.ts";
import type { Expression, Module } from "../../iris/syntax/tree.ts";
import { quote, show } from "../../iris/values/show.ts";
import { makeStr } from "../../iris/values/text.ts";
import { isLoadable } from "../../runtime/languages.ts";
import { LocalPlugin } from "../../runtime/plugin.ts";
import { SourceFile } from "../../sandbox/source.ts";
import { moduleOf } from "../inspect.ts";
import { projectUnit } from "../project.ts";

export const ENTRY_NAME = "<repl>";

/** No identifier has this name, so nothing that the user defines can hide it. */
const SHOW: Primitive = {
  name: "<show>",
  arity: 1,
  type: "Any",
  cost: "linear",
  doc: "",
  run: (call, value) => value === null ? null : makeStr(show(call, value)),
};

const NOWHERE = { start: 0, end: 0 };
const named = (name: string): Expression => ({ ...NOWHERE, kind: "name", name });

/** The module `let NAME = BODY`, in which the body keeps its own positions. */
function moduleDefining(name: string, body: Expression, source: SourceFile): Module {
  const definition = { ...NOWHERE, name: { ...NOWHERE, text: name }, params: [], requires: [], ensures: [], body };
  const item = { ...NOWHERE, kind: "let", recursive: false, definitions: [definition] } as const;
  return { source, capabilities: [], items: [item], comments: [] };
}

function extendedBy(plugin: Plugin, module: Module): Promise<Plugin> {
  return LocalPlugin.extend(
    plugin,
    { name: ENTRY_NAME, content: "" },
    (_, { origin, ...context }) =>
      lowerModule(module, { ...context, origin: { ...origin, source: module.source }, intrinsics: [SHOW] }),
  );
}

/** A constant as an IRIS literal, or null for Unit. */
async function literalOf(plugin: Plugin, name: string, signal: AbortSignal): Promise<string | null> {
  const source = new SourceFile(SHOW.name, "");
  const body: Expression = { ...NOWHERE, kind: "apply", callee: named(SHOW.name), args: [named(name)] };
  const showing = await extendedBy(plugin, moduleDefining("shown", body, source));
  try {
    return await showing.call("shown", [], { signal }) as string | null;
  } catch (error) {
    if (error instanceof IrisError) {
      error.trace = error.trace.filter(({ file }) => file !== source.name);
    }
    throw error;
  }
}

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
    const next = await extendedBy(this.#plugin, moduleDefining("it", parseExpression(source), source));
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
      if (declaration === undefined || name === "_") continue;
      const isConstant = arity === 0 && "body" in declaration;
      defined.push(isConstant ? { name, literal: await literalOf(next, name, signal) ?? "()" } : { name });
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
    const { typeOfExpression } = await import("../../iris/check/check.ts");
    return typeOfExpression(this.module, new SourceFile(ENTRY_NAME, text));
  }
}
