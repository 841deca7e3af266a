// The one permission check. A guest's power is the host's grant, narrowed by each module on the way to the use.
import type { Call } from "./call.ts";
import { IrisError } from "./errors.ts";
import { type Manifest, parseRule, type Rule } from "./manifest.ts";

interface Layer {
  /** Undefined if the layer only denies. */
  readonly allow: readonly Rule[] | undefined;
  readonly deny: readonly Rule[];
  readonly owner: string;
}

/** What a module keeps of its importer's power. It holds nothing of any plugin. */
export class Scope {
  static readonly UNRESTRICTED: Scope = new Scope([]);

  private constructor(readonly layers: readonly Layer[]) {}

  /** The same object if there is nothing to narrow. */
  narrowed(allow: readonly Rule[] | undefined, deny: readonly Rule[], owner: string): Scope {
    return allow === undefined && deny.length === 0 ? this : new Scope([...this.layers, { allow, deny, owner }]);
  }

  intersected(other: Scope): Scope {
    if (other === this || other.layers.length === 0) return this;
    return this.layers.length === 0 ? other : new Scope([...new Set([...this.layers, ...other.layers])]);
  }
}

/** What the host grants to one plugin. */
export class Gate {
  readonly scope: Scope;

  constructor(manifest: Manifest = {}, outer: Scope = Scope.UNRESTRICTED) {
    const allow = manifest.allow?.map(parseRule) ?? (outer === Scope.UNRESTRICTED ? [] : undefined);
    this.scope = outer.narrowed(allow, manifest.deny?.map(parseRule) ?? [], "the host");
  }

  narrowed(manifest: Manifest): Gate {
    return new Gate(manifest, this.scope);
  }
}

export function authorize(call: Call, scope: Scope, capability: string, target?: string): void {
  const covers = ({ name, pattern }: Rule): boolean =>
    name === capability && (pattern === undefined || pattern === target);
  for (const { allow, deny, owner } of [...call.sandbox.gate.scope.layers, ...scope.layers]) {
    if (deny.some(covers) || (allow !== undefined && !allow.some(covers))) {
      throw new IrisError("PermissionDenied", `${owner} does not allow ${capability}`);
    }
  }
}
