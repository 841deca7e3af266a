// V8 forgets a class's layout when a full collection finds no instance of it, and discards all the machine code that
// knew that layout. So without one lasting instance of each short-lived class, loading a plugin would be several times
// as slow after every such collection.
import { Call } from "../../sandbox/call.ts";
import { Gate, Scope } from "../../sandbox/gate.ts";
import { DEFAULT_LIMITS } from "../../sandbox/limits.ts";
import { Host, Sandbox } from "../../sandbox/sandbox.ts";
import { SourceFile } from "../../sandbox/source.ts";
import { Importer } from "../boundary/from-host.ts";
import { analysisSpecimens } from "../boundary/pruning/analysis.ts";
import { Planner } from "../boundary/pruning/plan.ts";
import { Reading } from "../boundary/pruning/reading.ts";
import { Code } from "../engine/code/code.ts";
import { Linearizer } from "../engine/code/linearize.ts";
import { Fiber } from "../engine/interpreter/fiber.ts";
import { CodeFrame } from "../engine/interpreter/frame.ts";
import { Binding } from "../graph/binding.ts";
import { Lowering } from "../lower/lowering.ts";
import { ModuleLowering } from "../lower/module.ts";
import { Cursor } from "../syntax/cursor.ts";
import { parseModule } from "../syntax/parser.ts";
import { append, EMPTY } from "../values/list.ts";
import { Block, Rows } from "../values/rows.ts";
import { EMPTY_STATE, Layout } from "../values/state.ts";
import { Struct } from "../values/struct.ts";
import { Text } from "../values/text.ts";
import { Closure, Float, PartialCall, Range, SOME, Tagged, TaggedStruct } from "../values/value.ts";
import { PRIMITIVES } from "./primitives.ts";

export function makeSpecimens(): object[] {
  const source = new SourceFile("", "");
  const origin = { source, scope: Scope.UNRESTRICTED, primitives: PRIMITIVES };
  const lowering = new Lowering(new ModuleLowering(parseModule(source), { origin, imports: [] }), "");
  const graph = lowering.graph.finish(lowering.graph.constant(null, 0));
  const linearizer = new Linearizer(graph, { name: "", arity: 0, origin });
  const closure = new Closure(new Code("", 0, origin, () => linearizer.body()), EMPTY);
  const call = new Call(new Sandbox(new Host(), new Gate(), ""), DEFAULT_LIMITS, undefined, false);
  return [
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
    append(call, EMPTY, null),
    EMPTY_STATE.with(call, "", null),
  ];
}
