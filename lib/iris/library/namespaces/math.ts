import type { Meter } from "../../../sandbox/meter.ts";
import type { Primitive, Run } from "../../graph/primitive.ts";
import { Decimal, decimalToFloat } from "../../values/decimal.ts";
import { compareByValue, isWhole } from "../../values/numbers.ts";
import {
  greaterNumber,
  lesserNumber,
  magnitudeOfNumber,
  type Operator,
  paidDecimal,
  powerOfNumbers,
  type Rounding,
  roundToInt,
} from "../../values/strict/arithmetic.ts";
import { mismatch, needFloat, needIndex, needNumeric } from "../../values/strict/need.ts";
import { sketch } from "../../values/strict/show.ts";
import { Float, type Value } from "../../values/value.ts";
import { type Member, namespace } from "../edition2/entry.ts";
import { arithmeticOf } from "../edition2/operators.ts";
import { roundedToPlaces } from "./number-text.ts";

type Example = Member["example"];

function rounding(how: Rounding, doc: string, example: Example): Member {
  const user = `Math.${how}`;
  const run: Run = (_call, x) => roundToInt(user, needNumeric(user, x), how);
  return { type: "Number -> Int", cost: "constant", doc, example, run };
}

/** Where a function has a value. */
interface Domain {
  readonly wanted: string;
  readonly has: (x: number) => boolean;
}

const NOT_NEGATIVE: Domain = { wanted: "a number of 0 or more", has: (x) => x >= 0 };
const POSITIVE: Domain = { wanted: "a number above 0", has: (x) => x > 0 };
const WITHIN_ONE: Domain = { wanted: "a number from -1 to 1", has: (x) => Math.abs(x) <= 1 };

type RealFunction = "sqrt" | "exp" | "log" | "log2" | "log10" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan";

function real(name: RealFunction, doc: string, example: Example, domain?: Domain): Member {
  const user = `Math.${name}`;
  const apply = Math[name];
  const run: Run = (_call, value) => {
    const x = needFloat(user, value);
    if (domain?.has(x) === false) throw mismatch(user, domain.wanted, value);
    return new Float(apply(x));
  };
  return { type: "Number -> Float64", cost: "constant", doc, example, run };
}

function binary(name: string, operator: Operator, doc: string, example: Example): Member {
  const run = arithmeticOf(`Math.${name}`, operator);
  return { type: "Number -> Number -> Number", cost: "constant", doc, example, run };
}

function constant(number: number, doc: string, example: Example): Member {
  const value = new Float(number);
  return { type: "Float64", cost: "constant", doc, example, run: () => value };
}

function roundTo(meter: Meter, places: Value, value: Value): Value {
  const user = "Math.round_to";
  const rounded = roundedToPlaces(user, value, needIndex(user, places));
  const number = needNumeric(user, value);
  if (number instanceof Decimal) return paidDecimal(meter, rounded);
  return number instanceof Float ? new Float(decimalToFloat(rounded)) : roundToInt(user, rounded, "round");
}

function clamp(meter: Meter, ...args: Value[]): Value {
  const [low, high, x] = args.map((arg) => needNumeric("Math.clamp", arg));
  if (!(compareByValue(low, high) <= 0)) {
    throw mismatch("Math.clamp", `a low bound of at most its high bound, ${sketch(high)}`, low, "the data comes last");
  }
  return lesserNumber(meter, greaterNumber(meter, x, low), high);
}

const realPower: Operator = (meter, base, exponent) => {
  if (compareByValue(base, 0) < 0 && !isWhole(exponent)) {
    throw mismatch("Math.pow", "a whole exponent for a negative base", exponent);
  }
  return powerOfNumbers(meter, base, exponent);
};

export const MATH_FUNCTIONS: readonly Primitive[] = namespace("Math", {
  round: rounding("round", "The Int nearest to `x`. Halves go away from zero.", ["Math.round (-2.5)", "-3"]),
  floor: rounding("floor", "The greatest Int that is at most `x`.", ["Math.floor (-2.5)", "-3"]),
  ceil: rounding("ceil", "The least Int that is at least `x`.", ["Math.ceil 2.1", "3"]),
  trunc: rounding("trunc", "`x` without its fraction, as an Int.", ["Math.trunc (-2.9)", "-2"]),
  round_to: {
    type: "Int -> Number -> Number",
    cost: "constant",
    doc: "Rounds to `places` digits after the point the number `x`, which keeps its kind. Halves go away from zero.",
    example: ["[Math.round_to 2 1.005, Math.round_to (-2) 1250]", "[1.01, 1300]"],
    run: roundTo,
  },
  abs: {
    type: "Number -> Number",
    cost: "constant",
    doc: "`x` without its sign.",
    example: ["Math.abs (-2.5)", "2.5"],
    run: (_call, x) => magnitudeOfNumber(needNumeric("Math.abs", x)),
  },
  min: binary("min", lesserNumber, "The lesser of `a` and `b`. For a list, use `List.min`.", ["Math.min 2 1.5", "1.5"]),
  max: binary("max", greaterNumber, "The greater of `a` and `b`. For a list, use `List.max`.", ["Math.max 2 1.5", "2"]),
  clamp: {
    type: "Number -> Number -> Number -> Number",
    cost: "constant",
    doc: "The number from `low` to `high` that is nearest to `x`.",
    example: ["Math.clamp 0 100 140", "100"],
    run: clamp,
  },
  pow: binary("pow", realPower, "`base` to the power `exponent`.", ["Math.pow 2 10", "1024"]),
  sqrt: real("sqrt", "The square root of `x`, as a float.", ["Math.sqrt 6.25", "2.5"], NOT_NEGATIVE),
  exp: real("exp", "e to the power `x`.", ["Math.exp 0", "1"]),
  log: real("log", "The natural logarithm of `x`.", ["Math.log 1", "0"], POSITIVE),
  log2: real("log2", "The logarithm of `x` to base 2.", ["Math.log2 1024", "10"], POSITIVE),
  log10: real("log10", "The logarithm of `x` to base 10.", ["Math.log10 1000", "3"], POSITIVE),
  sin: real("sin", "The sine of `x` radians.", ["Math.sin (Math.pi / 2)", "1"]),
  cos: real("cos", "The cosine of `x` radians.", ["Math.cos Math.pi", "-1"]),
  tan: real("tan", "The tangent of `x` radians.", ["Math.tan 0", "0"]),
  asin: real("asin", "The angle whose sine is `x`, in radians.", ["Math.asin 1 / Math.pi", "0.5"], WITHIN_ONE),
  acos: real("acos", "The angle whose cosine is `x`, in radians.", ["Math.acos 1", "0"], WITHIN_ONE),
  atan: real("atan", "The angle whose tangent is `x`, in radians.", ["Math.atan 1 / Math.pi", "0.25"]),
  atan2: {
    type: "Number -> Number -> Float64",
    cost: "constant",
    doc: "Given `y` and then `x`, the angle of that point, from -π to π.",
    example: ["Math.atan2 1 (-1) / Math.pi", "0.75"],
    // Adding 0 makes a float's negative zero behave as the Int does.
    run: (_call, y, x) => new Float(Math.atan2(needFloat("Math.atan2", y) + 0, needFloat("Math.atan2", x) + 0)),
  },
  pi: constant(Math.PI, "π.", ["Math.pi", "3.141592653589793"]),
  e: constant(Math.E, "The base of the natural logarithm.", ["Math.e", "2.718281828459045"]),
});
