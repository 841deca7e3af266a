import type { Span } from "../syntax/tree.ts";
import type { Binder, Local } from "./meaning.ts";

/** The parameters and locals that are in scope. */
export class Locals {
  /** Nothing is deleted: hosts keep deleted keys in the bucket, so one that comes and goes in a large Map turns slow. */
  readonly #current = new Map<string, Local | undefined>();
  readonly #bound: string[] = [];
  /** What each of those names meant before. */
  readonly #shadowed: (Local | undefined)[] = [];

  get(name: string): Local | undefined {
    return this.#current.get(name);
  }

  *names(): Iterable<string> {
    for (const [name, local] of this.#current) if (local !== undefined) yield name;
  }

  bind(name: string, binder: Binder, definedAt: Span): void {
    if (name === "_") return;
    this.#bound.push(name);
    this.#shadowed.push(this.#current.get(name));
    this.#current.set(name, { kind: "local", name, binder, definedAt });
  }

  /** Runs `resolve`, and then forgets what it bound. */
  scoped(resolve: () => void): void {
    const mark = this.#shadowed.length;
    resolve();
    while (this.#shadowed.length > mark) this.#current.set(this.#bound.pop()!, this.#shadowed.pop());
  }
}
