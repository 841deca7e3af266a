/** One instruction that the reversible machine ran. */
export interface ReversibleStep {
  /** The way that the machine was going when it met the instruction. */
  readonly direction: "forward" | "backward";
  /** The instruction as written. Going backward, the machine runs its inverse. */
  readonly instruction: string;
  /** The value in focus afterwards, in the assembler's syntax. A long one is cut short. */
  readonly value: string;
}

/** The call options that only `.rev` plugins read. */
export interface ReversibleCallOptions {
  /** Runs the function backwards, from a result to the argument that gives it. */
  readonly reverse?: boolean;
  /** Called after every instruction. */
  readonly trace?: (step: ReversibleStep) => void;
  /**
   * Stacks by channel number, with the top at the end: `read:c` pops and `write:c` pushes.
   * The arrays are updated when the call succeeds, and left as they were when it fails.
   */
  readonly channels?: Readonly<Record<number, unknown[]>>;
}
