// Pieces of source in the forms of edition 2. Each remembers enough to merge with the piece around it.
import { isPlainKey, quoteText } from "../../values/strict/show.ts";
import { isStr, rawText } from "../../values/text.ts";
import { isTuple, Tagged, type Value } from "../../values/value.ts";
import { constantText } from "./constants.ts";
import { atLeast, binary, call, indented, isLong, Level, made, type Text, unprintable, word } from "./text.ts";

export interface StrictText extends Text {
  /** The text of a String literal. */
  readonly string?: string;
  /** What stands between the quotes of a String, with any interpolations. */
  readonly quoted?: string;
  readonly items?: readonly Text[];
  readonly update?: { readonly target: Text; readonly fields: readonly Field[] };
  /** For `a.b ?? null`, the chain alone. */
  readonly lenient?: StrictText;
  /** Whether it is a chain with a `?.`, which skips the links after it. */
  readonly skips?: boolean;
  /** Set for a Bool: how to write it where a Bool is checked for anyway. */
  readonly condition?: Text;
  readonly negated?: StrictText;
}

export type Field = readonly [key: string, value: Text];

export const NULL: Text = word("null");

export const keyText = (key: string): string => isPlainKey(key) ? key : quoteText(key);

export const bool = (piece: Text): StrictText => ({ ...piece, condition: piece });
export const asCondition = (piece: StrictText): Text => piece.condition ?? piece;

export function strictConstant(value: Value): StrictText {
  if (value === null) return NULL;
  if (typeof value === "boolean") return bool(constantText(value));
  if (isTuple(value)) return list(value.map(strictConstant));
  if (value instanceof Uint8Array) return call("Bytes.from_list", [list(Array.from(value, strictConstant))]);
  if (value instanceof Tagged) throw unprintable("it uses the constructor of a pattern as a value");
  if (!isStr(value)) return constantText(value);
  const text = quoteText(rawText(value));
  return { ...word(text), string: rawText(value), quoted: text.slice(1, -1) };
}

export function list(items: readonly Text[]): StrictText {
  return { ...made(`[${items.map(indented).join(", ")}]`, Level.Atom, items), items };
}

export const spread = (piece: Text): StrictText =>
  list([made(`...${atLeast(Level.Atom, piece)}`, Level.Open, [piece])]);

function braces(start: string, fields: readonly Field[], others: readonly Text[]): Text {
  const values = fields.map(([, value]) => value);
  const breaks = isLong(...values, ...fields.map(([key]) => word(`${key} = , `)));
  const texts = fields.map(([key, value]) => `${key} = ${indented(value)}`);
  const text = breaks ? `{${start}\n  ${texts.join(",\n  ")},\n}` : `{${start} ${texts.join(", ")} }`;
  return made(text, Level.Atom, [...values, ...others], breaks);
}

export const record = (fields: readonly Field[]): Text => fields.length === 0 ? word("{}") : braces("", fields, []);

export function update(record: StrictText, field: Field): StrictText {
  const overlaps = ([path]: Field): boolean => path.startsWith(field[0]) || field[0].startsWith(path);
  const { target, fields: earlier } = record.update?.fields.some(overlaps) === false
    ? record.update
    : { target: record, fields: [] };
  const fields = [...earlier, field];
  return { ...braces(` ${atLeast(Level.Call, target)} with`, fields, [target]), update: { target, fields } };
}

function template(quoted: string, parts: readonly Text[]): StrictText {
  return { ...made(`"${quoted}"`, Level.Atom, parts), quoted };
}

export const interpolation = (piece: Text): StrictText => template(`\${${piece.text}}`, [piece]);

export function joined(left: StrictText, right: StrictText): StrictText {
  const items = left.items && right.items && [...left.items, ...right.items];
  if (items?.some(({ text }) => text.startsWith("..."))) return list(items);
  const canMerge = left.quoted !== undefined && right.quoted !== undefined && !right.quoted.startsWith("{");
  if (!canMerge || (left.string !== undefined && right.string !== undefined)) {
    return binary(left, "++", Level.Sum, right);
  }
  return { ...template(left.quoted + right.quoted, [left, right]), depth: Math.max(left.depth, right.depth) };
}

/** One more link of a chain. */
export function link(target: StrictText, key: StrictText, isOptional: boolean): StrictText {
  const isBare = target.level === Level.Atom && !/^\d/.test(target.text);
  const isNamed = key.string !== undefined && isPlainKey(key.string);
  const part = isNamed ? `${isOptional ? "?" : ""}.${key.string}` : `${isOptional ? "?." : ""}[${indented(key)}]`;
  const text = made((isBare ? target.text : `(${indented(target)})`) + part, Level.Atom, [target, key]);
  return { ...text, skips: isOptional || (isBare && target.skips) };
}

/** A chain that no later link is a part of. */
export const closed = (chain: StrictText): Text => chain.skips ? made(`(${chain.text})`, Level.Atom, [chain]) : chain;

export const orNull = (chain: StrictText): StrictText => ({
  ...binary(chain, "??", Level.Default, NULL),
  lenient: chain,
});

export function withDefault(value: StrictText, fallback: Text): Text {
  const left = value.level === Level.Default && value.text.endsWith(" ?? null")
    ? value.text.slice(0, -" ?? null".length)
    : atLeast(Level.Sum, value);
  return made(`${left} ?? ${atLeast(Level.Default, fallback)}`, Level.Default, [value, fallback]);
}

export function nullTest(value: StrictText): StrictText {
  const compared = (sign: string): StrictText => bool(binary(value.lenient ?? value, sign, Level.Comparison, NULL));
  return { ...compared("=="), negated: compared("!=") };
}

export function negation(value: StrictText): StrictText {
  return value.negated ?? bool(made(`!${atLeast(Level.Atom, asCondition(value))}`, Level.Unary, [value]));
}

export const checkedBool = (value: StrictText): StrictText => ({
  ...binary(value, "&&", Level.And, word("true")),
  condition: value,
});

export const attempt = (body: Text): Text => made(`try ${atLeast(Level.Call, body)}`, Level.Open, [body]);
