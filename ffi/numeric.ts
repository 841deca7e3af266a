// C functions of a few numbers, which are most of those that a guest calls in a loop. A guest can check and pass such
// arguments itself, without a list of converted values.
import type { ExactSignature, ExactType } from "./signatures.ts";

const MOST_PARAMETERS = 4;

/** The arguments that need no conversion: the Ints from `least` to `most`, and perhaps any float. */
export interface NumericParameter {
  readonly least: number;
  readonly most: number;
  readonly takesFloat: boolean;
}

export interface NumericSignature {
  readonly parameters: readonly NumericParameter[];
  readonly givesFloat: boolean;
}

const isFloat = (type: ExactType): boolean => type === "f32" || type === "f64";
const isNumber = (type: ExactType): boolean => /^[iuf]\d/.test(type);

export function integerRange(type: ExactType): [least: number, most: number] {
  const bits = Number(type.slice(1));
  return type[0] === "i" ? [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1] : [0, 2 ** bits - 1];
}

function parameterOf(type: ExactType, isDeclared: boolean): NumericParameter {
  // Where the signature is inferred, an Int in place of a float calls for another one.
  const [least, most] = !isFloat(type)
    ? integerRange(type)
    : isDeclared
    ? [-Infinity, Infinity]
    : [Infinity, -Infinity];
  return { least, most, takesFloat: isFloat(type) };
}

export function numericSignature(
  { parameters, result }: ExactSignature,
  isDeclared: boolean,
): NumericSignature | undefined {
  if (parameters.length > MOST_PARAMETERS || ![...parameters, result].every(isNumber)) return undefined;
  return { parameters: parameters.map((type) => parameterOf(type, isDeclared)), givesFloat: isFloat(result) };
}
