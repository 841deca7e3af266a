import type { Signature } from "../boundary/shape.ts";
import type { SemanticGraph } from "../graph/graph.ts";
import type { Definition, ValItem } from "../syntax/tree.ts";
import { EMPTY } from "../values/list.ts";
import { Closure, type Value } from "../values/value.ts";
import { Code, type Origin } from "./code.ts";
import { resolveGraph } from "./resolve.ts";

/** A top-level function or, with no parameters, a constant. */
export class Binding {
  /** Set by the lowering, after the binding exists, because the graph may refer to it. */
  graph!: SemanticGraph;
  /** How its arguments and result convert at the boundary. */
  signature: Signature | undefined = undefined;
  /** For a constant, its value for each `Call.constantsOwner` that has evaluated it. */
  values: WeakMap<object, Value> | undefined = undefined;
  /** For a constant, what computes it. */
  readonly closure: Closure;

  constructor(
    readonly name: string,
    readonly arity: number,
    readonly origin: Origin,
    readonly declaration?: Definition | ValItem,
  ) {
    const free = declaration !== undefined && origin.source === undefined && "cost" in declaration &&
      declaration.cost?.kind === "Zero";
    const code = new Code(name, arity, origin, () => resolveGraph(this.graph, { name, arity, origin, free }));
    this.closure = new Closure(code, EMPTY);
  }
}
