import type { Evolver } from "../../iris/reflect/evolve/evolver.ts";

export interface FragmentOptions {
  /**
   * Where `import #hash` looks and `plugin.publish()` writes: a folder, or a Map from ids to records, which runtimes
   * may share. By default, the runtime has a Map of its own.
   */
  readonly store?: string | URL | Map<string, string>;
  /** Answers `evolve_subprogram` in place of the built-in search. */
  readonly evolver?: Evolver;
}

export interface PinOptions {
  /** Refuses the plugin unless `plugin.hash()` would give this, which covers its imports. */
  readonly pin?: string;
}
