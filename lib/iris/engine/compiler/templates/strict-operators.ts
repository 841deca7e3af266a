// Edition 2's operators. Where they agree with edition 1's, on the kinds that have been seen, they use its templates.
import { INT, Kind, LIST, NUMBER, within } from "../../../values/kinds.ts";
import { compareByValue } from "../../../values/numbers.ts";
import { CHARACTERS_PER_STEP } from "../../../values/sizes.ts";
import {
  addAsDecimals,
  multiplyAsDecimals,
  type Operator,
  subtractAsDecimals,
} from "../../../values/strict/arithmetic.ts";
import { defineTest } from "../bounds.ts";
import { boxed, constant, float, knownItems, type Symbolic } from "../symbolic.ts";
import { toDouble } from "../unboxing.ts";
import { exactTemplates } from "./arithmetic.ts";
import { compareNumbers, equalStrings, isShortString } from "./comparison.ts";
import { quotient, remainder, requireDivisor, wideRemainder } from "./division.ts";
import { toIdentity } from "./rows.ts";
import { greaterReal, lesserReal, remainderOfReals, strictRealTemplates } from "./strict-reals.ts";
import { constantOf } from "./structure.ts";
import { folding, type Template, type Templates, type Use } from "./template.ts";

const REAL = NUMBER | Kind.Float;
/** Of these, two are equal just when they are identical. */
const ATOMS = NUMBER | Kind.Bool | Kind.Unit;

/** `template`, where the first two arguments have been of the kinds `accepted`, and the result of `results`. */
export function onlyFor(accepted: number, template: Template, results = ~0): Template {
  return (use) => {
    const kinds = use.guess(0) | (use.args.length > 1 ? use.guess(1) : 0);
    return within(kinds, accepted) && !(use.feedback.resultKinds & ~results) ? template(use) : undefined;
  };
}

const divide: Template = folding(({ emitter, args, guess }) => {
  const a = toDouble(emitter, args[0], guess(0)).name;
  const b = toDouble(emitter, args[1], guess(1)).name;
  requireDivisor(emitter, b);
  return float(emitter.output.define(`${a} / ${b}`));
});

const modulo: Template = folding((use) => {
  if (!within(use.guess(1), NUMBER)) return undefined;
  return (within(use.guess(0), NUMBER) ? remainder : wideRemainder)(use, "floor");
});

/** Both operands, if one has always been a Decimal and the other a Decimal or an Int. */
function withDecimal({ emitter, args, guess }: Use): string[] | undefined {
  const kinds = [guess(0), guess(1)];
  if (!kinds.includes(Kind.Decimal) || !within(kinds[0] | kinds[1], Kind.Decimal | NUMBER)) return undefined;
  return args.map((arg, index) => emitter.narrow(arg, kinds[index]));
}

const orReals = (template: Template, ofReals: Template): Template => (use) => template(use) ?? ofReals(use);

function orDecimal(template: Template, operator: Operator): Template {
  return (use) => {
    const operands = withDecimal(use);
    return operands === undefined ? template(use) : use.direct(operator, operands, Kind.Decimal);
  };
}

function bool({ emitter }: Use, condition: string | undefined): Symbolic | undefined {
  return condition === undefined ? undefined : boxed(defineTest(emitter, condition), Kind.Bool);
}

/** `sign` is a JavaScript operator. */
function numbers(use: Use, sign: string): string | undefined {
  const left = use.guess(0);
  const right = use.guess(1);
  const decimals = withDecimal(use);
  if (decimals !== undefined) return `${use.emitter.output.refer(compareByValue)}(${decimals.join(", ")}) ${sign} 0`;
  return within(left | right, REAL) || within(left | right, INT) ? compareNumbers(use, sign, left, right) : undefined;
}

function equality(sign: "===" | "!=="): Template {
  return folding((use) => {
    const { emitter, args: [a, b] } = use;
    const left = use.guess(0);
    const right = use.guess(1);
    const comparable = isShortString(a) || isShortString(b) ? ATOMS | Kind.String : ATOMS;
    const identity = (): string | undefined =>
      within(left | right, comparable)
        ? `${toIdentity(emitter, a, left, b)} ${sign} ${toIdentity(emitter, b, right, a)}`
        : undefined;
    const same = sign === "===";
    return bool(use, numbers(use, sign) ?? identity()) ?? isEmpty(use, sign) ??
      equalStrings(use, String(same), String(!same));
  });
}

/** `xs == []`, which costs nothing. */
function isEmpty(use: Use, sign: string): Symbolic | undefined {
  const kinds = use.guess(0);
  if (knownItems(use.args[1])?.length !== 0 || !within(kinds, LIST)) return undefined;
  return bool(use, `${use.emitter.narrow(use.args[0], kinds)}.length ${sign} 0`);
}

