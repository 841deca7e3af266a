// What a plugin may use, found without running it.
import { type Opening, surveyRequirements, useOfRule } from "../guest/requirements.ts";
import { type LinkedModule, modulesOf } from "../lower/linked-module.ts";
import type { Loaded } from "./workspace.ts";

export interface Listing {
  readonly capabilities: readonly string[];
  readonly hostFunctions: readonly string[];
  readonly imports: readonly string[];
  readonly open: boolean;
  /** The places where code or an effect is chosen at run time. */
  readonly openedBy: readonly string[];
}

function importsOf(root: LinkedModule): string[] {
  const written = modulesOf(root).flatMap(({ syntax, imports }) =>
    (syntax?.items ?? []).filter((item) => item.kind === "import").map(({ from }, index) =>
      from.kind === "hash" ? `#${from.text}` : imports[index].origin.source?.name ?? from.text
    )
  );
  return [...new Set(written)].sort();
}

function placeOf({ primitive, binding: { name, origin: { source } }, at }: Opening): string {
  if (source === undefined || at < 0) return `${primitive} in ${name}`;
  const { line, column } = source.position(at);
  return `${primitive} at ${source.name}:${line}:${column}`;
}

/** `module` is undefined for a plugin in another language, of which only `requires` is known. */
export function listingOf(plugin: Pick<Loaded, "requires">, module: LinkedModule | undefined): Listing {
  if (module === undefined) {
    const capabilities = plugin.requires.filter(useOfRule);
    const hostFunctions = plugin.requires.filter((need) => !useOfRule(need));
    return { capabilities, hostFunctions, imports: [], open: false, openedBy: [] };
  }
  const { capabilities, hostFunctions, openings } = surveyRequirements(module);
  return {
    capabilities,
    hostFunctions,
    imports: importsOf(module),
    open: openings.length > 0,
    openedBy: openings.map(placeOf),
  };
}
