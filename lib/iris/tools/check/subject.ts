// One module or expression as the checker takes it: its syntax, with what the resolver and the lowering made of it.
import type { SourceFile } from "../../../sandbox/source.ts";
import type { Binding } from "../../graph/binding.ts";
import { nodesOf } from "../../graph/graph.ts";
import { PrimitiveTable } from "../../graph/primitive-table.ts";
import type { LinkedModule } from "../../lower/linked-module.ts";
import type { Binder, Meaning } from "../../resolve/meaning.ts";
import type { Resolution } from "../../resolve/resolution.ts";
import type { TypeScope } from "../../resolve/type-scope.ts";
import type { Edition, LetItem } from "../../syntax/tree.ts";
import { forEachNode, type Node } from "../../syntax/walk.ts";

/** What the type or the size of a variable is kept under. An instance has no definition, so its binding serves. */
export type Variable = Binder | Binding;

/** Undefined too for a host function and another guest's export, which have no source to look into. */
export function variableOf(meaning: Meaning | undefined): Variable | undefined {
  if (meaning?.kind === "local") return meaning.binder;
  if (meaning?.kind !== "binding" || meaning.binding.origin.source === undefined) return undefined;
  const { declaration } = meaning.binding;
  return declaration === undefined ? meaning.binding : "body" in declaration ? declaration : undefined;
}

export class Subject {
  readonly edition: Edition;
  readonly types: TypeScope;
  readonly resolution: Resolution;
  /** The `let`s of which a definition is named inside the group. */
  readonly recursive: Set<LetItem> = new Set();
  /** By offset, the position that a `.name` reads in a tuple; -1 if no struct has that field. */
  readonly positions: Map<number, number> = new Map();

  /** There are no `bindings` for source that does not load, or that is not going to run. */
  constructor(
    readonly source: SourceFile,
    readonly roots: readonly Node[],
    readonly primitives: PrimitiveTable,
    { namespace, resolution, bindings = [] }: Pick<LinkedModule, "namespace" | "resolution"> & Partial<LinkedModule>,
  ) {
    this.edition = primitives.edition;
    this.types = namespace.types;
    this.resolution = resolution;
    for (const node of bindings.flatMap(({ graph }) => nodesOf(graph))) {
      if (node.kind === "Project" && node.name !== undefined) this.positions.set(node.at, node.index);
    }
    const groups = new Map<Variable | undefined, LetItem>();
    forEachNode(roots, (node) => "definitions" in node && node.definitions.forEach((each) => groups.set(each, node)));
    for (const [reference, meaning] of resolution.meanings) {
      const group = groups.get(variableOf(meaning));
      if (group && reference.start < group.end) this.recursive.add(group);
    }
  }
}
