// Edition 2's functions of numbers, where some are floats. Whatever would be an error, or a NaN's doing, is left to the
// interpreter.
import { Kind, NUMBER, within } from "../../../values/kinds.ts";
import type { Emitter } from "../emitter.ts";
import { type Double, float, type Symbolic } from "../symbolic.ts";
import { toDouble } from "../unboxing.ts";
import { requireDivisor } from "./division.ts";
import { folding, type Template, type Templates, type Use } from "./template.ts";

const REAL = NUMBER | Kind.Float;

/** For a function whose first two arguments, or only one, have been Ints and floats. */
function ofReals(write: (emitter: Emitter, numbers: readonly Double[], use: Use) => Symbolic): Template {
  return (use) => {
    const { emitter, args, guess, feedback } = use;
    const kinds = args.map((_, index) => index < 2 ? guess(index as 0 | 1) : REAL);
    if (!kinds.every((each) => within(each, REAL)) || feedback.resultKinds & ~REAL) return undefined;
    return write(emitter, args.map((arg, index) => toDouble(emitter, arg, kinds[index])), use);
  };
}

/** `isFloat` is a condition. */
function number({ output }: Emitter, formula: string, isFloat: string): Double {
  return {
    form: "double",
    name: output.define(formula),
    isFloat: isFloat === "true" ? isFloat : output.define(isFloat),
  };
}

/** The one that is chosen keeps its kind, and the first wins a tie. */
function extreme(emitter: Emitter, a: Double, sign: string, b: Double): Double {
  emitter.slowUnless(`${a.name} === ${a.name} && ${b.name} === ${b.name}`);
  const takesSecond = emitter.output.define(`${b.name} ${sign} ${a.name}`);
  const isFloat = a.isFloat === b.isFloat ? a.isFloat : `${takesSecond} ? ${b.isFloat} : ${a.isFloat}`;
  return number(emitter, `${takesSecond} ? ${b.name} : ${a.name}`, isFloat);
}

export const lesserReal: Template = ofReals((emitter, [a, b]) => extreme(emitter, a, "<", b));
export const greaterReal: Template = ofReals((emitter, [a, b]) => extreme(emitter, a, ">", b));

export const remainderOfReals: Template = ofReals((emitter, [a, b]) => {
  requireDivisor(emitter, b.name);
  const rest = emitter.output.define(`${a.name} % ${b.name}`);
  const floored = `${rest} !== 0 && (${rest} < 0) !== (${b.name} < 0) ? ${rest} + ${b.name} : ${rest} + 0`;
  return number(emitter, floored, [a.isFloat, b.isFloat].includes("true") ? "true" : `${a.isFloat} || ${b.isFloat}`);
});

const powerOfFloat = ofReals((emitter, [{ name: base }, { name: exponent }]) => {
  emitter.slowUnless(`${base} > 0 || (${base} === 0 ? ${exponent} >= 0 : Number.isSafeInteger(${exponent}))`);
  return float(emitter.output.define(`${base} ** ${exponent}`));
});

const power: Template = (use) => use.guess(0) === Kind.Float ? powerOfFloat(use) : undefined;

function real(name: string, domain?: (x: string) => string): Template {
  return folding(ofReals((emitter, [{ name: x }]) => {
    if (domain !== undefined) emitter.slowUnless(domain(x));
    return float(emitter.output.define(`Math.${name}(${x})`));
  }));
}

const isPositive = (x: string): string => `${x} > 0`;
const isWithinOne = (x: string): string => `Math.abs(${x}) <= 1`;

export const strictRealTemplates: Templates = {
  pow: power,
  "Math.pow": power,
  "Math.clamp": ofReals((emitter, [low, high, x]) => {
    emitter.slowUnless(`${low.name} <= ${high.name}`);
    return extreme(emitter, extreme(emitter, x, ">", low), "<", high);
  }),
  "Math.tan": real("tan"),
  "Math.atan": real("atan"),
  "Math.asin": real("asin", isWithinOne),
  "Math.acos": real("acos", isWithinOne),
  "Math.log2": real("log2", isPositive),
  "Math.log10": real("log10", isPositive),
  "Math.atan2": ofReals(({ output }, [y, x]) => float(output.define(`Math.atan2(${y.name} + 0, ${x.name} + 0)`))),
};
