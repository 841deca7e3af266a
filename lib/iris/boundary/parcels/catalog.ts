// Numbers for a plugin's code and constructors that are the same on every thread that has loaded the plugin.
import { Meter } from "../../../sandbox/meter.ts";
import { Numbering } from "../../../sandbox/numbering.ts";
import { pace } from "../../../sandbox/pace.ts";
import type { Sandbox } from "../../../sandbox/sandbox.ts";
import { Slot } from "../../../sandbox/slot.ts";
import { type Code, codeOf } from "../../engine/code/code.ts";
import { closureOf } from "../../engine/code/linearize.ts";
import type { Binding } from "../../graph/binding.ts";
import type { PrimitiveTable } from "../../graph/primitive-table.ts";
import type { LinkedModule } from "../../lower/linked-module.ts";
import { Struct } from "../../values/struct.ts";
import { Closure, ERR, isTuple, NONE, OK, SOME, Tagged, type Value, type Variant } from "../../values/value.ts";

/** A binding's number, and then the place of each function among those that the one before mentions. */
export type CodePath = readonly number[];

/** A path from its end. Paths can be as long as a program, so they share their beginnings. */
interface Link {
  readonly place: number;
  readonly outer?: Link;
}

function mentionedCodes(meter: Meter, code: Code): Code[] {
  const body = code.bodyFor(meter);
  const codes = body.instructions.flatMap(({ code }) => code ?? []);
  const constants = new Set<Value | undefined>(body.constants);
  let turn = 0;
  for (const value of constants) {
    pace(meter, turn++);
    if (value instanceof Closure) codes.push(codeOf(value));
    else if (value instanceof Tagged) constants.add(value.first).add(value.second).add(value.third);
    else if (value instanceof Struct) value.values.forEach((item) => constants.add(item));
    else if (isTuple(value)) value.forEach((item) => constants.add(item));
  }
  return codes;
}

export class Catalog {
  readonly modules: Numbering<LinkedModule> = new Numbering();
  readonly bindings: Numbering<Binding> = new Numbering();
  readonly variants: Numbering<Variant> = new Numbering([SOME, NONE, OK, ERR]);
  /** The numbers of the bindings that are constants. */
  readonly constants: number[] = [];
  readonly #paths = new Map<Code, Link>();
  /** Functions are looked into only once they have a body, which running them makes. */
  readonly #unexplored = new Set<Code>();
  readonly #mentions = new Map<Code, Code[]>();

  add(root: LinkedModule): void {
    const modules = new Set([root]);
    for (const module of modules) {
      if (this.modules.numberOf(module) !== undefined) continue;
      this.modules.add(module);
      for (const imported of module.imports) modules.add(imported);
      for (const binding of module.bindings) this.#addBinding(binding);
      for (const { variants = [], checker } of module.namespace.types.declarations.values()) {
        if (checker !== undefined) this.#addBinding(checker);
        for (const variant of variants) this.variants.add(variant);
      }
    }
  }

  get primitives(): PrimitiveTable {
    return this.modules.items[0].origin.primitives;
  }

  /** Undefined for code that was made at run time. */
  pathOf(meter: Meter, code: Code): CodePath | undefined {
    if (!this.#paths.has(code)) this.#explore(meter);
    const path: number[] = [];
    for (let link = this.#paths.get(code); link !== undefined; link = link.outer) path.push(link.place);
    return path.length > 0 ? path.reverse() : undefined;
  }

  codeAt(meter: Meter, [binding, ...places]: CodePath): Code {
    return places.reduce(
      (code, place) => this.#mentionedBy(meter, code)[place],
      codeOf(closureOf(this.bindings.items[binding])),
    );
  }

  #addBinding(binding: Binding): void {
    if (this.bindings.numberOf(binding) !== undefined) return;
    const number = this.bindings.add(binding);
    if (binding.arity === 0) this.constants.push(number);
    this.#found(codeOf(closureOf(binding)), { place: number });
  }

  #found(code: Code, path: Link): void {
    this.#paths.set(code, path);
    this.#unexplored.add(code);
  }

  #mentionedBy(meter: Meter, code: Code): Code[] {
    let codes = this.#mentions.get(code);
    if (codes === undefined) this.#mentions.set(code, codes = mentionedCodes(meter, code));
    return codes;
  }

  #explore(meter: Meter): void {
    for (const code of this.#unexplored) {
      const path = this.#paths.get(code)!;
      if (!code.hasBody) continue;
      meter.checkTime();
      for (const [place, inner] of this.#mentionedBy(meter, code).entries()) {
        if (!this.#paths.has(inner)) this.#found(inner, { place, outer: path });
      }
      this.#unexplored.delete(code);
    }
  }
}

interface Entry {
  /** Not yet in the catalog, which most plugins never need. */
  readonly modules: LinkedModule[];
  catalog: Catalog | undefined;
}

/** In a WeakMap, the modules would outlive V8's quick collections. */
const ENTRY = new Slot<Entry>();

function entryOf(sandbox: Sandbox): Entry {
  return ENTRY.get(sandbox) ?? ENTRY.set(sandbox, { modules: [], catalog: undefined });
}

export function registerModule(sandbox: Sandbox, module: LinkedModule): void {
  entryOf(sandbox).modules.push(module);
}

export function catalogOf(sandbox: Sandbox): Catalog {
  const entry = entryOf(sandbox);
  entry.catalog ??= new Catalog();
  while (entry.modules.length > 0) entry.catalog.add(entry.modules.shift()!);
  return entry.catalog;
}
