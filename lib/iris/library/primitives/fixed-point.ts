// A float is rounded as it is written. Multiplying it first would round 1.005 as the 1.00499… that it holds.
import type { PrimitiveEntry } from "../../graph/primitive.ts";
import { bigPowerOfTen, type Decimal, DECIMAL_DIGITS, decimalOfFloat } from "../../values/decimal.ts";
import { asInt, expectIndex, expectNumber, wrongType } from "../../values/expect.ts";
import { decimalOf } from "../../values/numbers.ts";
import { showFloat32 } from "../../values/show.ts";
import { chargeString } from "../../values/sizes.ts";
import { Float, Float32, type Value } from "../../values/value.ts";

const MOST_PLACES = 18;
const LARGEST = 2 ** 63;

function digitsOf(value: Value): Decimal {
  const float = expectNumber("str_fixed_point", value);
  if (!(Math.abs(float) <= LARGEST)) throw wrongType("str_fixed_point", "a number in the range of an Int", value);
  if (value instanceof Float32) return decimalOfFloat(Number(showFloat32(value.single)));
  return decimalOf(asInt(value) ?? new Float(float));
}

/** The magnitude times 10 to the `places`, with halves rounded up. */
function scaled({ coefficient, exponent }: Decimal, places: number): bigint {
  const magnitude = BigInt(coefficient < 0 ? -coefficient : coefficient);
  const shift = exponent + places;
  if (shift >= 0) return magnitude * bigPowerOfTen(shift);
  if (shift < -DECIMAL_DIGITS) return 0n;
  const unit = bigPowerOfTen(-shift);
  return (magnitude + unit / 2n) / unit;
}

export const FIXED_POINT: PrimitiveEntry = {
  name: "str_fixed_point",
  opcode: 0x4d,
  type: "Number -> Int -> String",
  cost: "constant",
  doc: "A number with 0 to 18 decimals. Its shortest digits are rounded, halves away from zero.",
  run(call, number, count) {
    const places = expectIndex("str_fixed_point", count);
    if (places < 0 || places > MOST_PLACES) throw wrongType("str_fixed_point", `0 to ${MOST_PLACES} decimals`, count);
    const decimal = digitsOf(number);
    const units = scaled(decimal, places);
    const digits = String(units).padStart(places + 1, "0");
    const sign = decimal.coefficient < 0 && units > 0n ? "-" : "";
    const text = sign + (places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`);
    chargeString(call, text.length);
    return text;
  },
};
