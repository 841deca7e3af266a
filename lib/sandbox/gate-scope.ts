import { getOrCreate } from "./get-or-create.ts";
import type { Rule } from "./manifest.ts";

/** The rules of one manifest or module for one capability. */
export interface RuleSet {
  /** Whether a rule with no pattern is among them. */
  all: boolean;
  readonly patterned: Rule[];
}

function byName(rules: readonly Rule[]): Map<string, RuleSet> {
  const sets = new Map<string, RuleSet>();
  for (const rule of rules) {
    const set = getOrCreate(sets, rule.name, () => ({ all: false, patterned: [] }));
    if (rule.parsed === undefined) set.all = true;
    else set.patterned.push(rule);
  }
  return sets;
}

/** The rules of one manifest or module. */
export class Layer {
  readonly allowed: ReadonlyMap<string, RuleSet>;
  readonly denied: ReadonlyMap<string, RuleSet>;

  /** `allow` is undefined if the layer only denies. */
  constructor(readonly allow: readonly Rule[] | undefined, readonly deny: readonly Rule[], readonly owner: string) {
    this.allowed = byName(allow ?? []);
    this.denied = byName(deny);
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
