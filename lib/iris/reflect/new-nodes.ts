// The content of nodes that a guest makes.
import { clip, IrisError } from "../../sandbox/errors.ts";
import { didYouMean } from "../../sandbox/suggest.ts";
import { FIRST_LOCAL_INPUT, FoldMode, NODE_KINDS, type Payload, type Test } from "../graph/graph.ts";
import { PrimitiveTable } from "../graph/primitive-table.ts";
import type { Primitive } from "../graph/primitive.ts";
import { MOST_PARAMETERS } from "../syntax/functions.ts";
import { expectIndex, expectList, expectString, wrongType } from "../values/expect.ts";
import { isInt } from "../values/int.ts";
import { asList, copyItems, itemAt } from "../values/list.ts";
import { asWhole } from "../values/numbers.ts";
import { recordBytes } from "../values/sizes.ts";
import { needInt } from "../values/strict/need.ts";
import { isStr } from "../values/text.ts";
import { numberedVariant, Tagged, type Value } from "../values/value.ts";
import { literalWithTag, LitTag, litTagOf } from "./literals.ts";
import { isStrict, type Use } from "./operation.ts";

/** A binder is this plus the input that it binds. */
export const BINDER_BASE = 0xffff0000;
/** The highest port, input, tag and field. */
export const LARGEST_NUMBER = 0xffff;
const LARGEST_OPCODE = 0xff;
const MOST_ARMS = 256;
const LONGEST_NAME = 256;
const ANYTHING: Test = { kind: "any" };

export function expectBetween(user: string, what: string, value: Value, least: number, most: number): number {
  const number = expectIndex(user, value);
  if (number < least || number > most) throw wrongType(user, `${what} from ${least} to ${most}`, value);
  return number;
}

/** An input's number, or the binder that stands for it. */
export function expectInput(user: string, value: Value): number {
  const number = expectIndex(user, value);
  return expectBetween(user, "an input", number >= BINDER_BASE ? number - BINDER_BASE : value, 0, LARGEST_NUMBER);
}

function expectName({ call, user }: Use, value: Value): string {
  const name = expectString(call, user, value);
  if (name.length > LONGEST_NAME) throw wrongType(user, `a name of at most ${LONGEST_NAME} characters`, value);
  return name;
}

export function payloadOfPrimitive(primitive: Primitive): Payload {
  if (primitive.effectTag !== undefined) return { kind: "Effect", tag: primitive.effectTag, primitive };
  return { kind: "Prim", opcode: primitive.opcode ?? -1, primitive };
}

/** Edition 2's forms of syntax have no opcode, so they go by the names that a graph's JSON shows. */
function primitiveNamed(primitives: PrimitiveTable, name: string): Primitive {
  const primitive = primitives.named(name) ?? primitives.all.find((each) => each.name === name && each.edition === 2);
  if (primitive !== undefined) return primitive;
  const replacement = primitives.remedyFor(name);
  const remedy = replacement === undefined ? didYouMean(name, primitives.names()) : `; in source, ${replacement}`;
  throw new IrisError("NameError", `there is no primitive \`${clip(name)}\`${remedy}`);
}

/** A number is an opcode or an effect's tag, according to `kind`. A name decides the kind itself. */
export function primitivePayload(
  use: Use,
  primitives: PrimitiveTable,
  kind: "Prim" | "Effect",
  choice: Value,
): Payload {
  if (isStr(choice)) return payloadOfPrimitive(primitiveNamed(primitives, expectName(use, choice)));
  const given = wholeIfStrict(use, choice);
  const number = expectBetween(use.user, kind === "Prim" ? "an opcode" : "an effect's tag", given, 0, LARGEST_OPCODE);
  const found = kind === "Effect" ? primitives.withEffectTag(number) : primitives.withOpcode(number);
  // One that the edition has left behind is refused as its name is.
  const primitive = found === undefined || found.internal ? found : primitiveNamed(primitives, found.name);
  return kind === "Effect" ? { kind, tag: number, primitive } : { kind, opcode: number, primitive };
}

/** For where a number is wanted, but the primitive's type does not say so. */
const wholeIfStrict = (use: Use, value: Value): Value => isStrict(use) ? needInt(use.user, value) : value;

export function literalPayload(use: Use, tag: Value, value: Value): Payload {
  const { call, user } = use;
  if (tag === LitTag.Input) return { kind: "Lit", value: null, input: expectInput(user, wholeIfStrict(use, value)) };
  return { kind: "Lit", value: literalWithTag(call, user, tag, value, isStrict(use)) };
}

/** The host's function of that name is looked up when the node runs. It gets as many arguments as there are edges. */
export function neuralPayload(primitives: PrimitiveTable, name: string): Payload {
  const primitive = name === "" ? undefined : { ...primitives.hostFunction(name, 0), maxArity: MOST_PARAMETERS };
  return { kind: "Neural", name, primitive };
}

