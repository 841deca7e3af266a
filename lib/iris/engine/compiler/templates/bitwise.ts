import { Kind, within } from "../../../values/kinds.ts";
import { noteBounds } from "../bounds.ts";
import { constant, type Symbolic, type Wide } from "../symbolic.ts";
import { fromWide, INTEGER, toSmall, toWide } from "../unboxing.ts";
import { indexOf } from "./structure.ts";
import { folding, type Template, type Templates, type Use } from "./template.ts";

const SMALL = Kind.Small | Kind.Bool;

/** Gives the formulas for the high and the low half. */
type Halves = (a: Wide, b: Wide) => readonly [string, string];

function bitwise(halves: Halves, small?: (a: string, b: string) => string): Template {
  return folding(({ emitter, args, guess, feedback }) => {
    const left = guess(0);
    const right = guess(1);
    if (!within(left | right, INTEGER)) return undefined;
    if (small && within(left | right, SMALL)) {
      return emitter.define(small(toSmall(emitter, args[0], left), toSmall(emitter, args[1], right)), Kind.Small);
    }
    const formulas = halves(toWide(emitter, args[0], left), toWide(emitter, args[1], right));
    const [high, low] = formulas.map((formula) => emitter.output.define(formula));
    return fromWide(emitter, { form: "wide", high, low }, feedback.resultKinds);
  });
}

function logical(sign: string): Template {
  const formula = (a: string, b: string): string => `${a} ${sign} ${b}`;
  return bitwise((a, b) => [formula(a.high, b.high), formula(a.low, b.low)], formula);
}

/** What is left by a mask is no more than the mask. */
function masked(use: Use): Symbolic | undefined {
  const result = logical("&")(use);
  const mask = use.args.map(indexOf).find((value) => value !== undefined);
  if (mask !== undefined && result?.form === "boxed" && result.kinds === Kind.Small) {
    noteBounds(use.emitter, result.name, [0, mask]);
  }
  return result;
}

// JavaScript takes shift counts modulo 32, so `~count` shifts by 31 less the count.
const shiftLeft: Halves = ({ high, low }, { low: count }) => [
  `${count} & 32 ? ${low} << ${count} : (${high} << ${count}) | ((${low} >>> 1) >>> ~${count})`,
  `${count} & 32 ? 0 : ${low} << ${count}`,
];

const shiftRight: Halves = ({ high, low }, { low: count }) => [
  `${count} & 32 ? ${high} >> 31 : ${high} >> ${count}`,
  `${count} & 32 ? ${high} >> ${count} : (${low} >>> ${count}) | ((${high} << 1) << ~${count})`,
];

/** Where the operands and the result have all fitted 32 bits. */
function shiftSmallLeft({ emitter, args, guess, feedback }: Use): Symbolic | undefined {
  if ((guess(0) | guess(1)) !== Kind.Small || feedback.resultKinds !== Kind.Small) return undefined;
  if (args.every((arg) => arg.form === "constant")) return undefined;
  const [a, count] = args.map((arg) => toSmall(emitter, arg, Kind.Small));
  const shifted = emitter.define(`${a} << ${count}`, Kind.Small);
  emitter.guard(`${shifted.name} >> ${count} === ${a} && ((${count} & 32) === 0 || ${a} === 0)`);
  return shifted;
}

export const bitwiseTemplates: Templates = {
  bitand: masked,
  bitor: logical("|"),
  bitxor: logical("^"),
  bitnot: folding((use) => {
    const guess = (index: number): number => index === 0 ? use.guess(0) : Kind.Small;
    return logical("^")({ ...use, args: [use.args[0], constant(-1)], guess });
  }),
  shl: (use) => shiftSmallLeft(use) ?? bitwise(shiftLeft)(use),
  shr: bitwise(shiftRight, (a, count) => `${a} >> (${count} & 32 ? 31 : ${count})`),
};
