import { Kind, LIST, NUMBER, within } from "../../../values/kinds.ts";
import { dropItems, EMPTY, joinLists, WINDOW_BYTES, withFirst, withLast } from "../../../values/list.ts";
import { MAX_LIST_LENGTH, SLOT_BYTES } from "../../../values/sizes.ts";
import { kindTest } from "../emitter.ts";
import { constant, knownItems, type Symbolic } from "../symbolic.ts";
import { isSafe, toDouble, toNumber } from "../unboxing.ts";
import { checkedInt } from "./arithmetic.ts";
import { concatStrings } from "./joining.ts";
import { indexOf } from "./structure.ts";
import type { Template, Templates, Use } from "./template.ts";

// Edition 2's lists: joining, cutting and changing them, and the steps of the loops in `List`.

function concat(use: Use): Symbolic | undefined {
  const { emitter, args, guess, direct } = use;
  if (!within(guess(0) | guess(1), LIST)) return concatStrings(use);
  const [left, right] = args.map((arg) => arg.form === "composite" ? knownItems(arg) : undefined);
  const list = (index: 0 | 1): string => emitter.narrow(args[index], guess(index));
  if (right?.length === 1) return direct(withLast, [list(0), emitter.box(right[0])], LIST);
  if (left?.length === 1) return direct(withFirst, [list(1), emitter.box(left[0])], LIST);
  return direct(joinLists, [list(0), list(1)], LIST);
}

function isRows({ emitter, args: [list], guess }: Use): Symbolic {
  const kinds = guess(0);
  const name = emitter.narrow(list, kinds);
  if (kinds === Kind.Rows || !(kinds & Kind.Rows)) return constant(kinds === Kind.Rows);
  return emitter.define(kindTest(name, Kind.Rows), Kind.Bool);
}

/** `at` is where the list is among the two arguments. The other is the count. */
function dropping(at: 0 | 1): Template {
  return ({ emitter, args, guess, direct }) => {
    const kinds = guess(at);
    const other = at === 0 ? 1 : 0;
    if (!within(kinds, LIST) || !within(guess(other), NUMBER)) return undefined;
    const list = emitter.narrow(args[at], kinds);
    const count = toNumber(emitter, args[other], NUMBER);
    if (!indexOf(args[other]) || !within(kinds, Kind.Tuple | Kind.Slice)) {
      emitter.slowUnless(`${count} >= 0`);
      return direct(dropItems, [list, count], LIST);
    }
    const length = emitter.define(`${list}.length - ${count}`).name;
    emitter.allocate(WINDOW_BYTES, `${length} > 0 ? ${WINDOW_BYTES} : 0`);
    const ofTuple = `new Slice(${list}, ${count}, ${length}, 0)`;
    const ofSlice = `new Slice(${list}.items, ${list}.start + ${count}, ${length}, ${list}.owner)`;
    const rest = kinds === Kind.Slice ? ofSlice : `Array.isArray(${list}) ? ${ofTuple} : ${ofSlice}`;
    return emitter.define(`${length} <= 0 ? ${emitter.output.refer(EMPTY)} : ${rest}`, Kind.Tuple | Kind.Slice);
  };
}

/** The total with one more answer, while both are small enough to be exact, and else null. */
function addedExactly({ emitter, args, guess, feedback }: Use): Symbolic | undefined {
  if (guess(1) === Kind.Float) {
    toDouble(emitter, args[1], Kind.Float);
    return constant(null);
  }
  if (!within(guess(0) | guess(1), NUMBER)) return undefined;
  const kinds = (guess(0) | guess(1) | feedback.resultKinds) === Kind.Small ? Kind.Small : NUMBER;
  const [total, answer] = args.map((arg) => toNumber(emitter, arg, kinds));
  if (kinds === Kind.Small) return checkedInt(emitter, `${total} + ${answer}`, kinds);
  const sum = emitter.define(`${total} + ${answer}`, NUMBER);
  emitter.slowUnless(isSafe(sum.name));
  return sum;
}

const REAL = NUMBER | Kind.Float;

function isReal({ emitter, args: [value], guess }: Use): Symbolic | undefined {
  if (!within(guess(0), REAL)) return undefined;
  toDouble(emitter, value, guess(0));
  return constant(true);
}

function pushReal({ emitter, args, guess }: Use): Symbolic | undefined {
  if (!within(guess(1), REAL)) return undefined;
  const list = emitter.box(args[0]);
  const { name } = toDouble(emitter, args[1], guess(1));
  emitter.slowUnless(`${list}.length < ${MAX_LIST_LENGTH}`);
  emitter.allocate(SLOT_BYTES);
  emitter.output.line(`${list}.push(${name} + 0);`);
  return constant(null);
}

/** For a test of one number, which for a NaN is left to the primitive. */
function ofReal(test: (number: string) => string | true): Template {
  return ({ emitter, args: [value], guess }) => {
    const kinds = guess(0);
    if (!within(kinds, REAL)) return undefined;
    const { name } = toDouble(emitter, value, kinds);
    if (kinds & Kind.Float) emitter.slowUnless(`${name} === ${name}`);
    const answer = test(name);
    return answer === true ? constant(true) : emitter.define(answer, Kind.Bool);
  };
}

export const strictListTemplates: Templates = {
  concat,
  is_rows: isRows,
  items_from: dropping(0),
  "List.drop": dropping(1),
  added_exactly: addedExactly,
  is_real: isReal,
  push_real: pushReal,
  is_negative: ofReal((number) => `${number} < 0`),
  is_plain_number: ofReal(() => true),
};
