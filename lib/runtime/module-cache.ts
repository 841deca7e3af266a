// Linked modules hold nothing of any plugin, so loads of one source share them, and their compiled code with them.
import type { LinkedModule } from "../iris/graph/module.ts";
import type { Scope } from "../sandbox/gate.ts";
import type { Engine } from "../sandbox/sandbox.ts";
import type { SourceFile } from "../sandbox/source.ts";

const MOST_TEXTS = 128;
const MOST_VARIANTS = 4;
const MOST_CHARACTERS = 2 ** 18;

interface Variant {
  readonly module: LinkedModule;
  readonly outer: Scope;
  readonly engine: Engine;
}

/** By source text, the least recently used first. */
const cache = new Map<string, Variant[]>();
const shared = new WeakSet<LinkedModule>();
let characters = 0;

/** The caller must still see that the module's imports resolve as they did. */
export function cachedModule({ name, text }: SourceFile, outer: Scope, engine: Engine): LinkedModule | undefined {
  const variants = cache.get(text);
  if (variants === undefined) return undefined;
  cache.delete(text);
  cache.set(text, variants);
  const fits = (variant: Variant): boolean =>
    variant.outer === outer && variant.engine === engine && variant.module.origin.source!.name === name;
  return variants.find(fits)?.module;
}

export function cacheModule(module: LinkedModule, outer: Scope, engine: Engine): void {
  const { text } = module.origin.source!;
  // Another guest's exports belong to one plugin, and so does whatever imports them.
  if (text.length > MOST_CHARACTERS || !module.imports.every((imported) => shared.has(imported))) return;
  shared.add(module);
  const older = cache.get(text);
  if (older === undefined) characters += text.length;
  cache.set(text, [{ module, outer, engine }, ...older ?? []].slice(0, MOST_VARIANTS));
  for (const oldest of cache.keys()) {
    if (cache.size <= MOST_TEXTS && characters <= MOST_CHARACTERS) break;
    cache.delete(oldest);
    characters -= oldest.length;
  }
}
