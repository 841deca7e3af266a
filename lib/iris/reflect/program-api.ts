import type { Limits } from "../../sandbox/limits.ts";

export interface ProgramRunOptions {
  readonly signal?: AbortSignal;
  /** Replaces some of the runtime's limits for this run. */
  readonly limits?: Partial<Limits>;
}

export interface ProgramNode {
  /** A signed 64-bit number, in decimal. */
  readonly id: string;
  readonly kind: string;
  /** What the node holds, for people to read. */
  readonly text: string;
}

export interface ProgramEdge {
  readonly source: string;
  readonly target: string;
  readonly port: number;
  /** Argument, Scrutinee, Binding, Continuation, or Before for a `let` that runs ahead of the source. */
  readonly label: string;
}

export interface ProgramJson {
  readonly version: 1;
  /** Absent for edition 1. */
  readonly edition?: 2;
  readonly name: string;
  readonly hash: string;
  readonly root: string;
  readonly nodes: readonly ProgramNode[];
  readonly edges: readonly ProgramEdge[];
}

/** A guest's Program value. It is immutable, and can be passed back in as an argument. */
export interface Program {
  /** Its content address: 64 hex digits. */
  readonly hash: string;
  /** Evaluates it as a call of the plugin that it came from, within that plugin's capabilities. */
  run(args?: readonly unknown[], options?: ProgramRunOptions): Promise<unknown>;
  /** An IRIS module whose last definition does the same, after all that it refers to. */
  toSource(): string;
  /** A drawing, in Graphviz's language. */
  toDot(): string;
  toJSON(): ProgramJson;
}
