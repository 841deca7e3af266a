import { CAPABILITIES } from "./capabilities.ts";
import { getOrCreate } from "./get-or-create.ts";
import type { Rule } from "./manifest.ts";

/** The rules of one manifest or module for one capability. */
export interface RuleSet {
  /** A rule with no pattern, if one is among them. */
  all: Rule | undefined;
  readonly patterned: Rule[];
}

const allowedWith = (name: string): readonly string[] => [name, ...CAPABILITIES.get(name)?.includes ?? []];

const BROAD = [...CAPABILITIES].filter(([, { includes }]) => includes !== undefined);

/** A deny of HttpPost would be worth little if the guest could send a PUT instead. */
function deniedWith(name: string): readonly string[] {
  return [...allowedWith(name), ...BROAD.flatMap(([broad, { includes }]) => includes!.includes(name) ? broad : [])];
}

function byName(rules: readonly Rule[], namesOf: (name: string) => readonly string[]): Map<string, RuleSet> {
  const sets = new Map<string, RuleSet>();
  for (const rule of rules) {
    for (const name of namesOf(rule.name)) {
      const set = getOrCreate(sets, name, (): RuleSet => ({ all: undefined, patterned: [] }));
      if (rule.parsed === undefined) set.all ??= rule;
      else set.patterned.push(rule);
    }
  }
  return sets;
}

/** The rules of one manifest or module. */
export class Layer {
  readonly allowed: ReadonlyMap<string, RuleSet>;
  readonly denied: ReadonlyMap<string, RuleSet>;

  /** `allow` is undefined if the layer only denies. */
  constructor(readonly allow: readonly Rule[] | undefined, readonly deny: readonly Rule[], readonly owner: string) {
    this.allowed = byName(allow ?? [], allowedWith);
    this.denied = byName(deny, deniedWith);
  }
}

/** What a module keeps of its importer's power. It holds nothing of any plugin, and nothing read from the disk. */
export class Scope {
  static readonly UNRESTRICTED: Scope = new Scope([]);

  private constructor(readonly layers: readonly Layer[]) {}

  /** The same object if there is nothing to narrow. */
  narrowed(allow: readonly Rule[] | undefined, deny: readonly Rule[], owner: string): Scope {
    if (allow === undefined && deny.length === 0) return this;
    return new Scope([...this.layers, new Layer(allow, deny, owner)]);
  }

  intersected(other: Scope): Scope {
    if (other === this || other.layers.length === 0) return this;
    if (this.layers.length === 0) return other;
    const layers = new Set([...this.layers, ...other.layers]);
    return layers.size === this.layers.length ? this : new Scope([...layers]);
  }
}
