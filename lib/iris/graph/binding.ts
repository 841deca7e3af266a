import type { SlotHolder } from "../../sandbox/slot.ts";
import type { Definition, ValItem } from "../syntax/tree.ts";
import type { Signature } from "../values/shape.ts";
import type { Closure, Value } from "../values/value.ts";
import type { SemanticGraph } from "./graph.ts";
import type { Origin } from "./origin.ts";

/** A top-level function or, with no parameters, a constant. */
export class Binding implements SlotHolder {
  slots: SlotHolder["slots"] = undefined;
  /** Set by the lowering, after the binding exists, because the graph may refer to it. */
  graph!: SemanticGraph;
  /** How its arguments and result convert at the boundary. */
  signature: Signature | undefined = undefined;
  /** For a constant, its value for each `Call.constantsOwner` that has evaluated it. */
  values: WeakMap<object, Value> | undefined = undefined;
  /** Made by the engine's `closureOf`. For a constant, it is what computes it. */
  closure: Closure | undefined = undefined;

  constructor(
    readonly name: string,
    readonly arity: number,
    readonly origin: Origin,
    readonly declaration?: Definition | ValItem,
  ) {}
}
