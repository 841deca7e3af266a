import type { Scope } from "../../sandbox/gate-scope.ts";
import type { SourceFile } from "../../sandbox/source.ts";
import type { Binding } from "./binding.ts";
import type { PrimitiveTable } from "./primitive-table.ts";

/** The host's tools, which a module can name without declaring them. */
export interface ToolTable {
  names(): Iterable<string>;
  bindingOf(name: string, user: Origin): Binding | undefined;
}

/** Where code comes from. */
export interface Origin {
  /** Undefined for the runtime's own code, which traces leave out. */
  readonly source: SourceFile | undefined;
  /** The capabilities that its module keeps. */
  readonly scope: Scope;
  /** What names and opcodes stand for there. */
  readonly primitives: PrimitiveTable;
  readonly tools?: ToolTable;
  /** Set for one of those tools. */
  readonly isTool?: boolean;
  /** Set for a module of the built-in library. */
  readonly isLibrary?: boolean;
  /** Set for the runtime's own code that fills lists in place, whose items the compiler must not keep in variables. */
  readonly changesLists?: boolean;
}

/** The origin of a graph that guest code has taken or changed, which has only `scope`. */
export const rescoped = ({ source, primitives, tools }: Origin, scope: Scope): Origin => ({
  source,
  scope,
  primitives,
  tools,
});
