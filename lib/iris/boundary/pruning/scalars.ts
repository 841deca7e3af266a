// The commonest values of each annotation, which need no general conversion. Each comes as functions, and as text for
// generated readers, which says the same of the variable `item`.
import type { Call } from "../../../sandbox/call.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import type { Decimal } from "../../values/decimal.ts";
import type { PlainType, Shape } from "../../values/shape.ts";
import { CHARACTERS_PER_STEP, chargeString, OBJECT_BYTES, STRING_BYTES } from "../../values/sizes.ts";
import { LONGEST_SCANNED, makeStr, stringValue } from "../../values/text.ts";
import { Float, type Value } from "../../values/value.ts";
import { importDecimal } from "../decimal-input.ts";

export interface Scalar {
  readonly fits: (item: unknown) => boolean;
  readonly copy: (call: Call, item: never) => Value;
  readonly fitsText: string;
  readonly copyText: (target: string) => string;
}

/** What the texts name, besides `call` and `debt`. */
export const SCALAR_SUPPORT = { Float, makeStr, paidDecimalFrom, stringValue };

/** Small parts are added up, and paid for together. */
export const oweText = (bytes: string | number): string => `debt += ${bytes};`;

/** It goes before anything else that uses the meter, so that the same limit is reached first as without it. */
export const SETTLE = "call.allocate(debt); debt = 0;";

/** For the usual path. The host would not inline `allocate` at so many places. */
export const SETTLE_INLINE = "if (call.allowance >= debt) call.allowance -= debt; else call.allocate(debt); debt = 0;";

const INT: Scalar = {
  fits: Number.isSafeInteger,
  copy: (_call, item: number) => item + 0,
  fitsText: `typeof item === "number" && Math.floor(item) === item && Math.abs(item) <= ${Number.MAX_SAFE_INTEGER}`,
  copyText: (target) => `${target} = item + 0;`,
};

export const FLOAT: Scalar = {
  fits: (item) => typeof item === "number",
  copy(call, item: number) {
    call.allocate(OBJECT_BYTES);
    return new Float(item);
  },
  fitsText: 'typeof item === "number"',
  copyText: (target) => `${oweText(OBJECT_BYTES)} ${target} = new Float(item);`,
};

const STRING: Scalar = {
  fits: (item) => typeof item === "string",
  copy: stringValue,
  fitsText: 'typeof item === "string"',
  copyText: (target) =>
    `const length = item.length;
if (length > ${LONGEST_SCANNED}) { ${SETTLE} ${target} = stringValue(call, item); }
else {
${oweText(`${STRING_BYTES} + 2 * length`)}
let bits = 0;
for (let at = 0; at < length; at++) bits |= item.charCodeAt(at);
${target} = bits < 0xd800 ? item : makeStr(item);
}`,
};

/**
 * For a string that is only compared with literals that have no surrogate and no U+FFFD. If it has a surrogate, it
 * equals none of them in any form, so it need not be searched for one.
 */
const COMPARED_STRING: Scalar = {
  ...STRING,
  copy(call, item: string) {
    if (item.length >= CHARACTERS_PER_STEP) return stringValue(call, item);
    chargeString(call, item.length);
    return item;
  },
  copyText: (target) =>
    `if (item.length >= ${CHARACTERS_PER_STEP}) { ${SETTLE} ${target} = stringValue(call, item); }
else { ${oweText(`${STRING_BYTES} + 2 * item.length`)} ${target} = item; }`,
};

export const forComparing = (scalar: Scalar): Scalar => scalar === STRING ? COMPARED_STRING : scalar;

function paidDecimalFrom(call: Call, item: number | string): Decimal {
  const decimal = importDecimal(call, item);
  // The general conversion words the message.
  if (decimal === undefined) throw new IrisError("TypeError", "it is no Decimal");
  call.allocate(OBJECT_BYTES);
  return decimal;
}

const DECIMAL: Scalar = {
  fits: (item) => typeof item === "number" || typeof item === "string",
  copy: paidDecimalFrom,
  fitsText: 'typeof item === "number" || typeof item === "string"',
  copyText: (target) => `${SETTLE} ${target} = paidDecimalFrom(call, item);`,
};

const BOOL: Scalar = {
  fits: (item) => typeof item === "boolean",
  copy: (_call, item: boolean) => item,
  fitsText: 'typeof item === "boolean"',
  copyText: (target) => `${target} = item;`,
};

/** For a value that is never read. */
const passing = (fits: Scalar["fits"], fitsText: string): Scalar => ({
  fits,
  fitsText,
  copy: () => null,
  copyText: () => "",
});

/** An argument that is itself a number is charged otherwise than a field. */
export const suitsArgument = (scalar: Scalar): boolean => scalar !== FLOAT && scalar !== DECIMAL;

const UNANNOTATED = [STRING, INT, FLOAT, BOOL];

const ANNOTATED: Partial<Record<PlainType | Shape["kind"], readonly Scalar[]>> = {
  Int: [INT],
  Number: [INT, FLOAT],
  String: [STRING],
  float64: [FLOAT],
  bool: [BOOL],
};

/** The first that fits applies. */
export function strictScalars(shape: Shape | undefined, isCopied: boolean): readonly Scalar[] {
  if (shape === undefined) return isCopied ? UNANNOTATED : [passing(() => true, "true")];
  const name = shape.kind === "plain" ? shape.name : shape.kind;
  const scalars = ANNOTATED[name] ?? [];
  if (name === "Decimal") return [isCopied ? DECIMAL : passing(Number.isFinite, "Number.isFinite(item)")];
  if (isCopied) return scalars;
  return scalars.map(({ fits, fitsText }) => passing(fits, fitsText));
}

export function lenientScalars(shape: Shape | undefined): readonly Scalar[] {
  if (shape?.kind === "float64") return [FLOAT];
  return shape?.kind === "float32" || shape?.kind === "nat" ? [] : UNANNOTATED;
}

/** It ends in `else`, if there are any. */
export const scalarCases = (scalars: readonly Scalar[], target: string): string =>
  scalars.map(({ fitsText, copyText }) => `if (${fitsText}) {\n${copyText(target)}\n} else `).join("");
