import { Kind, LIST, NUMBER, within } from "../../../values/kinds.ts";
import { CHARACTERS_PER_STEP } from "../../../values/sizes.ts";
import { compareSmall, defineTest } from "../bounds.ts";
import { type Emitter, kindTest } from "../emitter.ts";
import { constant, type Symbolic } from "../symbolic.ts";
import { INTEGER, REAL, toDouble, toWide } from "../unboxing.ts";
import { toIdentity } from "./rows.ts";
import { folding, type Template, type Templates, type Use } from "./template.ts";

/** "true", "false", or a name whose JavaScript truth is that of the condition. */
export function toTruth(emitter: Emitter, condition: Symbolic): string {
  if (condition.form === "flag") return condition.name;
  const known = emitter.kindsOf(condition);
  if ((known & INTEGER) === 0) emitter.slow();
  if (condition.form === "constant") return String(Boolean(condition.value));
  const name = emitter.box(condition);
  if (!within(known, INTEGER)) emitter.slowUnless(kindTest(name, known & INTEGER));
  return name;
}

const isUnit = (value: Symbolic): boolean => value.form === "constant" && value.value === null;

/** Comparing it costs no steps. */
export function isShortString(value: Symbolic): boolean {
  return value.form === "constant" && typeof value.value === "string" && value.value.length < CHARACTERS_PER_STEP;
}

/** `sign` is a JavaScript operator. */
export function compareNumbers({ emitter, args }: Use, sign: string, left: number, right: number): string | undefined {
  if (within(left | right, REAL)) {
    const a = toDouble(emitter, args[0], left).name;
    const b = toDouble(emitter, args[1], right).name;
    return (left | right) === Kind.Small ? compareSmall(emitter, a, sign, b) : `${a} ${sign} ${b}`;
  }
  if (!within(left | right, INTEGER)) return undefined;
  const a = toWide(emitter, args[0], left);
  const b = toWide(emitter, args[1], right);
  return `${a.high} === ${b.high} ? ${a.low} >>> 0 ${sign} ${b.low} >>> 0 : ${a.high} ${sign} ${b.high}`;
}

function equalsUnit(emitter: Emitter, value: Symbolic, kinds: number): string | undefined {
  if (within(kinds, LIST | Kind.Unit)) {
    const name = emitter.narrow(value, kinds);
    return `${name} === null || ${name}.length === 0`;
  }
  if (!within(kinds, NUMBER | Kind.Unit | Kind.String | Kind.Text | Kind.Tagged | Kind.Record)) return undefined;
  const name = emitter.narrow(value, kinds);
  return `${name} === null || ${name} === 0`;
}

function equality(use: Use): string | undefined {
  const { emitter, args: [a, b] } = use;
  const left = use.guess(0);
  const right = use.guess(1);
  if (isUnit(b)) return equalsUnit(emitter, a, left);
  if (within(left | right, Kind.String | Kind.Unit) && (isShortString(a) || isShortString(b))) {
    return `${toIdentity(emitter, a, left, b)} === ${toIdentity(emitter, b, right, a)}`;
  }
  return compareNumbers(use, "===", left, right);
}

/** Two plain strings, where the result is a Bool if `yes` is "true" and otherwise an Int. */
export function equalStrings(use: Use, yes: string, no: string): Symbolic | undefined {
  const { emitter, args } = use;
  if ((use.guess(0) | use.guess(1)) !== Kind.String) return undefined;
  const [a, b] = args.map((arg) => emitter.narrow(arg, Kind.String));
  const kinds = yes === "true" ? Kind.Bool : Kind.Small;
  return use.shortcut(`${a}.length < ${CHARACTERS_PER_STEP}`, `${a} === ${b} ? ${yes} : ${no}`, kinds);
}

function flag({ emitter }: Use, condition: string | undefined): Symbolic | undefined {
  return condition === undefined ? undefined : { form: "flag", name: defineTest(emitter, condition) };
}

const ordering = (sign: string): Template =>
  folding((use) => flag(use, compareNumbers(use, sign, use.guess(0), use.guess(1))));

export const comparisonTemplates: Templates = {
  eq: folding((use) => flag(use, equality(use)) ?? equalStrings(use, "1", "0")),
  ne: folding((use) => {
    const equal = equality(use);
    return flag(use, equal && `!(${equal})`) ?? equalStrings(use, "0", "1");
  }),
  lt: ordering("<"),
  gt: ordering(">"),
  le: ordering("<="),
  ge: ordering(">="),
  str_eq: (use) => equalStrings(use, "true", "false"),
  is_literal: folding((use) => {
    const equal = use.guess(0) & Kind.Unit ? undefined : equality(use);
    return equal === undefined ? undefined : use.emitter.define(equal, Kind.Bool);
  }),
  not({ emitter, args }) {
    const truth = toTruth(emitter, args[0]);
    return truth === "true" || truth === "false" ? constant(truth === "false") : emitter.define(`!${truth}`, Kind.Bool);
  },
  is_unit({ emitter, args: [value] }) {
    if (!(emitter.kindsOf(value) & Kind.Unit)) return constant(false);
    return emitter.define(`${emitter.box(value)} === null`, Kind.Bool);
  },
  means_less({ emitter, args: [order], guess }) {
    const kinds = guess(0);
    if (kinds === Kind.Bool) return emitter.define(emitter.narrow(order, kinds), Kind.Bool);
    if (!within(kinds, REAL) || kinds & Kind.Bool) return undefined;
    return emitter.define(`${toDouble(emitter, order, kinds).name} < 0`, Kind.Bool);
  },
  contract({ emitter, args: [holds] }) {
    emitter.slowUnless(toTruth(emitter, holds));
    return constant(null);
  },
};
