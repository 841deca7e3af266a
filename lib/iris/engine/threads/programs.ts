// Programs, for the primitives that take one in place of a function.
import type { Call } from "../../../sandbox/call.ts";
import { Scope } from "../../../sandbox/gate.ts";
import { GraphBuilder } from "../../graph/builder.ts";
import type { Driver } from "../../graph/driver.ts";
import type { PrimitiveTable } from "../../graph/primitive-table.ts";
import type { Drive, Primitive, Site } from "../../graph/primitive.ts";
import { Opaque, type Value } from "../../values/value.ts";

export const isProgram = (value: Value): boolean => value instanceof Opaque && value.typeName === "Program";

/** Evaluates a Program with no inputs, as `graph_eval` would at `site`. Having a Program means that its code is loaded. */
export function runProgram(call: Call, site: Site, program: Value): Driver {
  const graphEval = site.origin.primitives.required("graph_eval") as Extract<Primitive, { bind: unknown }>;
  return (graphEval.bind(site) as { drive: Drive }).drive(call, program, null);
}

/** A place in no module, for work that may have no effects. */
export function detachedSite(primitives: PrimitiveTable): Site {
  const builder = new GraphBuilder();
  const graph = builder.finish(builder.constant(null, -1));
  const scope = Scope.UNRESTRICTED.narrowed([], [], "a helping worker");
  return {
    origin: { source: undefined, scope, primitives },
    graph,
    node: graph.node(graph.root)!,
    owner: { name: "", arity: 0 },
  };
}
