import type { Call } from "../../sandbox/call.ts";
import { type Decimal, decimalOfFloat, parseDecimal } from "../values/decimal.ts";
import { chargeCharacters } from "../values/sizes.ts";
import { paidDecimal } from "../values/strict/arithmetic.ts";

function decimalFrom(input: unknown): Decimal | undefined {
  if (typeof input === "number") return Number.isFinite(input) ? decimalOfFloat(input) : undefined;
  return typeof input === "string" || typeof input === "bigint" ? parseDecimal(String(input)) : undefined;
}

/** What a host's value is where an annotation asks for a Decimal. Undefined if it is none. */
export function importDecimal(call: Call, input: unknown): Decimal | undefined {
  if (typeof input === "string") chargeCharacters(call, input.length);
  const decimal = decimalFrom(input);
  return decimal && paidDecimal(call, decimal);
}
