// The source for a call of one of edition 2's primitives, most of which stand for a form of syntax.
import type { Primitive } from "../../graph/primitive.ts";
import { isOperator, namedCall } from "./calls.ts";
import type { Declarations } from "./declarations.ts";
import * as strict from "./strict-text.ts";
import type { StrictText } from "./strict-text.ts";
import { call, Level, match, type Text, unprintable, word } from "./text.ts";

type Form = (args: readonly StrictText[], declarations: Declarations) => StrictText;

const arm = (pattern: string, body: string) => ({ pattern, guard: undefined, body: word(body) });

export function matches(subject: Text, pattern: string): StrictText {
  return strict.bool(match(subject, [arm(pattern, "true"), arm("_", "false")]));
}

export function fieldName({ string }: StrictText): string {
  if (string === undefined) throw unprintable("it sets a field whose name is computed");
  return strict.keyText(string);
}

const FORMS: Readonly<Record<string, Form>> = {
  part: ([target, key]) => strict.link(strict.closed(target), key, false),
  part_or_null: ([target, key]) => strict.orNull(strict.link(strict.closed(target), key, false)),
  optional_part: ([target, key]) => strict.link(target.lenient ?? target, key, true),
  set_field: ([record, key, value]) => strict.update(record, [fieldName(key), value]),
  spread: ([list]) => strict.spread(list),
  concat: ([left, right]) => strict.joined(left, right),
  text_of: ([value]) => strict.interpolation(value),
  is_unit: ([value]) => strict.nullTest(value),
  not: ([value]) => strict.negation(value),
  need_bool: ([value]) => strict.checkedBool(value),
  try: ([body]) => strict.attempt(call(body, [strict.NULL])),
  contract: ([holds], declarations) => call(declarations.helper("check_contract"), [strict.asCondition(holds)]),
  map_values: (args) => call("Record.values", args),
  no_arm: ([value]) => match(value, [{ ...arm("_", "null"), guard: word("false", Level.Atom) }]),
  items_from: ([list, count]) => call("List.drop", [count, list]),
};

export function strictCall(primitive: Primitive, args: readonly StrictText[], declarations: Declarations): StrictText {
  const { name, type, internal } = primitive;
  if (Object.hasOwn(FORMS, name)) return FORMS[name](args, declarations);
  if (internal && !isOperator(name)) throw unprintable(`source has no name for ${name}`);
  const text = namedCall(name, args);
  return type.endsWith("-> Bool") ? strict.bool(text) : text;
}
