import { quote, showFloat } from "../../values/show.ts";
import { isStr } from "../../values/text.ts";
import { Float, Float32, Nat, type Value } from "../../values/value.ts";
import { call, Level, type Text, tuple, word } from "./text.ts";

const number = (digits: string): Text => word(digits, digits.startsWith("-") ? Level.Unary : Level.Atom);

function float(value: number): Text {
  if (Number.isFinite(value)) return number(showFloat(value));
  const bits = Number.isNaN(value) ? "0x7ff8000000000000" : value > 0 ? "0x7ff0000000000000" : "0xfff0000000000000";
  return call("bits_to_float", [word(bits)]);
}

/** An expression for the value of a Lit node. */
export function constantText(value: Value): Text {
  if (value === null) return word("()");
  if (isStr(value)) return word(quote(typeof value === "string" ? value : value.raw));
  if (value instanceof Float) return float(value.value);
  if (value instanceof Float32) return call("float_to_float32", [float(value.single)]);
  if (value instanceof Nat) return call("int_to_nat", [number(String(BigInt.asIntN(64, value.unsigned)))]);
  if (value instanceof Uint8Array) return call("bytes_from_ints", [tuple(Array.from(value, constantText))]);
  return number(String(value));
}
