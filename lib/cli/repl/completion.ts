import { readdirSync } from "node:fs";
import { PRIMITIVES } from "../../iris/guest/primitives.ts";
import { STDLIB_MODULES } from "../../iris/library/stdlib/index.ts";
import type { LinkedModule } from "../../iris/lower/linked-module.ts";
import { KEYWORDS } from "../../iris/syntax/lexer.ts";
import { isLoadable } from "../../runtime/link/languages.ts";

function pathsBeside(typed: string): string[] {
  const folder = typed.slice(0, typed.lastIndexOf("/") + 1);
  try {
    return readdirSync(folder || ".", { withFileTypes: true }).flatMap((entry) => {
      if (entry.name.startsWith(".")) return [];
      if (entry.isDirectory()) return [`${folder}${entry.name}/`];
      return isLoadable(entry.name) ? [folder + entry.name] : [];
    });
  } catch {
    return [];
  }
}

function namesFor(typed: string, module: LinkedModule): string[] {
  const alias = /^\w+\./.exec(typed)?.[0];
  const { values, modules } = module.namespace;
  if (alias === undefined) {
    return [
      ...values.keys(),
      ...[...modules.keys()].map((name) => `${name}.`),
      ...PRIMITIVES.names(),
      ...KEYWORDS,
    ];
  }
  return [...modules.get(alias.slice(0, -1))?.values.keys() ?? []].map((name) => alias + name);
}

function candidates(line: string, module: LinkedModule, commands: readonly string[]): [string[], string] {
  if (/^:\w*$/.test(line)) return [commands.map((name) => `:${name}`), line];
  const loaded = /^:l\w*\s+(.*)$/.exec(line)?.[1];
  if (loaded !== undefined) return [pathsBeside(loaded), loaded];
  const imported = /\bimport\s+"([^"]*)$/.exec(line)?.[1];
  if (imported !== undefined) {
    return [[...pathsBeside(imported), ...STDLIB_MODULES.map((name) => `stdlib/${name}.iris`)], imported];
  }
  const typed = /(?:[A-Z]\w*\.)?\w*$/.exec(line)![0];
  return [typed === "" ? [] : namesFor(typed, module), typed];
}

/** What the text before the cursor could become, and the part of it that those replace. */
export function complete(line: string, module: LinkedModule, commands: readonly string[]): [string[], string] {
  const [all, typed] = candidates(line, module, commands);
  return [[...new Set(all.filter((candidate) => candidate.startsWith(typed)))].sort(), typed];
}
