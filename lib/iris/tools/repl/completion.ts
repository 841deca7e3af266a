import { readdirSync } from "node:fs";
import { STDLIB_MODULES } from "../../library/stdlib/index.ts";
import type { LinkedModule } from "../../lower/linked-module.ts";
import { KEYWORDS, SECOND_EDITION_KEYWORDS } from "../../syntax/token.ts";
import type { Workspace } from "../workspace.ts";

function pathsBeside(typed: string, workspace: Workspace): string[] {
  const folder = typed.slice(0, typed.lastIndexOf("/") + 1);
  try {
    return readdirSync(folder || ".", { withFileTypes: true }).flatMap((entry) => {
      if (entry.name.startsWith(".")) return [];
      if (entry.isDirectory()) return [`${folder}${entry.name}/`];
      return workspace.isLoadable(entry.name) ? [folder + entry.name] : [];
    });
  } catch {
    return [];
  }
}

function namesFor(typed: string, module: LinkedModule): string[] {
  const alias = /^\w+\./.exec(typed)?.[0];
  const { values, modules } = module.namespace;
  const { primitives } = module.origin;
  if (alias === undefined) {
    return [
      ...values.keys(),
      ...[...modules.keys(), ...primitives.namespaceNames()].map((name) => `${name}.`),
      ...primitives.names(),
      ...KEYWORDS,
      ...primitives.edition === 2 ? SECOND_EDITION_KEYWORDS : [],
    ];
  }
  const qualifier = alias.slice(0, -1);
  return [...modules.get(qualifier)?.values.keys() ?? primitives.membersOf(qualifier)].map((name) => alias + name);
}

/** All that might stand at the end of the line, and the part of the line that it would replace. */
export function candidates(line: string, module: LinkedModule, workspace: Workspace): [string[], string] {
  const loaded = /^:l\w*\s+(.*)$/.exec(line)?.[1];
  if (loaded !== undefined) return [pathsBeside(loaded, workspace), loaded];
  const imported = /\bimport\s+"([^"]*)$/.exec(line)?.[1];
  if (imported !== undefined) {
    return [[...pathsBeside(imported, workspace), ...STDLIB_MODULES.map((name) => `stdlib/${name}.iris`)], imported];
  }
  const typed = /(?:[A-Z]\w*\.)?\w*$/.exec(line)![0];
  return [typed === "" ? [] : namesFor(typed, module), typed];
}
