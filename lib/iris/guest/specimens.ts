// Of the classes that every IRIS plugin uses; see `sandbox/specimens.ts`.
import type { Call } from "../../sandbox/call.ts";
import { Scope } from "../../sandbox/gate.ts";
import { Pacer } from "../../sandbox/pace.ts";
import { SourceFile } from "../../sandbox/source.ts";
import { Importer } from "../boundary/from-host.ts";
import { analysisSpecimens } from "../boundary/pruning/analysis.ts";
import { Planner } from "../boundary/pruning/plan.ts";
import { Reading } from "../boundary/pruning/reading.ts";
import { Exporter } from "../boundary/to-host.ts";
import { Code } from "../engine/code/code.ts";
import { Linearizer } from "../engine/code/linearize.ts";
import { Fiber } from "../engine/interpreter/fiber.ts";
import { CodeFrame, DriverFrame } from "../engine/interpreter/frame.ts";
import { machineOf } from "../engine/interpreter/machine.ts";
import { Binding } from "../graph/binding.ts";
import { awaited } from "../graph/driver.ts";
import { Lowering } from "../lower/lowering.ts";
import { ModuleLowering } from "../lower/module.ts";
import { Cursor } from "../syntax/cursor.ts";
import { parseModule } from "../syntax/parser.ts";
import { Chain } from "../values/chain.ts";
import { append, EMPTY } from "../values/list.ts";
import { Block, Rows } from "../values/rows.ts";
import { EMPTY_STATE, Layout } from "../values/state.ts";
import { Struct } from "../values/struct.ts";
import { Text } from "../values/text.ts";
import { Closure, Float, PartialCall, Range, SOME, Tagged, TaggedStruct } from "../values/value.ts";
import { PRIMITIVES } from "./primitives.ts";

export function makeSpecimens(call: Call): object[] {
  const source = new SourceFile("", "");
  const origin = { source, scope: Scope.UNRESTRICTED, primitives: PRIMITIVES };
  const lowering = new Lowering(new ModuleLowering(parseModule(source), { origin, imports: [] }), "");
  const graph = lowering.graph.finish(lowering.graph.constant(null, 0));
  const linearizer = new Linearizer(graph, { name: "", arity: 0, origin });
  const closure = new Closure(new Code("", 0, origin, () => linearizer.body()), EMPTY);
  const slice = append(call, EMPTY, null);
  return [
    call.holding,
    machineOf(call),
    new Pacer(call),
    new DriverFrame(awaited(null), EMPTY, undefined, 0),
    new Exporter(call, undefined),
    new Chain(null, slice, false, 0),
    new Cursor(source, 1),
    lowering,
    linearizer,
    ...analysisSpecimens(new Binding("", 0, origin)),
    new Planner(false),
    new Reading(call, PRIMITIVES.boundary, {}),
    new Importer(call, null, ""),
    new Fiber(call),
    new CodeFrame(closure, [], 0, undefined, 0),
    new Float(0.5),
    new Range(0, 0),
    new Rows([new Block(new Layout([]), [])], 0, 0),
    Struct.blank(new Layout([])),
    new Tagged(SOME, null),
    new TaggedStruct(SOME, new Layout([]), null, null, null),
    new Text("", 0, true),
    new PartialCall(closure, EMPTY),
    EMPTY_STATE.with(call, "", null),
  ];
}
