// Linked modules hold nothing of any plugin, so loads of one source share them, and their compiled code with them.
//
// A source is kept for long only once it has come back. So a stream of one-off scripts does not push out the plugins
// that are in use, and each script is garbage while it is still young, which is when the host collects it for free.
import type { ToolTable } from "../../iris/graph/origin.ts";
import type { LinkedModule } from "../../iris/lower/linked-module.ts";
import type { Edition } from "../../iris/syntax/tree.ts";
import type { Scope } from "../../sandbox/gate.ts";
import type { Engine } from "../../sandbox/sandbox.ts";
import type { SourceFile } from "../../sandbox/source.ts";

export const MOST_TEXTS = 128;
export const MOST_NEWCOMERS = 4;
const MOST_VARIANTS = 4;
const MOST_CHARACTERS = 2 ** 18;

interface Variant {
  readonly module: LinkedModule;
  readonly outer: Scope;
  readonly engine: Engine;
}

/** The texts that were added last, each with its modules. */
class RecentTexts {
  readonly #entries = new Map<string, readonly Variant[]>();
  #characters = 0;
  #newest: { readonly text: string; readonly variants: readonly Variant[] } | undefined;

  /** Comparing with one text is much quicker than hashing. */
  ifNewest(text: string): readonly Variant[] | undefined {
    return this.#newest?.text === text ? this.#newest.variants : undefined;
  }

  take(text: string): readonly Variant[] | undefined {
    const variants = this.#entries.get(text);
    if (variants !== undefined) {
      this.#entries.delete(text);
      this.#characters -= text.length;
      if (this.#newest?.text === text) this.#newest = undefined;
    }
    return variants;
  }

  /** The text must not be here already. */
  add(text: string, variants: readonly Variant[]): void {
    this.#entries.set(text, variants);
    this.#characters += text.length;
    this.#newest = { text, variants };
    while (this.#entries.size > MOST_TEXTS || this.#characters > MOST_CHARACTERS) {
      this.take(this.#entries.keys().next().value!);
    }
  }
}

const NO_VARIANTS: readonly Variant[] = [];

// A text is in at most one of these three.
const regulars = new RecentTexts();
const seenOnce = new RecentTexts();
/** Not a Map: V8's discarded tables would keep every module that has passed through alive until a full collection. */
const newcomers: Variant[] = [];

const unshared = new WeakSet<LinkedModule>();

/** Another guest's exports belong to one plugin, and so does whatever imports them. */
const isShared = (module: LinkedModule): boolean => module.syntax !== undefined && !unshared.has(module);

const textOf = ({ module }: Variant): string => module.origin.source!.text;

function takeKnown(text: string): readonly Variant[] | undefined {
  const index = newcomers.findIndex((variant) => textOf(variant) === text);
  return index >= 0 ? newcomers.splice(index, 1) : regulars.take(text) ?? seenOnce.take(text);
}

function addNewcomer(variant: Variant): void {
  newcomers.push(variant);
  const characters = (): number => newcomers.reduce((sum, each) => sum + textOf(each).length, 0);
  while (newcomers.length > MOST_NEWCOMERS || characters() > MOST_CHARACTERS) {
    seenOnce.add(textOf(newcomers.shift()!), NO_VARIANTS);
  }
}

/** The caller must still see that the module's imports resolve as they did. */
export function cachedModule(
  { name, text }: SourceFile,
  outer: Scope,
  engine: Engine,
  usual: Edition,
  tools?: ToolTable,
): LinkedModule | undefined {
  let variants = regulars.ifNewest(text);
  if (variants === undefined) {
    variants = takeKnown(text);
    if (variants === undefined) return undefined;
    regulars.add(text, variants);
  }
  const fits = (variant: Variant): boolean =>
    variant.outer === outer && variant.engine === engine && variant.module.origin.source!.name === name &&
    variant.module.origin.tools === tools &&
    (variant.module.syntax!.header !== undefined || variant.module.syntax!.edition === usual);
  return variants.find(fits)?.module;
}

export function cacheModule(module: LinkedModule, outer: Scope, engine: Engine): void {
  const { text } = module.origin.source!;
  if (text.length > MOST_CHARACTERS || !module.imports.every(isShared)) return void unshared.add(module);
  const variant = { module, outer, engine };
  const older = takeKnown(text);
  if (older !== undefined || module.origin.isLibrary) {
    regulars.add(text, [variant, ...older ?? []].slice(0, MOST_VARIANTS));
  } else {
    addNewcomer(variant);
  }
}
