import type { Call } from "../../sandbox/call.ts";
import { counted, IrisError } from "../../sandbox/errors.ts";
import type { Scope } from "../../sandbox/gate.ts";
import type { Binding } from "../graph/binding.ts";
import type { SemanticGraph } from "../graph/graph.ts";
import { type Origin, rescoped } from "../graph/origin.ts";
import { expectInt, wrongType } from "../values/expect.ts";
import { asList, itemAt } from "../values/list.ts";
import { Opaque, type Value } from "../values/value.ts";
import { describeProgram } from "./as-data.ts";
import { CachedWork } from "./cached-work.ts";
import { editableCopy, EditableGraph } from "./editable-graph.ts";
import { hostProgram } from "./host-program.ts";

/** A graph as a guest value. Its origin's scope is what is left after every module that had a hand in it. */
export class ProgramValue extends Opaque {
  readonly typeName = "Program";
  readonly typeTag = 8;

  constructor(readonly graph: EditableGraph, readonly name: string, readonly origin: Origin) {
    super();
  }

  /** A version made by code that has only `scope`. */
  edited(graph: EditableGraph, scope: Scope): ProgramValue {
    const narrowed = this.origin.scope.intersected(scope);
    const origin = narrowed === this.origin.scope ? this.origin : rescoped(this.origin, narrowed);
    return new ProgramValue(graph, this.name, origin);
  }

  show(): string {
    return `<program: ${counted(this.graph.size, "node")}>`;
  }

  toHost(call: Call): unknown {
    return hostProgram(call, this);
  }

  describe(call: Call): Value {
    return [this.typeTag, describeProgram(call, this)];
  }
}

const copies = new CachedWork<undefined, EditableGraph>(() => true);

export function programOfGraph(
  call: Call,
  graph: SemanticGraph,
  { name, arity }: Pick<Binding, "name" | "arity">,
  origin: Origin,
): ProgramValue {
  const editable = graph instanceof EditableGraph
    ? graph
    : copies.get(call, graph, undefined, () => editableCopy(call, graph, arity));
  return new ProgramValue(editable, name, origin);
}

/** The pair that an edit gives is as good as its Program. */
export function expectProgram(user: string, value: Value): ProgramValue {
  const list = asList(value);
  const program = list !== undefined && list.length > 0 ? itemAt(list, 0) : value;
  if (program instanceof ProgramValue) return program;
  throw wrongType(user, "a Program", value);
}

/** The index of the node with that id. */
export function expectNode(user: string, { graph }: ProgramValue, id: Value): number {
  const wanted = expectInt(user, id);
  const index = graph.indexOf(wanted);
  if (index !== undefined && graph.cell(index).base !== undefined) return index;
  const remedy = "setting a node's content changes its id, so use the one that the edit gave";
  throw new IrisError("TypeError", `${user}: the graph has no node ${wanted}; ${remedy}`);
}
