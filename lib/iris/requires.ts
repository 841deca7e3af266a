// What a module may use, found without running it.
import type { LinkedModule } from "./graph/module.ts";
import { primitivesOf } from "./graph/uses.ts";

export function requirementsOf(root: LinkedModule): string[] {
  const modules = new Set([root]);
  const needs = new Set<string>();
  for (const module of modules) {
    for (const imported of module.imports) modules.add(imported);
    for (const { capability } of primitivesOf(module)) [capability ?? []].flat().forEach((need) => needs.add(need));
  }
  return [...needs].sort();
}
