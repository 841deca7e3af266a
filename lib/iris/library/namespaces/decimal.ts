import { counted, IrisError } from "../../../sandbox/errors.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import { mapPaced, pace } from "../../../sandbox/pace.ts";
import type { Primitive } from "../../graph/primitive.ts";
import {
  bigScaled,
  magnitudeOf,
  roundDecimal,
  ROUNDING_MODES,
  type RoundingMode,
} from "../../values/decimal-arithmetic.ts";
import {
  BEYOND_DECIMAL,
  Decimal,
  DECIMAL_DIGITS,
  decimalToFloat,
  parseDecimal,
  roundedDecimal,
  smallDecimal,
  SMALLEST_EXPONENT,
} from "../../values/decimal.ts";
import { itemAt } from "../../values/list.ts";
import { sortPaced } from "../../values/paced-sort.ts";
import { chargeList, chargeSort, OBJECT_BYTES } from "../../values/sizes.ts";
import { DIGITS_PER_STEP, paidDecimal, WIDE_DECIMAL_STEPS } from "../../values/strict/arithmetic.ts";
import { mismatch, needIndex, needList, needString } from "../../values/strict/need.ts";
import { sketch } from "../../values/strict/show.ts";
import { isStr } from "../../values/text.ts";
import { Float, type Value } from "../../values/value.ts";
import { namespace } from "../edition2/entry.ts";
import { fixedText, FRACTION_SYNTAX, needDecimal, numberIn, shortDigits } from "./number-text.ts";
import { needChoice, unreadable } from "./text-arguments.ts";

function decimalFrom(meter: Meter, value: Value): Decimal {
  const user = "Decimal.from";
  if (!isStr(value)) return needDecimal(user, value);
  const text = needString(meter, user, value);
  const point = text.indexOf(".");
  const digits = shortDigits(text, point);
  if (digits >= 0) return smallDecimal(digits, point < 0 ? 0 : point + 1 - text.length);
  const decimal = parseDecimal(numberIn(user, text, FRACTION_SYNTAX));
  if (decimal === undefined) throw unreadable(user, text, `it ${BEYOND_DECIMAL}`);
  return decimal;
}

function rounded(meter: Meter, user: string, mode: RoundingMode, places: Value, x: Value): Decimal {
  return paidDecimal(meter, roundDecimal(needDecimal(user, x), needIndex(user, places), mode));
}

const ALLOCATE = "Decimal.allocate";

/** Whole numbers in the same proportions. */
function wholeWeights(meter: Meter, value: Value): bigint[] {
  const list = needList(ALLOCATE, value);
  chargeList(meter, list.length, OBJECT_BYTES);
  const weights: Decimal[] = [];
  let lowest = 0;
  let highest = 0;
  for (let index = 0; index < list.length; index++) {
    pace(meter, index);
    const weight = needDecimal(ALLOCATE, itemAt(list, index));
    if (weight.coefficient < 0) throw mismatch(ALLOCATE, "weights of 0 or more", itemAt(list, index));
    lowest = Math.min(lowest, weight.exponent);
    highest = Math.max(highest, magnitudeOf(weight));
    weights.push(weight);
  }
  const digits = highest - lowest;
  meter.charge(list.length * (WIDE_DECIMAL_STEPS + Math.floor(digits / DIGITS_PER_STEP)));
  meter.allocate(list.length * (4 * OBJECT_BYTES + 2 * digits));
  return mapPaced(meter, weights, (weight) => bigScaled(weight, lowest));
}

/** How many of the last place an amount is, without its sign. */
function unitsOf(amount: Decimal, places: number): bigint {
  if (amount.coefficient === 0) return 0n;
  if (amount.exponent < -places) {
    throw mismatch(ALLOCATE, `an amount of at most ${counted(places, "place")}`, amount, "round it first");
  }
  if (magnitudeOf(amount) + places > DECIMAL_DIGITS || places > -SMALLEST_EXPONENT) {
    throw new IrisError("Overflow", `${sketch(amount)} with ${counted(places, "place")} ${BEYOND_DECIMAL}`);
  }
  const units = bigScaled(amount, -places);
  return units < 0n ? -units : units;
}

