import { Kind, LIST, NUMBER, within } from "../../../values/kinds.ts";
import { constant, type Symbolic } from "../symbolic.ts";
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

export const strictTextTemplates: Templates = { text_of: textOf, "String.from": textOf, "Json.kind": jsonKind };
