import { floatMax, floatMin, roundHalfAway } from "../../../values/float.ts";
import { Kind, NUMBER, within } from "../../../values/kinds.ts";
import {
  type Bounds,
  boundsOf,
  differenceBounds,
  fitsSmall,
  guessBounds,
  noteBounds,
  productBounds,
  sumBounds,
} from "../bounds.ts";
import type { Emitter } from "../emitter.ts";
import { type Boxed, boxed, float, type Symbolic, type Wide } from "../symbolic.ts";
import { fromWide, INTEGER, isSafe, nearest, REAL, toDouble, toNumber, toWide, WHOLE } from "../unboxing.ts";
import { quotient, remainder, requireDivisor, wideRemainder } from "./division.ts";
import { folding, type Template, type Templates, type Use } from "./template.ts";

type Formula = (a: string, b: string, emitter: Emitter) => string;

/** In the formulas for Ints, adding 0 turns -0 into 0. */
interface Operation {
  readonly floats: Formula;
  /** Exact whenever the result is a safe integer. */
  readonly numbers: Formula;
  readonly halves?: (a: Wide, b: Wide, emitter: Emitter) => Wide;
  /** A condition under which `halves` has not wrapped. */
  readonly isExact?: (a: Wide, b: Wide, result: Wide) => string;
  /** Takes the place of `numbers` where both operands are known to be Ints. */
  readonly divides?: typeof quotient;
  /** Set if the result may be beyond its operands. */
  readonly bounds?: (a: Bounds, b: Bounds) => Bounds;
}

/** Below 2^63 by far more than a product of floats can be out. */
const SURELY_AN_INT = 9.223372036854e18;

function addHalves(a: Wide, b: Wide, { output }: Emitter): Wide {
  const low = output.define(`(${a.low} + ${b.low}) | 0`);
  const carry = `((${a.low} & ${b.low}) | ((${a.low} | ${b.low}) & ~${low})) >>> 31`;
  return { form: "wide", low, high: output.define(`(${a.high} + ${b.high} + (${carry})) | 0`) };
}

function subtractHalves(a: Wide, b: Wide, { output }: Emitter): Wide {
  const low = output.define(`(${a.low} - ${b.low}) | 0`);
  const borrow = `((~${a.low} & ${b.low}) | (~(${a.low} ^ ${b.low}) & ${low})) >>> 31`;
  return { form: "wide", low, high: output.define(`(${a.high} - ${b.high} - (${borrow})) | 0`) };
}

/** The product of the low halves is taken 16 bits at a time, so that all of it stays in integer registers. */
function carryOfProduct(a: Wide, b: Wide, emitter: Emitter): string {
  const { output } = emitter;
  const [a0, a1, b0, b1] = [a.low, b.low].flatMap((low) => [`(${low} & 65535)`, `(${low} >>> 16)`]);
  const first = output.define(`(Math.imul(${a1}, ${b0}) + (Math.imul(${a0}, ${b0}) >>> 16)) | 0`);
  const [least, most] = boundsOf(emitter, b.low);
  if (least >= 0 && most <= 65535) return `(${first} >>> 16)`;
  const second = output.define(`(Math.imul(${a0}, ${b1}) + (${first} & 65535)) | 0`);
  return output.define(`(Math.imul(${a1}, ${b1}) + (${first} >>> 16) + (${second} >>> 16)) | 0`);
}

function multiplyHalves(a: Wide, b: Wide, emitter: Emitter): Wide {
  const { output } = emitter;
  const carry = carryOfProduct(a, b, emitter);
  const crossed = `((Math.imul(${a.high}, ${b.low}) + Math.imul(${a.low}, ${b.high})) | 0)`;
  const high = output.define(`(${crossed} + ${carry}) | 0`);
  return { form: "wide", high, low: output.define(`Math.imul(${a.low}, ${b.low})`) };
}

