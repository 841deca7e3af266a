// The commonest values of each annotation, which need no general conversion. Each comes as functions, and as text for
// generated readers, which says the same of the variable `item`.
import type { Call } from "../../../sandbox/call.ts";
import type { PlainType, Shape } from "../../values/shape.ts";
import { OBJECT_BYTES, STRING_BYTES } from "../../values/sizes.ts";
import { LONGEST_SCANNED, makeStr, stringValue } from "../../values/text.ts";
import { Float, type Value } from "../../values/value.ts";

export interface Scalar {
  readonly fits: (item: unknown) => boolean;
  readonly copy: (call: Call, item: never) => Value;
  readonly fitsText: string;
  readonly copyText: (target: string) => string;
}

/** What the texts name, besides `call`. */
export const SCALAR_SUPPORT = { Float, makeStr, stringValue };

/** As `call.allocate`, which the host would not inline at so many places. */
export const allocateText = (bytes: string | number): string =>
  `if (call.allowance >= ${bytes}) call.allowance -= ${bytes}; else call.allocate(${bytes});`;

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
  copyText: (target) => `${allocateText(OBJECT_BYTES)} ${target} = new Float(item);`,
};

const STRING: Scalar = {
  fits: (item) => typeof item === "string",
  copy: stringValue,
  fitsText: 'typeof item === "string"',
  copyText: (target) =>
    `const { length } = item;
if (length > ${LONGEST_SCANNED}) ${target} = stringValue(call, item);
else {
${allocateText(`${STRING_BYTES} + 2 * length`)}
let bits = 0;
for (let at = 0; at < length; at++) bits |= item.charCodeAt(at);
${target} = bits < 0xd800 ? item : makeStr(item);
}`,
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
  if (isCopied) return scalars;
  if (name === "Decimal") return [passing(Number.isFinite, "Number.isFinite(item)")];
  return scalars.map(({ fits, fitsText }) => passing(fits, fitsText));
}

export function lenientScalars(shape: Shape | undefined): readonly Scalar[] {
  if (shape?.kind === "float64") return [FLOAT];
  return shape?.kind === "float32" || shape?.kind === "nat" ? [] : UNANNOTATED;
}

/** It ends in `else`, if there are any. */
export const scalarCases = (scalars: readonly Scalar[], target: string): string =>
  scalars.map(({ fitsText, copyText }) => `if (${fitsText}) {\n${copyText(target)}\n} else `).join("");
