// Quick ways with the commonest values of each annotation. They are small, so that the host inlines them.
import type { Call } from "../../../sandbox/call.ts";
import type { PlainType, Shape } from "../../values/shape.ts";
import { OBJECT_BYTES } from "../../values/sizes.ts";
import { stringValue } from "../../values/text.ts";
import { Float, type Value } from "../../values/value.ts";

/** Undefined, at no charge, leaves the input to the general conversion, which also words any error. */
export type Shortcut = (call: Call, input: unknown) => Value | undefined;

export const NO_SHORTCUT: Shortcut = () => undefined;

function paidFloat(call: Call, number: number): Value {
  call.allocate(OBJECT_BYTES);
  return new Float(number);
}

const copyInt: Shortcut = (_call, input) => Number.isSafeInteger(input) ? (input as number) + 0 : undefined;
const copyFloat: Shortcut = (call, input) => typeof input === "number" ? paidFloat(call, input) : undefined;
const copyNumber: Shortcut = (call, input) =>
  Number.isSafeInteger(input) ? (input as number) + 0 : copyFloat(call, input);
const copyString: Shortcut = (call, input) => typeof input === "string" ? stringValue(call, input) : undefined;
const copyBool: Shortcut = (_call, input) => typeof input === "boolean" ? input : undefined;

export const copyScalar: Shortcut = (call, input) => {
  if (typeof input === "number") return Number.isSafeInteger(input) ? input + 0 : paidFloat(call, input);
  if (typeof input === "string") return stringValue(call, input);
  return typeof input === "boolean" ? input : undefined;
};

const checkNumber: Shortcut = (_call, input) => typeof input === "number" ? null : undefined;
const checkFinite: Shortcut = (_call, input) => Number.isFinite(input) ? null : undefined;
const checkString: Shortcut = (_call, input) => typeof input === "string" ? null : undefined;

type Shortcuts = Partial<Record<PlainType | Shape["kind"], Shortcut>>;

const COPIES: Shortcuts = { Int: copyInt, Number: copyNumber, String: copyString, float64: copyFloat, bool: copyBool };
const CHECKS: Shortcuts = {
  ...COPIES,
  Number: checkNumber,
  Decimal: checkFinite,
  String: checkString,
  float64: checkNumber,
};

/** In edition 2, where a value that is not copied is still checked. */
export function strictShortcut(shape: Shape | undefined, isCopied: boolean): Shortcut {
  if (shape === undefined) return isCopied ? copyScalar : () => null;
  return (isCopied ? COPIES : CHECKS)[shape.kind === "plain" ? shape.name : shape.kind] ?? NO_SHORTCUT;
}

export function lenientShortcut(shape: Shape | undefined): Shortcut {
  if (shape?.kind === "float64") return copyFloat;
  return shape?.kind === "float32" || shape?.kind === "nat" ? NO_SHORTCUT : copyScalar;
}
