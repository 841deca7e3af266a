// C functions of numbers are called from the generated function itself, where the host can call them directly.
import type { NumericCall } from "../../../../../ffi/numeric.ts";
import type { Call } from "../../../../sandbox/call.ts";
import type { Run } from "../../../graph/primitive.ts";
import { Kind, NUMBER, within } from "../../../values/kinds.ts";
import type { Value } from "../../../values/value.ts";
import type { Observed } from "../../interpreter/feedback.ts";
import type { Emitter } from "../emitter.ts";
import type { Symbolic } from "../symbolic.ts";
import { toDouble, toItems, toNumber } from "../unboxing.ts";
import type { Templates } from "./template.ts";

/** The arguments that compiled code passes. */
export interface Numbers {
  readonly areFloats: readonly boolean[];
  readonly inList: boolean;
}

/** What the compiler needs of one use of `ffi_call`. */
export interface NumericSite {
  /** The compiler's own feedback stops at the second argument. */
  readonly seenArguments: Observed;
  /**
   * For compiled code, whose Ints are from `least` to `most`. Checks and charges as `run` would, and gives the function
   * to call at once. Never throws: where `run` is needed, it charges nothing and gives undefined.
   */
  admit(
    call: Call,
    library: Value,
    symbol: Value,
    numbers: Numbers,
    least: number,
    most: number,
  ): NumericCall | undefined;
}

export type FfiRun = Run & { readonly site: NumericSite };

const isNumber = ({ kinds }: Observed): boolean => kinds === Kind.Float || within(kinds, NUMBER);

/** Each argument with what it has been so far, or undefined unless they have always been the same kinds of number. */
function numbersIn(emitter: Emitter, values: Symbolic, seen: Observed): [Symbolic, Observed][] | undefined {
  if (seen.kinds === 0) return emitter.unexpected();
  if (isNumber(seen)) return [[values, seen]];
  if (seen.kinds === Kind.Unit) {
    emitter.narrow(values, Kind.Unit);
    return [];
  }
  const { items } = seen;
  if (seen.kinds !== Kind.Tuple || !items?.every(isNumber)) return undefined;
  return toItems(emitter, values, items.length).map((item, index) => [item, items[index]]);
}

export const nativeTemplates: Templates = {
  ffi_call({ emitter, args: [library, symbol, values], run, shortcut }) {
    const { site } = run as FfiRun;
    const given = numbersIn(emitter, values, site.seenArguments);
    if (given === undefined) return undefined;
    const areFloats = given.map(([, { kinds }]) => kinds === Kind.Float);
    const numbers: Numbers = { areFloats, inList: !isNumber(site.seenArguments) };
    const passed = given.map(([item], index) =>
      areFloats[index] ? toDouble(emitter, item, Kind.Float).name : toNumber(emitter, item, NUMBER)
    );
    const ints = passed.filter((_, index) => !areFloats[index]).join(", ") || "0";
    const { output } = emitter;
    const request = [emitter.box(library), emitter.box(symbol), output.refer(numbers)].join(", ");
    emitter.settle();
    const admitted = output.define(`${output.refer(site)}.admit(m, ${request}, Math.min(${ints}), Math.max(${ints}))`);
    const result = `${admitted}.invoke(${passed.join(", ")})`;
    return shortcut(
      `${admitted} !== undefined`,
      `${admitted}.givesFloat ? new Float(${result}) : intFromNative(${result})`,
    );
  },
};