/** A plain string has no surrogates, so the host's order is that of code points. */
function orderOfStrings(use: Use, sign: string): Symbolic | undefined {
  const { emitter, args } = use;
  if ((use.guess(0) | use.guess(1)) !== Kind.String) return undefined;
  const [a, b] = args.map((arg) => emitter.narrow(arg, Kind.String));
  const character = args.map(constantOf).findIndex((value) => typeof value === "string" && value.length === 1);
  if (character < 0) return use.shortcut(`${a}.length < ${CHARACTERS_PER_STEP}`, `${a} ${sign} ${b}`, Kind.Bool);
  // Hosts call out of optimised code to order strings, which a test such as `c >= "0"` would notice.
  const [x, y] = [a, b].map((name, index) =>
    index === character ? (constantOf(args[index]) as string).charCodeAt(0) : `${name}.charCodeAt(0)`
  );
  return bool(use, `${character === 0 ? b : a}.length === 1 ? ${x} ${sign} ${y} : ${a} ${sign} ${b}`);
}

const ordering = (sign: string): Template =>
  folding((use) => bool(use, numbers(use, sign)) ?? orderOfStrings(use, sign));

function passBool({ emitter, args: [value], guess }: Use): Symbolic | undefined {
  if (guess(0) !== Kind.Bool) return undefined;
  return value.form === "constant" ? value : boxed(emitter.narrow(value, Kind.Bool), Kind.Bool);
}

export function strictOperatorTemplates(first: Templates): Templates {
  const exact = (name: string): Template => onlyFor(REAL, first[name], REAL);
  const wrapping = (name: string): Template => onlyFor(INT, first[name]);
  const real = (name: string): Template => onlyFor(REAL, first[name]);
  const provided = (name: string, condition: (x: string) => string): Template => (use) => {
    use.emitter.slowUnless(condition(toDouble(use.emitter, use.args[0], use.guess(0)).name));
    return first[name](use);
  };
  // A NaN is an error here, where edition 1 gives 0.
  const rounding = (name: string): Template => onlyFor(REAL, provided(name, (x) => `${x} === ${x}`), NUMBER);
  return {
    ...strictRealTemplates,
    add: orDecimal(onlyFor(REAL | INT, exactTemplates.add), addAsDecimals),
    sub: orDecimal(onlyFor(REAL | INT, exactTemplates.sub), subtractAsDecimals),
    mul: orDecimal(onlyFor(REAL | INT, exactTemplates.mul), multiplyAsDecimals),
    neg: exact("neg"),
    abs: exact("abs"),
    div: onlyFor(REAL, divide),
    floor_div: onlyFor(NUMBER, folding((use) => quotient(use, "floor"))),
    mod: orReals(onlyFor(INT, modulo), remainderOfReals),
    min: orReals(onlyFor(NUMBER, first.min), lesserReal),
    max: orReals(onlyFor(NUMBER, first.max), greaterReal),
    eq: equality("==="),
    ne: equality("!=="),
    lt: ordering("<"),
    gt: ordering(">"),
    le: ordering("<="),
    ge: ordering(">="),
    need_bool: passBool,
    not(use) {
      const value = passBool(use);
      return value && (value.form === "constant" ? constant(!value.value) : bool(use, `!${use.emitter.box(value)}`));
    },
    is_unit: first.is_unit,
    bitand: wrapping("bitand"),
    bitor: wrapping("bitor"),
    bitxor: wrapping("bitxor"),
    bitnot: wrapping("bitnot"),
    shl: wrapping("shl"),
    shr: wrapping("shr"),
    int_to_float: onlyFor(NUMBER, first.int_to_float),
    bool_to_int: onlyFor(Kind.Bool, first.bool_to_int),
    float_to_int: rounding("float_to_int"),
    math_floor: rounding("math_floor"),
    math_ceil: rounding("math_ceil"),
    math_round: rounding("math_round"),
    math_sqrt: real("math_sqrt"),
    math_log: real("math_log"),
    math_exp: real("math_exp"),
    math_sin: real("math_sin"),
    math_cos: real("math_cos"),
    "Math.round": rounding("math_round"),
    "Math.floor": rounding("math_floor"),
    "Math.ceil": rounding("math_ceil"),
    "Math.trunc": rounding("float_to_int"),
    "Math.abs": exact("abs"),
    "Math.min": orReals(onlyFor(NUMBER, first.min), lesserReal),
    "Math.max": orReals(onlyFor(NUMBER, first.max), greaterReal),
    "Math.sqrt": onlyFor(REAL, provided("math_sqrt", (x) => `${x} >= 0`)),
    "Math.log": onlyFor(REAL, provided("math_log", (x) => `${x} > 0`)),
    "Math.exp": real("math_exp"),
    "Math.sin": real("math_sin"),
    "Math.cos": real("math_cos"),
    "Int.wrapping_add": wrapping("add"),
    "Int.wrapping_sub": wrapping("sub"),
    "Int.wrapping_mul": wrapping("mul"),
  };
}
