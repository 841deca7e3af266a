import type { Type } from "../syntax/tree.ts";

/** A parameter or a local. */
export interface Local {
  /** The node for one use of it. */
  readonly read: (at: number) => number;
  /** Its annotation, which tells which struct a field belongs to. */
  readonly type?: Type;
}

/** Names in scope inside one top-level binding. */
export class Locals {
  readonly #current = new Map<string, Local>();
  readonly #shadowed: [string, Local | undefined][] = [];

  get(name: string): Local | undefined {
    return this.#current.get(name);
  }

  names(): Iterable<string> {
    return this.#current.keys();
  }

  bind(name: string, local: Local): void {
    if (name === "_") return;
    this.#shadowed.push([name, this.#current.get(name)]);
    this.#current.set(name, local);
  }

  /** Runs `lower`, and then forgets what it bound. */
  scoped<T>(lower: () => T): T {
    const mark = this.#shadowed.length;
    const result = lower();
    while (this.#shadowed.length > mark) {
      const [name, previous] = this.#shadowed.pop()!;
      if (previous === undefined) this.#current.delete(name);
      else this.#current.set(name, previous);
    }
    return result;
  }
}
