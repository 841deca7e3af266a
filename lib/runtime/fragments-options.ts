export interface FragmentOptions {
  /** Where `import #hash` looks. */
  readonly store?: unknown;
}

export interface PinOptions {
  /** Refuses the plugin unless it has this hash, imports included. */
  readonly pin?: string;
}
