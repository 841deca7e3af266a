import { Kind, LIST, NUMBER, within } from "../../../values/kinds.ts";
import { intText } from "../../../values/strict/need.ts";
import { boxed, constant, type Symbolic } from "../symbolic.ts";
import { toNumber } from "../unboxing.ts";
import type { Templates, Use } from "./template.ts";

// Edition 2's interpolation, and the smallest functions of `String`.
const STRS = Kind.String | Kind.Text;

function textOf({ emitter, args: [value], guess, direct }: Use): Symbolic | undefined {
  const kinds = guess(0);
  if (within(kinds, STRS)) return boxed(emitter.narrow(value, kinds), kinds);
  return within(kinds, NUMBER) ? direct(intText, [toNumber(emitter, value, NUMBER)], Kind.String) : undefined;
}

const JSON_KINDS: readonly (readonly [kinds: number, name: string])[] = [
  [NUMBER | Kind.Float | Kind.Decimal, "number"],
  [STRS, "string"],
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

export const strictTextTemplates: Templates = { text_of: textOf, "String.from": textOf, "Json.kind": jsonKind };
