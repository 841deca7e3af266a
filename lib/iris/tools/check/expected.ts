// Values against annotations. Only the pass that trusts annotations gets here.
import { LONGEST_ALIAS_CHAIN } from "../../resolve/type-scope.ts";
import { applyFunction } from "./calls.ts";
import { type Bindings, fits } from "./conform.ts";
import { checkParts } from "./edition2/collections.ts";
import type { Inference } from "./inference.ts";
import { kindsOf } from "./kinds.ts";
import { asMisfit, nameOf, quoted } from "./show.ts";
import { ANY, type Argument, beneath, isBasic, isDynamic, loosened, shapeOf, substitute, type Type } from "./types.ts";

export interface Expected {
  readonly type: Type;
  /** Who says so, as the start of a sentence that the type ends: "`f` is declared to give". */
  readonly claim: string;
}

export function checkFit(inference: Inference, value: Argument, expected: Expected, bindings?: Bindings): void {
  const { type, node } = value;
  const { edition } = inference;
  if (edition === 2 && checkParts(inference, value, expected, bindings)) return;
  const contents = node?.kind === "tuple" || node?.kind === "struct" ? packedContents(expected.type) : undefined;
  if (contents && checkPacked(inference, value, shapeOf(contents), expected, bindings ?? new Map())) return;
  const wanted = shapeOf(contents ?? expected.type);
  if (!isDynamic(wanted)) inference.supposeLike(type, expected.type, kindsOf(wanted));
  if (node?.kind === "struct" && wanted.kind === "tuple" && wanted.fields && type.kind === "tuple" && type.fields) {
    const { fields } = wanted;
    const stray = node.fields.find(({ name }) => !fields.includes(name.text))?.name;
    const missing = fields.find((name) => !type.fields!.includes(name));
    const whole = quoted(expected.type);
    if (stray) {
      const hint = inference.findings.suggest(stray.text, () => fields);
      return inference.warn("Annotation", `${whole} has no field ${nameOf(stray.text)}${hint}`, stray);
    }
    if (missing) return inference.warn("Annotation", `this ${whole} lacks its field ${nameOf(missing)}`, node);
    for (const { name, value: written } of node.fields) {
      const field = { type: type.items[type.fields.indexOf(name.text)], span: written, node: written };
      const claim = `the field ${nameOf(name.text)} is declared as`;
      checkFit(inference, field, { type: wanted.items[fields.indexOf(name.text)], claim }, bindings);
    }
    return;
  }
  const actual = node?.kind === "lambda" ? calledAs(inference, value, wanted, bindings) : type;
  if (fits(actual, expected.type, bindings, edition)) return;
  const meant = expected.type.kind === "parameter" && !expected.type.rigid ? ", which is another type elsewhere" : "";
  const message = `${expected.claim} ${inference.quoted(expected.type)}${meant}, but this is ${
    asMisfit(actual, edition)
  }`;
  inference.warn("Annotation", message + (edition === 1 ? remedy(actual, wanted) : ""), value.span);
}

/** The body of an `exists` type, with its variables left for the value to choose. */
export function packedContents(type: Type | undefined): Type | undefined {
  let contents: Type | undefined;
  for (let hops = 0; type && hops < LONGEST_ALIAS_CHAIN; hops++) {
    if (type.kind === "exists") type = contents = loosened(type.parameter, type.body);
    else type = beneath(type);
  }
  return contents;
}

/** The data in a literal chooses the hidden type, and its functions must work on that. False if it has another form. */
function checkPacked(
  inference: Inference,
  { type, node }: Argument,
  wanted: Type,
  { claim, type: whole }: Expected,
  bindings: Bindings,
): boolean {
  if (type.kind !== "tuple" || wanted.kind !== "tuple" || type.items.length !== wanted.items.length) return false;
  if (type.fields && String(type.fields) !== String(wanted.fields)) return false;
  const nodes = node?.kind === "struct"
    ? type.fields!.map((field) => node.fields.find(({ name }) => name.text === field)!.value)
    : node?.kind === "tuple"
    ? node.items
    : [];
  for (const functions of [false, true]) {
    for (const [index, item] of type.items.entries()) {
      if ((item.kind === "function") !== functions) continue;
      const part = { type: item, span: nodes[index], node: nodes[index] };
      const slot = functions ? substitute(wanted.items[index], bindings, ANY) : wanted.items[index];
      const called = { ...part, node: undefined, type: calledAs(inference, part, shapeOf(slot), bindings) };
      checkFit(inference, called, { type: slot, claim: `${claim} ${quoted(whole)}, which here takes` }, bindings);
    }
  }
  return true;
}

/** A function's parameters take their types from the annotation that it is checked against. */
function calledAs(inference: Inference, { type, span, node }: Argument, wanted: Type, bindings?: Bindings): Type {
  if (type.kind !== "function" || wanted.kind !== "function") return type;
  if (!type.code || wanted.params.length < type.params.length) return type;
  const params = wanted.params.slice(0, type.params.length).map((param) =>
    substitute(param, bindings ?? new Map(), ANY)
  );
  const args = params.map((param) => ({ type: param, span }));
  const isSole = node?.kind === "lambda";
  return { ...type, params, result: inference.inBranch(() => applyFunction(inference, type, args, span, isSole)) };
}

function remedy(actual: Type, wanted: Type): string {
  if (isBasic(actual, "Int") && isBasic(wanted, "Float64")) return "; write it with a point, or use int_to_float";
  if (isBasic(actual, "Int") && isBasic(wanted, "Nat")) return "; convert it with int_to_nat";
  if (isBasic(actual, "Nat") && isBasic(wanted, "Int")) return "; convert it with nat_to_int";
  if (isBasic(actual, "Float64") && isBasic(wanted, "Float32")) return "; convert it with float_to_float32";
  if (isBasic(actual, "Float32") && isBasic(wanted, "Float64")) return "; convert it with float32_to_float";
  return isBasic(actual, "Float64") && isBasic(wanted, "Int") ? "; convert it with float_to_int or math_round" : "";
}
