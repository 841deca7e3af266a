import { Kind, LIST, NUMBER, within } from "../../../values/kinds.ts";
import { SUBSTRING_BYTES } from "../../../values/text-operations.ts";
import { constant, type Symbolic } from "../symbolic.ts";
import { toNumber } from "../unboxing.ts";
import { STR, textOf } from "./joining.ts";
import type { Templates, Use } from "./template.ts";

// Edition 2's interpolation, and the smallest functions of `String`.

const JSON_KINDS: readonly (readonly [kinds: number, name: string])[] = [
  [NUMBER | Kind.Float | Kind.Decimal, "number"],
  [STR, "string"],
  [Kind.Bool, "bool"],
  [Kind.Record, "record"],
  [LIST & ~Kind.Struct, "list"],
];

function jsonKind({ emitter, args: [value], guess }: Use): Symbolic | undefined {
  const kinds = guess(0);
  const [, name] = JSON_KINDS.find(([each]) => within(kinds, each)) ?? [];
  if (name === undefined) return undefined;
  emitter.narrow(value, kinds);
  return constant(name);
}

/** The third argument has no feedback of its own, so any but a plain string is left to the primitive. */
function slice({ emitter, args, guess, feedback, shortcut }: Use): Symbolic | undefined {
  if (!within(guess(0) | guess(1), NUMBER) || feedback.resultKinds !== Kind.String) return undefined;
  const [from, to] = args.slice(0, 2).map((arg) => toNumber(emitter, arg, NUMBER));
  const text = emitter.output.define(emitter.box(args[2]));
  const applies = `typeof ${text} === "string" && m.allowance >= ${SUBSTRING_BYTES}`;
  return shortcut(applies, `(m.allowance -= ${SUBSTRING_BYTES}, ${text}.slice(${from}, ${to}))`, STR | Kind.Other);
}

export const strictTextTemplates: Templates = {
  "String.slice": slice,
  text_of: textOf,
  "String.from": textOf,
  "Json.kind": jsonKind,
};