const ADD: Operation = {
  floats: (a, b) => `${a} + ${b}`,
  numbers: (a, b) => `${a} + ${b}`,
  halves: addHalves,
  isExact: (a, b, { high }) => `((${a.high} ^ ${high}) & (${b.high} ^ ${high})) >= 0`,
  bounds: sumBounds,
};
const SUBTRACT: Operation = {
  floats: (a, b) => `${a} - ${b}`,
  numbers: (a, b) => `${a} - ${b}`,
  halves: subtractHalves,
  isExact: (a, b, { high }) => `((${a.high} ^ ${b.high}) & (${a.high} ^ ${high})) >= 0`,
  bounds: differenceBounds,
};
const MULTIPLY: Operation = {
  floats: (a, b) => `${a} * ${b}`,
  numbers(a, b, emitter) {
    const least = [a, b].map((factor) => boundsOf(emitter, factor)[0]);
    return Math.max(...least) > 0 || Math.min(...least) >= 0 ? `${a} * ${b}` : `${a} * ${b} + 0`;
  },
  halves: multiplyHalves,
  isExact: (a, b) => `Math.abs(${nearest(a)} * ${nearest(b)}) < ${SURELY_AN_INT}`,
  bounds: productBounds,
};
const DIVIDE: Operation = {
  floats: (a, b) => `${a} / ${b}`,
  numbers: (a, b) => `Math.trunc(${a} / ${b}) + 0`,
  divides: quotient,
};
const REMAINDER: Operation = {
  floats: (a, b) => `${a} % ${b}`,
  numbers: (a, b) => `${a} - Math.trunc(${a} / ${b}) * ${b}`,
  divides: remainder,
};

function extreme(sign: string, floats: typeof floatMin): Operation {
  const pick: Formula = (a, b) => `${b} ${sign} ${a} ? ${b} : ${a}`;
  return { floats: (a, b, { output }) => `${output.refer(floats)}(${a}, ${b})`, numbers: pick };
}

/** Checks that a whole number is a safe integer, or a 32-bit one if it always has been, which is cheaper. */
export function checkedInt(emitter: Emitter, expression: string, seen: number): Boxed {
  const name = emitter.output.define(expression);
  if ((seen & NUMBER) !== Kind.Small) {
    emitter.guard(isSafe(name));
    return boxed(name, NUMBER);
  }
  const small = emitter.define(`${name} | 0`, Kind.Small);
  emitter.guard(`${small.name} === ${name}`);
  return small;
}

function onNumbers(use: Use, operation: Operation, left: number, right: number): Symbolic {
  if (operation.divides) return operation.divides(use, "trunc");
  const { emitter, args, feedback } = use;
  const isSmall = within(left | right, Kind.Small | Kind.Bool) && !(feedback.resultKinds & Kind.Large);
  const a = toNumber(emitter, args[0], left);
  const b = toNumber(emitter, args[1], right);
  const kinds = isSmall ? Kind.Small : NUMBER;
  if (operation.bounds === undefined) return emitter.define(operation.numbers(a, b, emitter), kinds);
  if (!isSmall) return checkedInt(emitter, operation.numbers(a, b, emitter), feedback.resultKinds || kinds);

  const bounds = operation.bounds(guessBounds(emitter, a, feedback.first), guessBounds(emitter, b, feedback.second));
  const formula = operation.numbers(a, b, emitter);
  const result = fitsSmall(bounds)
    ? emitter.define(operation === MULTIPLY ? `Math.imul(${a}, ${b})` : `(${formula}) | 0`, Kind.Small)
    : checkedInt(emitter, formula, Kind.Small);
  noteBounds(emitter, result.name, bounds);
  return result;
}

function onHalves(use: Use, operation: Operation, left: number, right: number, wraps: boolean): Symbolic | undefined {
  const { emitter, args } = use;
  if (operation === REMAINDER && within(right, WHOLE)) return wideRemainder(use, "trunc");
  if (operation.halves === undefined) return undefined;
  const a = toWide(emitter, args[0], left);
  const b = toWide(emitter, args[1], right);
  const result = operation.halves(a, b, emitter);
  if (!wraps && (left | right) !== Kind.Small) emitter.slowUnless(operation.isExact!(a, b, result));
  return fromWide(emitter, result, use.feedback.resultKinds);
}

function onDoubles({ emitter, args }: Use, operation: Operation, left: number, right: number): Symbolic {
  const { output } = emitter;
  const a = toDouble(emitter, args[0], left);
  const b = toDouble(emitter, args[1], right);
  if (operation.divides) requireDivisor(emitter, b.name);
  const floats = operation.floats(a.name, b.name, emitter);
  if (a.isFloat === "true" || b.isFloat === "true") return float(output.define(floats));
  const unknown = [a.isFloat, b.isFloat].filter((flag) => flag !== "false");
  const isFloat = unknown.length === 1 ? unknown[0] : output.define(unknown.join(" || ") || "false");
  if (operation.bounds === undefined) {
    const name = output.define(`${isFloat} ? ${floats} : ${operation.numbers(a.name, b.name, emitter)}`);
    return { form: "double", name, isFloat };
  }
  // Data that mixes Ints and floats does so in no order, so only rare results ask which they are.
  const result = output.define(floats);
  const name = operation === MULTIPLY ? output.define(`${result} !== 0 || ${isFloat} ? ${result} : 0`) : result;
  emitter.guard(`${isSafe(name)} || ${isFloat}`);
  return { form: "double", name, isFloat };
}