/** The arms of a Match up to that port. One that was given no pattern takes the constructor in its position. */
export function testsThrough(use: Use, tests: readonly Test[], port: number): readonly Test[] {
  expectBetween(use.user, "the port of a Match", port, 0, Math.max(MOST_ARMS, tests.length));
  if (port <= tests.length) return tests;
  use.call.allocate(recordBytes(4) * port);
  use.call.charge(port);
  const byPosition = (tag: number): Test => ({ kind: "constructor", variant: numberedVariant(tag), payload: ANYTHING });
  return Array.from({ length: port }, (_, index) => tests[index] ?? byPosition(index));
}

function testsFromExamples({ call, user }: Use, examples: Value): Test[] {
  const list = expectList(user, examples);
  if (list.length > MOST_ARMS) throw wrongType(user, `at most ${MOST_ARMS} patterns`, examples);
  call.allocate(recordBytes(4) * list.length);
  return copyItems(call, list).map((value): Test => {
    if (value === null) return ANYTHING;
    if (value instanceof Tagged) return { kind: "constructor", variant: value.variant, payload: ANYTHING };
    if (isInt(value) || typeof value === "boolean") return { kind: "literal", value };
    if (!isStr(value)) throw wrongType(user, "an Int, a Bool, a String, a constructor or () as a pattern", value);
    call.charge(expectString(call, user, value).length);
    return { kind: "literal", value };
  });
}

function lambdaPayload(user: string, detail: Value): Payload {
  const pair = asList(detail);
  if (pair?.length !== 2) return { kind: "Lambda", input: expectInput(user, detail), parameters: 1 };
  const parameters = expectBetween(user, "a count of parameters", itemAt(pair, 1), 1, MOST_PARAMETERS);
  return { kind: "Lambda", input: expectInput(user, itemAt(pair, 0)), parameters };
}

/** What `graph_add_node_rt` makes of a kind's number and the optional detail. A higher number is an opcode. */
export function newPayload(use: Use, primitives: PrimitiveTable, number: Value, detail: Value | undefined): Payload {
  const { user } = use;
  const kind = NODE_KINDS[expectBetween(user, "a kind of node or an opcode", number, 0, LARGEST_OPCODE)];
  if (isStrict(use) && kind !== "Lit" && detail !== undefined) detail = asWhole(detail) ?? detail;
  switch (kind) {
    case undefined:
      return primitivePayload(use, primitives, "Prim", number);
    case "Prim":
    case "Effect":
      return primitivePayload(use, primitives, kind, detail ?? 0);
    case "Lit": {
      const value = detail === undefined ? 0 : detail;
      const tag = litTagOf(value);
      if (tag === undefined) throw wrongType(user, "a number, a Bool, a String, Bytes or () for a Lit", value);
      return literalPayload(use, tag, value);
    }
    case "Lambda":
      return lambdaPayload(user, detail ?? FIRST_LOCAL_INPUT);
    case "LetRec":
      return { kind, input: expectInput(user, detail ?? FIRST_LOCAL_INPUT) };
    case "Match":
      return { kind, tests: testsFromExamples(use, detail ?? null) };
    case "Ref":
      return { kind, target: undefined };
    case "Neural":
      return neuralPayload(primitives, expectName(use, detail ?? ""));
    case "Extern":
      return { kind, name: expectName(use, detail ?? ""), primitive: undefined };
    case "Fold": {
      const mode = Object.values(FoldMode).find((each) => each === (detail ?? FoldMode.Plain));
      if (mode === undefined) throw wrongType(user, "0, 5, 9 or 10 as the mode of a Fold", detail!);
      return { kind, mode };
    }
    case "Inject":
      if (detail instanceof Tagged) return { kind, variant: detail.variant };
      return { kind, variant: numberedVariant(expectBetween(user, "a tag", detail ?? 0, 0, LARGEST_NUMBER)) };
    case "Project":
      return { kind, index: expectBetween(user, "a field", detail ?? 0, 0, LARGEST_NUMBER) };
    default:
      return { kind };
  }
}

const FIXED_ARITIES: Partial<Record<Payload["kind"], number>> = {
  Apply: 2,
  Let: 2,
  LetRec: 2,
  Guard: 3,
  Fold: 3,
  Unfold: 3,
  Lambda: 1,
  Inject: 1,
  Project: 1,
  TypeAbst: 1,
  TypeApp: 1,
  Rewrite: 1,
};

/** How many children a new node is meant to have; 0 where any number will do. */
export function expectedArity(payload: Payload): number {
  if (payload.kind === "Match") return payload.tests.length;
  if (payload.kind === "Ref") return payload.target?.arity ?? 0;
  return "primitive" in payload ? payload.primitive?.arity ?? 0 : FIXED_ARITIES[payload.kind] ?? 0;
}
