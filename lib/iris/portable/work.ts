// The loops of par_map, par_zip_with and par_eval, in a form that can stop early and carry on from any index, on any
// thread. They cost no steps themselves, so how a list is divided makes no difference to the total.
import type { Call } from "../../sandbox/call.ts";
import { builtInClosure } from "../code/built-in.ts";
import type { Driver } from "../interpreter/frame.ts";
import { machineOf } from "../interpreter/machine.ts";
import { COMBINE, VISIT } from "../primitives/higher-order.ts";
import type { Site } from "../primitives/primitive.ts";
import { isProgram, runProgram } from "../threads/programs.ts";
import { itemAt, type List } from "../values/list.ts";
import { chargeList, FIELD_BYTES, OBJECT_BYTES } from "../values/sizes.ts";
import type { Value } from "../values/value.ts";

export type WorkKind = "map" | "zip" | "eval";

/** The index to stop at. It is read at every turn, so it can be lowered while the loop is paused. */
export type Bound = [end: number];

/** Pushes onto `results` the result for each index from `first` up to the bound. */
export type Loop = (call: Call, inputs: readonly Value[], results: Value[], first: number, bound: Bound) => Driver;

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
export function listLoop(kind: "map" | "zip"): Loop {
  const callee = builtInClosure(kind === "map" ? MAP_LOOP : ZIP_LOOP);
  return function* (_call, inputs, results, first, bound) {
    return yield { callee, args: [results, bound, first, ...inputs] };
  };
}

/** A call pays only once to make a Program ready to run, so that is done for all before any can go elsewhere. */
export function programLoop(call: Call, site: Site, items: List): Loop {
  chargeList(call, items.length, FIELD_BYTES);
  const runs = Array.from({ length: items.length }, (_, index) => {
    const item = itemAt(items, index);
    return isProgram(item) ? runProgram(call, site, item) : undefined;
  });
  return function* (_call, _inputs, results, first, bound) {
    for (let index = first; index < bound[0]; index++) {
      const run = runs[index];
      results.push(run === undefined ? itemAt(items, index) : yield* run);
    }
    return results;
  };
}

/** One use of a parallel primitive. */
export interface Work {
  readonly kind: WorkKind;
  readonly loop: Loop;
  /** The function, if there is one, and then the lists. */
  readonly inputs: readonly Value[];
  readonly length: number;
}

/** Shares a call's large work with other threads. Only a call on a worker has one. */
export interface Spreader {
  run(work: Work): Driver;
  /** Told that the guest is between two steps, `depth` deep, and so that its values may be copied. */
  pause(depth: number): void;
}

export function doWork(call: Call, work: Work): Driver {
  call.allocate(OBJECT_BYTES);
  return machineOf(call).spreader?.run(work) ?? work.loop(call, work.inputs, [], 0, [work.length]);
}
