// Building strings from pieces.
import { Kind, NUMBER, within } from "../../../values/kinds.ts";
import { MAX_STRING_LENGTH, OBJECT_BYTES, STRING_BYTES } from "../../../values/sizes.ts";
import { SUBSTRING_BYTES } from "../../../values/text-operations.ts";
import { LONGEST_EAGER_CONCAT } from "../../../values/text.ts";
import type { Emitter } from "../emitter.ts";
import { boxed, type Symbolic } from "../symbolic.ts";
import { toNumber } from "../unboxing.ts";
import type { Templates, Use } from "./template.ts";

export const STR: number = Kind.String | Kind.Text;
/** A safe integer with its sign. That is too short to cost a step. */
const LONGEST_NUMBER = 17;

function rawOf(emitter: Emitter, name: string, kinds: number): string {
  if (kinds === Kind.String) return name;
  return emitter.load(kinds === Kind.Text ? `${name}.raw` : `typeof ${name} === "string" ? ${name} : ${name}.raw`).name;
}

function joinShort(emitter: Emitter, a: string, b: string): Symbolic {
  const length = emitter.output.define(`${a}.length + ${b}.length`);
  emitter.guard(`${length} <= ${LONGEST_EAGER_CONCAT}`);
  emitter.allocate(STRING_BYTES + 2 * LONGEST_EAGER_CONCAT, `${STRING_BYTES} + 2 * ${length}`);
  return emitter.define(`${a} + ${b}`, Kind.String);
}

/** As `concatStrs`. */
export function concatStrings({ emitter, args, guess, feedback, shortcut }: Use): Symbolic | undefined {
  const kinds = [guess(0), guess(1)];
  if (!within(kinds[0] | kinds[1], STR)) return undefined;
  const [a, b] = args.map((arg, index) => emitter.narrow(arg, kinds[index]));
  if ((kinds[0] | kinds[1] | feedback.resultKinds) === Kind.String) return joinShort(emitter, a, b);

  const [rawA, rawB] = [a, b].map((name, index) => rawOf(emitter, name, kinds[index]));
  const total = emitter.output.define(`${rawA}.length + ${rawB}.length`);
  const shorter = emitter.output.define(`Math.min(${rawA}.length, ${rawB}.length)`);
  const bytes = STRING_BYTES + OBJECT_BYTES;
  const fits = `${total} > ${LONGEST_EAGER_CONCAT} && ${total} <= ${MAX_STRING_LENGTH}`;
  const isPaidFor = `m.allowance >= ${bytes} + 2 * ${shorter}`;
  const joined = `new Text(${rawA} + ${rawB}, ${a}.length + ${b}.length, false)`;
  const long = `(m.allowance -= ${bytes} + 2 * ${shorter}, ${joined})`;
  if (!(feedback.resultKinds & Kind.String)) return shortcut(`${fits} && ${isPaidFor}`, long, STR | Kind.Other);

  const arePlain = `typeof ${a} === "string" && typeof ${b} === "string"`;
  const isShort = emitter.output.define(`${total} <= ${LONGEST_EAGER_CONCAT} && ${arePlain}`);
  const short = `(m.allowance -= ${STRING_BYTES} + 2 * ${total}, ${a} + ${b})`;
  const applies = `${isShort} ? m.allowance >= ${STRING_BYTES} + 2 * ${total} : ${fits} && ${isPaidFor}`;
  return shortcut(applies, `${isShort} ? ${short} : ${long}`, STR | Kind.Other);
}

export function textOf({ emitter, args: [value], guess }: Use): Symbolic | undefined {
  const kinds = guess(0);
  if (within(kinds, STR)) return boxed(emitter.narrow(value, kinds), kinds);
  if (!within(kinds, NUMBER)) return undefined;
  const text = emitter.define(`"" + ${toNumber(emitter, value, kinds)}`, Kind.String);
  emitter.allocate(STRING_BYTES + 2 * LONGEST_NUMBER, `${STRING_BYTES} + 2 * ${text.name}.length`);
  return text;
}

function intToString({ emitter, args: [value], guess }: Use): Symbolic | undefined {
  if (!within(guess(0), NUMBER)) return undefined;
  const number = toNumber(emitter, value, guess(0));
  emitter.allocate(SUBSTRING_BYTES);
  return emitter.define(`"" + ${number}`, Kind.String);
}

export const joiningTemplates: Templates = { str_concat: concatStrings, int_to_string: intToString };
