// Scopes on their way to another thread.
import type { Layer } from "../../sandbox/gate-scope.ts";
import { Scope } from "../../sandbox/gate.ts";
import { Numbering } from "../../sandbox/numbering.ts";

/** Rules are plain data, parsed patterns included. */
export type WireLayer = Pick<Layer, "allow" | "deny" | "owner">;

export const wireLayer = ({ allow, deny, owner }: Layer): WireLayer => ({ allow, deny, owner });

export function scopeOfLayers(layers: readonly WireLayer[]): Scope {
  return layers.reduce((scope, { allow, deny, owner }) => scope.narrowed(allow, deny, owner), Scope.UNRESTRICTED);
}

/** Sends each layer once for a call, and its number from then on. */
export class ScopeWriter {
  readonly #sent = new Numbering<Layer>();

  write({ layers }: Scope): (WireLayer | number)[] {
    return layers.map((layer) => {
      const number = this.#sent.numberOf(layer);
      this.#sent.add(layer);
      return number ?? wireLayer(layer);
    });
  }
}

export class ScopeReader {
  readonly #known: Scope[] = [];

  read(layers: readonly (WireLayer | number)[]): Scope {
    return layers.reduce<Scope>((scope, layer) => {
      const number = typeof layer === "number" ? layer : this.#known.push(scopeOfLayers([layer])) - 1;
      return scope.intersected(this.#known[number]);
    }, Scope.UNRESTRICTED);
  }
}
