// Where edition 1 gives a wrong answer with no error. These are notes: the program may mean just that.
import type { Expression, Span } from "../../syntax/tree.ts";
import type { Inference } from "./inference.ts";
import { mayBe, WHOLE } from "./kinds.ts";
import { type Argument, literalOf, shapeOf } from "./types.ts";

const ORDERINGS: ReadonlySet<string> = new Set(["<", ">", "<=", ">="]);
const LOOKUPS: ReadonlySet<string> = new Set(["map_get", "state_get"]);

/** A trap is in the code as written, whatever the arguments of one call. */
function note(inference: Inference, message: string, span: Span): void {
  if (!inference.isRepeating) inference.note("Edition", message, span);
}

function dropsFraction([left, right]: readonly Argument[]): boolean {
  if (!mayBe(left.type, WHOLE) || !mayBe(right.type, WHOLE)) return false;
  const [dividend, divisor] = [left, right].map(({ type }) => literalOf(type));
  return divisor !== 1 && (dividend === undefined || divisor === undefined || dividend % divisor !== 0);
}

function mayBeAbsent(inference: Inference, node: Expression | undefined): boolean {
  if (node === undefined) return false;
  if (node.kind !== "apply") return inference.uncertainFields.has(node);
  const meaning = inference.meaningOf(node.callee);
  return meaning?.kind === "primitive" && LOOKUPS.has(meaning.primitive.name);
}

export function noteOperator(inference: Inference, operator: string, operands: readonly Argument[], span: Span): void {
  if (operator === "/" && dropsFraction(operands)) {
    const trap = "`/` drops the fraction of two Ints, so `10 / 100` is 0";
    note(inference, `${trap}; in \`edition 2\` it keeps it, and \`//\` rounds down`, span);
  }
  const field = ORDERINGS.has(operator) ? operands.find(({ node }) => mayBeAbsent(inference, node)) : undefined;
  if (field === undefined) return;
  const trap = `if ${inference.textOf(field.span)} is absent, it is \`()\`, which \`${operator}\` orders with no error`;
  note(inference, `${trap}; in \`edition 2\` an absent field is a TypeError`, span);
}

export function noteDroppedFunction(inference: Inference, { type, span }: Argument): void {
  if (shapeOf(type).kind !== "function") return;
  const trap = "this function is dropped before it has all its arguments, so it never runs";
  note(inference, `${trap}; in \`edition 2\` that is a TypeError`, span);
}
