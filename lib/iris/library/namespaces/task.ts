import type { Call } from "../../../sandbox/call.ts";
import { runTasks } from "../../engine/threads/tasks.ts";
import type { Driver, Request } from "../../graph/driver.ts";
import type { Primitive } from "../../graph/primitive.ts";
import { itemAt } from "../../values/list.ts";
import { mismatch, needFunction, needIndex, needList } from "../../values/strict/need.ts";
import { isCallable, type Value } from "../../values/value.ts";
import { namespace } from "../edition2/entry.ts";
import { forEachItem } from "./list/keyed.ts";

function all(call: Call, list: Value): Driver {
  const functions = needList("Task.all", list);
  forEachItem(call, functions, (item) => {
    if (!isCallable(item)) throw mismatch("Task.all", "functions", item, "delay each with `\\() -> …`");
  });
  const at = (index: number): Request => ({ callee: itemAt(functions, index), args: [null] });
  return runTasks(call, { count: functions.length, limit: Infinity, at });
}

function map(call: Call, most: Value, f: Value, list: Value): Driver {
  const limit = needIndex("Task.map", most);
  if (limit < 1) throw mismatch("Task.map", "a limit of 1 or more", most);
  const callee = needFunction("Task.map", f);
  const items = needList("Task.map", list);
  return runTasks(call, { count: items.length, limit, at: (index) => ({ callee, args: [itemAt(items, index)] }) });
}

export const TASK_FUNCTIONS: readonly Primitive[] = namespace("Task", {
  all: {
    type: "List<(Unit -> a)> -> List<a>",
    cost: "callbacks",
    doc: "Calls each of `fs` with `()`, side by side while they wait. The first failure ends the others.",
    example: ["Task.all [\\() -> 1, \\() -> 2]", "[1, 2]"],
    drive: all,
  },
  map: {
    type: "Int -> (a -> b) -> List<a> -> List<b>",
    cost: "callbacks",
    doc: "As `List.map`, with up to `limit` calls of `f` on `xs` waiting at once. The first failure ends the others.",
    example: ["Task.map 2 (\\n -> n * 2) [1, 2, 3]", "[2, 4, 6]"],
    drive: map,
  },
});
