// The loops of par_map, par_zip_with and par_eval, in a form that can stop early and carry on from any index, on any
// thread. They cost no steps themselves, so how a list is divided makes no difference to the total.
import type { Call } from "../../../sandbox/call.ts";
import { makePaced, pace } from "../../../sandbox/pace.ts";
import { builtInClosure } from "../../engine/code/built-in.ts";
import { machineOf } from "../../engine/interpreter/machine.ts";
import { isProgram, runProgram } from "../../engine/threads/programs.ts";
import type { Loop, Work } from "../../engine/threads/spreader.ts";
import type { Driver } from "../../graph/driver.ts";
import type { Site } from "../../graph/primitive.ts";
import { itemAt, type List } from "../../values/list.ts";
import { chargeList, FIELD_BYTES, OBJECT_BYTES } from "../../values/sizes.ts";
import { COMBINE, VISIT } from "../primitives/higher-order.ts";

const MAP_LOOP = `${VISIT}
let rec map_from out bound i f xs [cost: Zero] =
  if i < item bound 0 then
    let x = item xs i in
    let _ = push out (visit f x x) in
    map_from out bound (i + 1) f xs
  else out`;

const ZIP_LOOP = `${COMBINE}
let rec zip_from out bound i f xs ys [cost: Zero] =
  if i < item bound 0 then
    let _ = push out (combine f (item xs i) (item ys i)) in
    zip_from out bound (i + 1) f xs ys
  else out`;

/** Each use makes its own, so that it is compiled for that use's function. */
export function listLoop(kind: "map" | "zip", { origin }: Site): Loop {
  const callee = builtInClosure({ iris: kind === "map" ? MAP_LOOP : ZIP_LOOP }, origin.primitives);
  return function* (_call, inputs, results, first, bound) {
    return yield { callee, args: [results, bound, first, ...inputs] };
  };
}

/** A call pays only once to make a Program ready to run, so that is done for all before any can go elsewhere. */
export function programLoop(call: Call, site: Site, items: List): Loop {
  chargeList(call, items.length, FIELD_BYTES);
  const runs = makePaced(call, items.length, (index) => {
    const item = itemAt(items, index);
    return isProgram(item) ? runProgram(call, site, item) : undefined;
  });
  return function* (runner, _inputs, results, first, bound) {
    for (let index = first; index < bound[0]; index++) {
      pace(runner, index);
      const run = runs[index];
      results.push(run === undefined ? itemAt(items, index) : yield* run);
    }
    return results;
  };
}

export function doWork(call: Call, work: Work): Driver {
  call.allocate(OBJECT_BYTES);
  return machineOf(call).spreader?.run(work) ?? work.loop(call, work.inputs, [], 0, [work.length]);
}
