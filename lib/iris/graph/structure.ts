// What the lowering emits for field access, constructors, patterns and contracts. All are safe on any value.
import type { Call } from "../../sandbox/call.ts";
import { clip, IrisError } from "../../sandbox/errors.ts";
import { equal } from "../values/compare.ts";
import { truth, wrongType } from "../values/expect.ts";
import { asList, itemAt } from "../values/list.ts";
import { describe, preview } from "../values/show.ts";
import { recordBytes } from "../values/sizes.ts";
import { State } from "../values/state.ts";
import { sketch } from "../values/strict/show.ts";
import { Struct } from "../values/struct.ts";
import { Tagged, TaggedStruct, type Value } from "../values/value.ts";
import type { Body, Primitive } from "./primitive.ts";

export function internal(name: string, arity: number, body: Body, opcode?: number): Primitive {
  return { name, opcode, arity, type: "Any", cost: "constant", doc: "", internal: true, ...body };
}

const MOST_FIELDS_LISTED = 8;

/** For a message about a field that is not among them. */
export function listedFields(keys: readonly string[]): string {
  const listed = keys.slice(0, MOST_FIELDS_LISTED).map((each) => clip(each, 40)).join(", ");
  return keys.length === 0 ? "" : ` (it has ${listed}${keys.length > MOST_FIELDS_LISTED ? ", …" : ""})`;
}

function fieldOf(struct: Struct, name: string): Value {
  const value = struct.field(name);
  if (value !== undefined) return value;
  throw new IrisError("TypeError", `the struct has no field \`${clip(name)}\`${listedFields(struct.layout.keys)}`);
}

/** `index` is -1 for a name that no struct declares, and `name` is `()` for a position. */
function project(call: Call, target: Value, index: Value, name: Value): Value {
  if (typeof name === "string" && target instanceof State) return target.get(call, name) ?? null;
  if (typeof name === "string" && target instanceof Struct) return fieldOf(target, name);
  const list = asList(target);
  if (list !== undefined && typeof index === "number" && index >= 0 && index < list.length) return itemAt(list, index);
  if (typeof name !== "string") throw wrongType(`.${index}`, `a tuple with more than ${index} items`, target);
  const wanted = index === -1 ? "a State, since no struct type has that field" : "a struct or a State";
  throw wrongType(`.${clip(name)}`, wanted, target);
}

function expectTagged(value: Value): Tagged {
  if (value instanceof Tagged) return value;
  throw wrongType("a constructor pattern", "a constructor value", value);
}

export const injectBytes = (items: number): number => recordBytes(Math.max(items, 2));

/**
 * The first argument is a value of the same constructor. Two or three more are the items of a tuple payload, or of a
 * struct if the first holds a blank one.
 */
function inject(call: Call, model: Value, first: Value, second?: Value, third?: Value): Value {
  const { variant, first: blank } = expectTagged(model);
  call.allocate(injectBytes(third === undefined ? 2 : 3));
  if (second === undefined) return Tagged.of(variant, first);
  if (!(blank instanceof Struct)) return new Tagged(variant, first, second, third);
  return new TaggedStruct(variant, blank.layout, first, second, third);
}

function payloadItem(call: Call, value: Value, index: Value): Value {
  const tagged = expectTagged(value);
  if (tagged.second !== undefined && index === 0) return tagged.first;
  if (tagged.second !== undefined && index === 1) return tagged.second;
  return project(call, tagged.payload, index, null);
}

/** The node's note has the clause's text, then a line with the name of each value to show. */
function checkContract(note: string, holds: Value, values: Value[], show: (value: Value) => string): Value {
  if (truth(holds)) return null;
  const [clause, ...names] = note.split("\n");
  const shown = values.map((value, index) => `${names[index]} = ${show(value)}`).join(", ");
  throw new IrisError("ContractError", `${clause} does not hold${shown && ` for ${shown}`}`);
}

export const PROJECT: Primitive = internal("project", 3, { run: project });
export const INJECT: Primitive = internal("inject", 2, { run: inject });
export const HAS_TAG: Primitive = internal("has_tag", 2, {
  run: (_call, value, tag) => value instanceof Tagged && value.variant.tag === tag,
});
export const HAS_LENGTH: Primitive = internal("has_length", 2, {
  run: (_call, value, length) => asList(value)?.length === length,
});
export const PAYLOAD_HAS_LENGTH: Primitive = internal("payload_has_length", 2, {
  run: (_call, value, length) => asList(expectTagged(value).payload)?.length === length,
});
/** Equality, except that `()` matches no number. */
export const IS_LITERAL: Primitive = internal("is_literal", 2, {
  run: (call, value, literal) => value !== null && equal(call, value, literal),
});
export const NO_MATCH: Primitive = internal("no_match", 1, {
  run(_call, value) {
    throw new IrisError("MatchError", `no pattern matches ${describe(value)}; add an arm for it, or one for _`);
  },
});
/** Stands in for a node of an edited graph that cannot be evaluated. */
export const FAIL: Primitive = internal("fail", 1, {
  run(_call, message) {
    throw new IrisError("TypeError", String(message));
  },
});

export const PAYLOAD: Primitive = internal("payload", 1, { run: (_call, value) => expectTagged(value).payload }, 0xad);
export const PAYLOAD_ITEM: Primitive = internal("payload_item", 2, { run: payloadItem }, 0xae);
export const CONTRACT: Primitive = {
  ...internal("contract", 1, {
    bind({ node: { note = "a contract" }, origin }) {
      const show = origin.primitives.edition === 2 ? sketch : preview;
      return { run: (_call, holds, ...values) => checkContract(note, holds, values, show) };
    },
  }, 0xaf),
  maxArity: 128,
};

/** The ones that appear as Prim nodes. */
export const structure: readonly Primitive[] = [PAYLOAD, PAYLOAD_ITEM, CONTRACT];
