import type { SourceFile } from "../../sandbox/source.ts";
import type { Constructor, Global } from "./meaning.ts";
import { TypeScope } from "./type-scope.ts";

/** The top-level names at one point of a module. Those at its end are what an importer gets. */
export class Namespace {
  readonly values: Map<string, Global | Constructor> = new Map();
  /** By alias. An alias never hides a value or a constructor of the same name. */
  readonly modules: Map<string, Namespace> = new Map();
  /** Those that the module wrote itself. Only they hide a namespace of the library. */
  readonly ownAliases: Set<string> = new Set();
  readonly types: TypeScope;

  constructor(source?: SourceFile) {
    this.types = new TypeScope(source, this.modules);
  }

  /** How many names including it copies. */
  get size(): number {
    return this.values.size + this.modules.size + this.types.declarations.size;
  }

  continueFrom(base: Namespace): void {
    this.include(base);
    for (const alias of base.ownAliases) this.ownAliases.add(alias);
  }

  include(other: Namespace): void {
    for (const [name, meaning] of other.values) this.values.set(name, meaning);
    // What an imported module calls its own imports must not change what an alias means here.
    for (const [alias, module] of other.modules) if (!this.modules.has(alias)) this.modules.set(alias, module);
    this.types.include(other.types);
  }
}
