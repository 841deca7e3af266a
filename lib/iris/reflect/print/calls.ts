// The source for nodes that evaluate all their children and then act on them.
import { FoldMode, type GraphNode } from "../../graph/graph.ts";
import { OPERATORS } from "../../graph/operators.ts";
import type { Primitive } from "../../graph/primitive.ts";
import { CONTRACT, PAYLOAD, PAYLOAD_ITEM } from "../../graph/structure.ts";
import { Layout } from "../../values/state.ts";
import type { Variant } from "../../values/value.ts";
import { type Declarations, isNumbered } from "./declarations.ts";
import {
  access,
  atLeast,
  binary,
  call,
  letBlock,
  Level,
  made,
  struct,
  type Text,
  tuple,
  unprintable,
  word,
} from "./text.ts";

function levelOf(symbol: string): number {
  if (["+", "-", "++"].includes(symbol)) return Level.Sum;
  return ["*", "/", "//", "%"].includes(symbol) ? Level.Product : Level.Comparison;
}

const OPERATORS_BY_PRIMITIVE: ReadonlyMap<string, readonly [string, number]> = new Map(
  Object.entries(OPERATORS).map(([symbol, name]) => [name, [symbol, levelOf(symbol)]]),
);

export const isOperator = (name: string): boolean => OPERATORS_BY_PRIMITIVE.has(name);

/** What `type_of` gives for a State. */
const STATE_TYPE = 6;

/** A primitive as a value. */
export function primitiveText(primitive: Primitive): Text {
  const operator = OPERATORS_BY_PRIMITIVE.get(primitive.name);
  if (operator) return word(`(${operator[0]})`);
  if (primitive.internal) throw unprintable(`source has no name for ${primitive.name}`);
  return word(primitive.name);
}

/** A call of a primitive that source can name, written with its operator if it has one. */
export function namedCall(name: string, args: readonly Text[]): Text {
  const operator = OPERATORS_BY_PRIMITIVE.get(name);
  if (operator) return binary(args[0], ...operator, args[1]);
  return name === "not" ? made(`!${atLeast(Level.Atom, args[0])}`, Level.Unary, args) : call(name, args);
}

export function primitiveCall(primitive: Primitive, args: readonly Text[], declarations: Declarations): Text {
  if (!primitive.internal) return namedCall(primitive.name, args);
  if (primitive === CONTRACT) return call(declarations.helper("check_contract"), args.slice(0, 1));
  if (primitive !== PAYLOAD && primitive !== PAYLOAD_ITEM) return call(primitiveText(primitive), args);
  const payload = call(declarations.helper("payload_of"), args.slice(0, 1));
  if (primitive === PAYLOAD) return payload;
  if (!/^\d+$/.test(args[1].text)) throw unprintable("it reads an item of a payload at a position that is computed");
  return access(payload, args[1].text);
}

export function construction(variant: Variant, items: readonly Text[], declarations: Declarations): Text {
  if (isNumbered(variant)) {
    return call("value_make_tagged", [word(String(variant.tag)), items.length === 1 ? items[0] : tuple(items)]);
  }
  const { name, hasPayload } = declarations.constructorFor(variant);
  if (!hasPayload) return word(name);
  return made(`${name}(${items.map(({ text }) => text).join(", ") || "()"})`, Level.Call, items);
}

/** Evaluates `result`, in which `value` stands for the first argument with that type. */
function annotated(value: Text, type: string, result: string): Text {
  return letBlock([[[`value : ${type}`, value]]], word(result));
}

export function structLiteral({ keys }: Layout, items: readonly Text[], all: Declarations): Text {
  const type = all.typeForOrder(keys);
  return type === undefined ? struct(keys, items) : annotated(struct(keys, items), type, "value");
}

export function projection(node: Extract<GraphNode, { kind: "Project" }>, target: Text, all: Declarations): Text {
  const { name, index } = node;
  if (name === undefined) return access(target, index);
  if (index === -1 || all.isFieldAt(name, index)) return access(target, name);
  const type = all.typeWithFieldAt(name, index);
  if (type !== undefined) return annotated(target, type, `value.${name}`);
  const reader = `\\record -> if type_of record == ${STATE_TYPE} then record.${name} else record.${index}`;
  return call(word(reader, Level.Open), [target]);
}

/** `args` are in the order in which the primitive for that mode takes them. */
export function foldCall(mode: number, args: readonly Text[], declarations: Declarations): Text {
  if (mode === FoldMode.Until) return call("fold_until", args);
  if (mode === FoldMode.CountWhere) return call(declarations.helper("count_where"), args);
  if (mode === FoldMode.Count) return call(word("\\_ _ xs -> fold 0 (\\n _ -> n + 1) xs", Level.Open), args);
  return call("fold", args);
}