function allocate(meter: Meter, count: Value, shares: Value, value: Value): Decimal[] {
  const places = needIndex(ALLOCATE, count);
  const weights = wholeWeights(meter, shares);
  const amount = needDecimal(ALLOCATE, value);
  const units = unitsOf(amount, places);
  if (weights.every((weight) => weight === 0n)) {
    if (units === 0n) return weights.map(() => amount);
    throw mismatch(ALLOCATE, "a weight above 0", shares);
  }
  chargeSort(meter, weights.length);
  const total = weights.reduce((sum, weight) => sum + weight);
  const parts = mapPaced(meter, weights, (weight) => ({ units: units * weight / total, rest: units * weight % total }));
  const spare = parts.reduce((left, part) => left - part.units, units);
  const byRest = sortPaced(meter, parts.slice(), (a, b) => a.rest > b.rest ? -1 : a.rest < b.rest ? 1 : 0);
  for (const part of byRest.slice(0, Number(spare))) part.units++;
  return mapPaced(
    meter,
    parts,
    (part) => roundedDecimal(amount.coefficient < 0 ? -part.units : part.units, 0 - places),
  );
}

export const DECIMAL_FUNCTIONS: readonly Primitive[] = namespace("Decimal", {
  from: {
    type: "Any -> Decimal",
    cost: "linear",
    doc: "The Decimal of `x`, a number or a String. Text that is no number, or has too many digits, is a Failure.",
    example: ['[Decimal.from "19.90", Decimal.from 0.1]', "[19.9d, 0.1d]"],
    run: (call, x) => paidDecimal(call, decimalFrom(call, x)),
  },
  round: {
    type: "Int -> Number -> Decimal",
    cost: "constant",
    doc: "Rounds to `places` digits after the point the number `x`. Halves go away from zero.",
    example: ["Decimal.round 2 2.675d", "2.68d"],
    run: (call, places, x) => rounded(call, "Decimal.round", "half_up", places, x),
  },
  round_with: {
    type: "String -> Int -> Number -> Decimal",
    cost: "constant",
    doc: "Rounds by `mode` to `places` the number `x`. The modes are `half_up`, `half_even`, `half_down`, " +
      "`up` (away from zero), `down` (toward zero), `floor` and `ceil`.",
    example: ['Decimal.round_with "half_even" 2 2.665d', "2.66d"],
    run(call, mode, places, x) {
      const user = "Decimal.round_with";
      return rounded(call, user, needChoice(call, user, ROUNDING_MODES, mode), places, x);
    },
  },
  format: {
    type: "Int -> Number -> String",
    cost: "linear",
    doc: "Writes, with exactly `places` digits after the point, the number `x`. Halves go away from zero.",
    example: ["Decimal.format 2 5d", '"5.00"'],
    run: (call, places, x) => fixedText(call, "Decimal.format", places, x),
  },
  format_grouped: {
    type: "String -> String -> Int -> Number -> String",
    cost: "linear",
    doc: "With `thousands` between groups of three digits and `point` as the point, does `Decimal.format places x`.",
    example: ['Decimal.format_grouped "." "," 2 1234567.5d', '"1.234.567,50"'],
    run(call, thousands, point, places, x) {
      const user = "Decimal.format_grouped";
      const between = needString(call, user, thousands);
      const mark = needString(call, user, point);
      if (mark === "" || mark === between) throw mismatch(user, "a point that tells the fraction apart", point);
      return fixedText(call, user, places, x, between, mark);
    },
  },
  to_float: {
    type: "Number -> Float64",
    cost: "constant",
    doc: "The float nearest to `x`.",
    example: ["Decimal.to_float 19.99d", "19.99"],
    run(_call, x) {
      const float = decimalToFloat(needDecimal("Decimal.to_float", x));
      if (!Number.isFinite(float)) throw new IrisError("Overflow", `${sketch(x)} is too large for a float`);
      return new Float(float);
    },
  },
  allocate: {
    type: "Int -> List<Number> -> Number -> List<Decimal>",
    cost: "sorting",
    doc: "Splits into parts of `places` places, by `weights`, an `amount` that they add up to exactly. " +
      "The largest remainders get the spare units, the first on a tie.",
    example: ["Decimal.allocate 2 [1, 1, 1] 100d", "[33.34d, 33.33d, 33.33d]"],
    run: allocate,
  },
});