function binary(operation: Operation, wraps = true): Template {
  return folding((use) => {
    const left = use.guess(0);
    const right = use.guess(1);
    const hasBig = (left | right | use.feedback.resultKinds) & Kind.Big;
    if (within(left | right, INTEGER)) {
      const isInHalves = operation.halves && (left | right) & Kind.Large &&
        use.args.some(({ form }) => form === "wide");
      return hasBig || isInHalves
        ? onHalves(use, operation, left, right, wraps)
        : onNumbers(use, operation, left, right);
    }
    return within(left | right, REAL) && !hasBig ? onDoubles(use, operation, left, right) : undefined;
  });
}

function unary(floats: (a: string) => string, numbers: (a: string) => string): Template {
  return folding(({ emitter, args, guess }) => {
    const kinds = guess(0);
    if (!within(kinds, REAL)) return undefined;
    const { name, isFloat } = toDouble(emitter, args[0], kinds);
    if (isFloat === "false") return emitter.define(numbers(name), NUMBER);
    const formula = isFloat === "true" ? floats(name) : `${isFloat} ? ${floats(name)} : ${numbers(name)}`;
    return { form: "double", name: emitter.output.define(formula), isFloat };
  });
}

function real(formula: (a: string) => string, accepted: number = REAL): Template {
  return folding(({ emitter, args, guess }) => {
    const kinds = guess(0);
    return within(kinds, accepted)
      ? float(emitter.output.define(formula(toDouble(emitter, args[0], kinds).name)))
      : undefined;
  });
}

function rounding(formula: (a: string, emitter: Emitter) => string, accepted: number = REAL): Template {
  return folding(({ emitter, args, guess, feedback: { resultKinds } }) => {
    const kinds = guess(0);
    if (!within(kinds, accepted) || resultKinds & Kind.Big) return undefined;
    const { name } = toDouble(emitter, args[0], kinds);
    // NaN gives 0, which teaches the interpreter nothing, so it cannot be left to a failed guess.
    return checkedInt(emitter, `${formula(name, emitter)} || 0`, resultKinds);
  });
}

/** These leave a result beyond 64 bits to the interpreter. */
export const exactTemplates: Templates = {
  add: binary(ADD, false),
  sub: binary(SUBTRACT, false),
  mul: binary(MULTIPLY, false),
};

export const arithmeticTemplates: Templates = {
  add: binary(ADD),
  sub: binary(SUBTRACT),
  mul: binary(MULTIPLY),
  div: binary(DIVIDE),
  mod: binary(REMAINDER),
  min: (use) => binary(extreme("<", floatMin))(use),
  max: (use) => binary(extreme(">", floatMax))(use),
  neg: unary((a) => `-${a}`, (a) => `0 - ${a}`),
  abs: unary((a) => `Math.abs(${a})`, (a) => `Math.abs(${a})`),
  math_sqrt: real((a) => `Math.sqrt(${a})`),
  math_log: real((a) => `Math.log(${a})`),
  math_exp: real((a) => `Math.exp(${a})`),
  math_sin: real((a) => `Math.sin(${a})`),
  math_cos: real((a) => `Math.cos(${a})`),
  math_pi: folding(() => undefined),
  math_e: folding(() => undefined),
  math_floor: rounding((a) => `Math.floor(${a})`),
  math_ceil: rounding((a) => `Math.ceil(${a})`),
  math_round: rounding((a, { output }) => `${output.refer(roundHalfAway)}(${a})`),
  float_to_int: rounding((a) => `Math.trunc(${a})`, Kind.Float),
  int_to_float: real((a) => a, WHOLE),
  bool_to_int: boolToInt,
};

function boolToInt({ emitter, args, guess }: Use): Symbolic | undefined {
  const kinds = guess(0);
  return within(kinds, WHOLE) ? boxed(toNumber(emitter, args[0], kinds), NUMBER) : undefined;
}
