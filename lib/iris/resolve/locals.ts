import type { Span } from "../syntax/tree.ts";
import type { Binder, Local } from "./meaning.ts";

/** Comparing a name with this many is quicker than hashing it. */
const MOST_UNINDEXED = 12;

/** The parameters and locals that are in scope. */
export class Locals {
  /** The innermost last. */
  readonly #bound: Local[] = [];
  /** For each of the first of those, which are in the index: what its name meant before. */
  readonly #shadowed: (Local | undefined)[] = [];
  /** Nothing is deleted: hosts keep deleted keys in the bucket, so one that comes and goes in a large Map turns slow. */
  #index: Map<string, Local | undefined> | undefined;

  get(name: string): Local | undefined {
    const bound = this.#bound;
    for (let at = bound.length - 1; at >= this.#shadowed.length; at--) {
      if (bound[at].name === name) return bound[at];
    }
    return this.#index?.get(name);
  }

  names(): Iterable<string> {
    return new Set(this.#bound.map(({ name }) => name));
  }

  /** Those that no other hides. */
  visible(): Local[] {
    return Array.from(this.names(), (name) => this.get(name)!);
  }

  bind(name: string, binder: Binder, definedAt: Span): void {
    if (name === "_") return;
    if (this.#bound.push({ kind: "local", name, binder, definedAt }) - this.#shadowed.length <= MOST_UNINDEXED) return;
    const oldest = this.#bound[this.#shadowed.length];
    this.#shadowed.push((this.#index ??= new Map()).get(oldest.name));
    this.#index.set(oldest.name, oldest);
  }

  /** Runs `resolve`, and then forgets what it bound. */
  scoped(resolve: () => void): void {
    const mark = this.#bound.length;
    resolve();
    while (this.#bound.length > mark) {
      const { name } = this.#bound.pop()!;
      if (this.#shadowed.length > this.#bound.length) this.#index!.set(name, this.#shadowed.pop());
    }
  }
}
