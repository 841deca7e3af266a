import type { Call } from "../../../sandbox/call.ts";
import { Outcomes } from "../../engine/code/spawn-groups.ts";
import { isProgram, runProgram } from "../../engine/threads/programs.ts";
import type { Loop } from "../../engine/threads/spreader.ts";
import type { Driver } from "../../graph/driver.ts";
import type { PrimitiveEntry, Site } from "../../graph/primitive.ts";
import { expectFunction, expectList } from "../../values/expect.ts";
import { asList } from "../../values/list.ts";
import { isCallable, type Value } from "../../values/value.ts";
import { primitive } from "../entries.ts";
import { FOLD, inIris } from "../primitives/higher-order.ts";
import { doWork, listLoop, programLoop } from "./work.ts";

function parMap(call: Call, loop: Loop, a: Value, b: Value): Driver {
  const callee = isCallable(a) ? a : expectFunction("par_map", b);
  const items = expectList("par_map", isCallable(a) ? b : a);
  return doWork(call, { kind: "map", loop, inputs: [callee, items], length: items.length });
}

function parZipWith(call: Call, loop: Loop, a: Value, b: Value, c: Value): Driver {
  const callee = isCallable(a) ? a : expectFunction("par_zip_with", c);
  const [left, right] = (isCallable(a) ? [b, c] : [a, b]).map((list) => expectList("par_zip_with", list));
  const length = Math.min(left.length, right.length);
  return doWork(call, { kind: "zip", loop, inputs: [callee, left, right], length });
}

function* spawn(call: Call, site: Site, value: Value): Driver {
  return isProgram(value) ? yield* runProgram(call, site, value) : value;
}

function* spawnAll(call: Call, site: Site, items: Value[]): Driver {
  const outcomes = new Outcomes();
  const evaluate = programLoop(call, site, items);
  const loop: Loop = (call, inputs, results, first, bound) => {
    outcomes.results = results;
    return evaluate(call, inputs, results, first, bound);
  };
  try {
    yield* doWork(call, { kind: "eval", loop, inputs: [items], length: items.length });
  } catch (error) {
    outcomes.error = error;
  }
  return outcomes as unknown as Value;
}

function parEval(call: Call, site: Site, value: Value): Driver {
  const items = value === null ? undefined : asList(value);
  if (items === undefined) return spawn(call, site, value);
  return doWork(call, { kind: "eval", loop: programLoop(call, site, items), inputs: [items], length: items.length });
}

export const parallel: readonly PrimitiveEntry[] = [
  primitive("par_eval", 0x90, "Any -> Any", "callbacks", {
    doc: "Evaluates a Program, or each Program of a list, on idle workers if that pays. Any other value is itself.",
    bind: (site) => ({ drive: (call, value) => parEval(call, site, value) }),
  }),
  primitive("par_map", 0x91, "List<a> -> (a -> b) -> List<b>", "callbacks", {
    doc: "As `map`, and idle workers take a share of large pure work.",
    bind(site) {
      const loop = listLoop("map", site);
      return { drive: (call, a, b) => parMap(call, loop, a, b) };
    },
  }),
  inIris("par_fold", 0x92, "List<a> -> b -> (b -> a -> b) -> b", FOLD, "As `fold`, in order and on one thread."),
  primitive("spawn", 0x93, "Any -> Any", "callbacks", {
    doc: "Evaluates a Program and gives its result. Idle workers share several in a row. Any other value is itself.",
    bind: (site) => ({
      drive: (call, ...values) => values.length === 1 ? spawn(call, site, values[0]) : spawnAll(call, site, values),
    }),
  }),
  primitive("await_future", 0x94, "a -> a", "constant", {
    doc: "The result of `spawn`, which is ready by then.",
    run: (_call, value) => value,
  }),
  primitive("par_zip_with", 0x95, "List<a> -> List<b> -> (a -> b -> c) -> List<c>", "callbacks", {
    doc: "Combines the elements of two lists, as far as the shorter goes. Idle workers share the work as in `par_map`.",
    bind(site) {
      const loop = listLoop("zip", site);
      return { drive: (call, a, b, c) => parZipWith(call, loop, a, b, c) };
    },
  }),
];
