// Calls of primitives. The table's `type` says what each needs and gives; a rule here says more where it can.
import { OPERATORS } from "../../graph/operators.ts";
import type { Primitive } from "../../graph/primitive.ts";
import type { Span } from "../../syntax/tree.ts";
import { readTypeText } from "./annotations.ts";
import { applyFunction } from "./calls.ts";
import { strictSignature } from "./edition2/library.ts";
import { HIGHER_ORDER } from "./higher-order.ts";
import type { Inference } from "./inference.ts";
import { Kinds, mayBe, type Need, Needs } from "./kinds.ts";
import { each, type Rule, RULES } from "./rules.ts";
import { quoted } from "./show.ts";
import { Subject } from "./subject.ts";
import {
  ANY,
  type Argument,
  arrow,
  basic,
  type BasicName,
  dynamicFunction,
  FLAG,
  isBasic,
  NEVER,
  splitFunction,
  substitute,
  type Type,
} from "./types.ts";

export interface Signature {
  readonly params: readonly Type[];
  readonly result: Type;
  /** What each argument is refused without. */
  readonly needs: readonly (Need | undefined)[];
  /** Covers every result, whatever the arguments. */
  readonly anyResult: Type;
  readonly rule: Rule | undefined;
}

const NEEDS: Partial<Record<BasicName, Need>> = {
  Int: Needs.int,
  Nat: Needs.int,
  Number: Needs.number,
  Float64: Needs.number,
  Float32: Needs.number,
  Bool: Needs.condition,
  String: Needs.string,
  Bytes: Needs.bytes,
  Program: Needs.program,
  Graph: Needs.graph,
};

/** Where a primitive is stricter than its type can say. */
const STRICTER: ReadonlyMap<string, Signature["needs"]> = new Map([
  ...each("float_to_int float_to_bits", [Needs.float]),
  ...each("map_get map_insert map_remove map_contains_key state_get state_set", [undefined, Needs.key]),
  ["list_len", [Needs.sized]],
]);

function needOf(param: Type): Need | undefined {
  if (param.kind === "basic") return NEEDS[param.name];
  if (param.kind === "function") return Needs.function;
  return param.kind === "list" ? Needs.list : undefined;
}

const signatures = new Map<Primitive, Signature>();

export function signatureOf(primitive: Primitive): Signature {
  let signature = signatures.get(primitive);
  if (signature) return signature;
  const { name, arity, type, edition } = primitive;
  const split = splitFunction(readTypeText(type, edition), arity);
  const params = Array.from({ length: arity }, (_, index) => split.params[index] ?? ANY);
  const result = split.params.length === arity ? split.rest : ANY;
  if (edition === 2) signature = strictSignature(name, params, result);
  else {
    // These take their arguments in several orders, so their rules do the checking.
    const needs = HIGHER_ORDER.has(name) ? [] : STRICTER.get(name) ?? params.map(needOf);
    const anyResult = isBasic(result, "Bool") ? FLAG : substitute(result, new Map(), ANY);
    signature = { params, result, needs, anyResult, rule: HIGHER_ORDER.get(name) ?? RULES.get(name) };
  }
  signatures.set(primitive, signature);
  return signature;
}

function applyPrimitive(
  inference: Inference,
  primitive: Primitive,
  args: readonly Argument[],
  call: Span,
  user: string,
): Type {
  const { params, needs, anyResult, rule } = signatureOf(primitive);
  let accepted = true;
  inference.place.frame.asked.add(primitive.name);
  for (const [index, arg] of args.entries()) {
    const need = needs[index];
    // One mistake, such as `"a" + "b"` or arguments in the wrong order, would be told twice.
    if (!accepted && primitive.edition === 2) break;
    if (need && args.length === params.length) accepted = inference.demand(arg, need, user) && accepted;
    else if (primitive.edition === 2) continue;
    else if (inference.trusting && params[index] && isBasic(params[index], "State")) expectState(inference, arg, user);
  }
  return (accepted ? rule?.(inference, args, call, user) : NEVER) ?? anyResult;
}

const A_STATE: Need = { kinds: Kinds.State | Kinds.Unit, wanted: "a State", type: basic("State") };

function expectState(inference: Inference, { type, span }: Argument, user: string): void {
  inference.suppose(type, A_STATE);
  if (mayBe(type, A_STATE.kinds)) return;
  inference.warn("TypeError", `${user} needs a State, and takes this ${quoted(type)} for an empty one`, span);
}

function asValue(inference: Inference, primitive: Primitive, user = `\`${primitive.name}\``): Type {
  const { params, result } = signatureOf(primitive);
  const apply = (args: readonly Argument[], call: Span): Type => applyPrimitive(inference, primitive, args, call, user);
  return arrow(params, result, { name: primitive.name, code: { isPrimitive: true, apply } });
}

export function callPrimitive(inference: Inference, primitive: Primitive, args: readonly Argument[], call: Span): Type {
  const { name, arity, maxArity = arity } = primitive;
  // `state_empty ()` is as good as `state_empty`.
  const given = arity === 0 && args.length === 1 ? [] : args;
  if (name === "effect" && given.length > 0) return ANY;
  if (given.length < arity) return applyFunction(inference, asValue(inference, primitive), given, call);
  const result = applyPrimitive(inference, primitive, given.slice(0, maxArity), call, `\`${name}\``);
  if (given.length <= maxArity) return result;
  return applyFunction(inference, result, given.slice(maxArity), call, false, dynamicFunction(maxArity, name));
}

export function applyOperator(inference: Inference, operator: string, args: readonly Argument[], span: Span): Type {
  const name = args.length === 2 ? OPERATORS[operator] : operator === "-" ? "neg" : "not";
  return applyPrimitive(inference, inference.place.subject.primitives.required(name), args, span, `\`${operator}\``);
}

/** Undefined for `&&`, `||`, `??` and `|>`. */
export const primitiveOf = ({ primitives }: Subject, operator: string): Primitive | undefined =>
  operator in OPERATORS ? primitives.required(OPERATORS[operator]) : undefined;

export function typeOfSection(inference: Inference, operator: string): Type {
  const primitive = primitiveOf(inference.place.subject, operator);
  return primitive ? asValue(inference, primitive, `\`${operator}\``) : dynamicFunction(2);
}
