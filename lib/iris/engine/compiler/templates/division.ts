// Division of Ints. Hosts divide slowly, and as floats unless they are told otherwise, so each case has its own formula.
import { Kind, NUMBER, within } from "../../../values/kinds.ts";
import { type Bounds, boundsOf, guessBounds, isNatural, noteBounds } from "../bounds.ts";
import type { Emitter } from "../emitter.ts";
import type { Boxed, Symbolic } from "../symbolic.ts";
import { toNumber, toSmall, toWide } from "../unboxing.ts";
import type { Use } from "./template.ts";

/** Which way a quotient is rounded, which also decides the sign of the remainder. */
export type Rounding = "trunc" | "floor";

interface Operands {
  readonly a: string;
  readonly b: string;
  /** Both fit 32 bits, and so does the result. */
  readonly areSmall: boolean;
  /** The divisor is known to be above zero. */
  readonly isPositive: boolean;
  /** The dividend is known not to be below zero either, so both ways of rounding agree. */
  readonly areNatural: boolean;
  /** Set if the divisor is known to be 2 to this power. */
  readonly shift: number | undefined;
}

export function requireDivisor(emitter: Emitter, name: string): void {
  if (boundsOf(emitter, name)[0] <= 0) emitter.slowUnless(`${name} !== 0`);
}

function operandsOf({ emitter, args, guess, feedback }: Use): Operands {
  const areSmall = within(guess(0) | guess(1), Kind.Small | Kind.Bool) && !(feedback.resultKinds & Kind.Large);
  const convert = areSmall ? toSmall : toNumber;
  const a = convert(emitter, args[0], guess(0));
  const b = convert(emitter, args[1], guess(1));
  if (areSmall) {
    guessBounds(emitter, a, feedback.first);
    guessBounds(emitter, b, feedback.second);
  }
  requireDivisor(emitter, b);
  // It is not 0 by now.
  const isPositive = isNatural(emitter, b);
  const [least, most] = boundsOf(emitter, b);
  const shift = least === most && least > 0 && (least & (least - 1)) === 0 ? 31 - Math.clz32(least) : undefined;
  return { a, b, areSmall, isPositive, areNatural: isPositive && isNatural(emitter, a), shift };
}

/** The condition under which a truncated remainder has the wrong sign for flooring. */
function signsDiffer(rest: string, { b, isPositive }: Pick<Operands, "b" | "isPositive">): string {
  return isPositive ? `${rest} < 0` : `${rest} !== 0 && (${rest} < 0) !== (${b} < 0)`;
}

function bounded(emitter: Emitter, formula: string, bounds: Bounds): Boxed {
  const result = emitter.define(formula, Kind.Small);
  noteBounds(emitter, result.name, bounds);
  return result;
}

/** Both operands have been within WHOLE. */
export function quotient(use: Use, rounding: Rounding): Symbolic {
  const { emitter } = use;
  const operands = operandsOf(use);
  const { a, b, areSmall, isPositive, shift } = operands;
  if (!areSmall) {
    // Adding 0 turns -0 into 0.
    const general = `Math.${rounding}(${a} / ${b}) + 0`;
    const down = `Math.floor(${a} / ${b})`;
    if (!isPositive) return emitter.define(general, NUMBER);
    return emitter.define(rounding === "floor" ? down : `${a} >= 0 ? ${down} : ${general}`, NUMBER);
  }
  if (operands.areNatural) {
    const most = Math.floor(boundsOf(emitter, a)[1] / Math.max(boundsOf(emitter, b)[0], 1));
    return bounded(emitter, shift === undefined ? `(${a} / ${b}) | 0` : `${a} >> ${shift}`, [0, most]);
  }
  if (shift !== undefined) {
    const bias = rounding === "floor" ? "" : ` + ((${a} >> 31) & ${2 ** shift - 1})`;
    return emitter.define(`(${a}${bias}) >> ${shift}`, Kind.Small);
  }
  if (!isPositive) emitter.guard(`${b} !== -1 || ${a} !== -2147483648`);
  const truncated = emitter.define(`(${a} / ${b}) | 0`, Kind.Small);
  if (rounding === "trunc") return truncated;
  const rest = emitter.output.define(`(${a} - Math.imul(${truncated.name}, ${b})) | 0`);
  return emitter.define(`(${truncated.name} - (${signsDiffer(rest, operands)} ? 1 : 0)) | 0`, Kind.Small);
}

/** Both operands have been within WHOLE. */
export function remainder(use: Use, rounding: Rounding): Symbolic {
  const { emitter } = use;
  const operands = operandsOf(use);
  const { a, b, areSmall, isPositive, areNatural, shift } = operands;
  const belowDivisor: Bounds = [0, boundsOf(emitter, b)[1] - 1];
  if (shift !== undefined) {
    // `&` takes the low bits of any safe integer.
    const low = bounded(emitter, `${a} & ${2 ** shift - 1}`, belowDivisor);
    if (rounding === "floor" || areNatural) return low;
    return emitter.define(`${a} < 0 && ${low.name} !== 0 ? ${low.name} - ${b} : ${low.name}`, Kind.Small);
  }
  // Hosts call a slow library function for `%` beyond 32 bits.
  const formula = areSmall ? `${a} % ${b}` : `${a} - Math.trunc(${a} / ${b}) * ${b}`;
  const isSmall = areSmall || emitter.kindsOf(use.args[1]) === Kind.Small;
  const rest = isSmall ? emitter.define(`(${formula}) | 0`, Kind.Small) : emitter.define(formula, NUMBER);
  if (rounding === "trunc" && !areNatural) return rest;
  const result = areNatural
    ? rest
    : emitter.define(`${signsDiffer(rest.name, operands)} ? ${rest.name} + ${b} : ${rest.name}`, rest.kinds);
  if (isSmall && isPositive) noteBounds(emitter, result.name, belowDivisor);
  return result;
}

/** The dividend has been within INTEGER, and the divisor within WHOLE. */
export function wideRemainder({ emitter, args, guess }: Use, rounding: Rounding): Symbolic {
  const { high, low } = toWide(emitter, args[0], guess(0));
  const divisor = toNumber(emitter, args[1], guess(1));
  requireDivisor(emitter, divisor);
  const truncated = `remainderOfHalves(${high}, ${low}, ${divisor})`;
  const known = args[1].form === "constant" ? Number(args[1].value) : 0;
  if (known >= 1 && known <= 2 ** 32 && (known & (known - 1)) === 0) {
    const bits = `${low} & ${(known - 1) | 0}`;
    if (rounding === "trunc") return emitter.define(`${high} >= 0 ? (${bits}) >>> 0 : ${truncated}`, NUMBER);
    if (known < 2 ** 32) return bounded(emitter, bits, [0, known - 1]);
    return { form: "wide", high: emitter.output.define("0"), low: emitter.output.define(low) };
  }
  const rest = emitter.define(truncated, NUMBER);
  if (rounding === "trunc") return rest;
  const needsFlooring = signsDiffer(rest.name, { b: divisor, isPositive: known > 0 });
  return emitter.define(`${needsFlooring} ? ${rest.name} + ${divisor} : ${rest.name}`, NUMBER);
}
