import { decimalText } from "../../values/decimal.ts";
import { dispatchScalar, type ScalarCases } from "../../values/dispatch.ts";
import { quote, showFloat } from "../../values/show.ts";
import { rawText } from "../../values/text.ts";
import type { Tuple, Value } from "../../values/value.ts";
import { call, Level, type Text, tuple, word } from "./text.ts";

const number = (digits: string): Text => word(digits, digits.startsWith("-") ? Level.Unary : Level.Atom);

function float(value: number): Text {
  if (Number.isFinite(value)) return number(showFloat(value));
  const bits = Number.isNaN(value) ? "0x7ff8000000000000" : value > 0 ? "0x7ff0000000000000" : "0xfff0000000000000";
  return call("bits_to_float", [word(bits)]);
}

const CONSTANTS: ScalarCases<Text> = {
  Int: (int) => number(String(int)),
  Nat: ({ unsigned }) => call("int_to_nat", [number(String(BigInt.asIntN(64, unsigned)))]),
  Float64: ({ value }) => float(value),
  Float32: ({ single }) => call("float_to_float32", [float(single)]),
  Decimal: (decimal) => number(`${decimalText(decimal)}d`),
  Bool: (bool) => word(String(bool)),
  String: (text) => word(quote(rawText(text))),
  Bytes: (bytes) => call("bytes_from_ints", [tuple(Array.from(bytes, constantText))]),
  Unit: () => word("()"),
};

/** An expression for the value of a Lit node, or for a tuple of such. */
export function constantText(value: Value): Text {
  return dispatchScalar(CONSTANTS, value) ?? tuple((value as Tuple).map(constantText));
}
