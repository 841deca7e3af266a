// C functions of numbers, which are most of those that a guest calls in a loop. Compiled code passes such arguments
// itself, without a list of converted values.
import type { NativeFunction } from "./adapter.ts";
import type { ExactSignature, ExactType } from "./signatures.ts";

/** A function that takes its floats as they are, and its Ints too if all are from `least` to `most`. */
export interface NumericCall {
  readonly invoke: NativeFunction["invoke"];
  readonly least: number;
  readonly most: number;
  readonly givesFloat: boolean;
}

const isFloat = (type: ExactType): boolean => type === "f32" || type === "f64";
const isNumber = (type: ExactType): boolean => /^[iuf]\d/.test(type);

export function integerRange(type: ExactType): [least: number, most: number] {
  const bits = Number(type.slice(1));
  return type[0] === "i" ? [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1] : [0, 2 ** bits - 1];
}

/** Undefined unless arguments that are floats and Ints in this order need no conversion. */
export function numericCall(
  { invoke }: NativeFunction,
  { parameters, result }: ExactSignature,
  isDeclared: boolean,
  areFloats: readonly boolean[],
): NumericCall | undefined {
  if (parameters.length !== areFloats.length || ![...parameters, result].every(isNumber)) return undefined;
  // Where the signature is inferred, an Int in place of a float calls for another one.
  const fits = (type: ExactType, index: number): boolean =>
    isFloat(type) ? areFloats[index] || isDeclared : !areFloats[index];
  if (!parameters.every(fits)) return undefined;
  const ranges = parameters.filter((type) => !isFloat(type)).map(integerRange);
  const least = Math.max(...ranges.map(([least]) => least));
  const most = Math.min(...ranges.map(([, most]) => most));
  return { invoke, least, most, givesFloat: isFloat(result) };
}
