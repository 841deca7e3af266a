// The graphs of a module's definitions. Nothing runs.
import { UNLIMITED } from "../../sandbox/limits.ts";
import { Meter } from "../../sandbox/meter.ts";
import { IrisProgram } from "../guest/iris-program.ts";
import type { LinkedModule } from "../lower/linked-module.ts";
import { dotOf, jsonOf } from "../reflect/draw.ts";
import { editableCopy } from "../reflect/editable-graph.ts";
import { bindingId } from "../reflect/identity.ts";

export { bindingId };

/** With no name, the graph of the entry point. */
export function drawGraph(module: LinkedModule, name: string | undefined, format: "dot" | "json"): string {
  const binding = new IrisProgram(module).bindingNamed(name);
  // The size of the source bounds the work.
  const graph = editableCopy(new Meter(UNLIMITED, undefined, false), binding.graph, binding.arity);
  const json = jsonOf(graph, binding.name, bindingId(binding), binding.origin.primitives.edition);
  return format === "dot" ? dotOf(json) : `${JSON.stringify(json, undefined, 2)}\n`;
}
